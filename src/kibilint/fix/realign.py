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
# A top border can share its line with the bullet or the field name that opens its block.
_OPENING = r"(?:\s*(?:[-*+]|[\d#]+[.)]|:[^:]+:) )*\s*"
_SIMPLE_BORDER = re.compile(rf"{_OPENING}=+( +=+)+\s*")
_RULED_LINE = re.compile(rf"{_OPENING}=[\s=]+|[\s-]+")
_MAX_SIMPLE_TABLE_LINES = 2000


def with_layout(edits: Sequence[Edit], lines: list[str], file_type: str) -> list[Edit]:
    """`edits`, and those that make room for them. Docstrings hold such tables and titles too."""
    if file_type == "markdown":
        return list(edits)
    by_line: dict[int, list[Edit]] = defaultdict(list)
    for edit in edits:
        by_line[edit.range.line - 1].append(edit)
    added: list[Edit] = []
    done = -1
    for index in sorted(by_line):
        if index <= done:
            continue
        table = _grid_table(lines, index) or _simple_table(lines, index)
        if table:
            added += table.realign(by_line)
            done = table.indexes[-1]
        elif file_type == "rst" or not lines[index].lstrip().startswith("#"):
            added += _realign_title(
                lines, index, sum(_growth(lines, edit) for edit in by_line[index])
            )
    return sorted([*edits, *added])


def _width(text: str) -> int:
    """As docutils counts it."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _columns(line: str) -> Sequence[int]:
    """The column at which each character starts, and at which the line ends."""
    if line.isascii() and "\t" not in line:
        return range(len(line) + 1)
    return [
        *accumulate(
            line,
            lambda column, character: (
                column + (8 - column % 8 if character == "\t" else _character_width(character))
            ),
            initial=0,
        )
    ]


def _growth(lines: list[str], edit: Edit) -> int:
    line_number, column, _, end_column = edit.range
    return _width(edit.replacement) - _width(lines[line_number - 1][column - 1 : end_column - 1])


def _splice(index: int, position: int, removed: int, inserted: str) -> Edit:
    return Edit(Range(index + 1, position - removed + 1, index + 1, position + 1), inserted)


def _realign_title(lines: list[str], index: int, growth: int) -> Iterator[Edit]:
    under = _ADORNMENT.fullmatch(lines[index + 1]) if index + 1 < len(lines) else None
    if under is None or under[0].strip() in ('"""', "'''", "::", ".."):
        return
    title, underline = lines[index].rstrip(), lines[index + 1].rstrip()
    above = lines[index - 1].rstrip() if index else ""
    is_title = not above or _ADORNMENT.fullmatch(above) or title.lstrip().startswith(("'''", '"""'))
    width = _width(title.expandtabs().replace('"""', "").replace("'''", ""))
    missing = width + growth - len(underline.expandtabs())
    if is_title and missing > 0 and (width <= len(underline) or len(underline.strip()) > 3):
        for adorned in (index - 1, index + 1) if above == underline else (index + 1,):
            yield _splice(adorned, len(underline), 0, under[1] * min(missing, growth))


@dataclass
class _Table:
    """`edges` are the columns at which cells can end."""

    lines: list[str]
    indexes: range
    edges: list[int]
    is_grid: bool

    def realign(self, by_line: dict[int, list[Edit]]) -> Iterator[Edit]:
        grown: dict[tuple[int, int], int] = defaultdict(int)
        for index in self.indexes:
            for edit in by_line.get(index, ()):
                column = _columns(self.lines[index])[edit.range.end_column - 1]
                edge = next(
                    (
                        edge
                        for edge in self.edges
                        if edge >= column and self._position(index, edge) is not None
                    ),
                    None,
                )
                if edge is not None:
                    grown[index, edge] += _growth(self.lines, edit)
        widened = dict.fromkeys(self.edges, 0)
        for (index, edge), growth in grown.items():
            widened[edge] = max(widened[edge], growth - self._spare_room(index, edge))
        for index in (
            self.indexes if any(widened.values()) else sorted({index for index, _ in grown})
        ):
            padding = 0
            for edge in self.edges:
                # A cell that spans columns takes up their growth at its own end.
                padding += widened[edge] - grown.get((index, edge), 0)
                position = self._position(index, edge)
                if position is not None:
                    if padding and self._needs_padding(index, position):
                        yield _splice(
                            index,
                            position,
                            max(-padding, 0),
                            self._filler(index, position) * max(padding, 0),
                        )
                    padding = 0
            # The line under a cell that spans into the last column.
            line = self.lines[index].rstrip()
            if padding > 0 and line.endswith("-") and _RULED_LINE.fullmatch(line):
                yield _splice(index, len(line), 0, "-" * padding)

    def _position(self, index: int, edge: int) -> int | None:
        """Where in a line a cell ends at `edge`. None if a cell runs on through it."""
        line = self.lines[index]
        columns = _columns(line)
        if edge >= columns[-1]:
            return len(line)
        # The last of the characters that start there, since a combining one has no width.
        position = (
            next((place for place in range(len(line) - 1, -1, -1) if columns[place] == edge), None)
            if isinstance(columns, list)
            else edge
        )
        if position is None or line[position] not in ("|+" if self.is_grid else " \t"):
            return None
        span_line = self.lines[index + 1] if index + 1 in self.indexes else ""
        return (
            None
            if not self.is_grid
            and span_line[edge : edge + 1] == "-"
            and _RULED_LINE.fullmatch(span_line)
            else position
        )

    def _spare_room(self, index: int, edge: int) -> int:
        line, position = self.lines[index], self._position(index, edge) or 0
        spaces = position - len(line[:position].rstrip(" ")) + max(edge - _columns(line)[-1], 0)
        return max(spaces - 1, 0) if self.is_grid else spaces

    def _needs_padding(self, index: int, position: int) -> bool:
        return bool(self.lines[index][position:].strip()) or self._filler(index, position) != " "

    def _filler(self, index: int, position: int) -> str:
        line = self.lines[index]
        is_ruled = (
            line[position : position + 1] == "+" if self.is_grid else _RULED_LINE.fullmatch(line)
        )
        return (
            line[position - 1] if is_ruled and line[position - 1 : position] in ("-", "=") else " "
        )


def _grid_table(lines: list[str], index: int) -> _Table | None:
    def is_table_line(place: int) -> bool:
        line = lines[place].strip() if 0 <= place < len(lines) else ""
        return line[:1] in ("|", "+") and line[-1] in "|+"

    if not is_table_line(index):
        return None
    first = last = index
    while is_table_line(first - 1):
        first -= 1
    while is_table_line(last + 1):
        last += 1
    if first and not _GRID_BORDER.search(lines[first]):
        first -= 1
    if not (_GRID_BORDER.search(lines[first]) and _GRID_BORDER.search(lines[last])):
        return None
    span = range(first, last + 1)
    edges = {
        _columns(lines[place])[joint.start()]
        for place in span
        for joint in _GRID_JOINT.finditer(lines[place])
    }
    return _Table(lines, span, sorted(edges), is_grid=True)


def _simple_table(lines: list[str], index: int) -> _Table | None:
    def closes(place: int) -> bool:
        return place + 1 == len(lines) or lines[place + 1].strip() in ("", '"""', "'''")

    if " " not in lines[index].strip():
        return None
    near = range(
        max(index - _MAX_SIMPLE_TABLE_LINES, 0), min(index + _MAX_SIMPLE_TABLE_LINES, len(lines))
    )
    above = (
        place
        for place in range(index - 1, near.start - 1, -1)
        if "= " in lines[place] and _SIMPLE_BORDER.fullmatch(lines[place])
    )
    first = next(above, None)
    if first is None or closes(first):
        return None
    if first and lines[first - 1].strip():
        top = next(above, None)
        first = top if top is not None and not closes(top) else first
    borders = (
        place for place in range(index + 1, near.stop) if _SIMPLE_BORDER.fullmatch(lines[place])
    )
    last = next((place for place in borders if closes(place)), None)
    if last is None:
        return None
    # Text in the last column may run past the border, so that column has no edge to keep.
    edges = [run.end() for run in re.finditer("=+", lines[first].expandtabs())][:-1]
    return _Table(lines, range(first, last + 1), edges, is_grid=False)
