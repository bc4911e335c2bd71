"""Text inside other text, with a map back to where each character came from."""

from bisect import bisect_right
from dataclasses import dataclass

from kibilint.model.quantity import Span


class MappedText:
    """Text put together from pieces of a source, without the marks and escapes around them.

    If the source is itself a mapped text, give that as `within`. Positions then go through both.
    """

    def __init__(self, within: "MappedText | None" = None) -> None:
        self._within = within
        self._pieces: list[str] = []
        self._indexes: list[int] = []
        self._spans: list[Span] = []
        self._length = 0

    def __len__(self) -> int:
        return self._length

    @property
    def text(self) -> str:
        return "".join(self._pieces)

    @property
    def start(self) -> int:
        """The offset in the source of the first character."""
        return self._spans[0].start

    def add(self, text: str, source: Span) -> None:
        """Add what `source` says. If their lengths differ, as for an escape, it is one piece."""
        if self._within is None:
            self._append(text, source)
        elif len(text) == source.end - source.start:
            self.extend(self._within, source)
        else:
            self._append(text, self._within.outside(source))

    def extend(self, other: "MappedText", part: Span | None = None) -> None:
        """Add a part or all of another text that has the same source."""
        start, end = part or (0, len(other))
        while start < end:
            piece = bisect_right(other._indexes, start) - 1
            offset = start - other._indexes[piece]
            text = other._pieces[piece][offset : offset + end - start]
            self._append(text, other.outside(Span(start, start + len(text))))
            start += len(text)

    def add_filler(self, text: str) -> None:
        """Add text that is not in the source."""
        end = self._spans[-1].end if self._spans else 0
        self._append(text, Span(end, end))

    def _append(self, text: str, source: Span) -> None:
        if text:
            self._pieces.append(text)
            self._indexes.append(self._length)
            self._spans.append(source)
            self._length += len(text)

    def locate(self, start: int, end: int) -> Span | None:
        """Where a part of the text is in the source, or None if it is not there."""
        first, last = self._source_of(start), self._source_of(end - 1)
        return Span(first.start, last.end) if first.start < last.end else None

    def outside(self, span: Span) -> Span:
        """Like `locate`, but a part that is not in the source gives an empty span at its place."""
        if span.start >= self._length:
            return Span(self._spans[-1].end, self._spans[-1].end)
        start = self._source_of(span.start).start
        located = (
            self.locate(span.start, min(span.end, self._length)) if span.end > span.start else None
        )
        return located or Span(start, start)

    def index_of(self, offset: int) -> int:
        """The index in the text of an offset in the source: the reverse of `locate`."""
        piece = max(bisect_right(self._spans, offset, key=lambda span: span.start) - 1, 0)
        into_piece = offset - self._spans[piece].start
        return self._indexes[piece] + min(max(into_piece, 0), len(self._pieces[piece]))

    def _source_of(self, index: int) -> Span:
        piece = bisect_right(self._indexes, index) - 1
        span = self._spans[piece]
        if len(self._pieces[piece]) != span.end - span.start:
            return span
        offset = span.start + index - self._indexes[piece]
        return Span(offset, offset + 1)


@dataclass(frozen=True)
class Embedded:
    """A text inside the file that is read as a file of its own: a code block, or a cell."""

    text: MappedText
    file_type: str
    is_example: bool = False  # it is checked for errors only
    only_defaults: bool = False  # it is checked for stale defaults only
