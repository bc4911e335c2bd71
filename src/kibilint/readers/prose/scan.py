"""Finds the units in a passage, each with the number that comes before it."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace
from fractions import Fraction
from functools import cache

from kibilint.common.caching import Memo, cached_property
from kibilint.common.scanning import advance
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import FIELD, Occurrence, Passage
from kibilint.units.cues import Cues
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Flaw, Label
from kibilint.units.language import (
    IDEOGRAPHS,
    LETTERS,
    Language,
    detect,
    english,
    entries,
    languages,
)
from kibilint.units.numbers import NUMERAL, Figure, read_number
from kibilint.units.prefixes import NO_PREFIX

# Cues further than this from a unit say nothing of it, which also keeps the work linear.
_REACH = 200
_WORD_BEFORE = re.compile(f"(?<![{LETTERS}-])[{LETTERS}]+$")
_NEXT_WORD = re.compile(f"[- ][{LETTERS}]+")
_RATE = re.compile(rf" ?/ ?([{LETTERS}]+|[{IDEOGRAPHS}])|\s+([{LETTERS}]+)\s+([{LETTERS}]+)")
_TERM = re.compile(r"(?<= \+) ?[\w(]|(?<=\+)[0-9]")
_DIGIT = re.compile("[0-9]")
_LATIN_WORD_END = re.compile(f"[{LETTERS}_]")
_FOREIGN_LETTER = re.compile(f"[À-ÖØ-öø-ÿА-я{IDEOGRAPHS}]")
_SAMPLE = 1200
# Comments and code blocks, which are often in English whatever language the document is in.
_ASIDE = re.compile(
    r"<!--.*?(?:-->|\Z)|\{/\*.*?(?:\*/\}|\Z)|^```.*?(?:^```|\Z)"
    r"|^\.\.(?![^\n]*::)(?: [^\n]*)?(?:\n [^\n]*)+",
    re.DOTALL | re.MULTILINE,
)


class FileLanguage:
    """The language of a file, for passages too short to tell their own."""

    def __init__(self, source: str) -> None:
        self._source = source

    @cached_property
    def _overall(self) -> Language | None:
        return _language_of_sample(_without_asides(self._source)) or _language_of_sample(
            self._source
        )

    def of(self, text: str) -> Language | None:
        language, lead = detect(text[: _SAMPLE // 2])
        if lead > 1:
            return language
        # In an English file, one foreign word is enough if it has accents: "Défaut : 64 Mo".
        if language and self._overall is english() and _FOREIGN_LETTER.search(text):
            return language
        return self._overall or language


def _without_asides(source: str) -> str:
    """Only the start is cleaned, which is where a licence or a note to editors goes."""
    return _ASIDE.sub("", source[: 8 * _SAMPLE]) + source[8 * _SAMPLE :]


def _language_of_sample(source: str) -> Language | None:
    middle = max(len(source) // 2, _SAMPLE)
    return detect(source[:_SAMPLE] + source[middle : middle + _SAMPLE])[0]


@cache
def _sentence_end() -> re.Pattern[str]:
    """The full stop of an abbreviation such as "e.g." ends no sentence, in any language."""
    listings = (each.table("grammar").get("abbreviations", "") for each in languages().values())
    abbreviations = (word for listing in listings for word in entries(listing))
    is_no_abbreviation = "".join(rf"(?<!\b{re.escape(word)})" for word in abbreviations)
    # The mark comes first in the pattern, which makes the search quick.
    return re.compile(rf"[.!?。！？](?:(?<=[。！？])|(?=[\"')\]]*(?:\s|$)){is_no_abbreviation})")


@cache
def _word_pattern(irregular: tuple[str, ...]) -> re.Pattern[str]:
    longest_first = [re.escape(word) for word in sorted(irregular, key=len, reverse=True)]
    ends = [word + f"(?![{LETTERS}])" * word[-1].isascii() for word in longest_first]
    return re.compile("|".join([*ends, f"[{LETTERS}]+"]))


class Scan(Memo):
    """The units and numbers of one passage, in order. `units` are found, unless they are given."""

    def __init__(
        self,
        passage: Passage,
        unit_filter: UnitFilter,
        file_language: FileLanguage,
        units: list[Occurrence] | None = None,
    ) -> None:
        self.passage, self.unit_filter, self.text = passage, unit_filter, passage.text
        self._file_language = file_language
        self.units = self._find_units() if units is None else units
        # Durations and plain defaults. They are far more common than sizes, so they are found only
        # where a provider looks for them.
        self.added: list[Occurrence] = []

    @cached_property
    def known_language(self) -> Language | None:
        return self._file_language.of(self.text)

    @property
    def language(self) -> Language:
        return self.known_language or english()

    @cached_property
    def cues(self) -> Cues:
        return Cues(self.text, self.language)

    @cached_property
    def wanted(self) -> list[Occurrence]:
        """The units that rules may be asked about; the others serve as evidence."""
        own = self.unit_filter.lexicon.own
        return [
            unit
            for unit in self.units
            if unit.label and (self.unit_filter.wants(unit.label) or unit.label.text in own)
        ]

    @cached_property
    def terms(self) -> list[Occurrence]:
        """The units, and the numbers that have none."""
        taken = {unit.figure_end for unit in self.units if unit.figure}
        bare = [
            self._number(match)
            for end, match in self._numerals.items()
            if end not in taken and not self._ends_a_word(match)
        ]
        return sorted(self.units + bare, key=lambda term: term.start)

    def counted(self, start: int, label: Label) -> Occurrence:
        """A unit that `units` does not have, with the number or field before it."""
        unit = Occurrence(start, start + len(label.text), label, is_tentative=True)
        self._count(unit, label)
        return unit

    def number_at(self, start: int) -> Occurrence | None:
        """The number that starts there."""
        numeral = NUMERAL.match(self.text, start)
        if numeral is None or self._ends_a_word(numeral):
            return None
        number = self._number(numeral)
        if number.figure and self.cues.before("approximate", start) is not None:
            number.figure = replace(number.figure, is_hedged=True)
        return number

    def sentence(self, occurrence: Occurrence) -> tuple[int, int]:
        """Where the sentence around an occurrence starts and ends, within reach."""
        ends = self._sentence_ends
        first = bisect_right(ends, occurrence.figure_start) - 1
        last = bisect_left(ends, occurrence.end)
        return (
            max(ends[first], occurrence.figure_start - _REACH),
            min(ends[last], occurrence.end + _REACH),
        )

    def sentence_number(self, occurrence: Occurrence) -> int:
        return bisect_right(self._sentence_ends, occurrence.figure_start)

    def index_of(self, unit: Occurrence) -> int:
        return bisect_left(self.units, unit.start, key=lambda each: each.start)

    def around(self, unit: Occurrence, count: int) -> list[Occurrence]:
        """A unit, with up to `count` others on each side."""
        index = self.index_of(unit)
        return self.units[max(index - count, 0) : index + count + 1]

    def says(self, name: str, occurrence: Occurrence) -> bool:
        """Whether the occurrence's sentence holds an entry of word list `name`."""
        return self.cues.has(name, *self.sentence(occurrence))

    def step(self, start: int, end: int, message: str) -> tuple[Step, ...]:
        span = self.passage.locate(start, end)
        return (Step(span, message),) if span else ()

    @cached_property
    def _sentence_ends(self) -> list[int]:
        return [0, *(end.end() for end in _sentence_end().finditer(self.text)), len(self.text)]

    @cached_property
    def _numerals(self) -> dict[int, re.Match[str]]:
        found, done = {}, 0
        # Searching for a digit is several times quicker than trying NUMERAL at every letter.
        while digit := _DIGIT.search(self.text, done):
            match = NUMERAL.search(self.text, max(digit.start() - 1, done))
            assert match
            done = advance(done, match.end())
            found[done] = match
        return found

    def _ends_a_word(self, numeral: re.Match[str]) -> bool:
        """As the 2 of `v2` does. The x of `16x64` is a sign, not a letter."""
        before = self.text[max(numeral.start() - 2, 0) : numeral.start()]
        return bool(_LATIN_WORD_END.match(before[-1:])) and not re.fullmatch("[0-9 ][xX]", before)

    def _number(self, match: re.Match[str]) -> Occurrence:
        figure = read_number(match, self.known_language, whole=False)
        return Occurrence(match.end(), match.end(), None, figure, match.start(), match.end())

    def _find_units(self) -> list[Occurrence]:
        lexicon, text = self.unit_filter.lexicon, self.text
        found: list[Occurrence] = []
        for word in _word_pattern(lexicon.irregular).finditer(text):
            written = word[0]
            label = lexicon.read(written)
            is_prefix = written.lower() in lexicon.prefix_words
            if not (label or is_prefix or written in lexicon.own):
                continue
            if found and word.start() < found[-1].end:
                continue
            if is_prefix and (rest := _NEXT_WORD.match(text, word.end())):
                label = self._split_label(word, rest[0]) or label
            if (
                label
                and label.flaw is Flaw.MIXED_SCRIPT
                and self.known_language not in (None, label.language)
            ):
                label = (
                    lexicon.read_mixed_script(word[0], as_latin=True)
                    if label.language is not english()
                    else label
                )
            if not (label and self.unit_filter.wants(label)):
                label = lexicon.own.get(word[0], label)
            if label:
                label = self._with_rate(label, word.start() + len(label.text))
                occurrence = Occurrence(word.start(), word.start() + len(label.text), label)
                self._count(occurrence, label)
                if occurrence.is_counted or label.prefix is not NO_PREFIX:
                    found.append(occurrence)
        return found

    def _split_label(self, prefix: re.Match[str], rest: str) -> Label | None:
        # "64K bytes" and "1M bits" are counts, where the letter shortens the number.
        if len(prefix[0]) < 3 and self.text[prefix.start() - 1 : prefix.start()].strip():
            return None
        return self.unit_filter.lexicon.read(prefix[0] + rest)

    def _with_rate(self, label: Label, end: int) -> Label:
        rate = _RATE.match(self.text, end)
        if not rate or not label.is_data or label.period:
            return label
        if rate[2] and not self.cues.has("per", rate.start(2), rate.start(2) + 1):
            return label
        place = rate.start(1) if rate[1] else rate.start(3)
        if not self.cues.has("second", place, place + 1):
            is_rate = self.cues.has("period", place, place + 1)
            return replace(label, period=rate[1] or rate[3]) if is_rate else label
        suffix = rate[0] if rate[1] else ""
        return replace(label, text=label.text + suffix, period="s", suffix=suffix)

    def _count(self, occurrence: Occurrence, label: Label) -> None:
        """Attach the number or the format field that comes before a unit."""
        text, end = self.text, occurrence.start
        occurrence.figure_start = occurrence.figure_end = end
        if text[end - 1 : end] in ("-", "\u2011"):
            end -= 1
        else:
            floor = max(end - 24, 0)
            end = floor + len(text[floor:end].rstrip())
        if text[end - 1 : end] == FIELD:
            occurrence.has_field, occurrence.figure_start, occurrence.figure_end = (
                True,
                end - 1,
                end,
            )
        elif end and (text[end - 1].isdigit() or text[end - 1] in ")}"):
            if (numeral := self._numerals.get(end)) is not None:
                self._count_numeral(occurrence, label, numeral)
        elif label.is_name and (word := _WORD_BEFORE.search(text, max(end - 16, 0), end)):
            for language in (english(), self.language):
                if value := language.table("number_words").get(word[0].lower()):
                    occurrence.figure = Figure(word[0], Fraction(value))
                    occurrence.figure_start, occurrence.figure_end = word.span()
        if occurrence.figure:
            self._qualify(occurrence, occurrence.figure)

    def _count_numeral(self, occurrence: Occurrence, label: Label, numeral: re.Match[str]) -> None:
        counts_whole = label.prefix is NO_PREFIX and label.is_data
        groups = numeral["digits"].split(" ")
        # In English, "2 512 MB disks" are two disks.
        if len(groups) == 2 and groups[1][0] != "0" and not counts_whole:
            if not self.language.groups_with_spaces:
                numeral = NUMERAL.match(self.text, numeral.start() + len(groups[0]) + 1) or numeral
        is_two_way = len(numeral["digits"]) > 4 and not numeral["digits"].isdigit()
        language = self.known_language if is_two_way else None
        figure = read_number(numeral, language, whole=counts_whole)
        start = numeral.start()
        if re.search("[0-9][.,/]$", self.text[max(start - 2, 0) : start]):
            figure = replace(figure, value=None)  # a fraction, a version or a list
        occurrence.figure, occurrence.figure_start, occurrence.figure_end = (
            figure,
            start,
            numeral.end(),
        )

    def _qualify(self, occurrence: Occurrence, figure: Figure) -> None:
        """Note the other end of a range, and whether the number is approximate."""
        assert occurrence.label
        if not occurrence.label.is_data and not self.unit_filter.wants(occurrence.label):
            return
        start = occurrence.figure_start
        link = self.cues.before("range", start)
        if link is not None:
            floor = max(link - 4, 0)
            low = self._numerals.get(floor + len(self.text[floor:link].rstrip()))
            if low and not self._ends_a_word(low):
                occurrence.range_start = self._number(low)
                start = low.start()
        about = self.cues.before("approximate", start)
        # The sign of "1 Sh ≈ 0.693 nat" claims every digit shown.
        if about is not None and self.text[about] == "≈" and figure.precision < 1:
            about = None
        after = self.cues.after("approximate_after", occurrence.end)
        # "6 MB+" is approximate, and "6 MB + 2" is a sum.
        if after and _TERM.match(self.text, after):
            after = None
        if about is not None or after:
            occurrence.figure = replace(figure, is_hedged=True)
