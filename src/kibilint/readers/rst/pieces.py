"""Cuts from a reStructuredText file the blocks that hold a hit, with what encloses them."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from kibilint.common.sequences import is_inside
from kibilint.readers.offsets import BLANK_LINE, cut_before
from kibilint.readers.sphinx import holds_code

_Span = tuple[int, int]

_TABLE_BORDER = re.compile(r"= +=[ =]*+(?=\n|\Z)")
_DIRECTIVE = re.compile(r"\.\. ([\w:-]+) ?::")
_INDENTED_LINE = re.compile(r"^( *)\S", re.MULTILINE)
# A line that opens a list item or a field, and so ends the one before it.
_ITEM = r"(?:[-*+] |:\w[^:\n]*: )"
# Below this size, finding what to leave out costs more than parsing it.
_SMALL = 300
_STRIDE = 500


def pieces(text: str, hits: Sequence[int]) -> Iterator[list[_Span]]:
    """Lists of spans. Each list, joined, parses as its parts do in the whole file."""
    cutter = _Cutter(text, hits)
    for start, end in cutter.blocks(0, len(text), 0):
        yield list(cutter.prune(start, end, 0))


class _Cutter:
    def __init__(self, text: str, hits: Sequence[int]) -> None:
        self._text, self._hits = text, hits
        self._tables = list(_simple_tables(text))

    def blocks(self, floor: int, ceiling: int, indent: int) -> Iterator[_Span]:
        """The blocks at `indent` that hold a hit, each with all that is indented under it."""
        starts = re.compile(rf"\n[ \t]*\n(?= {{{indent}}}\S)|\n(?= {{{indent}}}{_ITEM})")
        place = bisect_left(self._hits, floor)
        while place < len(self._hits) and self._hits[place] < ceiling:
            hit = self._hits[place]
            start = cut_before(
                self._text, hit, starts, self._is_safe, floor=floor, look_ahead=_STRIDE
            )
            cuts = (match.end() for match in starts.finditer(self._text, hit, ceiling))
            floor = next((cut for cut in cuts if self._is_safe(cut)), ceiling)
            yield start, floor
            place = bisect_left(self._hits, floor)

    def prune(self, start: int, end: int, indent: int) -> Iterator[_Span]:
        """A block's first lines, and of its indented body only the parts with a hit."""
        text = self._text
        blank = BLANK_LINE.search(text, start, end) if end - start > _SMALL else None
        body = blank.end() if blank else end
        indents = [len(match[1]) for match in _INDENTED_LINE.finditer(text, body, end)]
        is_plain_body = indents and indent < indents[0] == min(indents) and indent < 200
        # Tabs hide the indentation, and the rows of a list table need their header.
        if not is_plain_body or "\t" in text[start:end] or "table" in text[start:body]:
            yield start, end
        elif is_inside(self._tables, body) or _opens_code(text[start:body]):
            yield start, end
        else:
            yield start, body
            for block in self.blocks(body, end, indents[0]):
                yield from self.prune(*block, indents[0])
                # A block that was cut before the next item has no blank line to end it.
                yield body - 1, body

    def _is_safe(self, cut: int) -> bool:
        before = self._text[max(cut - _STRIDE, 0) : cut]
        # After "::", unindented lines can be a literal block too.
        if before.rstrip().endswith("::") or is_inside(self._tables, cut):
            return False
        if not before[before.rfind("\n", 0, -1) + 1 :].strip():
            return True
        # With no blank line above it, a line opens an item only if the item above is its sibling.
        line = self._text[cut : cut + _STRIDE]
        margin = line[: len(line) - len(line.lstrip(" "))]
        paragraph = self._text.rfind("\n\n", max(cut - 40 * _STRIDE, 0), cut)
        opening = self._text[paragraph + 2 : paragraph + 4 + len(margin)]
        is_field = line[len(margin)] == ":"
        return (
            paragraph >= 0
            and opening[: len(margin) + 2 - is_field] == line[: len(margin) + 2 - is_field]
        )


def _opens_code(head: str) -> bool:
    """Code is read as a whole, since a line with no unit may hold the proof."""
    return head.rstrip().endswith("::") or any(map(holds_code, _DIRECTIVE.findall(head.lower())))


def _simple_tables(text: str) -> Iterator[_Span]:
    """Simple tables, which may hold blank lines: from a border to one that a blank line follows."""
    start, width = None, 0
    for border in _TABLE_BORDER.finditer(text):
        is_last = BLANK_LINE.match(text, border.end()) or border.end() + 1 >= len(text)
        line_start = text.rfind("\n", 0, border.start()) + 1
        if start is None and not is_last:
            start, width = line_start, border.end() - line_start
        elif start is not None and (
            border.end() - line_start != width or text[line_start : border.start()].strip("= ")
        ):
            break  # nested or malformed, so only docutils can tell where it ends
        elif start is not None and is_last:
            yield start, border.end()
            start = None
    if start is not None:
        yield start, len(text)
