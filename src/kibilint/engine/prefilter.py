"""Finds the words that may be units, so that parsers see only what surrounds them.

Generous patterns run over the bytes, and the lexicon confirms each match. Whatever a reader would
report must pass both.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any

from kibilint.common import limits
from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError
from kibilint.engine import prefilter_amounts as amounts
from kibilint.engine import prefilter_patterns as patterns
from kibilint.engine.prefilter_patterns import compiled, ends_of
from kibilint.readers.directives import IGNORE_MARK
from kibilint.units import durations
from kibilint.units.catalog import Unit
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Flaw, Guard, Label, Topic
from kibilint.units.language import LETTERS

# The last word, and the one before it that may be its prefix: `kilo bytes`.
_LAST_WORD = re.compile(f"(?<![{LETTERS}])(?:([{LETTERS}]+)[- ])?([{LETTERS}]+)\\Z")
_ENDS_IN_ESCAPE = re.compile(rf"(?:{patterns.ESCAPE}|{patterns.PLACEHOLDER})\Z")
_NAME_GOES_ON = re.compile(rb"\.[A-Za-z]|=[A-Za-z\"'-]|-[0-9]+[\"']")
# A name that is only given a plain number, as in `size_gb=10,`.
_GETS_A_NUMBER = re.compile(rb"""["']? ?[=:] ?[0-9]+[,)}]""")
_BASE64 = re.compile(rb"(?=.*[a-z][A-Z].*[a-z][A-Z])[A-Za-z0-9+/=_-]+")
# The `128K` of `131072 (128K)` or `# 128K`.
_ENDS_A_GLOSS = re.compile(rb"""(?<=[0-9][KMG])[ *_]*(?:[.)/\r\n"']|default|\Z)""")
_BYTE = re.compile(rb"(?i)byte")
_BASE64_RUN = 24
_MAX_WORD_LENGTH = 64  # in bytes
# How many bytes before `8G` are searched for a noun such as "memory".
_NOUN_REACH = 600
_LAST_TIME_WORD = re.compile(rb"(?:[A-Z]?[a-z]+|[A-Z]+)\Z")
_MAX_TIME_WORD_LENGTH = 13  # "milliseconds", and the letter before it
# Names such as `size_mb` are checked only in Python, which these may hold.
_WITH_PYTHON = ("python", "markdown", "rst", "jupyter")
_DOCUMENTS = ("markdown", "rst", "asciidoc", "jupyter", "text")


class Prefilter:
    """Lets through the units of some topics, and the rules' own units."""

    def __init__(self, topics: Topic, own_units: tuple[Unit, ...]) -> None:
        self.unit_filter = UnitFilter(topics, own_units)
        spellings = [word for unit in own_units for word in unit.spellings]
        lone = patterns.lone_words()
        self._words = [compiled(patterns.counted_words(spellings))]
        self._words += [compiled(lone[letter]) for letter in lone if letter.isascii()]
        self._non_ascii_sources = [lone[letter] for letter in lone if not letter.isascii()]
        self._marks = [compiled(IGNORE_MARK), compiled(patterns.PREFIX_LIST)]
        if Topic.NAMES in topics:
            self._marks.append(compiled(patterns.ASSIGNED_NAME))
        if Topic.DURATIONS in topics:
            self._marks += map(compiled, amounts.DURATIONS)
        self._topics = topics
        self._operands = compiled(patterns.OPERAND) if Topic.OPERANDS in topics else None

    @cached_property
    def _non_ascii_words(self) -> list[Any]:
        return [compiled(source) for source in self._non_ascii_sources]

    @cached_property
    def _nouns(self) -> tuple[Any, Any]:
        return compiled(patterns.noun_before_prefix()), compiled(patterns.noun_after_prefix())

    def find_hits(self, data: bytes, file_type: str) -> list[int]:
        """The offset of the last letter of each candidate in UTF-8 `data`, in code points."""
        is_ascii = data.isascii()
        ends: set[int] = set()
        found = self._confirmed(data, file_type in _WITH_PYTHON, is_ascii)
        if self._topics & (Topic.DURATIONS | Topic.TIME_OPERANDS) and file_type in _WITH_PYTHON:
            found = chain(found, _time_ends(data, file_type))
        if self._topics & (Topic.DURATIONS | Topic.PLAIN_SIZES | Topic.COUNTS):
            found = chain(found, _default_ends(data, file_type, Topic.COUNTS in self._topics))
        for end in found:
            ends.add(end)
            if len(ends) > limits.UNITS_IN_A_FILE:
                raise FileError(
                    f"it has more than {limits.UNITS_IN_A_FILE:,} units, which is the limit"
                )
        offsets = sorted(ends) if is_ascii else _in_code_points(data, sorted(ends))
        return [offset - 1 for offset in offsets]

    def _confirmed(self, data: bytes, has_code: bool, is_ascii: bool) -> Iterator[int]:
        """The offset of the byte after each candidate, in no order."""
        words = self._words if is_ascii else self._words + self._non_ascii_words
        for end in {end for pattern in words for end in ends_of(pattern, data)}:
            if self._is_unit(data, end):
                yield end
        for pattern in self._marks:
            yield from ends_of(pattern, data)
        if has_code and self._operands:
            yield from (end for end in ends_of(self._operands, data) if _may_be_operand(data, end))

    def _is_unit(self, data: bytes, end: int) -> bool:
        before = data[max(end - _MAX_WORD_LENGTH, 0) : end].decode("utf-8", "replace")
        last = _LAST_WORD.search(before)
        # Only a rule's own unit, such as `m/s²`, ends in no letter.
        if last is None or before.endswith(tuple(self.unit_filter.lexicon.own)):
            return True
        if _is_in_name(data, end):
            return False
        for label in self._labels(last):
            if label.flaw is Flaw.BARE:
                return self._is_sized(data, end)
            # `"ko"` is a language, where `" ko"` is joined to a number.
            if label.guard is Guard.LANGUAGE and before.endswith(("'", '"'), 0, last.start(2)):
                return last[2].istitle()
            return True
        return False

    def _labels(self, last: re.Match[str]) -> Iterator[Label]:
        """The ways to read the last word as a unit that some rule asks for."""
        before = last.string
        spellings = [last[0], last[2]] if last[1] else [last[2]]
        # The letters of an escape or of a `%d` may have run into the word.
        if "%" in before or "\\" in before:
            cuts = range(last.start() + 1, min(last.start() + 5, len(before)))
            spellings += [before[cut:] for cut in cuts if _ENDS_IN_ESCAPE.search(before, 0, cut)]
        for label in map(self.unit_filter.lexicon.read, spellings):
            if label and self.unit_filter.wants(label):
                yield label

    def _is_sized(self, data: bytes, end: int) -> bool:
        """Whether a noun makes a size of a bare prefix."""
        before, after = self._nouns
        reach = 3 * limits.BYTES_NEAR_A_PREFIX
        if _ENDS_A_GLOSS.match(data, end) and _BYTE.search(data, max(end - reach, 0), end + reach):
            return True
        return bool(after.match(data, end) or before.search(data, end - _NOUN_REACH, end))


def _time_ends(data: bytes, file_type: str) -> Iterator[int]:
    """Names of time, and the units that only a name or a known function can contradict."""
    for pattern in map(compiled, amounts.ALWAYS_IN_CODE):
        yield from ends_of(pattern, data)
    names = list(ends_of(compiled(amounts.TIME_NAME), data))
    operands = [end for end in names if _may_be_operand(data, end)]
    printed = list(ends_of(compiled(amounts.PRINTED_DURATION), data))
    in_text = list(ends_of(compiled(amounts.UNIT_IN_TEXT), data))
    if file_type != "python":
        # Outside its code blocks, a document's only shape is an entry's name against its text.
        stated = [] if not names else _in_other_unit(data, in_text, names)
        in_code = _in_code_blocks(data, [*operands, *printed, *in_text], file_type)
        yield from (*stated, *in_code)
    elif operands or printed or in_text:
        from kibilint.engine.prefilter_times import TimesInCode

        times = TimesInCode(data, names, printed)
        yield from (end for end in (*operands, *printed) if times.may_be_contradicted(end - 1))
        yield from (end for end in in_text if times.may_be_contradicted(end - 1, is_in_text=True))


def _in_other_unit(data: bytes, units: list[int], names: list[int]) -> Iterator[int]:
    """The units that have a name in another unit shortly above them."""
    for end in units:
        above = names[bisect_left(names, end - limits.ENTRY_ABOVE) : bisect_left(names, end)]
        if {_time_unit_at(data, each) for each in above} - {_time_unit_at(data, end)}:
            yield end


def _time_unit_at(data: bytes, end: int) -> object:
    word = _LAST_TIME_WORD.search(data, max(end - _MAX_TIME_WORD_LENGTH, 0), end)
    text = word[0].decode().lower() if word else ""
    label = durations.IN_NAMES.get(text) or durations.IN_TEXT.get(text)
    return label and label.size


def _in_code_blocks(data: bytes, ends: list[int], file_type: str) -> Iterator[int]:
    """The places that are between fences, or on a line that is indented or has a prompt."""
    fences = list(ends_of(compiled(amounts.FENCE), data)) if ends else []
    for end in ends:
        line = data.rfind(b"\n", 0, end) + 1
        is_indented = data.startswith((b" ", b"\t", b">"), line) and file_type == "rst"
        if file_type == "jupyter" or is_indented or bisect_left(fences, end) % 2:
            yield end


def _default_ends(data: bytes, file_type: str, wants_counts: bool) -> Iterator[int]:
    """The word "default" before or after a number, and the rows below a column of defaults.

    Unless counts are wanted, there must be a word near it that makes it a size or a duration.
    """
    dimension_word = compiled(amounts.DIMENSION_WORD)
    is_document = file_type in _DOCUMENTS
    # In a document, the heading that names a setting may be far above its default.
    above = limits.ENTRY_ABOVE if is_document else limits.ENTRY_IN_CODE
    below = limits.ENTRY_BELOW if is_document else limits.ENTRY_IN_CODE
    # Those limits count characters, and leave out the quotes and margins of strings.
    width = 1.5 if data.isascii() else 3
    after_number = compiled(amounts.NUMBER_BEFORE)
    by_default = ends_of(compiled(amounts.TRAILING_DEFAULT), data)
    trailing = (end for end in by_default if after_number.search(data, end - 130, end))
    for end in (*ends_of(compiled(amounts.DEFAULT), data), *trailing):
        start, stop = end - int(width * above), end + int(width * below)
        if wants_counts or dimension_word.search(data, start, stop):
            yield end
    if file_type == "rst":
        yield from ends_of(compiled(amounts.SIGNATURE), data)
    if file_type == "python":
        yield from ends_of(compiled(amounts.DEFAULT_TITLE), data)
    elif is_document and (title := compiled(amounts.DEFAULT_COLUMN).search(data)):
        yield from ends_of(dimension_word, data, title.end())
        if wants_counts:
            yield from ends_of(compiled(amounts.COMPOUND_NAME), data, title.end())


def _in_code_points(data: bytes, offsets: list[int]) -> Iterator[int]:
    done = characters = 0
    for offset in offsets:
        characters += len(data[done:offset].decode("utf-8", "replace"))
        done = offset
        yield characters


def _may_be_operand(data: bytes, end: int) -> bool:
    around = data[max(end - _BASE64_RUN - 3, 0) : end + _BASE64_RUN]
    is_base64 = b"_" not in around and len(around) > 2 * _BASE64_RUN and _BASE64.fullmatch(around)
    return not (is_base64 or _GETS_A_NUMBER.match(data, end))


def _is_in_name(data: bytes, end: int) -> bool:
    """Whether a word is plainly part of a name, a keyword argument or a run of base64."""
    if _NAME_GOES_ON.match(data, end):
        return True
    around = data[max(end - _BASE64_RUN, 0) : end], data[end : end + _BASE64_RUN]
    return any(len(run) == _BASE64_RUN and _BASE64.fullmatch(run) for run in around)


@cache
def prefilter(topics: Topic, own_units: tuple[Unit, ...] = ()) -> Prefilter:
    return Prefilter(topics, own_units)
