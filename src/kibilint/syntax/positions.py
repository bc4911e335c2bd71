"""Maps the positions that `ast` reports for a piece of code back to offsets in the file."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from kibilint.model.quantity import Span


class Segment(NamedTuple):
    """Lines of code to parse. `code` has the length of the file's text from `start` on.

    Code that is not in the file, such as an added `pass`, has the span that it `replaces`.
    """

    indent: str
    code: str
    start: int
    replaces: Span | None = None


class _Line(NamedTuple):
    text: str
    start: int  # the offset that its first column would have in the file
    replaces: Span | None


class Positions:
    """The segments of one parse, and the file that they come from."""

    def __init__(self, text: str, segments: Sequence[Segment]) -> None:
        self.text = text
        self.code = "\n".join(segment.indent + segment.code for segment in segments)
        self._segments = segments

    def span(self, line: int, column: int, end_line: int, end_column: int) -> Span:
        """Lines count from 1 and columns in UTF-8 bytes, as in `ast`."""
        first, last = self._lines[line - 1], self._lines[end_line - 1]
        start = first.replaces.start if first.replaces else _offset(first, column)
        end = last.replaces.end if last.replaces else _offset(last, end_column)
        return Span(start, end)

    @cached_property
    def _lines(self) -> list[_Line]:
        lines = []
        for segment in self._segments:
            start = segment.start - len(segment.indent)
            for text in (segment.indent + segment.code).split("\n"):
                lines.append(_Line(text, start, segment.replaces))
                start += len(text) + 1
        return lines


def _offset(line: _Line, column: int) -> int:
    if not line.text.isascii():
        column = len(line.text.encode()[:column].decode())
    return line.start + column
