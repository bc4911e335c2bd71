"""The kinds of quantity whose numbers are checked. They share the readers, links and judge."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES
from kibilint.units import durations
from kibilint.units.catalog import BYTE, Unit
from kibilint.units.labels import Label, Topic
from kibilint.units.lexicon import lexicon
from kibilint.units.numbers import Figure
from kibilint.units.scaling import is_prefix_factor
from kibilint.units.verdicts import Closeness, Fit, wrong_fit

# People round, and a month or a year has no one length.
_MAX_SLACK = Fraction(11, 10)
_MAX_APPROXIMATE_SLACK = Fraction(2)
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
)
DIMENSIONS = (TIME, DATA)
