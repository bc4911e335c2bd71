"""Tells the strings that people read from those that programs read."""

import re
from dataclasses import dataclass

from kibilint.analysis.vocabulary import NAMES, has_word
from kibilint.model.quantity import Role
from kibilint.readers.prose.passage import FIELD
from kibilint.readers.python.templates import shows_text
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line
from kibilint.units.language import LETTERS

_TEST_FILE = re.compile(r"(?:test_.*|.*_tests?|tests?|conftest)\.pyi?")
_EXCEPTION = re.compile(r"[A-Z]\w*(?:Error|Exception|Warning)|Exception")
_SQL = re.compile(
    r"\s*(?:SELECT|INSERT|UPDATE|DELETE|ALTER|CREATE|DROP|SET|PRAGMA|WITH|COPY)\s"
    r"|\s*(?i:select\s.*\sfrom\s|set\s+[\w.]+\s*(?:=|to\s+')|alter\s+(?:table|system)|create\s+table)",
    re.DOTALL,
)
_PATTERN = re.compile(r"\\[dsSwb.(]|\(\?|\[0-9|\.[*+]")
# Options, JSON, XML and shell syntax.
_MACHINE_TEXT = re.compile(
    r"""\A\s*(?:[\w./-]+ ){0,3}--?[a-z]|\A\s*[<{\[]["'\w?!]*[>": ]|": |\$\(|\S\|\S"""
)
_PLAIN_WORD = re.compile(f"(?<![^\\s(])[{LETTERS}]{{2,}}(?![^\\s,.:;!?)])|[\u3040-\u9fff]")
_WORD_THEN_SPACE = re.compile(f"[{LETTERS}]{{4}}[,:]? ")
_DECIMALS = re.compile(r"[:%][^\s{}%]*\.\d+[fg]|[:%],|\bround\(")
_SPACED_FIELD = re.compile(f"{FIELD}[ \u00a0][{LETTERS}]|[{LETTERS})]\\s*:\\s*{FIELD}")


@dataclass(frozen=True)
class Use:
    role: Role
    is_translated: bool = False


def is_test_file(path: str) -> bool:
    *folders, name = path.replace("\\", "/").lower().split("/")
    return bool(_TEST_FILE.fullmatch(name)) or not NAMES["test_folders"].isdisjoint(folders)


def is_docstring(string: Node) -> bool:
    """Any string that stands as a statement is there to be read."""
    is_plain = all(part.kind == "text" and "b" not in part.value for part in string.children)
    return is_plain and string.parent.kind == "expression"


def documented_by(string: Node) -> Line | None:
    """The function or class whose docstring this is."""
    line = string.line
    if line.keyword in ("def", "class"):
        return line
    previous = line.previous
    return (
        previous
        if previous and previous is line.parent and previous.keyword in ("def", "class")
        else None
    )


def docstring_role(string: Node) -> Role:
    outline, owner = string.line.outline, documented_by(string)
    if outline.mentions("docopt") and re.search(r"(?im)^\W*usage:", string.source):
        return Role.VALUE
    if owner is None:
        is_help = string.line.previous is None and any(
            outline.mentions(f"{lead}__doc__") for lead in ("=", "= ", "print(")
        )
        return Role.MESSAGE if is_help else Role.PROSE
    decorator = owner.previous
    while decorator and decorator.source.startswith("@"):
        if (
            re.split(r"[.@]", decorator.source.partition("(")[0].strip())[-1]
            in NAMES["command_decorators"]
        ):
            return Role.MESSAGE
        decorator = decorator.previous
    if (
        outline.mentions("typer.run(")
        and owner.statements
        and outline.mentions(f"typer.run({owner.statements[0].value})")
    ):
        return Role.MESSAGE
    return Role.PROSE


def use_of(string: Node, text: str, *, in_test: bool) -> Use:
    """What a string that is no docstring is for. `text` is the string as shown."""
    if any(part.kind == "text" and "b" in part.value for part in string.children):
        return Use(Role.VALUE)
    node, is_translated = string, False
    while (outer := _carrier(node)) is not None:
        is_translated = is_translated or (
            outer.kind == "call" and outer.name in NAMES["translates"]
        )
        node = outer
    is_shown = _is_shown(node, in_test)
    if is_shown is None:
        is_shown = not in_test and (is_translated or _looks_shown(string, node, text))
    return Use(Role.MESSAGE if is_shown else Role.VALUE, is_translated)


def _carrier(node: Node) -> Node | None:
    """The expression that this string is passed on in, if it is only joined or formatted."""
    parent = node.parent
    if parent.kind == "binary" and parent.value in ("+", "%"):
        return parent
    if parent.kind in ("boolean", "field") or (parent.kind == "string" and parent is not node):
        return parent
    if parent.kind == "conditional" and node is not parent.children[1]:
        return parent
    if (
        parent.kind == "attribute"
        and parent.value in NAMES["passes_text"]
        and parent.parent.kind == "call"
    ):
        return parent.parent
    if parent.kind == "sequence" and parent.parent.kind == "call" and parent.parent.name == "join":
        return parent
    if (
        parent.kind == "call"
        and node is not parent.children[0]
        and not parent.name.endswith("strip")
    ):
        return parent if parent.name in NAMES["passes_text"] | NAMES["translates"] else None
    return None


def _is_shown(node: Node, in_test: bool) -> bool | None:
    """Whether its place shows a string to people (True), gives it to code (False), or neither."""
    parent = node.parent
    if parent.kind in ("compare", "subscript", "annotation", "set", "attribute"):
        return False
    if parent.kind == "pair" and node is parent.children[0]:
        return False
    if parent.kind in ("sequence", "set") and parent.parent.kind in ("compare", "subscript"):
        return False
    if parent.kind == "assert":
        return node is not parent.children[0]
    if parent.kind == "keyword":
        if parent.value in NAMES["shown_keyword"]:
            return (
                not in_test
                or parent.value in ("help", "reason")
                or parent.parent.name.startswith("assert")
            )
        return None if node.statement.kind != "raise" or in_test else True
    if parent.kind == "call":
        if parent.name in NAMES["reads"] or parent.name.startswith(("assert", "parse")):
            return False
        if shows_text(parent):
            return True
        if parent.parent.kind == "raise" or _EXCEPTION.fullmatch(parent.name):
            return not in_test or parent.parent.kind == "raise"
    return None


def _looks_shown(string: Node, node: Node, text: str) -> bool:
    if not reads_as_text(text):
        return False
    if reads_as_sentence(text):
        return True
    if FIELD not in text:
        return False
    # `memory=f"{n} GB"` is for a program; a size with decimals, or set off by a space, for people.
    if node.parent.kind in ("keyword", "pair"):
        return bool(_DECIMALS.search(node.source) and _SPACED_FIELD.search(text))
    if node.parent.kind == "call" and node.parent.name != "append":
        return bool(_SPACED_FIELD.search(text))
    if _SPACED_FIELD.search(text) or _DECIMALS.search(node.source) or _WORD_THEN_SPACE.search(text):
        return True
    scope = string.line.scope
    return bool(scope and has_word(scope.source.partition("(")[0], "formats_size"))


def reads_as_text(text: str) -> bool:
    return not (_SQL.match(text) or _PATTERN.search(text) or _MACHINE_TEXT.search(text))


def reads_as_sentence(text: str) -> bool:
    """Three plain words, of which the unit may be one; or two and a field."""
    return len(_PLAIN_WORD.findall(text[:400])) + (FIELD in text) >= 3
