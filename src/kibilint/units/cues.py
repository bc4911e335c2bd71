"""Finds the entries of a language's word lists in a text."""

import re
from bisect import bisect_left
from collections import defaultdict
from functools import cache, lru_cache
from itertools import accumulate

from kibilint.units.language import LETTERS, Language, english, entries

_TOKEN = re.compile(f"([{LETTERS}]+|[0-9]+|\\S)")

_Phrase = tuple[list[str], str]  # the tokens after the first, and the list's name


class _Index:
    """A language's word lists, and the English ones, by the first token of each entry."""

    def __init__(self, language: Language) -> None:
        self.phrases: dict[str, list[_Phrase]] = defaultdict(list)
        self.stems: dict[str, list[_Phrase]] = defaultdict(list)
        for source in dict.fromkeys((english(), language)):
            for name, listing in source.table("words").items():
                for entry in entries(listing) if name != "common" else ():
                    if len(entry) > 1 and entry.endswith("*"):
                        self.stems[entry[:-1]].append(([], name))
                    else:
                        first, *rest = _TOKEN.findall(entry)
                        self.phrases[first].append((rest, name))
        self._stem_lengths = sorted({len(stem) for stem in self.stems})
        self.starting_with = lru_cache(maxsize=50_000)(self._starting_with)

    def _starting_with(self, token: str) -> list[_Phrase]:
        found = self.phrases.get(token, [])
        for length in self._stem_lengths:
            if length <= len(token) and token[:length] in self.stems:
                found = found + self.stems[token[:length]]
        return found


_index = cache(_Index)


class Cues:
    """Where each word list matches in one text. Positions are indexes into that text."""

    def __init__(self, text: str, language: Language) -> None:
        self._text = text
        self._spans: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._lists = english().table("words")
        # A few letters, such as the Turkish İ, grow in lower case and would shift every position.
        lower = text.lower()
        lower = lower if len(lower) == len(text) else "".join(each.lower()[0] for each in text)
        # Gaps and tokens alternate, so adding up their lengths gives each token's start and end.
        pieces = _TOKEN.split(lower)
        bounds = list(accumulate(map(len, pieces)))
        tokens, starts, ends = pieces[1::2], bounds[::2], bounds[1::2]
        following = [*tokens[1:], ""]
        spans = self._spans
        for first, phrases in enumerate(map(_index(language).starting_with, tokens)):
            for rest, name in phrases:
                if not rest:
                    spans[name].append((starts[first], ends[first]))
                # The next token rules out nearly every phrase, and is quicker to test than all.
                elif rest[0] == following[first]:
                    last = first + len(rest)
                    if rest == following[first:last]:
                        spans[name].append((starts[first], ends[last]))

    def spans(self, name: str, start: int, end: int) -> list[tuple[int, int]]:
        """The entries of list `name` that begin between `start` and `end`."""
        spans = self._spans.get(name)
        if not spans:
            if name not in self._lists:
                raise KeyError(f"there is no word list named {name}")
            return []
        return spans[bisect_left(spans, (start, 0)) : bisect_left(spans, (end, 0))]

    def has(self, name: str, start: int, end: int) -> bool:
        return bool(self.spans(name, start, end))

    def anywhere(self, name: str) -> bool:
        return bool(self.spans(name, 0, len(self._text)))

    def before(self, name: str, position: int) -> int | None:
        """The start of an entry that comes before `position`, with only white space between."""
        for start, end in self.spans(name, position - 40, position):
            if end <= position and not self._text[end:position].strip():
                return start
        return None

    def after(self, name: str, position: int) -> int | None:
        """The end of the longest entry that follows `position`, with only white space between."""
        ends = [
            end
            for start, end in self.spans(name, position, position + 40)
            if not self._text[position:start].strip()
        ]
        return max(ends, default=None)

    def skip(self, names: tuple[str, ...], start: int, end: int, marks: str = "") -> int:
        """The first position from `start` that is not in an entry, white space or `marks`."""
        while start < end:
            if self._text[start].isspace():
                start += 1
                continue
            stops = [stop for name in names for _, stop in self.spans(name, start, start + 1)]
            stop = max((stop for stop in stops if stop <= end), default=None)
            if stop is None and self._text[start] not in marks:
                break
            start = stop or start + 1
        return start

    def cover(self, names: tuple[str, ...], start: int, end: int, marks: str = "") -> bool:
        """Whether the text from `start` to `end` is only entries, white space and `marks`."""
        return self.skip(names, start, end, marks) >= end
