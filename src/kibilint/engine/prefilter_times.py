"""Tells the places in Python where a unit of time cannot be contradicted, so that none is parsed.

It takes two units or a conversion to make a contradiction. So `pause_s` is surely right in a
function whose words give no other unit and which multiplies nothing, as most functions are.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from kibilint.analysis import naming
from kibilint.analysis.inference.known_table import UNITS_BY_WORD
from kibilint.analysis.vocabulary import NAMES
from kibilint.common.caching import cached_property
from kibilint.model.quantity import Span
from kibilint.syntax import lexer
from kibilint.syntax.outline import Outline
from kibilint.units import durations

_WORD = re.compile(r"[A-Za-z_]\w*(?:-[a-z]+)*")
_CALLED = re.compile(r"\b(\w+)[\s)]*\(")
_PRODUCT = re.compile(r"[\w)\]][\s\\]*(?:\*(?!\*)|/)")
_RENAMED = re.compile(r"\b(\w+)[\s\\]+as[\s\\]+(\w+)")
# With one of these, a value may be followed out of its function: an attribute that is assigned,
# and a constant that a keyword takes.
_GOES_FAR = re.compile(r"\.\w+\s*(?::[^=\n]+)?=(?!=)|\w=[\w.]+\s*[,)]")
_DESCRIBES = NAMES["describes"] | {"__init__"}


class TimesInCode:
    """Its offsets are those of `text`, which has one character for each byte."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._answers: dict[tuple[Span, bool], bool] = {}

    def may_be_contradicted(self, offset: int, *, is_in_text: bool = False) -> bool:
        """For a name or a printed unit. With `is_in_text`, for a unit that describes a value."""
        whole = Span(0, len(self._text))
        if not self._may_disagree(whole, is_in_text):
            return False
        outline = self._outline
        function, line = outline.function_around(offset), outline.line_at(offset)
        if line is None:
            return False  # a comment
        if function is None:
            return True
        if is_in_text:
            goes_far = not _DESCRIBES.isdisjoint(self._words_in(function))
        else:
            goes_far = _GOES_FAR.search(line.source) is not None
        return goes_far or self._may_disagree(function, is_in_text)

    def _may_disagree(self, span: Span, is_in_text: bool) -> bool:
        if (span, is_in_text) not in self._answers:
            self._answers[span, is_in_text] = self._has_two_units(span, is_in_text)
        return self._answers[span, is_in_text]

    def _has_two_units(self, span: Span, is_in_text: bool) -> bool:
        """A product counts as a second unit. So does what the file's own helpers may return."""
        is_whole = span == (0, len(self._text))
        parts = [span] if is_whole else [span, *self._helpers_called_in(span)]
        units = {unit for part in parts for unit in self._units_in(self._words_in(part))}
        if len(units) != 1:
            return len(units) > 1
        sources = (self._text[start:end] for start, end in parts)
        return any(
            _PRODUCT.search(each if is_whole else lexer.without_wording(each)) for each in sources
        )

    def _words_in(self, span: Span) -> set[str]:
        return set(_WORD.findall(self._text, *span))

    def _units_in(self, words: Iterable[str]) -> set[Fraction]:
        renamed = self._renamed
        return {unit for word in words for unit in _units_of(renamed.get(word, word))}

    def _helpers_called_in(self, span: Span) -> list[Span]:
        called = set(_CALLED.findall(self._text, *span))
        starts = (start for name in called for start in self._outline.functions.get(name, ()))
        return list(filter(None, map(self._outline.function_around, starts)))

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._text)

    @cached_property
    def _renamed(self) -> dict[str, str]:
        """`monotonic` by `clock`, after `from time import monotonic as clock`."""
        pairs = _RENAMED.findall(self._text) if " as " in self._text else ()
        return {new: old for old, new in pairs if old in UNITS_BY_WORD}


@lru_cache(maxsize=100_000)
def _units_of(word: str) -> tuple[Fraction, ...]:
    """The units that a word may give: as a name, as a known function, or in a text."""
    if word == "timedelta":
        return ()  # its keywords are words of their own
    label = naming.time_unit_in(word) or durations.IN_TEXT.get(word.lower())
    own = () if label is None else (label.size,)
    return (*own, *UNITS_BY_WORD.get(word, ()))
