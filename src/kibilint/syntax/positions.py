"""Maps the positions that `ast` reports for a piece of code back to offsets in the file."""

from collections.abc import Sequence
from itertools import accumulate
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


class Positions:
    """The segments of one parse, and the file that they come from."""

    def __init__(self, text: str, segments: Sequence[Segment]) -> None:
        self.text = text
        self._lines: list[str] = []
        self._starts: list[int] = []  # the offset that each line's first column has in the file
        self._replaces: list[Span | None] = []
        for segment in segments:
            lines = (segment.indent + segment.code).split("\n")
            lengths = [len(line) + 1 for line in lines[:-1]]
            self._lines += lines
            self._starts += accumulate(lengths, initial=segment.start - len(segment.indent))
            self._replaces += [segment.replaces] * len(lines)
        self.code = "\n".join(self._lines)

    def span(self, line: int, column: int, end_line: int, end_column: int) -> Span:
        """Lines count from 1 and columns in UTF-8 bytes, as in `ast`."""
        first, last = line - 1, end_line - 1
        first_replaces, last_replaces = self._replaces[first], self._replaces[last]
        start = first_replaces.start if first_replaces else self._offset(first, column)
        end = last_replaces.end if last_replaces else self._offset(last, end_column)
        return Span(start, end)

    def _offset(self, index: int, column: int) -> int:
        line = self._lines[index]
        if not line.isascii():
            column = len(line.encode()[:column].decode())
        return self._starts[index] + column
