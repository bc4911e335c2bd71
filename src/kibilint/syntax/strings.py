"""The parts of a string literal, with exact positions. libcst reads f-strings and t-strings."""

import ast
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from kibilint.common import limits
from kibilint.model.quantity import Span
from kibilint.syntax import lexer, nodes
from kibilint.syntax.parsing import parse_expression
from kibilint.syntax.rewriting import UNENCODABLE

ESCAPE = r"\\(?:\n|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|N\{[^}]*\}|[0-7]{1,3}|.)"
_OPENING = re.compile(r"""([A-Za-z]*)("{3}|'{3}|["'])""")
_FIELD = re.compile(r"\{[^}]*")
_QUOTE_IN_FIELD = re.compile(r"""\{[^}]*["']|\{[^}]*\{""")
# Each of these can add a level to a field's syntax tree.
_NESTS = re.compile(r"""[-+*/%@&|^~<>.(\[{"']|\b(?:and|or|not|if|await|for|lambda)\b""")


class Run(NamedTuple):
    """Literal text, with its escapes still in. `prefix` is in lower case."""

    span: Span
    prefix: str


class Field(NamedTuple):
    """A field of an f-string, with its braces. `expression` is None if it does not parse."""

    span: Span
    expression: ast.expr | None


class _Shape(NamedTuple):
    """A part by its offsets within one literal. Only a field has an `expression`."""

    start: int
    end: int
    expression: tuple[int, int] | None


def parts_of(string: nodes.String) -> list[Run | Field]:
    """The parts of a literal, or of several that are side by side."""
    notes = nodes.notes(string)
    if "parts" not in notes:
        text = nodes.file_text(string)
        literals = lexer.string_literals(text, *nodes.span(string))
        notes["parts"] = [part for span in literals for part in _parts(string, text, span)]
    parts: list[Run | Field] = notes["parts"]
    return parts


def fields_of(string: nodes.String) -> list[ast.expr]:
    parts = parts_of(string)
    return [part.expression for part in parts if isinstance(part, Field) and part.expression]


def wording(string: nodes.String) -> str:
    """What is between the quotes, with its escapes, and without the code in its fields.

    That is `Size: {:.1f} MB` for `"Size: " f"{size / MIB:.1f} MB"`.
    """
    text = nodes.file_text(string)
    found = []
    for part in parts_of(string):
        if isinstance(part, Run):
            found.append(text[part.span.start : part.span.end])
        elif part.expression:
            after = text[nodes.span(part.expression).end : part.span.end]
            found.append("{" + after.lstrip(") \t\n"))
        else:
            found.append("{}")
    return "".join(found)


def walk(root: ast.AST) -> Iterator[ast.AST]:
    """`root` and all under it. Unlike `nodes.walk`, this enters f-strings, which is slow."""
    for node in nodes.walk(root):
        yield node
        if isinstance(node, ast.JoinedStr):
            for field in fields_of(node):
                yield from walk(field)


def nested_in(string: nodes.String) -> list[nodes.String]:
    """The `"KB"` and `"MB"` of `f"{'KB' if small else 'MB'}"`."""
    # Reading the fields is slow, and few hold a string.
    if not (isinstance(string, ast.JoinedStr) and _QUOTE_IN_FIELD.search(nodes.source(string))):
        return []
    inner = (node for field in fields_of(string) for node in nodes.walk(field))
    return list(filter(nodes.is_string, inner))


def _parts(string: nodes.String, text: str, literal: Span) -> Iterator[Run | Field]:
    opening = _OPENING.match(text, literal.start)
    assert opening
    prefix, shift = opening[1].lower(), literal.start
    source = text[literal.start : literal.end]
    if not (lexer.is_formatted(prefix) and "{" in source):
        yield Run(Span(opening.end(), literal.end - len(opening[2])), prefix)
        return
    for start, end, inner in _read_formatted(source):
        span = Span(shift + start, shift + end)
        if inner is None:
            yield Run(span, prefix)
            continue
        expression = parse_expression(text, Span(shift + inner[0], shift + inner[1]))
        if expression:
            nodes.attach(expression, string)
        yield Field(span, expression)


@lru_cache(maxsize=1024)
def _read_formatted(source: str) -> tuple[_Shape, ...]:
    """Empty if the literal is not valid."""
    # libcst recurses once for each level, and a deep field would bring the process down.
    if any(len(_NESTS.findall(field)) > limits.NESTING for field in _FIELD.findall(source)):
        return ()
    import libcst

    try:
        literal: Any = libcst.parse_expression(UNENCODABLE.sub("_", source))
    except (libcst.ParserSyntaxError, libcst.CSTValidationError):
        return ()
    # libcst's own positions triple the cost of a parse. Its parts give back their exact text.
    code_for = libcst.Module([]).code_for_node
    shapes, start = [], len(literal.start)
    for part in literal.parts:
        if hasattr(part, "expression"):
            end = start + len(code_for(part))
            first = start + len("{") + len(code_for(part.whitespace_before_expression))
            shapes.append(_Shape(start, end, (first, first + len(code_for(part.expression)))))
        else:
            end = start + len(part.value)
            shapes.append(_Shape(start, end, None))
        start = end
    return tuple(shapes)
