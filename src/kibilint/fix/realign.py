"""Keeps reStructuredText's tables and title underlines in shape when the text in them changes."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from kibilint.model.finding import Edit, Range

_ADORNMENT = re.compile(r"\s*([!-/:-@\[-`{-~])\1+\s*")
_GRID_BORDER = re.compile(r"\+[-=][-=+]*\+\s*$")
_GRID_JOINT = re.compile(r"(?<=[-=])\+|\+(?=[-=])")
# A top border can share its row with the bullet or the field name that opens its block.
_OPENING = r"(?:\s*(?:[-*+]|[\d#]+[.)]|:[^:]+:) )*\s*"
_SIMPLE_BORDER = re.compile(rf"{_OPENING}=+( +=+)+\s*")
_RULED_LINE = re.compile(rf"{_OPENING}=[\s=]+|[\s-]+")
_LONGEST_SIMPLE_TABLE = 2000


def with_layout(edits: Sequence[Edit], rows: list[str], file_type: str) -> list[Edit]:
    """`edits`, and those that make room for them. Docstrings hold such tables and titles too."""
    if file_type == "markdown":
        return list(edits)
    by_row: dict[int, list[Edit]] = defaultdict(list)
    for edit in edits:
        by_row[edit.range.line - 1].append(edit)
    added: list[Edit] = []
    done = -1
    for index in sorted(by_row):
        if index <= done:
            continue
        table = _grid_table(rows, index) or _simple_table(rows, index)
        if table:
            added += table.refit(by_row)
            done = table.rows[-1]
        elif file_type == "rst" or not rows[index].lstrip().startswith("#"):
            added += _refit_title(rows, index, sum(_growth(rows, edit) for edit in by_row[index]))
    return sorted([*edits, *added])


def _width(text: str) -> int:
    """As docutils counts it."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _columns(row: str) -> Sequence[int]:
    """The column at which each character starts, and at which the row ends."""
    if row.isascii() and "\t" not in row:
        return range(len(row) + 1)
    return [
        *accumulate(
            row,
            lambda column, character: (
                column + (8 - column % 8 if character == "\t" else _character_width(character))
            ),
            initial=0,
        )
    ]


def _growth(rows: list[str], edit: Edit) -> int:
    line, column, _, end_column = edit.range
    return _width(edit.replacement) - _width(rows[line - 1][column - 1 : end_column - 1])


def _splice(index: int, position: int, removed: int, inserted: str) -> Edit:
    return Edit(Range(index + 1, position - removed + 1, index + 1, position + 1), inserted)


def _refit_title(rows: list[str], index: int, growth: int) -> Iterator[Edit]:
    under = _ADORNMENT.fullmatch(rows[index + 1]) if index + 1 < len(rows) else None
    if under is None or under[0].strip() in ('"""', "'''", "::", ".."):
        return
    title, rule = rows[index].rstrip(), rows[index + 1].rstrip()
    above = rows[index - 1].rstrip() if index else ""
    is_title = not above or _ADORNMENT.fullmatch(above) or title.lstrip().startswith(("'''", '"""'))
    width = _width(title.expandtabs().replace('"""', "").replace("'''", ""))
    missing = width + growth - len(rule.expandtabs())
    if is_title and missing > 0 and (width <= len(rule) or len(rule.strip()) > 3):
        for adorned in (index - 1, index + 1) if above == rule else (index + 1,):
            yield _splice(adorned, len(rule), 0, under[1] * min(missing, growth))


@dataclass
class _Table:
    """`edges` are the columns at which cells can end."""

    text: list[str]
    rows: range
    edges: list[int]
    is_grid: bool

    def refit(self, by_row: dict[int, list[Edit]]) -> Iterator[Edit]:
        grown: dict[tuple[int, int], int] = defaultdict(int)
        for index in self.rows:
            for edit in by_row.get(index, ()):
                column = _columns(self.text[index])[edit.range.end_column - 1]
                edge = next(
                    (
                        edge
                        for edge in self.edges
                        if edge >= column and self._position(index, edge) is not None
                    ),
                    None,
                )
                if edge is not None:
                    grown[index, edge] += _growth(self.text, edit)
        widened = dict.fromkeys(self.edges, 0)
        for (index, edge), growth in grown.items():
            widened[edge] = max(widened[edge], growth - self._slack(index, edge))
        for index in self.rows if any(widened.values()) else sorted({index for index, _ in grown}):
            owed = 0
            for edge in self.edges:
                # A cell that spans columns takes up their growth at its own end.
                owed += widened[edge] - grown.get((index, edge), 0)
                position = self._position(index, edge)
                if position is not None:
                    if owed and self._needs_padding(index, position):
                        yield _splice(
                            index,
                            position,
                            max(-owed, 0),
                            self._filler(index, position) * max(owed, 0),
                        )
                    owed = 0
            # The line under a cell that spans into the last column.
            row = self.text[index].rstrip()
            if owed > 0 and row.endswith("-") and _RULED_LINE.fullmatch(row):
                yield _splice(index, len(row), 0, "-" * owed)

    def _position(self, index: int, edge: int) -> int | None:
        """Where in a row a cell ends at `edge`. None if a cell runs on through it."""
        row = self.text[index]
        columns = _columns(row)
        if edge >= columns[-1]:
            return len(row)
        # The last of the characters that start there, since a combining one has no width.
        position = (
            next((place for place in range(len(row) - 1, -1, -1) if columns[place] == edge), None)
            if isinstance(columns, list)
            else edge
        )
        if position is None or row[position] not in ("|+" if self.is_grid else " \t"):
            return None
        span_line = self.text[index + 1] if index + 1 in self.rows else ""
        return (
            None
            if not self.is_grid
            and span_line[edge : edge + 1] == "-"
            and _RULED_LINE.fullmatch(span_line)
            else position
        )

    def _slack(self, index: int, edge: int) -> int:
        row, position = self.text[index], self._position(index, edge) or 0
        spaces = position - len(row[:position].rstrip(" ")) + max(edge - _columns(row)[-1], 0)
        return max(spaces - 1, 0) if self.is_grid else spaces

    def _needs_padding(self, index: int, position: int) -> bool:
        return bool(self.text[index][position:].strip()) or self._filler(index, position) != " "

    def _filler(self, index: int, position: int) -> str:
        row = self.text[index]
        is_ruled = (
            row[position : position + 1] == "+" if self.is_grid else _RULED_LINE.fullmatch(row)
        )
        return row[position - 1] if is_ruled and row[position - 1 : position] in ("-", "=") else " "


def _grid_table(rows: list[str], index: int) -> _Table | None:
    def is_row(place: int) -> bool:
        row = rows[place].strip() if 0 <= place < len(rows) else ""
        return row[:1] in ("|", "+") and row[-1] in "|+"

    if not is_row(index):
        return None
    first = last = index
    while is_row(first - 1):
        first -= 1
    while is_row(last + 1):
        last += 1
    if first and not _GRID_BORDER.search(rows[first]):
        first -= 1
    if not (_GRID_BORDER.search(rows[first]) and _GRID_BORDER.search(rows[last])):
        return None
    span = range(first, last + 1)
    edges = {
        _columns(rows[place])[joint.start()]
        for place in span
        for joint in _GRID_JOINT.finditer(rows[place])
    }
    return _Table(rows, span, sorted(edges), is_grid=True)


def _simple_table(rows: list[str], index: int) -> _Table | None:
    def closes(place: int) -> bool:
        return place + 1 == len(rows) or rows[place + 1].strip() in ("", '"""', "'''")

    if " " not in rows[index].strip():
        return None
    near = range(
        max(index - _LONGEST_SIMPLE_TABLE, 0), min(index + _LONGEST_SIMPLE_TABLE, len(rows))
    )
    above = (
        place
        for place in range(index - 1, near.start - 1, -1)
        if "= " in rows[place] and _SIMPLE_BORDER.fullmatch(rows[place])
    )
    first = next(above, None)
    if first is None or closes(first):
        return None
    if first and rows[first - 1].strip():
        top = next(above, None)
        first = top if top is not None and not closes(top) else first
    borders = (
        place for place in range(index + 1, near.stop) if _SIMPLE_BORDER.fullmatch(rows[place])
    )
    last = next((place for place in borders if closes(place)), None)
    if last is None:
        return None
    # Text in the last column may run past the border, so that column has no edge to keep.
    edges = [run.end() for run in re.finditer("=+", rows[first].expandtabs())][:-1]
    return _Table(rows, range(first, last + 1), edges, is_grid=False)
