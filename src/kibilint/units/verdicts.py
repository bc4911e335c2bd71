"""Weighs a figure and its label against the amount that the numbers give."""

from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from fractions import Fraction

from kibilint.units.catalog import BIT, BYTE, Unit
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure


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
    TYPO = auto()  # two digits swapped, or `^` for `**`
    ROUNDED = auto()
    ROUNDED_HYBRID = auto()
    NEAR = auto()
    FAR = auto()


@dataclass(frozen=True)
class Fit:
    """`amount` is what the figure (or, with no figure, one of the label) really is, in `unit`.

    A fit without a verdict says that the label is not wrong, and nothing of its base.
    """

    verdict: Verdict | None
    closeness: Closeness
    amount: Fraction
    unit: Unit

    @property
    def proves_base(self) -> bool:
        return self.verdict in (Verdict.DECIMAL, Verdict.BINARY)


# People round more loosely than arithmetic does, so only a figure further off is called wrong.
_SLACK = Fraction(11, 10)
_HEDGED_SLACK = Fraction(2)


def fit_number(label: Label, figure: Figure, amount: Fraction, counted: Unit | None) -> Fit | None:
    """Judge `figure label` as a name for `amount` of `counted`, or of a unit that is not known."""
    if not figure.value or amount <= 0:
        return None
    if counted is None:
        unit = BYTE if label.has_bare_b and not label.is_rate else label.unit
        return _weigh_in(label, figure, amount, unit)
    fit = _weigh_in(label, figure, amount * counted.size / label.unit.size, label.unit)
    if fit.closeness is not Closeness.EXACT and _is_throughput(label, figure, fit, counted):
        return replace(fit, verdict=None, closeness=Closeness.NEAR)
    if fit.closeness <= Closeness.ROUNDED or not label.is_data or counted not in (BIT, BYTE):
        return fit
    other_unit = BIT if label.unit is BYTE else BYTE
    other = _weigh_in(label, figure, amount * counted.size / other_unit.size, other_unit)
    if label.has_bare_b and other_unit is BYTE:
        return other if other.closeness <= fit.closeness else fit
    if fit.closeness is Closeness.FAR and other.closeness in (Closeness.EXACT, Closeness.ROUNDED):
        return replace(fit, verdict=Verdict.BIT_BYTE)
    return fit


def _is_throughput(label: Label, figure: Figure, fit: Fit, counted: Unit) -> bool:
    """A line's bits a second come to fewer bytes than an eighth, for framing and protocols."""
    assert figure.value
    ratio = fit.amount / (figure.value * label.prefix.factor)
    is_across = label.is_rate and {label.unit, counted} == {BIT, BYTE}
    return is_across and 1 / _HEDGED_SLACK < ratio < _HEDGED_SLACK


def _weigh_in(label: Label, figure: Figure, amount: Fraction, unit: Unit) -> Fit:
    verdict, closeness = _judge(label, figure, amount)
    return Fit(verdict, closeness, amount, unit)


def _judge(label: Label, figure: Figure, amount: Fraction) -> tuple[Verdict | None, Closeness]:
    assert figure.value
    value, power, precision = figure.value, label.prefix.power, _precision(figure)
    # What the figure would be on each base.
    true_values = {Verdict.DECIMAL: amount / (1000**power if power else label.prefix.factor)}
    if power:
        true_values[Verdict.BINARY] = amount / 1024**power
    errors = {base: true_value - value for base, true_value in true_values.items()}
    hybrids = [1000**tens * 1024 ** (power - tens) for tens in range(1, power)]
    rounding = [base for base, error in errors.items() if abs(error) * 2 <= precision]

    if figure.is_hedged and len(rounding) > 1:
        return None, Closeness.ROUNDED
    for base in rounding:
        if not errors[base]:
            return base, Closeness.EXACT
    if power and not figure.is_hedged:
        if amount / value in hybrids:
            return Verdict.HYBRID, Closeness.EXACT_HYBRID
        if has_swapped_digits(amount, value * 1024**power):
            return Verdict.WRONG, Closeness.TYPO

    cut_off = {base for base, error in errors.items() if 0 <= error < precision}
    if rounding:
        # With one digit shown, "3 MB" for 3.6 million bytes is as likely cut off as binary.
        is_coarse = value < 10 * precision and bool(cut_off.difference(rounding))
        return (None if len(rounding) > 1 or is_coarse else rounding[0]), Closeness.ROUNDED
    if figure.precision < 1 and value >= 10 * precision and not cut_off:
        if any(abs(amount / size - value) * 2 <= precision for size in hybrids):
            return Verdict.HYBRID, Closeness.ROUNDED_HYBRID
    if any(_is_near(figure, true_value) for true_value in true_values.values()):
        return None, Closeness.NEAR
    return Verdict.WRONG, Closeness.FAR


def _precision(figure: Figure) -> Fraction:
    """The trailing zeros of a hedged figure are not significant."""
    precision = figure.precision
    if figure.is_hedged and figure.value and precision == 1:
        while figure.value % (precision * 10) == 0:
            precision *= 10
    return precision


def _is_near(figure: Figure, true_value: Fraction) -> bool:
    assert figure.value
    if abs(true_value - figure.value) < min(figure.precision, true_value):
        return True
    # Whoever shows two decimals claims them, hedge or not.
    if figure.precision <= Fraction(1, 100):
        return abs(true_value - figure.value) <= 2 * figure.precision
    slack = _HEDGED_SLACK if figure.is_hedged else _SLACK
    return 1 / slack <= true_value / figure.value <= slack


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
