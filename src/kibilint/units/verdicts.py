"""Fits a number and its label to the amount that the numbers give."""

from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from fractions import Fraction

from kibilint.units.catalog import BIT, BYTE, Unit
from kibilint.units.labels import Label, likely_unit
from kibilint.units.numbers import Figure, last_digit, looks_chosen


class Verdict(Enum):
    """What the numbers make of a label's prefix."""

    DECIMAL = auto()
    BINARY = auto()
    HYBRID = auto()
    BIT_BYTE = auto()
    WRONG = auto()


class Closeness(IntEnum):
    """How a verdict was reached, strongest first."""

    EXACT = auto()
    EXACT_HYBRID = auto()
    TYPO = auto()  # two digits swapped, one lost, or `^` for `**`
    ROUNDED = auto()
    ROUNDED_HYBRID = auto()
    NEAR = auto()
    FAR = auto()


@dataclass(frozen=True)
class Fit:
    """`amount` is what the number (or, with no number, one of the label) really is, in `unit`.

    A fit without a verdict says that the label is not wrong, and nothing of its base.
    """

    verdict: Verdict | None
    closeness: Closeness
    amount: Fraction
    unit: Unit

    @property
    def proves_base(self) -> bool:
        return self.verdict in (Verdict.DECIMAL, Verdict.BINARY)


def base_fit(label: Label, verdict: Verdict, unit: Unit) -> Fit:
    """The fit that says what one of a label is, on the decimal or the binary base."""
    prefix = label.prefix.binary if verdict is Verdict.BINARY else label.prefix.decimal
    return Fit(verdict, Closeness.EXACT, prefix.factor, unit)


def wrong_fit(amount: Fraction, unit: Unit) -> Fit:
    """The fit that says that a label is far from `amount` on either base."""
    return Fit(Verdict.WRONG, Closeness.FAR, amount, unit)


def is_within_drift(ratio: Fraction) -> bool:
    """A number that has gone stale is seldom further off than this."""
    return Fraction(1, 32) <= ratio <= 32


# A size that is this many times a number may be that of an array: `2**20  # 8 MB`.
ELEMENT_SIZES = (2, 4, 8, 16)
_Match = tuple[Verdict | None, Closeness]

# People round more loosely than arithmetic does, so only a number further off is called wrong.
_SLACK = Fraction(11, 10)
_APPROXIMATE_SLACK = Fraction(2)


def fit_number(label: Label, figure: Figure, amount: Fraction, counted: Unit | None) -> Fit | None:
    """Judge a size such as "10 MB" against `amount` of `counted`, which is None if unknown."""
    if not figure.value or amount <= 0:
        return None
    if counted is None:
        return _fit_in(label, figure, amount, likely_unit(label))
    fit = _fit_in(label, figure, amount * counted.size / label.unit.size, label.unit)
    if fit.closeness is not Closeness.EXACT and _is_throughput(label, figure, fit, counted):
        return replace(fit, verdict=None, closeness=Closeness.NEAR)
    if fit.closeness <= Closeness.ROUNDED or not label.is_data or counted not in (BIT, BYTE):
        return fit
    other_unit = BIT if label.unit is BYTE else BYTE
    other = _fit_in(label, figure, amount * counted.size / other_unit.size, other_unit)
    if label.has_bare_b and other_unit is BYTE:
        return other if other.closeness <= fit.closeness else fit
    if fit.closeness is Closeness.FAR and _is_close(label, figure, other):
        return replace(fit, verdict=Verdict.BIT_BYTE)
    return fit


def _is_close(label: Label, figure: Figure, fit: Fit) -> bool:
    """100 MB is 0.8 Gb, which rounds to 1. But "1 GB" for 100 MB is off by ten, not by eight."""
    assert figure.value
    errors = [abs(count / figure.value - 1) for count in _true_counts(label, fit.amount).values()]
    is_rounded = fit.closeness in (Closeness.EXACT, Closeness.ROUNDED)
    return is_rounded and min(errors) <= _SLACK - 1


def _is_throughput(label: Label, figure: Figure, fit: Fit, counted: Unit) -> bool:
    """As in "100 Mbit/s (11 MB/s)": framing and protocols take some of the bits."""
    assert figure.value
    ratio = fit.amount / (figure.value * label.prefix.factor)
    is_across = label.is_rate and {label.unit, counted} == {BIT, BYTE}
    return is_across and 1 / _APPROXIMATE_SLACK < ratio < _APPROXIMATE_SLACK


def _fit_in(label: Label, figure: Figure, amount: Fraction, unit: Unit) -> Fit:
    """Try the strongest kind of fit first."""
    for attempt in (_exact_fit, _rounded_fit):
        if found := attempt(label, figure, amount):
            return Fit(*found, amount, unit)
    if _are_different_round_sizes(label, figure, amount):
        return wrong_fit(amount, unit)
    if any(_is_near(figure, count) for count in _true_counts(label, amount).values()):
        return Fit(None, Closeness.NEAR, amount, unit)
    return wrong_fit(amount, unit)


def _are_different_round_sizes(label: Label, figure: Figure, amount: Fraction) -> bool:
    """Whoever writes `64 MiB` is being exact, so it is not a loose name for 60 MiB."""
    assert figure.value
    is_round = figure.precision == 1 and looks_chosen(figure.value)
    is_exact = label.prefix.is_binary and is_round and not figure.is_hedged
    return is_exact and not label.is_rate and amount % label.prefix.factor == 0


def _true_counts(label: Label, amount: Fraction) -> dict[Verdict, Fraction]:
    """What the number should be on each base."""
    power = label.prefix.power
    if not power:
        return {Verdict.DECIMAL: amount / label.prefix.factor}
    return {Verdict.DECIMAL: amount / 1000**power, Verdict.BINARY: amount / 1024**power}


def _hybrid_sizes(label: Label) -> list[int]:
    """1000 × 1024 for MB."""
    power = label.prefix.power
    return [1000**tens * 1024 ** (power - tens) for tens in range(1, power)]


def _bases_that_round(label: Label, figure: Figure, amount: Fraction) -> list[Verdict]:
    """The bases on which the amount rounds to the number as it is written."""
    assert figure.value
    half = _precision(figure) / 2
    counts = _true_counts(label, amount)
    return [base for base, count in counts.items() if abs(count - figure.value) <= half]


def _exact_fit(label: Label, figure: Figure, amount: Fraction) -> _Match | None:
    assert figure.value
    # "about 1 MB" is right for 1,048,576 bytes on either base.
    if figure.is_hedged and len(_bases_that_round(label, figure, amount)) > 1:
        return None, Closeness.ROUNDED
    for base, count in _true_counts(label, amount).items():
        if count == figure.value:
            return base, Closeness.EXACT
    if figure.is_hedged or not label.prefix.power:
        return None
    if amount / figure.value in _hybrid_sizes(label):
        return Verdict.HYBRID, Closeness.EXACT_HYBRID
    if is_mistyped(amount, figure.value * label.prefix.binary.factor):
        return Verdict.WRONG, Closeness.TYPO
    return None


def _rounded_fit(label: Label, figure: Figure, amount: Fraction) -> _Match | None:
    assert figure.value
    number, precision = figure.value, _precision(figure)
    rounding = _bases_that_round(label, figure, amount)
    counts = _true_counts(label, amount)
    cut_off = {base for base, count in counts.items() if number <= count < number + precision}
    has_one_digit = number < 10 * precision
    if rounding:
        # "3 MB" for 3.6 million bytes is as likely cut off in decimal as rounded in binary.
        is_open = len(rounding) > 1 or (has_one_digit and not cut_off.issubset(rounding))
        return (None if is_open else rounding[0]), Closeness.ROUNDED
    # It takes decimals, as in "1.44 MB", for a rounded number to show a hybrid.
    if figure.precision < 1 and not has_one_digit and not cut_off:
        if any(abs(amount / size - number) <= precision / 2 for size in _hybrid_sizes(label)):
            return Verdict.HYBRID, Closeness.ROUNDED_HYBRID
    return None


def _precision(figure: Figure) -> Fraction:
    """The trailing zeros of an approximate number are not significant."""
    return last_digit(figure) if figure.is_hedged else figure.precision


def _is_near(figure: Figure, true_value: Fraction) -> bool:
    assert figure.value
    if abs(true_value - figure.value) < min(figure.precision, true_value):
        return True
    # "about 1.44 MB" is still held to its two decimals.
    if figure.precision <= Fraction(1, 100):
        return abs(true_value - figure.value) <= 2 * figure.precision
    slack = _APPROXIMATE_SLACK if figure.is_hedged else _SLACK
    return 1 / slack <= true_value / figure.value <= slack


def is_mistyped(written: Fraction, meant: Fraction) -> bool:
    return has_swapped_digits(written, meant) or _has_lost_a_digit(written, meant)


def _has_lost_a_digit(written: Fraction, meant: Fraction) -> bool:
    """As 104876 has, for 1048576. 1048576 for 10485760 is a size of its own."""
    if written.denominator != 1 or meant.denominator != 1 or written % 1024 == 0:
        return False
    short, full = str(written), str(meant)
    cut = (full[:place] + full[place + 1 :] for place in range(len(full)))
    return len(full) > 5 and len(short) == len(full) - 1 and short in cut


def has_swapped_digits(written: Fraction, meant: Fraction) -> bool:
    """Whether two neighbouring digits changed places, as in 1204 for 1024."""
    if written.denominator != 1 or meant.denominator != 1:
        return False
    first, second = str(written), str(meant)
    if len(first) != len(second) or len(first) < 4:
        return False
    places = [place for place in range(len(first)) if first[place] != second[place]]
    return (
        len(places) == 2
        and places[1] == places[0] + 1
        and first[places[0] : places[1] + 1] == second[places[0] : places[1] + 1][::-1]
    )
