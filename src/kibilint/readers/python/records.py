"""Reads a string by the others in its record: a dictionary, a row, or a call's keywords."""

import ast
import re
from collections.abc import Iterator
from itertools import pairwise

from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.readers.plain.output import has_sentence_word
from kibilint.readers.prose.scan import Scan
from kibilint.syntax import nodes

# "512 MB" and "20gb"
_SIZE = re.compile(r"[0-9] ?[KMGT]i?B\b", re.IGNORECASE)
# The parts of `2 CPUs, 512MB RAM / 20GB disk`.
_SPECIFICATION = re.compile(r"(?:^|[,/+|:(-]|with) ?[0-9.]+ ?x? ?[A-Za-z]+")
_LOWER_CASE_WORD = re.compile(r"(?<!\S)[a-z]{2,}\b")


def is_product_name(whole: ast.AST, text: str) -> bool:
    """As in `{"name": "Starter 2048 MB"}` and `("p2", "2 CPUs, 512MB RAM", 4)`."""
    owner = nodes.parent(whole)
    if not isinstance(owner, ast.Dict | ast.List | ast.Tuple | ast.keyword | ast.Call):
        return False
    if not _SIZE.search(text):
        return False
    fields = dict(_fields_beside(whole))
    # Beside `4 * 1024**2`, a name describes that size, and can be checked against it.
    if any(isinstance(value, ast.BinOp) and value is not whole for value in fields):
        return False
    key = fields.get(whole, "")
    if key in NAMES["product_keys"]:
        return True
    if has_sentence_word(text):
        return False
    is_title = key not in NAMES["shown_keyword"] and not _LOWER_CASE_WORD.search(text)
    return len(_SPECIFICATION.findall(text)) > 1 or (is_title and not isinstance(owner, ast.Call))


def _fields_beside(node: ast.AST) -> Iterator[tuple[ast.AST, str]]:
    """Each value in the record that holds `node`, with its key if it has one."""
    owner = nodes.parent(node)
    if isinstance(owner, ast.keyword):
        owner = nodes.parent(owner)
    match owner:
        case ast.Dict():
            for key, value in zip(owner.keys, owner.values, strict=True):
                yield value, nodes.literal_text(key) or ""
        case ast.Call():
            yield from ((argument, "") for argument in owner.args)
            yield from ((keyword.value, keyword.arg or "") for keyword in owner.keywords)
        case ast.List() | ast.Tuple():
            yield from ((element, "") for element in owner.elts)


def option_values(help_text: ast.AST) -> list[ast.AST]:
    """The default and the choices of the option that a string describes."""
    owner = nodes.parent(help_text)
    fields = dict(_fields_beside(owner if is_metadata(owner) else help_text))
    # A default may be given by position, as in `Option("32MB", help="...")`.
    return [
        value
        for value, key in fields.items()
        if value is not help_text
        and (key in NAMES["option_values"] or (not key and _declares(value)))
    ]


def is_metadata(node: ast.AST) -> bool:
    """As the dictionary is in `field(default="32MB", metadata={"help": "..."})`."""
    return isinstance(node, ast.Dict) and nodes.name_of(nodes.parent(node)) == "metadata"


def _declares(argument: ast.AST) -> bool:
    name = nodes.called_name(nodes.parent(argument))
    return name in NAMES["declares_option"] or name.lower().startswith(("define", "field"))


def mark_repeated_values(program: Program, scan: Scan, values: list[ast.AST]) -> None:
    """The `32MB` of a help text is the word to type, if the option's default is "32MB"."""
    # "In MB" still says what a number counts, even where "MB" can be chosen.
    sizes = [unit for unit in scan.units if unit.figure]
    if not sizes:
        return
    words = {_as_typed(word) for value in values for word in _strings_in(program, value)}
    for unit in sizes:
        if _as_typed(scan.text[unit.figure_start : unit.end]) in words:
            unit.is_mention = True


def _as_typed(size: str) -> str:
    return size.replace(" ", "").lower()


def _strings_in(program: Program, value: ast.AST) -> Iterator[str]:
    """The strings in a value, and in the constants that it names: `DEFAULT# "512 MB" and "20gb"
    _SIZE = "32MB"`."""
    parts = [value]
    for node in nodes.walk(value):
        if isinstance(node, ast.Name) and node.id.isupper():
            bindings = program.scopes.variable(node.id, node).all_bindings
            parts += filter(None, map(assigned_value, bindings))
    for part in parts:
        yield from filter(None, map(nodes.literal_text, nodes.walk(part)))


def mark_compared_values(scan: Scan, message: ast.AST) -> None:
    """The size in `"must be 18Kb"` is a word to pass, if the function tests for `"18Kb"`."""
    sizes = [unit for unit in scan.wanted if unit.figure and unit.figure_end == unit.start]
    function = nodes.function_of(message) if sizes else None
    if function is None:
        return
    tested = (value for node in nodes.walk(function) for value in _tested_values(node))
    words = set(map(nodes.literal_text, tested))
    for unit in sizes:
        unit.is_value |= scan.text[unit.figure_start : unit.end] in words


def _tested_values(node: ast.AST) -> Iterator[ast.AST]:
    """Both sides of `a == b`, and the elements in `a in (b, c)` and `for a in (b, c)`."""
    match node:
        case ast.Compare():
            pairs = pairwise([node.left, *node.comparators])
            for operator, (left, right) in zip(node.ops, pairs, strict=True):
                if isinstance(operator, ast.Eq | ast.NotEq):
                    yield from (left, right)
                elif isinstance(operator, ast.In | ast.NotIn):
                    yield from _elements(right)
        case ast.For() | ast.comprehension():
            yield from _elements(node.iter)


def _elements(node: ast.expr) -> list[ast.AST]:
    """A string counts as its own element, since `in ("18Kb")` lacks only a comma."""
    is_display = isinstance(node, ast.Tuple | ast.List | ast.Set | ast.Dict)
    return nodes.direct_children(node) if is_display else [node]
