"""Weighs a label against the factors by which an unknown number was scaled."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod

from kibilint.units.catalog import BIT, BYTE, Unit
from kibilint.units.labels import Label
from kibilint.units.verdicts import Closeness, Fit, Verdict, has_swapped_digits

_PETA = 5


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


@lru_cache(maxsize=1024)
def as_powers(factor: Fraction) -> Powers | None:
    """Take apart a factor that only converts between prefixes, or between bits and bytes."""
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


def fit_scaling(
    label: Label, factors: Sequence[Fraction], origin: Origin | None, *, mixed: bool = False
) -> Fit | None:
    """Judge `label` on a number that was multiplied by each of `factors` in turn.

    `mixed` says that other unknowns went into the product, which may hide further factors.
    """
    if not label.prefix.power or not label.is_data or not all(factor > 0 for factor in factors):
        return None
    net = prod(factors, start=Fraction(1))
    if any(has_swapped_digits(1 / factor, Fraction(1024)) for factor in factors):
        return Fit(Verdict.WRONG, Closeness.TYPO, 1 / net, _likely_unit(label))
    if origin and not mixed:
        if all(map(as_powers, factors)):
            return _weigh_known(label, factors, origin)
        if _is_mistyped_divisor(label, factors, origin):
            return Fit(Verdict.WRONG, Closeness.FAR, 1 / net, origin.unit or label.unit)
    if net * label.prefix.decimal.factor == 1:
        return _base_fit(label, Verdict.DECIMAL, _likely_unit(label, origin))
    if net * label.prefix.binary.factor == 1:
        return _base_fit(label, Verdict.BINARY, _likely_unit(label, origin))
    return _weigh_unknown(label, factors, mixed)


def _is_mistyped_divisor(label: Label, factors: Sequence[Fraction], origin: Origin) -> bool:
    """One division of plain bytes by a power of ten that is no prefix, such as 10e6."""
    if len(factors) != 1 or origin.power or label.is_rate:
        return False
    return 1 / factors[0] / label.prefix.decimal.factor in (10, Fraction(1, 10))


def _likely_unit(label: Label, origin: Origin | None = None) -> Unit:
    is_size = not label.is_rate and not (origin and origin.unit is BIT)
    return BYTE if label.has_bare_b and is_size else label.unit


def _base_fit(label: Label, verdict: Verdict, unit: Unit) -> Fit:
    prefix = label.prefix.binary if verdict is Verdict.BINARY else label.prefix.decimal
    return Fit(verdict, Closeness.EXACT, prefix.factor, unit)


def _weigh_known(label: Label, factors: Sequence[Fraction], origin: Origin) -> Fit | None:
    parts = [powers for factor in factors if (powers := as_powers(factor))]
    binary = -sum(part.binary for part in parts)
    decimal = -sum(part.decimal for part in parts)
    eights = sum(part.eights for part in parts)
    unit = origin.unit
    if unit and eights:
        unit = {(BYTE, 1): BIT, (BIT, -1): BYTE}.get((unit, eights))
    real = Fraction(1024) ** binary * Fraction(1000) ** decimal
    real *= (1024 if binary or label.prefix.is_binary else 1000) ** origin.power

    if origin.power + binary + decimal != label.prefix.power:
        # A 1000 in a rate may convert the time.
        # Beside enough 1024s, it may be a number of runs.
        if decimal and (label.is_rate or origin.power + binary == label.prefix.power):
            return _weigh_unknown(label, factors, mixed=True)
        return Fit(Verdict.WRONG, Closeness.FAR, real, unit or label.unit)
    # In a size, an 8 is as likely a number of copies as the bits of a byte.
    if (
        eights
        and origin.unit
        and (not unit or (label.unit is BYTE and unit is BIT and not label.is_rate))
    ):
        return _weigh_unknown(label, factors, mixed=True)
    if unit and unit is not label.unit and not label.has_bare_b:
        return Fit(
            Verdict.BIT_BYTE, Closeness.EXACT, real * unit.size / label.unit.size, label.unit
        )
    unit = unit or (label.unit if eights else _likely_unit(label))
    if binary > 0 and decimal > 0:
        return Fit(Verdict.HYBRID, Closeness.EXACT_HYBRID, real, unit)
    if binary and decimal:
        return _base_fit(label, Verdict.BINARY if binary > 0 else Verdict.DECIMAL, unit)
    if binary or decimal:
        return _base_fit(label, Verdict.BINARY if binary else Verdict.DECIMAL, unit)
    return None


def _weigh_unknown(label: Label, factors: Sequence[Fraction], mixed: bool) -> Fit | None:
    """The last conversions decide: what came before only made the number that they convert."""
    binary = decimal = raised = 0
    unit = _likely_unit(label)
    for factor in factors:
        powers = as_powers(factor)
        if powers is None:
            # A fraction such as 1.048576 may itself change the base.
            if factor.denominator != 1 and factor.numerator != 1 and (binary or decimal):
                return None
            continue
        if powers.eights > 0:
            unit = label.unit
        if factor < 1:
            binary, decimal, raised = binary - powers.binary, decimal - powers.decimal, 0
        elif binary or decimal:
            binary -= powers.binary
            decimal -= powers.decimal if decimal or not label.is_rate else 0
        elif not powers.decimal and not powers.eights:
            raised += powers.binary

    power = label.prefix.power
    if min(binary, decimal) < 0 or binary + decimal > power:
        return None
    if binary and decimal:
        if binary + decimal < power:
            return None
        return Fit(
            Verdict.HYBRID, Closeness.EXACT_HYBRID, 1024**binary * Fraction(1000) ** decimal, unit
        )
    if binary:
        return _base_fit(label, Verdict.BINARY, unit)
    if decimal:
        is_settled = decimal == power or not (mixed or label.is_rate)
        return _base_fit(label, Verdict.DECIMAL, unit) if is_settled else None
    if raised and not mixed and all(map(as_powers, factors)):
        # Nothing counts exbibytes, so a number raised this far has been turned into bytes.
        if raised == power and raised + power > _PETA:
            return Fit(Verdict.WRONG, Closeness.FAR, Fraction(1), unit)
        if raised < power or raised == 1:
            return _base_fit(label, Verdict.BINARY, unit)
    return None


def fit_factor(label: Label, factor: Fraction) -> Fit | None:
    """Judge `label` on a number that the program goes on to multiply by `factor`."""
    powers, power = as_powers(factor), label.prefix.power
    if not powers or not power or not label.is_data or not is_prefix_factor(factor):
        return None
    unit = label.unit if powers.eights else _likely_unit(label)
    steps = powers.binary + powers.decimal
    if steps > power:
        is_plain = not (powers.eights or powers.decimal or label.is_rate)
        return Fit(Verdict.WRONG, Closeness.FAR, factor, unit) if is_plain else None
    if powers.binary and powers.decimal:
        is_hybrid = steps == power and not powers.eights
        return Fit(Verdict.HYBRID, Closeness.EXACT_HYBRID, factor, unit) if is_hybrid else None
    if powers.binary:
        return _base_fit(label, Verdict.BINARY, unit)
    return _base_fit(label, Verdict.DECIMAL, unit) if steps == power else None
