"""Finds the files that hold a word, as `common/words.py` defines it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import suppress

from kibilint.common import words

_CHUNK_BYTES = 2**20


class WordSearch:
    """Each file is read once. Its distinct words take about a tenth of the room of its text."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._paths = list(paths)
        self._words = bytearray(b" ")
        self._starts = []
        for path in self._paths:
            self._starts.append(len(self._words) - 1)
            self._words += b" ".join(set().union(*map(words.words_in, _chunks(path)))) + b" "

    def holding(self, word: str) -> Iterator[str]:
        spaced = f" {word} ".encode()
        offset = self._words.find(spaced)
        while offset >= 0:
            yield self._paths[bisect_right(self._starts, offset) - 1]
            offset = self._words.find(spaced, offset + 1)


def _chunks(path: str) -> Iterator[bytes]:
    with suppress(OSError), open(path, "rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk + file.readline(_CHUNK_BYTES)
