"""Text inside other text, with a map back to where each character came from."""

from bisect import bisect_right

from kibilint.model.quantity import Span


class MappedText:
    """Text put together from pieces of a source, without the marks and escapes around them."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._indexes: list[int] = []
        self._spans: list[Span] = []
        self._length = 0

    def __len__(self) -> int:
        return self._length

    @property
    def text(self) -> str:
        return "".join(self._pieces)

    def add(self, text: str, source: Span) -> None:
        if text:
            self._pieces.append(text)
            self._indexes.append(self._length)
            self._spans.append(source)
            self._length += len(text)

    def locate(self, start: int, end: int) -> Span | None:
        first, last = self._source_of(start), self._source_of(end - 1)
        return Span(first.start, last.end) if first.start < last.end else None

    def _source_of(self, index: int) -> Span:
        piece = bisect_right(self._indexes, index) - 1
        span = self._spans[piece]
        if len(self._pieces[piece]) != span.end - span.start:
            return span
        offset = span.start + index - self._indexes[piece]
        return Span(offset, offset + 1)
