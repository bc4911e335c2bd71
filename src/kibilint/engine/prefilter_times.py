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
# A clock in another unit has a name of time, as `time_ns` has.
_IN_SECONDS = (name for name, unit in (durations.CLOCKS | durations.SLEEPS).items() if unit == 1)
_SECONDS = {"total_seconds", *(name.partition(".")[2] for name in _IN_SECONDS)}
_FUNCTION = rf"\((?<={'|'.join(f'{name}.' for name in sorted(_SECONDS))})"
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
_METHOD = re.compile(rb"\n    (?=(?:async )?def )")


class TimesInCode:
    """`names` are the offsets at which a file's names of time end."""

    def __init__(self, data: bytes, names: Sequence[int]) -> None:
        self._data = data
        self._names = names
        self._by_function: dict[tuple[int, int], set[Fraction | None]] = {}

    def unit_at(self, end: int) -> Fraction | None:
        """The unit of the name or the word that ends there."""
        word = _LAST_UNIT.search(self._data, max(end - 13, 0), end)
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
            self._by_function[function] = self._units_in(*function)
        return not self._by_function[function] <= {self.unit_at(end)} - {None}

    @cached_property
    def _renames_a_function(self) -> bool:
        return compiled(_RENAMED).search(self._data) is not None

    @cached_property
    def _named_units(self) -> set[Fraction | None]:
        return set(map(self.unit_at, self._names))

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
        data, tops = self._data, self._statements
        index = bisect_right(tops, offset)
        start = tops[index - 1]
        is_class = data.startswith(b"class ", start)
        if not (is_class or data.startswith((b"def ", b"async def "), start)):
            return 0, len(data)
        end = tops[index] if index < len(tops) else len(data)
        if is_class:
            above = max(
                data.rfind(each, start, offset) for each in (b"\n    def ", b"\n    async def ")
            )
            below = _METHOD.search(data, offset, end)
            return (above, below.start() if below else end) if above >= 0 else (start, end)
        return start, end

    @cached_property
    def _statements(self) -> list[int]:
        return [0, *(line.end() for line in _AT_THE_MARGIN.finditer(self._data))]
