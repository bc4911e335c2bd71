"""Hands pieces of a file to `ast`, in a way that gives the same tree on every Python."""

import ast
import warnings
from collections.abc import Sequence

from kibilint.model.quantity import Span
from kibilint.syntax import nodes
from kibilint.syntax.positions import Positions, Segment
from kibilint.syntax.rewriting import blank_formatted_strings

# The oldest Python that kibilint runs on. Newer syntax is rewritten first, on every Python alike.
_GRAMMAR = (3, 11)


def parse_segments(text: str, segments: Sequence[Segment]) -> list[ast.stmt] | None:
    """None if the code does not parse, or is nested too deeply."""
    positions = Positions(text, segments)
    # `ast` would count a carriage return as a line end, and nothing else here does.
    code = positions.code.replace("\r", " ")
    try:
        # The parser warns of escapes such as "\d" in the checked code.
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(code, feature_version=_GRAMMAR)
    # The last two are how the parser refuses very deep nesting.
    except (SyntaxError, RecursionError, MemoryError):
        return None
    return module.body if nodes.link(module, positions) else None


def parse_statements(text: str, span: Span, added: str = "") -> list[ast.stmt] | None:
    """Parse whole statements as they are in the file. `added` completes a lone header."""
    code = blank_formatted_strings(text[span.start : span.end].rstrip()) + added
    indent = text[text.rfind("\n", 0, span.start) + 1 : span.start].rpartition("\f")[2]
    if not indent:
        return parse_segments(text, [Segment("", code, span.start)])
    # Indented code parses only inside a block.
    opening = Segment("", "if 1:", span.start, Span(span.start, span.start))
    match parse_segments(text, [opening, Segment(indent, code, span.start)]):
        case [ast.If(body=body, orelse=[])]:
            return body
    return None


def parse_expression(text: str, span: Span) -> ast.expr | None:
    code = blank_formatted_strings(text[span.start : span.end])
    # The brackets let the expression run over several lines.
    match parse_segments(text, [Segment("(", code + ")", span.start)]):
        case [ast.Expr(value=expression)]:
            return expression
    return None
