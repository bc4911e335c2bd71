"""Tells the places in Python where a unit of time cannot be contradicted, so that none is parsed.

It takes two units or a conversion to make a contradiction. So `pause_s` is surely right in a
function whose words give no other unit and which multiplies nothing, as most functions are.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from kibilint.analysis.dimensions import TIME
from kibilint.analysis.inference.known_table import MODULES_BY_WORD, UNITS_BY_WORD
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.common.caching import cached_property
from kibilint.engine.prefilter_patterns import compiled, ends_of
from kibilint.model.quantity import Span
from kibilint.syntax import lexer
from kibilint.syntax.outline import Outline
from kibilint.units import durations

_LAST_WORD = re.compile(r"[\w-]+")
_LAST_LETTERS = re.compile(r"[^\W\d_]+")
_MAX_NAME_LENGTH = 100
_MODULES = frozenset().union(*MODULES_BY_WORD.values())
_CALLED = re.compile(r"\b(\w+)[\s)]*\(")
_PRODUCT = re.compile(r"[\w)\]][\s\\]*(?:\*(?!\*)|/)")
_IS_CALLED = re.compile(r"[\s)]*\(")
_BY_POSITION = re.compile(r"[\s)]*\((?!\s*(?:\w+\s*=|\)))")
# With one of these, a value may be followed out of its function: an attribute that is assigned,
# and a constant that a keyword takes.
_SETS_ATTRIBUTE = re.compile(r"\.\w+\s*(?::[^=\n]+)?=(?!=)")
_GOES_FAR = re.compile(
    rf"{_SETS_ATTRIBUTE.pattern}|(?:\w=|[(,]\s*\w+\s+=)[\s(]*[\w.]+\s*(?:[,()]|\b(?:or|if)\b)"
)
_DESCRIBES = re.compile(rf"\b{any_of('describes')}\b")
_DOCSTRING = re.compile(r"""[\s(]*[rRuU]?["']""")
# `MANUAL = """..."""` describes no value.
_NAMED_TEXT = re.compile(r"[A-Z_]+ = [rRuU]?(?:\"{3}|'{3})")


@cache
def _unit_words() -> Any:
    """A unit as a word of a text, or as a keyword of `timedelta`."""
    words = {*durations.IN_TEXT, *durations.IN_NAMES} - NAMES["no_unit"]
    return compiled(rf"\b(?<![0-9] )(?i:{'|'.join(word for word in sorted(words) if word[1:])})\b")


@cache
def _function_words() -> Any:
    """A known function that is called, or that gets another name with `as` or `=`."""
    return compiled(
        rf"\b(?:{'|'.join(UNITS_BY_WORD)})\b"
        r"(?:(?=[\s)]*+\(|[\s\\]++as\b)|(?<=[=.]\w{1,30}|= \w{1,30})(?=[ \t]*+(?:[#\r\n]|\z)))"
    )


class TimesInCode:
    """Offsets count bytes. `names` and `printed` are where such words of time end."""

    def __init__(self, data: bytes, names: Sequence[int], printed: Sequence[int]) -> None:
        self._data, self._text = data, data.decode("latin-1")
        self._answers: dict[Span, bool] = {}
        self._helpers: dict[Span, list[Span]] = {}
        self._everywhere: list[Fraction] = []  # the units of the functions that have another name
        # Each word that gives a unit: where it ends, and the unit.
        found = {*self._of_names(names), *self._of_words(printed), *self._of_functions()}
        self._sources = sorted(found)

    def may_be_contradicted(self, offset: int, *, is_in_text: bool = False) -> bool:
        """For a name or a printed unit. With `is_in_text`, for a unit that describes a value."""
        if not self._may_disagree(Span(0, len(self._text))):
            return False
        outline = self._outline
        line = outline.line_at(offset)
        if line is None or (is_in_text and _NAMED_TEXT.match(line.source)):
            return False
        function = outline.function_around(offset)
        if function is None:
            return True
        if not is_in_text:
            goes_far = _GOES_FAR.search(line.source)
        elif _DOCSTRING.match(line.source):
            goes_far = _SETS_ATTRIBUTE.search(self._text, *function)
        else:
            goes_far = _DESCRIBES.search(line.source)
        return goes_far is not None or self._may_disagree(function)

    def _may_disagree(self, span: Span) -> bool:
        if span not in self._answers:
            self._answers[span] = self._has_two_units(span)
        return self._answers[span]

    def _has_two_units(self, span: Span) -> bool:
        """One unit counts as two if it is given twice, with a product that may come between.

        A function has the units of the file's own helpers that it calls, too.
        """
        is_whole = span == (0, len(self._text))
        parts = [span] if is_whole else self._helpers_reached_from(span)
        units = [*self._everywhere, *(unit for part in parts for unit in self._units_in(part))]
        if len(units) < 2 or len(set(units)) > 1:
            return len(units) > 1
        sources = (self._text[start:end] for start, end in parts)
        with_marks = (each for each in sources if _PRODUCT.search(each))
        return any(is_whole or _PRODUCT.search(lexer.without_wording(each)) for each in with_marks)

    def _units_in(self, span: Span) -> list[Fraction]:
        first, last = (bisect_left(self._sources, (offset + 1,)) for offset in span)
        return [unit for _, unit in self._sources[first:last]]

    def _word_before(self, end: int, pattern: re.Pattern[str] = _LAST_LETTERS) -> str:
        """The pattern is matched backwards from `end`, which spares it a search."""
        word = pattern.match(self._text[max(end - _MAX_NAME_LENGTH, 0) : end][::-1])
        return word[0][::-1] if word else ""

    def _of_names(self, ends: Sequence[int]) -> Iterator[tuple[int, Fraction]]:
        for end in ends:
            if unit := TIME.named_size(self._word_before(end, _LAST_WORD)):
                yield end, unit

    def _of_words(self, printed: Sequence[int]) -> Iterator[tuple[int, Fraction]]:
        for end in (*printed, *ends_of(_unit_words(), self._data)):
            word = self._word_before(end).lower()
            # An escape or a `%d` may have run into a printed unit, and a µ takes two bytes.
            labels = (durations.IN_TEXT.get(word[cut:]) for cut in range(len(word)))
            label = durations.IN_NAMES.get(word) or next(filter(None, labels), None)
            is_micro = self._text.endswith(("\xb5s", "\xbcs"), 0, end)
            if label:
                yield end, durations.IN_TEXT["us"].size if is_micro else label.size

    def _of_functions(self) -> Iterator[tuple[int, Fraction]]:
        """A word such as `get` counts only in a file that names a library with such a function."""
        modules = frozenset(each for each in _MODULES if each in self._text)
        for end in ends_of(_function_words(), self._data) if modules else ():
            word = self._word_before(end, _LAST_WORD).rpartition("-")[2]
            if modules.isdisjoint(MODULES_BY_WORD.get(word, ())):
                continue
            # The keywords of `timedelta` are words of their own.
            if word == "timedelta" and not _BY_POSITION.match(self._text, end):
                continue
            if _IS_CALLED.match(self._text, end):
                yield from ((end, unit) for unit in UNITS_BY_WORD[word])
            else:
                self._everywhere += 2 * list(UNITS_BY_WORD[word])

    def _helpers_reached_from(self, span: Span) -> list[Span]:
        """Lists a function, the helpers that it calls, and those that they call in turn."""
        found = [span]
        for each in found:
            if each not in self._helpers:
                self._helpers[each] = self._helpers_called_in(each)
            found += set(self._helpers[each]).difference(found)
        return found

    def _helpers_called_in(self, span: Span) -> list[Span]:
        called = set(_CALLED.findall(self._text, *span))
        starts = (start for name in called for start in self._outline.functions.get(name, ()))
        return list(filter(None, map(self._outline.function_around, starts)))

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._text)
