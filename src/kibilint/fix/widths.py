"""What realigning needs: the lines of a table, widths in columns, and the edits that pad."""

import unicodedata
from collections.abc import Callable, Sequence

from kibilint.model.finding import Edit, Range


def width_of(text: str) -> int:
    """The width in columns, as docutils counts it."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def columns_of(line: str) -> Sequence[int]:
    """The column at which each character starts, and at which the line ends."""
    if line.isascii() and "\t" not in line:
        return range(len(line) + 1)
    columns = [0]
    for character in line:
        column = columns[-1]
        if character == "\t":
            columns.append(column + 8 - column % 8)
        else:
            columns.append(column + _character_width(character))
    return columns


def growth_of(lines: list[str], edit: Edit) -> int:
    """How many columns wider an edit makes its line."""
    where = edit.range
    old = lines[where.line - 1][where.column - 1 : where.end_column - 1]
    return width_of(edit.replacement) - width_of(old)


def splice(index: int, position: int, removed: int, inserted: str) -> Edit:
    """Replace the `removed` characters before `position`. Lines and positions count from 0."""
    return Edit(Range(index + 1, position - removed + 1, index + 1, position + 1), inserted)


def run_around(lines: list[str], index: int, belongs: Callable[[str], bool]) -> range:
    """The unbroken run of such lines around one. It is empty if that line is not one of them."""
    if not belongs(lines[index]):
        return range(0)
    first = last = index
    while first > 0 and belongs(lines[first - 1]):
        first -= 1
    while last + 1 < len(lines) and belongs(lines[last + 1]):
        last += 1
    return range(first, last + 1)
