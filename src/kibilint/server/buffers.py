"""The text of an open document.

pygls's own copy also breaks lines at form feeds and the like, which the protocol does not.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, islice

from lsprotocol import types
from pygls.uris import to_fs_path

from kibilint.files.encoding import LINE_END, with_line_feeds
from kibilint.reports.lsp import code_units


@dataclass
class Buffer:
    uri: str
    language: str
    version: int
    text: str
    encoding: str = "utf-16"  # columns count its code units

    @property
    def name(self) -> str:
        """What a message calls it: its path, if it has one."""
        return to_fs_path(self.uri) or self.uri

    @property
    def lines(self) -> str:
        """The text with line feeds alone."""
        return with_line_feeds(self.text)

    @property
    def line_end(self) -> str:
        found = LINE_END.search(self.text)
        return found[0] if found else "\n"

    def update(self, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        self.version = version
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = self._offset(change.range.start), self._offset(change.range.end)
                self.text = self.text[:start] + change.text + self.text[end:]
            else:
                self.text = change.text

    def _offset(self, position: types.Position) -> int:
        """A position past the end of a line, or of the text, means that end."""
        start = 0
        if position.line:
            line_ends = LINE_END.finditer(self.text)
            above = next(islice(line_ends, position.line - 1, None), None)
            start = above.end() if above else len(self.text)
        line_end = LINE_END.search(self.text, start)
        end = line_end.start() if line_end else len(self.text)
        return start + self.index_in(self.text[start:end], position.character)

    def index_in(self, line: str, character: int) -> int:
        """The index in a line of a column. One in the middle of a character means its start."""
        if line.isascii():
            return min(character, len(line))
        ends = accumulate(code_units(each, self.encoding) for each in line)
        return bisect_right(list(ends), character)
