"""Finds the words that may be units, so that parsers see only what surrounds them."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

import re2

from kibilint import limits
from kibilint.errors import FileError
from kibilint.units.catalog import Unit
from kibilint.units.labels import Flaw, Label, Topic
from kibilint.units.language import LETTERS, entries, languages
from kibilint.units.lexicon import Family, Lexicon, lexicon

IGNORE_MARK = "kibilint:"

_NO_LETTER = f"[^{LETTERS}]"
# A number, the end of a format field, or the start of a string that is joined to a number.
_NUMBER = r"""(?:[0-9}⁰¹²³⁴⁵⁶⁷⁸⁹]|[%)0-9][sdifgru]|["'])"""
# White space and markup between a number and its unit.
_GAP = (
    r"(?:[\s*_`~>#\\$\x{a0}\x{2009}\x{202f}\x{2011}-]|\]\([^)\s]*\)|\]"
    r"|&#?\w+;|</?\w+>|\\(?:u[0-9a-fA-F]{4}|x[aA]0|[nt]))*"
)
# The same for a unit that needs no number, where only an escape can hide the word's start.
_WORD_START = rf"(?:^|[^{LETTERS}_]|(?:^|[^\w])_+|\\[nt]|\\x[aA]0|\\u[0-9a-fA-F]{{4}}|%[sdifgru]|[0-9)][sdifgru])"
_MIXED_SCRIPT = r"[A-Za-z]{1,2}[\x{400}-\x{4ff}]{1,4}|[\x{400}-\x{4ff}]{1,2}[A-Za-z]{1,3}"
_BARE_PREFIX = "[KMGTКМГТ]i?"
_PREFIX_LIST = r"""["']Mi?["'],\s*["']Gi?"""
_UNIT_IN_NAME = r"(?i:(?:\b|_)[kmgt]i?b|[a-z][KMGT]i?B)(?:_\w*)?\s*(?::[^=\n]*)?="

_LAST_WORD = re.compile(f"(?:([{LETTERS}]+)[- ])?([{LETTERS}]+)$")
_ESCAPE = re.compile(r"(?:\\[nt]|\\x[aA]0|\\u[0-9a-fA-F]{4}|[%)0-9][sdifgru])$")
_LONGEST_WORD = 40
_CONTEXT = 80


class Sieve:
    """Lets through the units of some topics, and the rules' own units."""

    def __init__(self, topics: Topic, own_units: tuple[Unit, ...]) -> None:
        self.topics = topics
        self.lexicon: Lexicon = lexicon(own_units)
        options = re2.Options()
        options.never_capture = True
        options.max_mem = 32 * 2**20
        self._pattern = re2.compile(self._source().encode(), options)
        self._sized = {
            entry
            for language in languages().values()
            for name in ("sized", "size_of")
            for entry in entries(language.table("words").get(name, ""))
        }

    def _source(self) -> str:
        families = self.lexicon.families
        counted = [_family(family) for family in families if family.needs_number]
        counted += [_MIXED_SCRIPT, *map(re2.escape, self.lexicon.own)]
        if Topic.MISSPELLED in self.topics:
            counted.append(_BARE_PREFIX)
        free = [_family(family) for family in families if not family.needs_number]
        words = [
            f"{_NUMBER}{_GAP}(?:{'|'.join(counted)})",
            f"{_WORD_START}(?:{'|'.join(free)})",
            _PREFIX_LIST,
        ]
        source = f"(?:{'|'.join(words)})(?:{_NO_LETTER}|$)|{IGNORE_MARK}"
        return f"{source}|{_UNIT_IN_NAME}" if Topic.NAMES in self.topics else source

    def wants(self, label: Label) -> bool:
        return bool(label.topic & self.topics)

    def candidates(self, data: bytes) -> list[int]:
        """An offset into each candidate in UTF-8 `data`, counted in code points."""
        found: list[int] = []
        is_ascii = None
        counted_bytes = counted_characters = 0
        for end in self._confirmed(data):
            is_ascii = data.isascii() if is_ascii is None else is_ascii
            if is_ascii:
                counted_characters = end
            else:
                counted_characters += len(data[counted_bytes:end].decode("utf-8", "replace"))
                counted_bytes = end
            found.append(counted_characters - 1)
            if len(found) > limits.UNITS_IN_A_FILE:
                raise FileError(f"more than {limits.UNITS_IN_A_FILE:,} units, which is the limit")
        return found

    def _confirmed(self, data: bytes) -> Iterator[int]:
        """The byte after each match that the lexicon, which knows letter case, agrees with."""
        position = 0
        while match := self._pattern.search(data, position):
            end = match.end()
            matched = data[match.start() : end].decode("utf-8", "replace")
            if matched.endswith((IGNORE_MARK, "=")) and self._is_mark(matched):
                position = end
                yield end - 1
                continue
            if not _LAST_WORD.match(matched[-1]):
                end -= len(matched[-1].encode())
                matched = matched[:-1]
            position = end
            if self._is_unit(matched, data, end):
                yield end

    def _is_mark(self, matched: str) -> bool:
        return matched.endswith(IGNORE_MARK) or Topic.NAMES in self.topics

    def _is_unit(self, matched: str, data: bytes, end: int) -> bool:
        last = _LAST_WORD.search(matched[-_LONGEST_WORD:])
        if last is None:
            return False
        word = last[2]
        # The letter of an escape or of a `%d` may have run into the word.
        spellings = [last[0], word] if last[1] else [word]
        spellings += [
            word[skipped:]
            for skipped in range(1, min(len(word), 5))
            if _ESCAPE.search(matched[: len(matched) - len(word) + skipped][-6:])
        ]
        for spelling in spellings:
            if spelling in self.lexicon.own:
                return True
            label = self.lexicon.read(spelling)
            if label and label.flaw is Flaw.BARE:
                if matched.startswith(("'M", '"M')) or self._has_size_word(data, end):
                    return True
            elif label and self.wants(label):
                return True
        return False

    def _has_size_word(self, data: bytes, end: int) -> bool:
        around = data[max(end - _CONTEXT, 0) : end + _CONTEXT].decode("utf-8", "replace").lower()
        return any(word in around for word in self._sized)


def _family(family: Family) -> str:
    gap = "[- ]?" if family.may_split else ""
    heads = [f"{re2.escape(head)}{gap}" if head else "" for head in family.heads]
    source = f"{_either(heads)}{_either(map(re2.escape, family.stems))}"
    return source if family.exact_case else f"(?i:{source})"


def _either(choices: Iterable[str]) -> str:
    return f"(?:{'|'.join(sorted(choices))})"


@cache
def sieve(topics: Topic, own_units: tuple[Unit, ...] = ()) -> Sieve:
    return Sieve(topics, own_units)
