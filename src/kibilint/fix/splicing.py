"""Puts edits into a text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from kibilint.files.encoding import LINE_END
from kibilint.model.finding import Edit


def without_overlaps(edits: Iterable[Edit]) -> list[Edit]:
    """Drop each edit that overlaps an earlier one. The next pass finds it again."""
    kept: list[Edit] = []
    previous_end = (0, 0)
    for edit in sorted(set(edits)):
        where = edit.range
        if previous_end <= (where.line, where.column):
            kept.append(edit)
            previous_end = (where.end_line, where.end_column)
    return kept


def apply(text: str, edits: Sequence[Edit]) -> str:
    """Apply edits that do not overlap, and keep every other character."""
    # Lines and line ends alternate: ["one", "\r\n", "two"].
    pieces = LINE_END.split(text)
    by_line = defaultdict(list)
    for edit in sorted(edits):
        by_line[edit.range.line].append(edit)
    for line_number, line_edits in by_line.items():
        index = 2 * (line_number - 1)
        pieces[index] = _apply_to_line(pieces[index], line_edits)
    return "".join(pieces)


def _apply_to_line(line: str, edits: Sequence[Edit]) -> str:
    parts = []
    position = 0
    for where, replacement in edits:
        parts.append(line[position : where.column - 1])
        parts.append(replacement)
        position = where.end_column - 1
    parts.append(line[position:])
    return "".join(parts)
