"""Tells the strings that people read from those that programs read."""

import ast
import re
from collections.abc import Iterator

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES
from kibilint.model.quantity import Role
from kibilint.readers.prose.passage import FIELD
from kibilint.readers.python.commands import SQL, is_command
from kibilint.readers.python.records import is_product_name
from kibilint.readers.python.templates import is_output_function, shows_text
from kibilint.syntax import nodes, strings
from kibilint.syntax.layout import LogicalLine
from kibilint.syntax.tree import Tree
from kibilint.units.language import IDEOGRAPHS, LETTERS

_EXCEPTION = re.compile(r"[A-Z]\w*(?:Error|Exception|Warning)|Exception")
# Signs of a regular expression: `\d`, `(?`, `[0-9` and `.*`.
_PATTERN = re.compile(r"\\[dsSwb.(]|\(\?|\[0-9|\.[*+]")
# Options, JSON, XML and shell syntax.
_MACHINE_TEXT = re.compile(
    r"""\A\s*(?:[\w./-]+ ){0,3}--?[a-z]|\A\s*[<{\[]["'\w?!]*[>": ]|": |\$\(|\S\|\S"""
)
_PLAIN_WORD = re.compile(f"(?<![^\\s(])[{LETTERS}]{{2,}}(?![^\\s,.:;!?)])|[{IDEOGRAPHS}]")
_WORD_THEN_SPACE = re.compile(f"[{LETTERS}]{{4}}[,:]? ")
# `%.1f`, `{:.2f}` and `{:,}`
_DECIMALS = re.compile(r"[:%][^\s{}%]*\.\d+[fg]|[:%],")
_USAGE = re.compile(r"^[^\w\n]*usage:", re.IGNORECASE | re.MULTILINE)
# "{} MB" and "Size: {}"
_SPACED_FIELD = re.compile(f"{FIELD}[ \u00a0][{LETTERS}]|[{LETTERS})]\\s*:\\s*{FIELD}")
_GIVES_VALUE = ast.keyword | ast.arguments | ast.Assign | ast.AnnAssign | ast.AugAssign


def is_docstring(string: nodes.String) -> bool:
    """Any string that is a statement of its own is there to be read."""
    return nodes.literal_text(string) is not None and isinstance(nodes.parent(string), ast.Expr)


def documented_by(tree: Tree, string: nodes.String) -> nodes.Definition | None:
    """The function or class whose docstring this is."""
    statement = nodes.statement_of(string)
    owner = nodes.parent(statement)
    if isinstance(owner, nodes.Definition) and tree.is_first_in_block(statement):
        return owner
    return None


def docstring_role(tree: Tree, string: nodes.String) -> Role:
    # docopt builds its parser from the usage text.
    if _USAGE.search(nodes.literal_text(string) or "") and _uses_docopt(tree):
        return Role.VALUE
    return Role.MESSAGE if tree.layout.has_open_string or _is_help(tree, string) else Role.PROSE


def _uses_docopt(tree: Tree) -> bool:
    return not all(map(nodes.is_string, tree.names.mentions("docopt")))


def _is_help(tree: Tree, string: nodes.String) -> bool:
    """Whether a docstring is shown to the user of a command."""
    statement, owner = nodes.statement_of(string), documented_by(tree, string)
    if owner is None:
        is_first = nodes.parent(statement) is tree.module and tree.is_first_in_block(statement)
        return is_first and any(map(_is_handed_on, tree.names.mentions("__doc__")))
    decorators = map(nodes.name_of, owner.decorator_list)
    is_command = not NAMES["command_decorators"].isdisjoint(decorators)
    return is_command or owner.name in _run_by_typer(tree)


def _is_handed_on(doc: ast.AST) -> bool:
    """As in `description=__doc__`, `usage = __doc__.strip()` and `print(__doc__)`."""
    if not (isinstance(doc, ast.Name) and nodes.is_read(doc)):
        return False
    whole: ast.AST = doc
    while isinstance(outer := nodes.parent(whole), ast.expr):
        if nodes.direct_children(outer)[:1] != [whole]:
            break
        whole = outer
    return isinstance(outer, _GIVES_VALUE) or nodes.called_name(outer) == "print"


def _run_by_typer(tree: Tree) -> Iterator[str]:
    """The `main` of each `typer.run(main)`."""
    for mention in tree.names.mentions("typer"):
        match nodes.parent(nodes.parent(mention)):
            case ast.Call(ast.Attribute(ast.Name("typer"), "run"), [ast.Name(function)]):
                yield function


def may_show_in_test(line: LogicalLine) -> bool:
    """False if every string on a line of a test is surely a value."""
    return (
        line.may_have_docstring
        or line.may_assert_with_message
        or any(map(line.may_have_name, ("raise", "stdout", "stderr")))
        or not NAMES["shown_keyword"].isdisjoint(line.possible_keywords)
        or any(map(is_output_function, line.possible_callees))
    )


def is_translated(string: nodes.String) -> bool:
    """Whether a string is a gettext message id."""
    return any(nodes.called_name(node) in NAMES["translates"] for node in _carriers(string))


def is_shown_by_place(string: nodes.String, *, in_test: bool) -> bool | None:
    """True if its place shows a string to people, False if to code, and None if it is unclear."""
    if isinstance(string, ast.Constant) and isinstance(string.value, bytes):
        return False
    is_shown = _is_shown(carrier_of(string), in_test)
    if is_shown is None and (in_test or is_translated(string)):
        return not in_test
    return is_shown


def carrier_of(string: nodes.String) -> ast.AST:
    """The whole expression that a string is joined or formatted into."""
    return _carriers(string)[-1]


def _carriers(string: nodes.String) -> list[ast.AST]:
    """A string, and each expression around it that only joins or formats it."""
    found: list[ast.AST] = [string]
    while outer := _carrier(found[-1]):
        found.append(outer)
    return found


def _carrier(node: ast.AST) -> ast.AST | None:
    owner = nodes.parent(node)
    outer = nodes.parent(owner)
    match owner:
        case ast.BinOp(op=ast.Add() | ast.Mod()) | ast.BoolOp() | ast.JoinedStr():
            return owner
        case ast.IfExp() if node is not owner.test:
            return owner
        case ast.Attribute(attr=method) if method in NAMES["passes_text"]:
            return outer if isinstance(outer, ast.Call) else None
        case ast.List() | ast.Tuple() if nodes.called_name(outer) == "join":
            return owner
        case ast.Call() if node is not owner.func:
            name = nodes.called_name(owner)
            # The argument of `strip` is not the text, but what to take off it.
            is_passed_on = name in NAMES["passes_text"] and not name.endswith("strip")
            return owner if is_passed_on or name in NAMES["translates"] else None
    return None


def _is_shown(node: ast.AST, in_test: bool) -> bool | None:
    owner = nodes.parent(node)
    match owner:
        case ast.Compare() | ast.Subscript() | ast.Set() | ast.Attribute() | ast.MatchValue():
            return False
        case ast.Dict() if node in owner.keys:
            return False
        case ast.List() | ast.Tuple():
            return False if isinstance(nodes.parent(owner), ast.Compare | ast.Subscript) else None
        case ast.Assert():
            return node is owner.msg
        case ast.keyword():
            return _is_shown_keyword(owner, in_test)
        case ast.Call():
            return _is_shown_argument(owner, in_test)
    return False if nodes.is_annotation(node) else None


def _is_shown_keyword(keyword: ast.keyword, in_test: bool) -> bool | None:
    if keyword.arg not in NAMES["shown_keyword"]:
        is_raised = isinstance(nodes.statement_of(keyword), ast.Raise)
        return True if is_raised and not in_test else None
    # In a test, `description=` is usually part of a fixture.
    is_assertion = nodes.called_name(nodes.parent(keyword)).startswith("assert")
    return not in_test or is_assertion or keyword.arg in ("help", "reason")


def _is_shown_argument(call: ast.Call, in_test: bool) -> bool | None:
    name = nodes.called_name(call)
    if name in NAMES["reads"] or name.startswith(("assert", "parse")):
        return False
    if shows_text(call) or isinstance(nodes.parent(call), ast.Raise):
        return True
    return not in_test if _EXCEPTION.fullmatch(name) else None


def looks_shown(string: nodes.String, text: str) -> bool:
    """For a string whose place does not tell. `text` is the string as it would be shown."""
    whole = carrier_of(string)
    if not reads_as_text(text) or is_command(whole, text):
        return False
    if FIELD not in text and is_product_name(whole, text):
        return False
    if reads_as_sentence(text):
        return True
    if FIELD not in text:
        return False
    # `memory=f"{n} GB"` is for a program, and `memory=f"{n:.1f} GB"` is for people.
    owner = nodes.parent(whole)
    is_spaced = bool(_SPACED_FIELD.search(text))
    if isinstance(owner, ast.keyword | ast.Dict):
        return is_spaced and _has_decimals(whole)
    if isinstance(owner, ast.Call) and nodes.called_name(owner) != "append":
        return is_spaced
    if is_spaced or _WORD_THEN_SPACE.search(text) or _has_decimals(whole):
        return True
    function = nodes.function_of(string)
    return bool(function and naming.has_word(function.name, "formats_size"))


def _has_decimals(whole: ast.AST) -> bool:
    """As `f"{n:.1f}GB"` and `str(round(n, 1)) + "GB"` have."""
    return any(
        _DECIMALS.search(strings.wording(node))
        if nodes.is_string(node)
        else nodes.called_name(node) == "round"
        for node in strings.walk(whole)
    )


def reads_as_text(text: str) -> bool:
    return not (SQL.match(text) or _PATTERN.search(text) or _MACHINE_TEXT.search(text))


def reads_as_sentence(text: str) -> bool:
    """Three plain words, of which the unit may be one; or two and a field."""
    return len(_PLAIN_WORD.findall(text[:400])) + (FIELD in text) >= 3
