"""Compares two amounts that a text sets equal."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.prose.amounts import SizeInText
from kibilint.units.catalog import INFORMATION_SCIENCE
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure, last_digit, write_as_power, write_exactly
from kibilint.units.prefixes import NO_PREFIX, Prefix
from kibilint.units.verdicts import (
    ELEMENT_SIZES,
    Closeness,
    Fit,
    Verdict,
    fit_number,
    is_within_drift,
)

# Diskette sizes in KiB. Their "1.44 MB" is a hybrid, so "1440 KB" beside it is not decimal.
_DISKETTES = (1440, 2880)
# How far apart the sides of an equation may be: always, and if the last is a rounded whole number.
_FINEST = Fraction(1, 100)
_ROUNDED = Fraction(1, 8)


@dataclass(frozen=True)
class Comparison:
    """How `subject` fits, if `reference` is read with `reference_prefix`."""

    subject: SizeInText
    reference: SizeInText
    reference_prefix: Prefix
    fit: Fit

    def links(self, strength: Strength, group: Hashable) -> Iterator[Link]:
        """A link for the subject, and one for the reference if the fit shows its base too."""
        subject, reference = self.subject, self.reference
        label, count = reference.occurrence.label, reference.figure.value
        assert count is not None
        amount = count * self.reference_prefix.factor
        note = f"{write_as_power(amount)} {label.unit.symbol if label else ''}".strip()
        steps = reference.step(reference.start, reference.end, note)
        fit = replace(self.fit, amount=self.fit.amount / subject.times)
        value = Restated(fit, is_of_number=subject.occurrence.figure is not None)
        if not (label and self._shows_both_bases()):
            yield Link(subject.occurrence, value, strength, steps)
            return
        yield Link(subject.occurrence, value, strength, steps, group=group)
        verdict = Verdict.BINARY if self.reference_prefix.is_binary else Verdict.DECIMAL
        # The `Mb` of "1 GB is 8000 Mb" fitted as bits. Only two bare b's leave the unit open.
        own = subject.occurrence.label
        is_open = label.has_bare_b and not label.is_rate and own is not None and own.has_bare_b
        unit = fit.unit if is_open else label.unit
        steps = subject.step(subject.start, subject.end, f"{write_exactly(amount)} {unit.symbol}")
        value = Restated(Fit(verdict, fit.closeness, amount / reference.times, unit))
        yield Link(reference.occurrence, value, strength, steps, group=group)

    def _shows_both_bases(self) -> bool:
        reference = self.reference
        if not (self.fit.proves_base and reference.is_prefixed and reference.occurrence.figure):
            return False
        return reference.figure.value not in _DISKETTES or self.reference_prefix.is_binary


def compare(first: SizeInText, second: SizeInText) -> Comparison | None:
    """Fit the amount with the larger unit to the other. None if they cannot be compared."""
    subject, reference = sorted((first, second), key=_rank, reverse=True)
    label, other = subject.occurrence.label, reference.occurrence.label
    value = reference.figure.value
    if label is None or not value or not subject.figure.value:
        return None
    if label.unit.dimension not in INFORMATION_SCIENCE:
        return None
    if other is None:
        fit = _fit_bare(label, subject.figure, value)
        return Comparison(subject, reference, NO_PREFIX, fit) if fit else None
    if not _are_comparable(label, other) or (
        label.prefix.power == other.prefix.power
        and label.unit is other.unit
        and value == subject.figure.value
    ):
        return None
    # "12 GB is 96 Gb" is right on either base.
    if label.prefix is other.prefix and (
        subject.figure.value * label.unit.size == value * other.unit.size
    ):
        return None
    # In `1 Gb = 1024 Mb`, both b's are bits or both are bytes.
    counted = None if label.has_bare_b and other.has_bare_b else other.unit
    readings = [other.prefix]
    if other.prefix.power and not other.prefix.is_binary:
        readings.append(other.prefix.binary)
    comparisons = [
        Comparison(subject, reference, prefix, fit)
        for prefix in readings
        if (fit := fit_number(label, subject.figure, value * prefix.factor, counted))
    ]
    if len(comparisons) > 1 and not label.prefix.is_binary:
        comparisons = [_on_one_base(comparison) for comparison in comparisons]
    return min(comparisons, key=lambda comparison: comparison.fit.closeness, default=None)


def _rank(amount: SizeInText) -> tuple[bool, int, bool, bool]:
    """The subject is the coarser side: the larger prefix, else SI, else the one with decimals."""
    label = amount.occurrence.label
    if label is None:
        return False, 0, False, False
    has_decimals = amount.figure.precision < 1
    return True, label.prefix.power, not label.prefix.is_binary, has_decimals


def _are_comparable(label: Label, other: Label) -> bool:
    is_same = label.prefix is other.prefix and label.unit is other.unit
    is_same_kind = label.unit.dimension == other.unit.dimension and label.period == other.period
    return is_same_kind and not is_same


def _on_one_base(comparison: Comparison) -> Comparison:
    """In "2 GB (2100 MB)", GB is not binary while MB is decimal, unless the fit is exact."""
    fit = comparison.fit
    is_split = (fit.verdict is Verdict.BINARY) != comparison.reference_prefix.is_binary
    if fit.proves_base and is_split and fit.closeness is not Closeness.EXACT:
        return replace(comparison, fit=replace(fit, verdict=None, closeness=Closeness.NEAR))
    return comparison


def _fit_bare(label: Label, figure: Figure, number: Fraction) -> Fit | None:
    """A bare number may count bytes, or KiB, or anything, so it seldom proves more than a base."""
    assert figure.value
    # `0xfffff (1 MB)` gives the last address of that size.
    if number + 1 == figure.value * label.prefix.binary.factor and number > 1000:
        number += 1
    fit = fit_number(label, figure, number, None)
    if fit and fit.closeness <= Closeness.ROUNDED:
        return fit if fit.closeness is not Closeness.EXACT_HYBRID else None
    for power in range(1, label.prefix.power):
        scaled = fit_number(label, figure, number * 1024**power, None)
        if scaled and scaled.verdict is Verdict.BINARY and scaled.closeness is Closeness.EXACT:
            return scaled
    return fit if _is_count_of_bytes(label, figure.value, number) else None


def _is_count_of_bytes(label: Label, claimed: Fraction, number: Fraction) -> bool:
    """104857600 is a whole number of MiB, so it counts bytes, unless it counts array elements."""
    ratio = claimed * label.prefix.binary.factor / number
    is_whole = label.prefix.power > 1 and number % (label.prefix.binary.factor / 2) == 0
    return is_whole and is_within_drift(ratio) and ratio not in ELEMENT_SIZES


def to_the_last_digit(comparison: Comparison) -> Comparison:
    """`1 MB = 1500 kB` is wrong, although 1.5 is near enough to 1 in a gloss."""
    subject, reference, fit = comparison.subject, comparison.reference, comparison.fit
    given, result = subject.figure, reference.figure
    is_inexact = fit.closeness in (Closeness.ROUNDED, Closeness.NEAR)
    if not is_inexact or given.is_hedged or result.is_hedged or not reference.occurrence.label:
        return comparison
    label, other = subject.occurrence.label, reference.occurrence.label
    assert label and given.value and result.value
    if given.precision < 1 or (label.is_rate and label.unit is not other.unit):
        return comparison
    # In "1 MB = 1500 kB" the 1 is exact. In "1100 kB = 1 MB" it may have been rounded.
    if subject.start < reference.start:
        tolerance = max(last_digit(result) / result.value, _FINEST)
    else:
        tolerance = _ROUNDED
    sizes = {label.prefix.factor, label.prefix.binary.factor} if label.prefix.power else set()
    readings = {Fraction(1), other.prefix.binary.factor / comparison.reference_prefix.factor}
    readings.add(other.prefix.factor / comparison.reference_prefix.factor)
    ratios = [fit.amount * each / (given.value * size) for size in sizes for each in readings]
    if not ratios or any(abs(ratio - 1) <= tolerance for ratio in ratios):
        return comparison
    return replace(comparison, fit=replace(fit, verdict=Verdict.WRONG, closeness=Closeness.FAR))


def may_be_misread(comparison: Comparison) -> bool:
    """Whether the two sides may differ only because one does not mean what it seems to."""
    if _may_be_billions(comparison.reference) or _may_be_a_flat_power(comparison):
        return True
    return _fits_as_read_elsewhere(comparison)


def _may_be_a_flat_power(comparison: Comparison) -> bool:
    """Copied from a web page, 2³⁰ becomes 230 and 10⁹ becomes 109."""
    subject, reference = comparison.subject.occurrence, comparison.reference.occurrence
    assert subject.label
    steps = subject.label.prefix.power - (reference.label.prefix.power if reference.label else 0)
    return steps > 0 and comparison.reference.figure.text in (f"2{10 * steps}", f"10{3 * steps}")


def _may_be_billions(amount: SizeInText) -> bool:
    """As in "a 14 GB model (7B)"."""
    occurrence = amount.occurrence
    is_small = bool(occurrence.figure and (occurrence.figure.value or 0) < 1000)
    return is_small and occurrence.label is not None and occurrence.label.text == "B"


def _fits_as_read_elsewhere(comparison: Comparison) -> bool:
    """Whether the sides agree if `1,024` is read as 1.024, as in another language."""
    for changed, kept in (
        (comparison.subject, comparison.reference),
        (comparison.reference, comparison.subject),
    ):
        figure = changed.figure
        if figure.other_value is not None:
            reread = Figure(figure.text, figure.other_value, Fraction(1, 1000))
            other = compare(
                replace(changed, occurrence=replace(changed.occurrence, figure=reread)), kept
            )
            if other and other.fit.closeness is Closeness.EXACT:
                return True
    return False
