"""Makes the `Quantity` that rules see, from a unit and the ruling on it."""

from collections.abc import Hashable

from kibilint.evidence.judge import Ruling
from kibilint.model.quantity import Quantity, Role, Span
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.units.numbers import Figure
from kibilint.units.verdicts import Verdict


def quantity_of(
    source: str, scan: Scan, unit: Occurrence, ruling: Ruling | None, group: Hashable | None
) -> Quantity | None:
    """None for a unit that no rule may see."""
    passage, label = scan.passage, unit.label
    proof = ruling.proof if ruling else None
    role = Role.MESSAGE if ruling and ruling.link.is_shown else passage.role
    if label is None or unit.is_value or unit.is_mention or (ruling and ruling.link.is_hearsay):
        return None
    if unit.is_tentative and proof is None:
        return None
    # A program may spell its units as it likes, but not give them the wrong factor.
    if role is Role.VALUE and not (proof and proof.verdict is Verdict.WRONG):
        return None
    span = passage.locate(unit.start, unit.end)
    # A label that markup or a line break runs through has no span of its own.
    if span is None or source[span.start : span.end] != scan.text[unit.start : unit.end]:
        return None
    is_running_text = passage.role not in (Role.VALUE, Role.NAME)
    return Quantity(
        label,
        span,
        role,
        scan.language,
        (ruling.link.number if ruling else None) or unit.figure,
        passage.locate(unit.figure_start, unit.figure_end) if unit.is_counted else None,
        _range_start(scan, unit),
        has_field=unit.has_field,
        touches_figure=unit.is_counted and unit.figure_end == unit.start,
        proof=proof,
        subject=subject_of(scan, unit) if label.is_data and is_running_text else None,
        sentence=scan.text[slice(*scan.sentence(unit))].strip() if is_running_text else "",
        in_python=passage.in_python,
        is_quoted=unit.is_quoted,
        is_fixable=passage.is_fixable and role not in (Role.VALUE, Role.NAME),
        group=group,
    )


def _range_start(scan: Scan, unit: Occurrence) -> tuple[Figure, Span] | None:
    low = unit.range_start
    if low and low.figure and (span := scan.passage.locate(low.figure_start, low.figure_end)):
        return low.figure, span
    return None
