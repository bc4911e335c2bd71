"""Tells where a range of a notebook's JSON is in its cell, as people see it in Jupyter."""

from bisect import bisect_right
from collections.abc import Iterable

from kibilint.model.finding import InCell, Range, line_starts
from kibilint.readers.jupyter.notebook import mapped_cells
from kibilint.readers.offsets import line_around


def places_in_cells(lines: list[str], ranges: Iterable[Range]) -> dict[Range, InCell]:
    starts = line_starts(lines)
    cells = [(cell.number, source, source.text) for cell, source in mapped_cells("\n".join(lines))]
    cell_starts = [source.start for _, source, _ in cells]
    places = {}
    for where in ranges:
        start = starts[where.line - 1] + where.column - 1
        end = starts[where.end_line - 1] + where.end_column - 1
        number, source, text = cells[bisect_right(cell_starts, start) - 1]
        first, last = source.index_of(start), source.index_of(end)
        line = line_around(text, first)
        places[where] = InCell(
            number,
            line=text.count("\n", 0, first) + 1,
            text=text[line.start : line.end],
            start=first - line.start,
            end=min(last, line.end) - line.start,
        )
    return places
