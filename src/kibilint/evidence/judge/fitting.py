"""The arithmetic of a link: how its text fits its value, if the two are about the same thing."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from math import prod

from kibilint.evidence.link import Amount, LinkedValue, Restated, ScaledBefore, ScaledLater, Size
from kibilint.readers.prose.passage import Occurrence, number_of
from kibilint.units.catalog import BIT, BYTE
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure
from kibilint.units.scaling import fit_factor, fit_scaling, is_prefix_factor
from kibilint.units.verdicts import Closeness, Fit, Verdict, fit_number, is_mistyped

_KIBI = Fraction(1024)


def fit_value(unit: Occurrence, value: LinkedValue) -> Fit | None:
    """None if the value says nothing of the unit."""
    assert unit.label
    match value:
        case Restated():
            return value.fit
        case Amount(dimension, number, counted, only_rounding):
            return dimension.fit(
                unit.label, number_of(unit), number, counted, allows_only_rounding=only_rounding
            )
        case ScaledBefore():
            return _fit_scale(unit.label, value)
        case ScaledLater():
            return _fit_later_factor(unit.label, value.factor)
    return fit_size(unit.label, number_of(unit), value)


def is_exact(value: LinkedValue, fit: Fit) -> bool:
    """`n / 1024` fits "MB" if n counts KiB, but only `n / 1024**2` is an exact match."""
    if isinstance(value, ScaledBefore):
        return prod(value.factors) * fit.amount == 1
    if isinstance(value, ScaledLater):
        return value.factor == fit.amount
    return fit.closeness is Closeness.EXACT


def _fit_scale(label: Label, scale: ScaledBefore) -> Fit | None:
    if scale.has_typo and scale.factors and scale.factors[-1] < 1:
        divisor = 1 / prod(scale.factors, start=Fraction(1))
        return Fit(Verdict.WRONG, Closeness.TYPO, divisor, label.unit)
    return fit_scaling(label, scale.factors, scale.origin, mixed=scale.is_mixed)


def _fit_later_factor(label: Label, factor: Fraction) -> Fit | None:
    if factor > 1:
        return fit_factor(label, factor)
    # Dividing by 1024 leads to a larger prefix, which is on the same base.
    if 1 / factor in (_KIBI, _KIBI**2) and (fit := fit_factor(label, _KIBI)):
        return replace(fit, closeness=Closeness.ROUNDED)
    return None


def fit_size(label: Label, number: Figure, size: Size) -> Fit | None:
    """Judge a number and its unit as the name of a constant, whose unit may not be known."""
    if not number.value:
        return None
    if _has_mistyped_factor(size, meant=number.value * label.prefix.binary.factor):
        return Fit(Verdict.WRONG, Closeness.TYPO, size.number, label.unit)
    origin = size.origin
    if origin and not origin.power:
        return fit_number(label, number, size.number, origin.unit)
    # `size_mb = 10  # 10 MB` is right, and says nothing of the base.
    if size.number == number.value and (origin is None or origin.power == label.prefix.power):
        return Fit(None, Closeness.EXACT, size.number, label.unit)
    fits = _fits_as_named(label, number, size) if origin else _fits_in_any_unit(label, number, size)
    fit = _closest(fits)
    # `size_mb = 0.002  # 2 KB` may be typed for either base. A ratio of 1024 is never by chance.
    if origin and fit and fit.verdict is Verdict.DECIMAL and not label.prefix.is_binary:
        return replace(fit, verdict=None)
    return fit


def _closest(fits: Iterator[Fit]) -> Fit | None:
    """The first of the closest. Nothing beats an exact fit, so the rest need not be worked out."""
    inexact = []
    for fit in fits:
        if fit.closeness is Closeness.EXACT:
            return fit
        inexact.append(fit)
    return min(inexact, key=lambda fit: fit.closeness, default=None)


def _has_mistyped_factor(size: Size, meant: Fraction) -> bool:
    """As in `10 * 1024 * 1204`, `10 * 1024 * 124` and `10 * 104876`."""
    for factor in size.factors if len(size.factors) > 1 else ():
        needed = meant / (size.number / factor)
        is_short_kibi = needed == _KIBI and factor in (102, 104, 124)
        if is_prefix_factor(needed) and (is_short_kibi or is_mistyped(factor, needed)):
            return True
    return False


def _fits_as_named(label: Label, number: Figure, size: Size) -> Iterator[Fit]:
    assert size.origin
    yield from _fits_in_prefix(label, number, size.number, size.origin.power)
    # `SIXTEEN_GB = 16 * 2**30` is named after its size, not after its unit.
    in_bytes = fit_number(label, number, size.number, None)
    if in_bytes and in_bytes.closeness <= Closeness.EXACT_HYBRID:
        yield in_bytes


def _fits_in_any_unit(label: Label, number: Figure, size: Size) -> Iterator[Fit]:
    assert number.value
    powers = range(1, label.prefix.power + 1)
    in_bytes = fit_number(label, number, size.number, None)
    in_prefixes = (_fits_in_prefix(label, number, size.number, power) for power in powers)
    # `30 * 2**20 / 8  # 30 Mbit` turns the bits into bytes.
    is_converted = label.unit is BIT and Fraction(1, 8) in size.factors
    as_bits = fit_number(label, number, size.number, BYTE) if is_converted else None
    fits = chain(filter(None, [as_bits, in_bytes]), chain.from_iterable(in_prefixes))
    # Thousands count all sorts of things: `72000  # 72 GiB` is neither proven decimal nor wrong.
    decimal_size = number.value * label.prefix.decimal.factor
    is_thousands = any(size.number * 1000**power == decimal_size for power in powers)
    for fit in fits:
        is_guess = fit.verdict is Verdict.DECIMAL and fit.amount != size.number
        if is_guess and label.prefix.is_binary:
            continue
        if not (is_thousands and fit.verdict is Verdict.WRONG):
            yield fit


def _fits_in_prefix(label: Label, number: Figure, count: Fraction, power: int) -> Iterator[Fit]:
    """The fits if `count` is in kB or KiB, say. A fit that mixes the two bases is left out."""
    for base in (1024, 1000):
        fit = fit_number(label, number, count * base**power, None)
        if fit is None:
            continue
        if power == label.prefix.power:
            # Two numbers in one unit cannot show its base.
            is_telling = fit.verdict is Verdict.WRONG and base == 1024
        elif fit.closeness is Closeness.EXACT:
            is_telling = (fit.verdict is Verdict.BINARY) == (base == 1024)
        else:
            is_telling = fit.verdict in (None, Verdict.WRONG)
        if is_telling:
            yield fit
