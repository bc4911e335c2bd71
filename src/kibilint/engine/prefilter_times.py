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
_ALIAS = re.compile(r"\b(\w+) ?= ?(?:\w+\.)*(\w+)[ \t]*(?:[#\r\n]|\Z)")
_TIMEDELTA_BY_POSITION = re.compile(r"timedelta\s*\((?!\s*(?:\w+\s*=|\)))")
# With one of these, a value may be followed out of its function: an attribute that is assigned,
# and a constant that a keyword takes.
_SETS_ATTRIBUTE = re.compile(r"\.\w+\s*(?::[^=\n]+)?=(?!=)")
_GOES_FAR = re.compile(
    rf"{_SETS_ATTRIBUTE.pattern}|(?:\w=|[(,]\s*\w+\s+=)\s*[\w.(]+\s*(?:[,()]|\b(?:or|if)\b)"
)
_DESCRIBES = NAMES["describes"] | {"__init__"}


class TimesInCode:
    """Its offsets are those of `text`, which has one character for each byte."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._answers: dict[tuple[Span, bool], bool] = {}
        self._helpers: dict[Span, list[Span]] = {}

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
            has_help = not _DESCRIBES.isdisjoint(self._words_in(function))
            goes_far = has_help or _SETS_ATTRIBUTE.search(self._text, *function) is not None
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
        parts = [span] if is_whole else self._helpers_reached_from(span)
        units = {unit for part in parts for unit in self._units_in(self._words_in(part))}
        if len(units) != 1:
            return len(units) > 1
        sources = (self._text[start:end] for start, end in parts)
        return any(
            _PRODUCT.search(each if is_whole else lexer.without_wording(each)) for each in sources
        )

    def _words_in(self, span: Span) -> set[str]:
        words = set(_WORD.findall(self._text, *span))
        if "timedelta" in words and _TIMEDELTA_BY_POSITION.search(self._text, *span):
            words |= {"days", "seconds"}
        return words

    def _units_in(self, words: Iterable[str]) -> set[Fraction]:
        renamed = self._renamed
        return {unit for word in words for unit in _units_of(renamed.get(word, word))}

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

    @cached_property
    def _renamed(self) -> dict[str, str]:
        """`monotonic` by `clock`, after `import monotonic as clock` or `clock = time.monotonic`."""
        pairs = _RENAMED.findall(self._text) if " as " in self._text else []
        pairs += [(old, new) for new, old in _ALIAS.findall(self._text)]
        return {new: old for old, new in pairs if old in UNITS_BY_WORD}


@lru_cache(maxsize=100_000)
def _units_of(word: str) -> tuple[Fraction, ...]:
    """The units that a word may give: as a name, as a known function, or in a text."""
    if word == "timedelta":
        return ()  # its keywords are words of their own
    label = naming.time_unit_in(word) or durations.IN_TEXT.get(word.lower())
    own = () if label is None else (label.size,)
    return (*own, *UNITS_BY_WORD.get(word, ()))
