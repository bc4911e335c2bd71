"""Keeps an aligned Markdown table aligned when a cell changes, as Prettier would leave it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from kibilint.fix.widths import columns_of, growth_of, run_around, splice, width_of
from kibilint.model.finding import Edit

_BAR = re.compile(r"(?<!\\)\|")
# The line under the header: `| --- | :-: |`.
_RULE = re.compile(r"[\s>]*\|(?: ?:?-+:? ?\|)+\s*")
_MIN_WIDTH = 3  # of a column's text, as in Prettier


@dataclass(frozen=True)
class PipeTable:
    """A table in which each bar stands right below the one above it."""

    lines: list[str]  # of the whole file
    indexes: range  # of the table's lines; the second is its rule

    def realign(self, by_line: Mapping[int, Sequence[Edit]]) -> Iterator[Edit]:
        """The edits that line the cells up again after the given ones."""
        cells = {index: list(pairwise(_bars(self.lines[index]))) for index in self.indexes}
        for column in range(len(cells[self.indexes[0]])):
            spans = {index: (row[column][0] + 1, row[column][1]) for index, row in cells.items()}
            growths = {
                index: sum(
                    growth_of(self.lines, edit)
                    for edit in by_line.get(index, ())
                    if start < edit.range.column <= end
                )
                for index, (start, end) in spans.items()
            }
            if any(growths.values()):
                yield from self._realign_column(spans, growths)

    def _realign_column(
        self, spans: dict[int, tuple[int, int]], growths: dict[int, int]
    ) -> Iterator[Edit]:
        rule_index = self.indexes[1]
        texts = {index: self.lines[index][start:end] for index, (start, end) in spans.items()}
        rule = texts.pop(rule_index)
        has_margins = all(text.startswith(" ") and text.endswith(" ") for text in texts.values())
        old_room = len(rule) - 2 * has_margins
        widths = {index: width_of(text.strip()) for index, text in texts.items()}
        needed = max(_MIN_WIDTH, *(widths[index] + growths[index] for index in texts))
        # A column that was no wider than its text stays so. Any other keeps its spare room.
        was_tight = old_room == max(_MIN_WIDTH, *widths.values())
        change = (needed if was_tight else max(needed, old_room)) - old_room
        if change:
            dashes_end = spans[rule_index][0] + rule.rindex("-") + 1
            yield splice(rule_index, dashes_end, max(-change, 0), "-" * change)
        for index, text in texts.items():
            old_spare = old_room - widths[index]
            spare = old_spare + change - growths[index]
            before = len(text) - len(text.lstrip(" ")) - has_margins
            # The text of a column may stand at its right, in its middle or at its left.
            if rule.strip().endswith(":") and text.strip() and before:
                more_before = (spare // 2 if rule.strip().startswith(":") else spare) - before
            else:
                more_before = min(spare - before, 0)
            start, end = spans[index]
            yield from _pad(index, start + has_margins + max(-more_before, 0), more_before)
            yield from _pad(index, end, spare - old_spare - more_before)


def _pad(index: int, position: int, spaces: int) -> Iterator[Edit]:
    """Add spaces at a position, or take them away before it."""
    if spaces:
        yield splice(index, position, max(-spaces, 0), " " * spaces)


def _bars(line: str) -> list[int]:
    return [bar.start() for bar in _BAR.finditer(line)]


def _is_row(line: str) -> bool:
    row = line.lstrip("> \t").rstrip()
    return row.startswith("|") and row.endswith("|")


def pipe_table(lines: list[str], index: int) -> PipeTable | None:
    """The aligned table that a line is in."""
    indexes = run_around(lines, index, _is_row)
    if len(indexes) < 2 or not _RULE.fullmatch(lines[indexes[1]]):
        return None
    rows = ((columns_of(lines[place]), _bars(lines[place])) for place in indexes)
    layouts = {tuple(columns[bar] for bar in bars) for columns, bars in rows}
    return PipeTable(lines, indexes) if len(layouts) == 1 else None
