"""Weighs two amounts that a text sets equal."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction

from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.units.catalog import INFORMATION_SCIENCE
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure, write_as_power, write_exactly
from kibilint.units.prefixes import NO_PREFIX, Prefix
from kibilint.units.verdicts import Closeness, Fit, Verdict, fit_number

# Diskette sizes in KiB. Their "1.44 MB" is a hybrid, so "1440 KB" beside it is not decimal.
_DISKETTES = (1440, 2880)
_ONE = Figure("1", Fraction(1))


class Relation(IntEnum):
    """How firmly the text sets two amounts equal."""

    LOOSE = 1  # they may be equal: only an exact fit counts
    GLOSS = 2  # one explains the other
    EQUATION = 3  # they are said to be equal


@dataclass
class Amount:
    """A term of a text, with the factors that stand before or after it."""

    occurrence: Occurrence
    start: int
    end: int
    step: Callable[[int, int, str], tuple[Step, ...]]
    times: Fraction = Fraction(1)

    @property
    def figure(self) -> Figure:
        figure = self.occurrence.figure or _ONE
        if self.times == 1 or figure.value is None:
            return figure
        return replace(figure, value=figure.value * self.times, other_value=None)

    @property
    def is_prefixed(self) -> bool:
        return bool(self.occurrence.label and self.occurrence.label.prefix is not NO_PREFIX)


@dataclass(frozen=True)
class Outcome:
    """The verdict on `subject`, if `reference` is read with `reference_prefix`."""

    subject: Amount
    reference: Amount
    reference_prefix: Prefix
    fit: Fit

    def record(self) -> None:
        """Give both sides their proof."""
        subject, reference = self.subject, self.reference
        label, value = reference.occurrence.label, reference.figure.value
        assert value is not None
        amount = value * self.reference_prefix.factor
        note = f"{write_as_power(amount)} {label.unit.symbol if label else ''}".strip()
        steps = reference.step(reference.start, reference.end, note)
        fit = replace(self.fit, amount=self.fit.amount / subject.times)
        subject.occurrence.prove(fit, steps, is_of_figure=subject.occurrence.figure is not None)
        if not (label and label.prefix.power and fit.proves_base and reference.occurrence.figure):
            return
        if value in _DISKETTES and not self.reference_prefix.is_binary:
            return
        verdict = Verdict.BINARY if self.reference_prefix.is_binary else Verdict.DECIMAL
        unit = fit.unit if label.has_bare_b and not label.is_rate else label.unit
        steps = subject.step(subject.start, subject.end, f"{write_exactly(amount)} {unit.symbol}")
        own = Fit(verdict, fit.closeness, amount / reference.times, unit)
        reference.occurrence.prove(own, steps, is_of_figure=True)
        group = subject.occurrence.group or reference.occurrence.group or object()
        subject.occurrence.group = reference.occurrence.group = group


def compare(first: Amount, second: Amount) -> Outcome | None:
    """Weigh the amount with the larger unit against the other. None if they cannot be compared."""
    subject, reference = sorted((first, second), key=_rank, reverse=True)
    label, other = subject.occurrence.label, reference.occurrence.label
    value = reference.figure.value
    if label is None or not value or not subject.figure.value:
        return None
    if label.unit.dimension not in INFORMATION_SCIENCE:
        return None
    if other is None:
        fit = _weigh_bare(label, subject.figure, value)
        return Outcome(subject, reference, NO_PREFIX, fit) if fit else None
    if not _are_comparable(label, other) or (
        label.prefix.power == other.prefix.power
        and label.unit is other.unit
        and value == subject.figure.value
    ):
        return None
    # Two bare b's are the same unit, whichever that is.
    counted = None if label.has_bare_b and other.has_bare_b else other.unit
    readings = [other.prefix]
    if other.prefix.power and not other.prefix.is_binary:
        readings.append(other.prefix.binary)
    outcomes = [
        Outcome(subject, reference, prefix, fit)
        for prefix in readings
        if (fit := fit_number(label, subject.figure, value * prefix.factor, counted))
    ]
    if len(outcomes) > 1 and not label.prefix.is_binary:
        outcomes = [_on_one_base(outcome) for outcome in outcomes]
    return min(outcomes, key=lambda outcome: outcome.fit.closeness, default=None)


def _rank(amount: Amount) -> tuple[bool, int, bool, bool]:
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


def _on_one_base(outcome: Outcome) -> Outcome:
    """Two SI labels in one breath share a base, unless an exact fit says otherwise."""
    fit = outcome.fit
    is_split = (fit.verdict is Verdict.BINARY) != outcome.reference_prefix.is_binary
    if fit.proves_base and is_split and fit.closeness is not Closeness.EXACT:
        return replace(outcome, fit=replace(fit, verdict=None, closeness=Closeness.NEAR))
    return outcome


def _weigh_bare(label: Label, figure: Figure, number: Fraction) -> Fit | None:
    """A bare number may count bytes, or KiB, or anything: it can prove a base and no more."""
    fit = fit_number(label, figure, number, None)
    if fit and fit.closeness <= Closeness.ROUNDED:
        return fit if fit.closeness is not Closeness.EXACT_HYBRID else None
    for power in range(1, label.prefix.power):
        fit = fit_number(label, figure, number * 1024**power, None)
        if fit and fit.verdict is Verdict.BINARY and fit.closeness is Closeness.EXACT:
            return fit
    return None


def holds(outcome: Outcome, relation: Relation, *, may_accuse: bool) -> bool:
    """Whether a relation this firm supports the outcome. `may_accuse` allows "wrong on either base"."""
    fit, label = outcome.fit, outcome.subject.occurrence.label
    assert label
    if fit.verdict is None:
        return False
    if relation is Relation.LOOSE:
        # "1000 bytes or 1 KiB" offers a choice, and the binary label was chosen with care.
        is_choice = fit.verdict is Verdict.DECIMAL and label.prefix.is_binary
        return fit.proves_base and fit.closeness is Closeness.EXACT and not is_choice
    if fit.proves_base:
        return True
    if not may_accuse or _may_be_billions(outcome.reference) or _fits_as_read_elsewhere(outcome):
        return False
    if (
        fit.closeness is Closeness.FAR
        and fit.verdict is Verdict.WRONG
        and relation is Relation.GLOSS
    ):
        # "2 GB (500 MB)" may be a maximum and a default; a count of bytes restates.
        return not outcome.reference.is_prefixed
    return True


def _may_be_billions(amount: Amount) -> bool:
    """As in "a 14 GB model (7B)"."""
    occurrence = amount.occurrence
    is_small = bool(occurrence.figure and (occurrence.figure.value or 0) < 1000)
    return is_small and occurrence.label is not None and occurrence.label.text == "B"


def _fits_as_read_elsewhere(outcome: Outcome) -> bool:
    """A writer who puts 1,024 for 1.024 has the wrong habit, not the wrong quantity."""
    for changed, kept in (
        (outcome.subject, outcome.reference),
        (outcome.reference, outcome.subject),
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
