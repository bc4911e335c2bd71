"""Finds the files that hold a word, as `common/words.py` defines it."""

import time
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import suppress

from kibilint.common import words
from kibilint.common.errors import FileError
from kibilint.files import disk, encoding

_CHUNK_BYTES = 2**20
# A file's stamp and its words, by its path.
KnownWords = dict[str, tuple[str, bytes]]


class WordSearch:
    """Each file is read once. Its distinct words take about a tenth of the room of its text.

    With `known`, which it keeps up to date, only the files that have changed are read.
    """

    def __init__(self, paths: Iterable[str], known: KnownWords | None = None) -> None:
        self._paths = list(paths)
        self._words = bytearray(b" ")
        self._starts = []
        self._assigning: dict[str, list[str]] = {}
        for path in self._paths:
            self._starts.append(len(self._words) - 1)
            self._words += _words_in(path) if known is None else _recall(path, known)

    def holding(self, word: str) -> list[str]:
        if not words.is_assignment(word):
            return list(self._holding(word))
        if word not in self._assigning:
            paths = self._holding(words.word_for(word))
            self._assigning[word] = [each for each in paths if words.has_word(_decoded(each), word)]
        return self._assigning[word]

    def _holding(self, word: str) -> Iterator[str]:
        spaced = f" {word} ".encode()
        offset = self._words.find(spaced)
        while offset >= 0:
            yield self._paths[bisect_right(self._starts, offset) - 1]
            offset = self._words.find(spaced, offset + 1)


def _recall(path: str, known: KnownWords) -> bytes:
    stamp = disk.stamp_of(path, time.time_ns())
    if not stamp or path not in known or known[path][0] != stamp:
        known[path] = stamp, _words_in(path)
    return known[path][1]


def _words_in(path: str) -> bytes:
    return b" ".join(set().union(*map(words.words_in, _chunks(path)))) + b" "


def _chunks(path: str) -> Iterator[bytes]:
    with suppress(OSError), open(path, "rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            # UTF-16 and UTF-32 put zero bytes between the letters.
            if b"\0" in chunk and (text := _decoded(path)):
                yield text.encode("utf-8", "replace")
                return
            yield chunk + file.readline(_CHUNK_BYTES)


def _decoded(path: str) -> str:
    with suppress(FileError):
        return encoding.decode(disk.read(path), "python").text
    return ""
