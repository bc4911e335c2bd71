"""Keeps drawn tables and the underlines of titles in shape when the text in them changes."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kibilint.fix.pipe_tables import pipe_table
from kibilint.fix.widths import columns_of, growth_of, run_around, splice, width_of
from kibilint.model.finding import Edit

# A title's underline or overline: one punctuation character, repeated.
_ADORNMENT = re.compile(r"\s*([!-/:-@\[-`{-~])\1+\s*")
# The same after the mark of a comment, if there is one: `# -----`.
_UNDERLINE = re.compile(r"(?P<margin>(?:\s*(?:#+|//+|\*|;+|--) +)?)([-=~^+*])\2{3,}")
# A grid table has borders such as `+----+====+`, and a simple table such as `====  ====`.
# In Pandoc's grids, a colon at the end of a column aligns it: `+:---+===:+`.
_GRID_BORDER = re.compile(r"\+:?[-=][-=+:]*\+\s*$")
_GRID_JOINT = re.compile(r"(?:(?<=[-=])|(?<=[-=]:))\+|\+(?=:?[-=])")
# A top border can share its line with the bullet or the field name that opens its block.
_OPENING = r"(?:\s*(?:[-*+]|[\d#]+[.)]|:[^:]+:) )*\s*"
_SIMPLE_BORDER = re.compile(rf"{_OPENING}=+( +=+)+\s*")
_RULED_LINE = re.compile(rf"{_OPENING}=[\s=]+|[\s-]+")
_MAX_SIMPLE_TABLE_LINES = 2000
_TRIPLE_QUOTES = ('"""', "'''")


def with_layout(edits: Sequence[Edit], lines: list[str], file_type: str) -> list[Edit]:
    """`edits`, and those that make room for them. Docstrings hold such tables and titles too."""
    if file_type == "jupyter":
        return list(edits)
    is_rst = file_type in ("rst", "python")
    by_line: dict[int, list[Edit]] = defaultdict(list)
    for edit in edits:
        by_line[edit.range.line - 1].append(edit)
    added: list[Edit] = []
    done = -1
    for index in sorted(by_line):
        if index <= done:
            continue
        table = _grid_table(lines, index) or pipe_table(lines, index)
        table = table or (_simple_table(lines, index) if is_rst else None)
        growth = sum(growth_of(lines, edit) for edit in by_line[index])
        if table:
            added += table.realign(by_line)
            done = table.indexes[-1]
        elif file_type == "rst" or (is_rst and not lines[index].lstrip().startswith("#")):
            added += _realign_title(lines, index, growth)
        else:
            added += _realign_exact_underline(lines, index, growth)
    return sorted([*edits, *added])


def _realign_title(lines: list[str], index: int, growth: int) -> Iterator[Edit]:
    """If the line is a title that outgrows its underline, lengthen that, and any overline."""
    if index + 1 >= len(lines):
        return
    adornment = _ADORNMENT.fullmatch(lines[index + 1])
    if adornment is None or adornment[0].strip() in (*_TRIPLE_QUOTES, "::", ".."):
        return
    title = lines[index].rstrip()
    underline = lines[index + 1].rstrip()
    above = lines[index - 1].rstrip() if index else ""
    # A title follows a blank line, an overline or the opening quotes of a docstring.
    if above and not _ADORNMENT.fullmatch(above) and not title.lstrip().startswith(_TRIPLE_QUOTES):
        return
    width = width_of(title.expandtabs().replace('"""', "").replace("'''", ""))
    # docutils accepts an underline that is too short only if it has at least four characters.
    if width > len(underline) and len(underline.strip()) < 4:
        return
    missing = width + growth - len(underline.expandtabs())
    if missing <= 0:
        return
    extension = adornment[1] * min(missing, growth)
    if above == underline:
        yield splice(index - 1, len(underline), 0, extension)
    yield splice(index + 1, len(underline), 0, extension)


def _realign_exact_underline(lines: list[str], index: int, growth: int) -> Iterator[Edit]:
    """In a comment, Markdown or AsciiDoc, an underline that ended where its title did stays so."""
    title = lines[index].rstrip()

    def fits(place: int) -> bool:
        found = _UNDERLINE.fullmatch(lines[place].rstrip()) if 0 <= place < len(lines) else None
        if found is None or not title.startswith(found["margin"]):
            return False
        # AsciiDoc lets the two differ by one, and no more.
        return abs(len(found[0]) - width_of(title)) <= (0 if found["margin"] else 1)

    if growth and fits(index + 1):
        has_overline = fits(index - 1) and lines[index - 1] == lines[index + 1]
        for place in (index - 1, index + 1) if has_overline else (index + 1,):
            line = lines[place].rstrip()
            yield splice(place, len(line), max(-growth, 0), line[-1] * growth)


@dataclass
class _Table:
    """A grid table or a simple table."""

    lines: list[str]  # of the whole file
    indexes: range  # of the table's lines
    edges: list[int]  # the columns at which cells can end
    is_grid: bool

    def realign(self, by_line: dict[int, list[Edit]]) -> Iterator[Edit]:
        """The edits that line the cells up again after the given ones."""
        grown = self._growth_of_cells(by_line)
        # A column is widened only if a cell's spare room is not enough.
        widened = dict.fromkeys(self.edges, 0)
        for (index, edge), growth in grown.items():
            widened[edge] = max(widened[edge], growth - self._spare_room(index, edge))
        if any(widened.values()):
            changed = list(self.indexes)
        else:
            changed = sorted({index for index, _ in grown})
        for index in changed:
            yield from self._pad_line(index, widened, grown)

    def _growth_of_cells(self, by_line: dict[int, list[Edit]]) -> dict[tuple[int, int], int]:
        """How much each edited cell grows, by the index of its line and its right edge."""
        grown: dict[tuple[int, int], int] = defaultdict(int)
        for index in self.indexes:
            for edit in by_line.get(index, ()):
                column = columns_of(self.lines[index])[edit.range.end_column - 1]
                for edge in self.edges:
                    if edge >= column and self._position(index, edge) is not None:
                        grown[index, edge] += growth_of(self.lines, edit)
                        break
        return grown

    def _pad_line(
        self, index: int, widened: dict[int, int], grown: dict[tuple[int, int], int]
    ) -> Iterator[Edit]:
        padding = 0  # negative if spaces have to go
        for edge in self.edges:
            padding += widened[edge] - grown.get((index, edge), 0)
            position = self._position(index, edge)
            if position is None:
                # A cell that spans columns gets the padding of all of them at its end.
                continue
            if self.lines[index].endswith(("-:+", "=:+"), 0, position + 1):
                position -= 1
            if padding and self._needs_padding(index, position):
                if padding > 0:
                    yield splice(index, position, 0, self._filler(index, position) * padding)
                else:
                    yield splice(index, position, -padding, "")
            padding = 0
        # The dashes under a cell that spans into the last column.
        line = self.lines[index].rstrip()
        if padding > 0 and line.endswith("-") and _RULED_LINE.fullmatch(line):
            yield splice(index, len(line), 0, "-" * padding)

    def _position(self, index: int, edge: int) -> int | None:
        """Where in a line a cell ends at `edge`. None if a cell spans that edge."""
        line = self.lines[index]
        columns = columns_of(line)
        if edge >= columns[-1]:
            return len(line)
        # Take the last character that starts there, since a combining one has no width.
        position = bisect_right(columns, edge) - 1
        separators = "|+" if self.is_grid else " \t"
        if columns[position] != edge or line[position] not in separators:
            return None
        # In a simple table, dashes on the next line join the columns that they run under.
        if not self.is_grid and index + 1 in self.indexes:
            below = self.lines[index + 1]
            if below[edge : edge + 1] == "-" and _RULED_LINE.fullmatch(below):
                return None
        return position

    def _spare_room(self, index: int, edge: int) -> int:
        """How much the text of a cell can grow before it reaches `edge`."""
        line = self.lines[index]
        position = self._position(index, edge) or 0
        trailing_spaces = position - len(line[:position].rstrip(" "))
        past_the_end = max(edge - columns_of(line)[-1], 0)
        room = trailing_spaces + past_the_end
        # A grid keeps one space before its border.
        return max(room - 1, 0) if self.is_grid else room

    def _needs_padding(self, index: int, position: int) -> bool:
        """False where padding would only add spaces to the end of a line."""
        has_more_text = bool(self.lines[index][position:].strip())
        return has_more_text or self._filler(index, position) != " "

    def _filler(self, index: int, position: int) -> str:
        """The character to pad with: `-` or `=` in a border, otherwise a space."""
        line = self.lines[index]
        if self.is_grid:
            is_border = line.startswith(("+", ":+"), position)
        else:
            is_border = bool(_RULED_LINE.fullmatch(line))
        before = line[position - 1 : position]
        return before if is_border and before in ("-", "=") else " "


def _is_grid_line(line: str) -> bool:
    return line.strip().startswith(("|", "+")) and line.strip().endswith(("|", "+"))


def _grid_table(lines: list[str], index: int) -> _Table | None:
    """The grid table that a line is in."""
    run = run_around(lines, index, _is_grid_line)
    if not run:
        return None
    first, last = run[0], run[-1]
    # The top border may follow a bullet, as in `* +----+`.
    if first and not _GRID_BORDER.search(lines[first]):
        first -= 1
    if not (_GRID_BORDER.search(lines[first]) and _GRID_BORDER.search(lines[last])):
        return None
    indexes = range(first, last + 1)
    edges = set()
    for place in indexes:
        for joint in _GRID_JOINT.finditer(lines[place]):
            edges.add(columns_of(lines[place])[joint.start()])
    return _Table(lines, indexes, sorted(edges), is_grid=True)


def _simple_table(lines: list[str], index: int) -> _Table | None:
    """The simple table that a line is in."""
    if " " not in lines[index].strip():
        return None
    first = _top_border(lines, index)
    if first is None:
        return None
    last = _bottom_border(lines, index)
    if last is None:
        return None
    edges = [run.end() for run in re.finditer("=+", lines[first].expandtabs())]
    # Text in the last column may run past the border, so that column has no edge to keep.
    return _Table(lines, range(first, last + 1), edges[:-1], is_grid=False)


def _top_border(lines: list[str], index: int) -> int | None:
    start = max(index - _MAX_SIMPLE_TABLE_LINES, 0)
    borders = (
        place
        for place in reversed(range(start, index))
        if "= " in lines[place] and _SIMPLE_BORDER.fullmatch(lines[place])
    )
    nearest = next(borders, None)
    if nearest is None or _ends_block(lines, nearest):
        return None
    # With text above it, the nearest border may be the one under the table's header.
    if nearest > 0 and lines[nearest - 1].strip():
        top = next(borders, None)
        if top is not None and not _ends_block(lines, top):
            return top
    return nearest


def _bottom_border(lines: list[str], index: int) -> int | None:
    stop = min(index + _MAX_SIMPLE_TABLE_LINES, len(lines))
    for place in range(index + 1, stop):
        if _SIMPLE_BORDER.fullmatch(lines[place]) and _ends_block(lines, place):
            return place
    return None


def _ends_block(lines: list[str], index: int) -> bool:
    """Whether a blank line, or the end of the file or docstring, comes next."""
    return index + 1 == len(lines) or lines[index + 1].strip() in ("", *_TRIPLE_QUOTES)
