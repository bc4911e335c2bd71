"""Fits a label to the factors by which an unknown number was scaled."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod

from kibilint.units.catalog import BIT, BYTE, Unit
from kibilint.units.labels import Label, likely_unit
from kibilint.units.verdicts import Closeness, Fit, Verdict, base_fit, is_mistyped, wrong_fit

_PETA = 5
_BINARY_FACTORS = tuple(Fraction(1024**power) for power in (1, 2, 3))
# What a number counts after it was multiplied by 8 so many times.
_UNIT_AFTER_EIGHTS: dict[tuple[Unit | None, int], Unit] = {
    (BYTE, 0): BYTE,
    (BYTE, 1): BIT,
    (BIT, 0): BIT,
    (BIT, -1): BYTE,
}


@dataclass(frozen=True)
class Origin:
    """What a number counts before it is scaled. A name gives the power, never the base."""

    unit: Unit | None
    power: int = 0


@dataclass(frozen=True)
class Powers:
    """A factor as 1024^binary × 1000^decimal × 8^eights."""

    binary: int = 0
    decimal: int = 0
    eights: int = 0

    @property
    def prefixes(self) -> int:
        """How many prefixes the factor moves a number by, on either base."""
        return self.binary + self.decimal


def as_powers(factor: Fraction) -> Powers | None:
    """Take apart a factor that only converts between prefixes, or between bits and bytes."""
    # Two integers are much quicker to look up than a Fraction.
    return _as_powers(*factor.as_integer_ratio())


@lru_cache(maxsize=4096)
def _as_powers(numerator: int, denominator: int) -> Powers | None:
    factor = Fraction(numerator, denominator)
    if factor <= 0:
        return None
    sign = 1 if factor >= 1 else -1
    for eights in (0, 1, -1):
        rest, binary, decimal = factor**sign / Fraction(8) ** eights, 0, 0
        while rest % 1000 == 0:
            rest, decimal = rest / 1000, decimal + 1
        while rest % 1024 == 0:
            rest, binary = rest / 1024, binary + 1
        # 128 and 125 are ordinary numbers more often than an eighth of a prefix.
        if rest == 1 and (eights >= 0 or binary + decimal > 1):
            return Powers(sign * binary, sign * decimal, sign * eights)
    return None


def is_prefix_factor(factor: Fraction) -> bool:
    powers = as_powers(factor)
    return bool(powers and (powers.binary or powers.decimal))


def is_mistyped_factor(factor: Fraction) -> bool:
    """As 1204 and 104876 are."""
    return any(is_mistyped(factor, meant) for meant in _BINARY_FACTORS)


def fit_scaling(
    label: Label, factors: Sequence[Fraction], origin: Origin | None, *, mixed: bool = False
) -> Fit | None:
    """Judge `label` on a number that was multiplied by each of `factors` in turn.

    `mixed` says that other unknowns went into the product, which may hide further factors.
    """
    if not label.prefix.power or not label.is_data or not all(factor > 0 for factor in factors):
        return None
    net = prod(factors, start=Fraction(1))
    if any(is_mistyped_factor(1 / factor) for factor in factors):
        return Fit(Verdict.WRONG, Closeness.TYPO, 1 / net, likely_unit(label))
    if origin and not mixed:
        if all(map(as_powers, factors)):
            return _fit_known(label, factors, origin)
        if _is_mistyped_divisor(label, factors, origin):
            return wrong_fit(1 / net, origin.unit or label.unit)
    # Whatever a rate is divided by, that is a time, and hides no factor of 8.
    if origin and label.is_rate and all(map(as_powers, factors)):
        fit = _fit_known(label, factors, origin)
        if fit and fit.verdict is Verdict.BIT_BYTE and any(map(_has_eight, factors)):
            return fit
    if net * label.prefix.decimal.factor == 1:
        return base_fit(label, Verdict.DECIMAL, _unit_given(label, origin))
    if net * label.prefix.binary.factor == 1:
        return base_fit(label, Verdict.BINARY, _unit_given(label, origin))
    return _fit_unknown(label, factors, mixed)


def _has_eight(factor: Fraction) -> bool:
    powers = as_powers(factor)
    return powers is not None and powers.eights != 0


def _is_mistyped_divisor(label: Label, factors: Sequence[Fraction], origin: Origin) -> bool:
    """One division of plain bytes by a power of ten that is no prefix, such as 10e6."""
    if len(factors) != 1 or origin.power or label.is_rate:
        return False
    return 1 / factors[0] / label.prefix.decimal.factor in (10, Fraction(1, 10))


def _unit_given(label: Label, origin: Origin | None) -> Unit:
    """`Mb` does mean bits if the number counted bits to begin with."""
    return label.unit if origin and origin.unit is BIT else likely_unit(label)


def _fit_known(label: Label, factors: Sequence[Fraction], origin: Origin) -> Fit | None:
    """For a number whose unit is known, and whose factors are all conversions."""
    parts = [powers for factor in factors if (powers := as_powers(factor))]
    # How often it was divided by 1024 and by 1000, and multiplied by 8.
    binary = -sum(part.binary for part in parts)
    decimal = -sum(part.decimal for part in parts)
    eights = sum(part.eights for part in parts)
    unit = _UNIT_AFTER_EIGHTS.get((origin.unit, eights))

    # A name gives no base, so its prefix is taken to be on the base of the rest.
    origin_base = 1024 if binary or label.prefix.is_binary else 1000
    real_size = Fraction(1024) ** binary * Fraction(1000) ** decimal * origin_base**origin.power

    if origin.power + binary + decimal != label.prefix.power:
        # In `bytes / 2**20 / 1000`, the 1000 may be a number of runs, or convert a rate's time.
        is_right_without_thousands = origin.power + binary == label.prefix.power
        if decimal and (label.is_rate or is_right_without_thousands):
            return _fit_unknown(label, factors, mixed=True)
        return wrong_fit(real_size, unit or label.unit)

    # In `8 * bytes / 2**20` labelled MiB, the 8 is as likely a number of copies. Labelled MB,
    # it is wrong either way, and a fix of the prefix alone might hide the 8.
    fits_base = label.prefix.is_binary == (binary != 0)
    is_plain_size = unit is BIT and label.unit is BYTE and not label.is_rate
    may_be_copies = unit is None or (is_plain_size and fits_base)
    if eights and origin.unit and may_be_copies:
        return _fit_unknown(label, factors, mixed=True)

    if unit and unit is not label.unit and not label.has_bare_b:
        amount = real_size * unit.size / label.unit.size
        return Fit(Verdict.BIT_BYTE, Closeness.EXACT, amount, label.unit)

    unit = unit or (label.unit if eights else likely_unit(label))
    if binary > 0 and decimal > 0:
        return Fit(Verdict.HYBRID, Closeness.EXACT_HYBRID, real_size, unit)
    if not binary and not decimal:
        return None
    # `size_kb * 1024 / 1e6` leaves one base and ends on the other.
    is_binary = binary > 0 if binary and decimal else binary != 0
    return base_fit(label, Verdict.BINARY if is_binary else Verdict.DECIMAL, unit)


@dataclass
class _Conversions:
    """How often a number was divided by 1024 and by 1000, since it was at its largest."""

    binary: int = 0
    decimal: int = 0
    raised: int = 0  # how often it was multiplied by 1024, if it was never divided afterwards
    has_eight: bool = False


def _last_conversions(factors: Sequence[Fraction], *, is_rate: bool) -> _Conversions | None:
    """In `pages * 4096 / 1024 / 1024`, what comes before the divisions only makes the bytes."""
    found = _Conversions()
    for factor in factors:
        powers = as_powers(factor)
        was_divided = found.binary or found.decimal
        if powers is None:
            # A fraction such as 1.048576 may itself change the base.
            if was_divided and factor.denominator != 1 and factor.numerator != 1:
                return None
            continue
        found.has_eight |= powers.eights > 0
        if factor < 1:
            found.binary -= powers.binary
            found.decimal -= powers.decimal
            found.raised = 0
        elif was_divided:
            found.binary -= powers.binary
            # In a rate, `* 1000` after a division by 1024 converts milliseconds.
            if found.decimal or not is_rate:
                found.decimal -= powers.decimal
        elif not powers.decimal and not powers.eights:
            found.raised += powers.binary
    return found


def _fit_unknown(label: Label, factors: Sequence[Fraction], mixed: bool) -> Fit | None:
    """For a number that may count anything: `x / 1024` is MB if x counts KiB."""
    found = _last_conversions(factors, is_rate=label.is_rate)
    if found is None:
        return None
    binary, decimal, power = found.binary, found.decimal, label.prefix.power
    unit = label.unit if found.has_eight else likely_unit(label)
    if binary < 0 or decimal < 0 or binary + decimal > power:
        return None
    if binary and decimal:
        size = 1024**binary * Fraction(1000) ** decimal
        is_complete = binary + decimal == power
        return Fit(Verdict.HYBRID, Closeness.EXACT_HYBRID, size, unit) if is_complete else None
    if binary:
        return base_fit(label, Verdict.BINARY, unit)
    if decimal:
        # A lone 1000 beside other unknowns, or in a rate, may convert something else.
        is_settled = decimal == power or not (mixed or label.is_rate)
        return base_fit(label, Verdict.DECIMAL, unit) if is_settled else None
    if found.raised and not mixed and all(map(as_powers, factors)):
        return _fit_raised(label, found.raised, unit)
    return None


def _fit_raised(label: Label, raised: int, unit: Unit) -> Fit | None:
    """For a number that was only multiplied: `x * 1024` is MB if x counts GiB."""
    power = label.prefix.power
    # `x * 1024**3` is no number of GB, as nothing counts exbibytes. It has been turned into bytes.
    if raised == power and raised + power > _PETA:
        return wrong_fit(Fraction(1), unit)
    return base_fit(label, Verdict.BINARY, unit) if raised < power or raised == 1 else None


def fit_factor(label: Label, factor: Fraction) -> Fit | None:
    """Judge `label` on a number that the program goes on to multiply by `factor`."""
    powers, power = as_powers(factor), label.prefix.power
    if not powers or not power or not label.is_data or not is_prefix_factor(factor):
        return None
    unit = label.unit if powers.eights else likely_unit(label)
    steps = powers.prefixes
    if steps > power:
        is_plain = not (powers.eights or powers.decimal or label.is_rate)
        return wrong_fit(factor, unit) if is_plain else None
    if powers.binary and powers.decimal:
        is_hybrid = steps == power and not powers.eights
        return Fit(Verdict.HYBRID, Closeness.EXACT_HYBRID, factor, unit) if is_hybrid else None
    if powers.binary:
        return base_fit(label, Verdict.BINARY, unit)
    return base_fit(label, Verdict.DECIMAL, unit) if steps == power else None
