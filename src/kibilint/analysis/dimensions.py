"""The kinds of quantity whose numbers are checked. They share the readers, links and judge."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES
from kibilint.units import durations
from kibilint.units.catalog import BYTE, Unit
from kibilint.units.labels import Label, Topic
from kibilint.units.lexicon import lexicon
from kibilint.units.numbers import Figure
from kibilint.units.prefixes import DECIMAL
from kibilint.units.scaling import as_powers, is_prefix_factor
from kibilint.units.verdicts import Closeness, Fit, wrong_fit

# People round, and a month or a year has no one length.
_MAX_SLACK = Fraction(11, 10)
_MAX_APPROXIMATE_SLACK = Fraction(2)
# `size_mb * 2` is still in MB. `size_mb * 2048` may be a number of sectors.
_MAX_PLAIN_FACTOR = 16
# These may lead to days, bits, tenths or months.
_SMALL_CONVERSIONS = (7, 8, 10, 12)
_MONTH = durations.IN_TEXT["month"].size


@dataclass(frozen=True, eq=False)
class Dimension:
    """What there is to know about data, or about time. Amounts are counted in `base`."""

    base: Unit
    plain_label: Label  # of the base unit
    topic: Topic  # of a number that is checked for its value alone, and not for its spelling
    read: Callable[[str], Label | None]  # a unit in text
    unit_named: Callable[[str], Label | None]  # the unit that a name ends in
    name_words: Collection[str]  # a name with one of these is such a quantity, in some unit
    is_factor: Callable[[Fraction], bool]  # whether a factor leads from one unit to another
    usual_units: tuple[Fraction, ...]  # those that code counts in
    operand_topic: Topic  # of a name in code that meets a value in another unit
    convert: Callable[[Fraction, Fraction], Fraction | None]  # a unit, after a factor
    describe: Callable[[Fraction], str]  # a unit, as the note of a proof

    def size_of(self, label: Label) -> Fraction:
        """Names do not tell 1000 from 1024, so this is 1024² for both MB and MiB."""
        return self.sizes_of(label)[0]

    @lru_cache(maxsize=50_000)  # noqa: B019 (there are only three dimensions)
    def named_size(self, name: str) -> Fraction | None:
        """The size of the unit that a name ends in."""
        label = self.unit_named(name)
        return self.size_of(label) if label else None

    def after_factor(self, unit: Fraction, factor: Fraction) -> Fraction | None:
        """The unit of a number that was in `unit`, and is multiplied by `factor`."""
        is_plain = max(factor, 1 / factor) < _MAX_PLAIN_FACTOR
        if is_plain and max(factor, 1 / factor) not in _SMALL_CONVERSIONS:
            return unit
        return self.convert(unit, factor)

    def sizes_of(self, label: Label) -> tuple[Fraction, ...]:
        """What one of a unit may be. `MB` has two readings, and the binary one comes first."""
        prefixes = dict.fromkeys((label.prefix.binary, label.prefix))
        return tuple(prefix.factor * label.unit.size / self.base.size for prefix in prefixes)

    def fit(
        self,
        label: Label,
        figure: Figure,
        number: Fraction,
        unit: Label | None,
        *,
        allows_only_rounding: bool,
    ) -> Fit | None:
        """Judge "5 minutes" against a `number` of `unit`. If that is unknown, any unit may fit."""
        if not figure.value or number <= 0:
            return None
        slack = Fraction(1) if allows_only_rounding and label.size < _MONTH else _MAX_SLACK
        scales = self.sizes_of(unit) if unit else (*self.usual_units, *self.sizes_of(label))
        for scale in scales:
            for size in self.sizes_of(label):
                if _is_near(figure, number * scale / size, slack):
                    return Fit(None, Closeness.NEAR, number * scale, self.base)
        return wrong_fit(number * scales[0] if unit else number, self.base)


def _is_near(figure: Figure, true_count: Fraction, slack: Fraction) -> bool:
    slack = _MAX_APPROXIMATE_SLACK if figure.is_hedged else slack
    # 100 seconds round to "2 minutes". 90 seconds are neither one minute nor two.
    return any(
        abs(true_count - value) < figure.precision / 2 or 1 / slack <= true_count / value <= slack
        for value in filter(None, (figure.value, figure.other_value))
    )


def _read_bytes(word: str) -> Label | None:
    """`bytes`, `MiB`, and the `M` or `Mi` of a setting such as "50M"."""
    is_prefix = re.fullmatch("[kKMGT]i?", word) is not None
    label = lexicon().read(f"{word}B" if is_prefix else word)
    return label if label and label.unit is BYTE and not label.is_rate else None


def _bytes_named(name: str) -> Label | None:
    origin = naming.origin_of(name)
    if origin is None or naming.is_ratio_or_size(name):
        return None
    return _BYTES if origin.unit is BYTE else naming.unit_in(name)


def _convert_bytes(unit: Fraction, factor: Fraction) -> Fraction | None:
    steps = as_powers(factor)
    return unit / Fraction(1024) ** steps.prefixes if steps and not steps.eights else None


def _convert_time(unit: Fraction, factor: Fraction) -> Fraction | None:
    if not durations.is_time_factor(factor):
        return None
    # `pause_s / 1000` is converted in the wrong direction. `pause_s * 60` may count frames.
    is_in_thousands = is_prefix_factor(factor) and unit / factor == 1000
    return unit / factor if unit / factor in durations.SCALES or is_in_thousands else None


def _describe_bytes(unit: Fraction) -> str:
    for prefix in DECIMAL[1:]:
        if prefix.binary.factor == unit:
            return f"in {prefix.symbol}B or {prefix.binary.symbol}B"
    if unit > 1:
        return "divided too often"
    return "in bytes" if unit == 1 else "bytes, multiplied again"


def _describe_time(unit: Fraction) -> str:
    return f"in {durations.SCALES[unit]}" if unit in durations.SCALES else "converted the wrong way"


_BYTES = _read_bytes("bytes")
assert _BYTES

DATA = Dimension(
    BYTE,
    _BYTES,
    Topic.PLAIN_SIZES,
    _read_bytes,
    _bytes_named,
    name_words=(),  # a "size" may be that of a batch or a pool
    is_factor=is_prefix_factor,
    usual_units=tuple(Fraction(base**power) for base in (1024, 1000) for power in range(4)),
    operand_topic=Topic.OPERANDS,
    convert=_convert_bytes,
    describe=_describe_bytes,
)
TIME = Dimension(
    durations.SECOND,
    durations.IN_TEXT["seconds"],
    Topic.DURATIONS,
    durations.read,
    naming.time_unit_in,
    name_words=NAMES["time"],
    is_factor=durations.is_time_factor,
    usual_units=tuple(size for size, name in durations.SCALES.items() if name != "weeks"),
    operand_topic=Topic.TIME_OPERANDS,
    convert=_convert_time,
    describe=_describe_time,
)
_ITEM = Unit("items", "count", Fraction(1))
# Retries, ports and ratios. They have no unit, so only their defaults are checked.
COUNT = Dimension(
    _ITEM,
    replace(TIME.plain_label, unit=_ITEM, stem="", topic=Topic.COUNTS, is_name=False),
    Topic.COUNTS,
    read=lambda word: None,
    unit_named=lambda name: None,
    name_words=(),
    # A number whose unit is not given may be a size or a time all the same, or a percentage.
    is_factor=lambda factor: DATA.is_factor(factor) or TIME.is_factor(factor) or factor * 100 == 1,
    usual_units=(Fraction(1),),
    operand_topic=Topic.NONE,
    convert=lambda unit, factor: None,
    describe=str,
)
DIMENSIONS = (TIME, DATA)
