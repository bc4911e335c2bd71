"""Carries source positions through parsers that keep none.

The first letter of each unit is swapped for a private-use character of its own. Wherever that
character comes out of the parser, the unit's offset is known.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from kibilint.analysis.vocabulary import any_of
from kibilint.model.quantity import Span
from kibilint.readers.offsets import hits_in
from kibilint.units import durations
from kibilint.units.language import LETTERS, WORD
from kibilint.units.lexicon import Lexicon

_FIRST_MARKER = 0xF0000
_MARKER = re.compile("[\U000f0000-\U0010ffff]")
_WORD_END = re.compile(f"(?<![{LETTERS}])[{LETTERS}]+\\Z")
_FIRST_TOKEN = re.compile(r"[0-9]+|\w+|.", re.DOTALL)
_LAST_TOKEN = re.compile(r"(?:[0-9]+|[^\W0-9]+|.)\Z", re.DOTALL)
_UNIT_AFTER_WORD = re.compile("[a-z][KMGT]")  # `freeGiB`, in a code block
# A word that shows where a default with no prefixed unit is.
_CUE = re.compile(rf"(?i)\Adefault(?:s|ing)?\Z|(?:{any_of('time')}|bytes?)\Z")
# The last word of `max_retries`, which shows where a row of a table of defaults is.
_ENDS_A_NAME = re.compile(
    r"(?<=[A-Za-z0-9]_)[A-Za-z]+\b|(?<=[A-Za-z0-9]-)[A-Za-z]+(?=[`=]| *\|)|[a-z]+[A-Z]"
)
# A token further than this from every unit is not located.
_REACH = 600


class Markers:
    """The markers of one file."""

    def __init__(self, source: str, lexicon: Lexicon, hits: Sequence[int] | None) -> None:
        self.source = source
        self._hits = hits if hits is not None else list(_every_unit(source, lexicon))
        self._offsets: list[int] = []

    def mark(self, start: int, end: int) -> str:
        """The source from `start` to `end`, with its units marked."""
        # The file's own private-use characters must not pass for markers.
        text = _MARKER.sub("\ufffd", self.source[start:end])
        pieces, done = [], 0
        for hit in hits_in(self._hits, start, end):
            word = _WORD_END.search(text, max(hit - start - 30, done), hit - start + 1)
            # Marking the name of a tag or of an entity would change the parse.
            if word and not text.endswith(("<", "</", "&"), 0, word.start()):
                pieces += [text[done : word.start()], chr(_FIRST_MARKER + len(self._offsets))]
                self._offsets.append(start + word.start())
                done = word.start() + 1
        return "".join(pieces) + text[done:]

    def offsets(self, marked: str) -> list[int]:
        """The source offset of each marker in a parser's output."""
        return [self._offsets[ord(marker) - _FIRST_MARKER] for marker in _MARKER.findall(marked)]

    def restore(self, marked: str) -> tuple[str, list[tuple[int, int]]]:
        """A parser's output with its letters back, and each one's index and source offset."""
        anchors = []

        def letter(marker: re.Match[str]) -> str:
            number = ord(marker[0]) - _FIRST_MARKER
            # An entity such as &#983040; can spell a marker that was never handed out.
            if number >= len(self._offsets):
                return "\ufffd"
            anchors.append((marker.start(), self._offsets[number]))
            return self.source[self._offsets[number]]

        return _MARKER.sub(letter, marked), anchors


def _every_unit(source: str, lexicon: Lexicon) -> Iterator[int]:
    """What the prefilter would give if it looked at no word's surroundings."""
    own = {word for spelling in lexicon.own for word in WORD.findall(spelling)}
    for word in WORD.finditer(source):
        label = lexicon.read(word[0])
        # A lone `m` or `h` that starts a line may be markup.
        if len(word[0]) > 1 or source[word.start() - 1 : word.start()] != "\n":
            label = label or durations.read(word[0])
        # A single letter may number a list item.
        is_counted = len(word[0]) > 1 or re.search(
            r"[0-9]\W*\Z", source[max(word.start() - 8, 0) : word.start()]
        )
        is_name = _UNIT_AFTER_WORD.search(word[0])
        is_cue = word[0].lower() == "kibilint" or _CUE.search(word[0])
        is_cue = is_cue or _ENDS_A_NAME.match(source, word.start())
        if word[0] in own or is_cue or (label and is_counted) or is_name:
            yield word.end() - 1


def has_marker(text: str) -> bool:
    return _MARKER.search(text) is not None


class Alignment:
    """Maps rendered text back to its source. Units are exact; other tokens are counted off."""

    def __init__(self, text: str, source: str, anchors: Sequence[tuple[int, int]]) -> None:
        self._text, self._source, self._anchors = text, source, anchors

    def locate(self, start: int, end: int) -> Span | None:
        first = _FIRST_TOKEN.match(self._text, start, end)
        last = _LAST_TOKEN.search(self._text, max(start, end - 40), end)
        if first is None or last is None:
            return None
        opening, closing = self._find(start, first[0]), self._find(last.start(), last[0])
        if opening is None or closing is None or closing < opening:
            return None
        return Span(opening, closing + len(last[0]))

    def _find(self, index: int, token: str) -> int | None:
        place = bisect_left(self._anchors, (index, 0))
        ahead = self._anchors[place] if place < len(self._anchors) else None
        behind = self._anchors[place - 1] if place else None
        if ahead and ahead[0] == index:
            return ahead[1]
        if ahead and ahead[0] - index <= min(index - behind[0] if behind else _REACH, _REACH):
            offset = ahead[1]
            for _ in range(self._text.count(token, index, ahead[0])):
                offset = self._source.rfind(token, max(offset - 4 * _REACH, 0), max(offset, 0))
        elif behind and index - behind[0] <= _REACH:
            offset = behind[1] - len(token)
            for _ in range(self._text.count(token, behind[0], index + len(token))):
                resume = offset + len(token)
                offset = self._source.find(token, resume, resume + 4 * _REACH)
                if offset < 0:
                    break
        else:
            return None
        return offset if offset >= 0 and self._source.startswith(token, offset) else None
