"""Tells the places in Python where a unit of time cannot be contradicted, so that none is parsed.

`analysis/time_scales.py` follows a variable only within its function. So `pause_s` is surely right
in a function that has no other unit and converts nothing, which is most of them.
"""

import re
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction

from kibilint.common.caching import cached_property
from kibilint.engine.prefilter_patterns import compiled, ends_of
from kibilint.units import durations

_LAST_UNIT = re.compile(rb"(?:[A-Z]?[a-z]+|[A-Z]+|\xc2\xb5s|\xce\xbcs)\Z")
_UNIT_BYTES = 13  # the longest, "milliseconds", and the letter before it
# A clock in another unit has a name of time, as `time_ns` has.
_IN_SECONDS = (name for name, unit in (durations.CLOCKS | durations.SLEEPS).items() if unit == 1)
_SECONDS = {"total_seconds", *(name.partition(".")[2] for name in _IN_SECONDS)}
# `time()`, but also `(time.time) ()`. A comment may hide the call's bracket.
_FUNCTION = rf"\b(?:{'|'.join(sorted(_SECONDS))})(?:\(|[\s\\)]++[(#])"
_LIBRARY = {name.partition(".")[2] for name in durations.CLOCKS | durations.SLEEPS} | {"timedelta"}
# `from time import monotonic as clock`
_RENAMED = rf"as\s(?<=\b(?:{'|'.join(sorted(_LIBRARY))})[\s\\]{{1,40}}as\s)\s*+\w++ *+[,)#;\n]"
_TIMEDELTA_KEYWORD = rf"\b(?:{'|'.join(durations.IN_NAMES)})(?=\s*=)"
# `* 1000`, `60 *`, `/ 1e3`, `* 10**3`, `* KILO` and `ms_per_second *`
_NUMBER = r"(?:1_?000|1[.0]*e|10\s*\*\*|60|3_?600|24|86_?400|604_?800|1_?440|168|0?\.00)"
_CONSTANT = r"(?:[\w.]*?(?:_per_|\b_*[A-Z][A-Z0-9_]*+\b))"
_CONVERSION = (
    rf"[*/]=?[\s(]*+(?:{_NUMBER}|{_CONSTANT})"
    rf"|(?<![\w.])(?:{_NUMBER}|{_CONSTANT})[\w.]*+[\s)]*+\*"
)
_AT_THE_MARGIN = re.compile(rb"\n(?=[A-Za-z_])")
_DEFINITIONS = (b"def ", b"async def ", b"class ")


class TimesInCode:
    """`names` are the offsets at which a file's names of time end."""

    def __init__(self, data: bytes, names: Sequence[int]) -> None:
        self._data = data
        self._names = names
        self._by_function: dict[tuple[int, int], set[Fraction | None]] = {}

    def unit_at(self, end: int) -> Fraction | None:
        """The unit of the name or the word that ends there."""
        word = _LAST_UNIT.search(self._data, max(end - _UNIT_BYTES, 0), end)
        text = word[0].decode().lower() if word else ""
        label = durations.IN_NAMES.get(text) or durations.IN_TEXT.get(text)
        return label.size if label else None

    def has_other_name(self, end: int) -> bool:
        """Whether the file has a name in another unit than that which ends there."""
        return not self._named_units <= {self.unit_at(end)}

    def may_be_contradicted(self, end: int) -> bool:
        if self._renames_a_function:
            return True
        function = self._function_around(end)
        if function not in self._by_function:
            is_cut = _cuts_a_string(self._data, *function)
            self._by_function[function] = self._all_units if is_cut else self._units_in(*function)
        own = {self.unit_at(end)} - {None}
        return not self._by_function[function] <= own

    @cached_property
    def _renames_a_function(self) -> bool:
        return compiled(_RENAMED).search(self._data) is not None

    @cached_property
    def _named_units(self) -> set[Fraction | None]:
        return set(map(self.unit_at, self._names))

    @cached_property
    def _all_units(self) -> set[Fraction | None]:
        return self._units_in(0, len(self._data))

    def _units_in(self, start: int, end: int) -> set[Fraction | None]:
        """None stands for whatever a conversion may lead to."""
        data = self._data
        names = self._names[bisect_right(self._names, start) : bisect_right(self._names, end)]
        units = set(map(self.unit_at, names))
        if compiled(_FUNCTION).search(data, start, end):
            units.add(Fraction(1))
        if data.find(b"timedelta", start, end) >= 0:
            keywords = ends_of(compiled(_TIMEDELTA_KEYWORD), data[start:end])
            units.update(self.unit_at(start + each) for each in keywords)
        if len(units) == 1 and compiled(_CONVERSION).search(data, start, end):
            units.add(None)
        return units

    def _function_around(self, offset: int) -> tuple[int, int]:
        """The outermost function or method. In any doubt, this is the whole file."""
        data = self._data
        start, _ = _around(self._margin_lines, offset)
        if not data.startswith(_DEFINITIONS, start):
            return 0, len(data)
        # Another line at the margin ends nothing, since it may be in brackets or in a string.
        _, end = _around(self._definitions, offset)
        if data.startswith(b"class ", start):
            above, below = _around(self._methods, offset)
            if above > start:
                start, end = above, min(below, end)
        return start, end

    @cached_property
    def _margin_lines(self) -> list[int]:
        return self._bounds(_AT_THE_MARGIN)

    @cached_property
    def _definitions(self) -> list[int]:
        starts = (each for each in self._margin_lines if self._data.startswith(_DEFINITIONS, each))
        return [0, *starts, len(self._data) + 1]

    @cached_property
    def _methods(self) -> list[int]:
        # With an indent of two, a function at four spaces is inside a method.
        indent = 2 if b"\n  def " in self._data else 4
        return self._bounds(re.compile(rb"\n%b(?=(?:async )?def )" % (b" " * indent)))

    def _bounds(self, line: re.Pattern[bytes]) -> list[int]:
        return [0, *(each.end() for each in line.finditer(self._data)), len(self._data) + 1]


def _around(bounds: Sequence[int], offset: int) -> tuple[int, int]:
    index = bisect_right(bounds, offset)
    return bounds[index - 1], bounds[index]


def _cuts_a_string(data: bytes, start: int, end: int) -> bool:
    """Whether a stretch starts or ends inside a string, at a line that looks like a definition."""
    return any(data.count(quotes, start, end) % 2 for quotes in (b'"""', b"'''"))
