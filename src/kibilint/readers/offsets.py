"""What readers look for around an offset: its line, its hits, its comments and a place to cut."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from kibilint.model.quantity import Span

BLANK_LINE = re.compile(r"\n[ \t]*\n")
_FIRST_STRIDE = 400


class _Placed(Protocol):
    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


_Comment = TypeVar("_Comment", bound=_Placed)


def line_around(text: str, offset: int) -> Span:
    """The line that holds `offset`, without its line feed."""
    end = text.find("\n", offset)
    return Span(text.rfind("\n", 0, offset) + 1, len(text) if end < 0 else end)


def hits_in(hits: Sequence[int] | None, start: int, end: int) -> Sequence[int]:
    """The hits from `start` up to `end`. If there was no prefilter, every offset is one."""
    if hits is None:
        return range(start, end)
    return hits[bisect_left(hits, start) : bisect_left(hits, end)]


def with_neighbours(
    text: str, comment: _Comment, alone_on: Callable[[Span], _Comment | None]
) -> list[_Comment]:
    """A comment with those on the lines next to it, if each has its line to itself.

    `alone_on` gives a line's comment, if the line holds nothing else.
    """

    def at(offset: int) -> _Comment | None:
        return alone_on(line_around(text, offset)) if 0 <= offset < len(text) else None

    block = [comment]
    if at(comment.start) is None:
        return block
    while above := at(line_around(text, block[-1].start).start - 1):
        block.append(above)
    block.reverse()
    while below := at(line_around(text, block[-1].end).end + 1):
        block.append(below)
    return block


def cut_before(
    text: str,
    offset: int,
    starts: re.Pattern[str],
    is_safe: Callable[[int], bool],
    *,
    floor: int,
    look_ahead: int,
) -> int:
    """The last safe place from `floor` up to `offset` where a match of `starts` ends.

    The pattern may need `look_ahead` characters past the offset. The search widens in steps,
    since the place is mostly near.
    """
    stride = _FIRST_STRIDE
    while True:
        low = max(offset - stride, floor)
        found = [match.end() for match in starts.finditer(text, low, offset + look_ahead)]
        for cut in reversed(found):
            if cut <= offset and is_safe(cut):
                return cut
        if low == floor:
            return floor
        stride *= 4
