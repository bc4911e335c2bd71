"""Reads the ignore comments of a Python file."""

import re

from kibilint.model.quantity import Span
from kibilint.readers.reading import DIRECTIVE, Directive, line_around
from kibilint.syntax.outline import Outline

_LEAD = re.compile(r"#[ \t]*\Z")


def directive_in(outline: Outline, comment: Span) -> Directive | None:
    text = outline.text
    match = DIRECTIVE.search(text, comment.start, comment.end)
    # It may follow another tool's comment, but not stand in the middle of a sentence.
    if match is None or not _LEAD.search(text, comment.start, match.start()):
        return None
    return Directive.from_match(match, _covered(outline, comment))


def _covered(outline: Outline, comment: Span) -> Span:
    text = outline.text
    row = line_around(text, comment.start)
    inside = outline.line_at(comment.start)
    if text[row.start : comment.start].strip():
        return _with_strings(outline, row)
    if inside:
        return _with_strings(outline, Span(row.start, line_around(text, row.end + 1).end))
    line = outline.line_after(comment.end)
    while line and line.source.startswith("@") and line.next:
        line = line.next
    if line is None:
        return row
    last = outline.line_before(line.block_end) or line
    return Span(row.start, line_around(text, last.end).end)


def _with_strings(outline: Outline, rows: Span) -> Span:
    """Widen some rows to the whole of each string that ends in them, or starts after the first."""
    line = outline.line_before(rows.end)
    start, end = rows
    first_row_end = line_around(outline.text, rows.start).end
    for node in line.nodes() if line else ():
        if node.kind == "string" and (
            rows.start < node.end <= rows.end or first_row_end < node.start < rows.end
        ):
            start, end = min(start, node.start), max(end, node.end)
    return Span(start, end)
