"""The links for durations that several providers share, whatever the text's language."""

from collections.abc import Iterator
from fractions import Fraction

from kibilint.analysis import naming
from kibilint.analysis.dimensions import TIME, Dimension
from kibilint.analysis.values import Constant
from kibilint.evidence.link import Amount, Link, Restated, Strength
from kibilint.evidence.providers import File
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.labels import Label
from kibilint.units.verdicts import wrong_fit

# 1000 and 24 count all sorts of things.
_CLOCK_FACTORS = frozenset((60, 3600, 86400))


def constant_links(
    file: File,
    scan: Scan,
    unit: Occurrence,
    name: str,
    value: Constant,
    step: Step,
    known: Label | None = None,
) -> Iterator[Link]:
    """For a comment that is only a duration. `known` is the value's unit, if no name need tell."""
    counted = known or TIME.unit_named(name)
    is_product = len(value.factors) > 1 and not _CLOCK_FACTORS.isdisjoint(value.factors)
    # `max_frames = 30 * 60  # 1 minute` counts frames.
    if counted or (is_product and not naming.has_word(name, "not_time")):
        amount = Amount(TIME, value.number, counted)
        yield Link(file.add_occurrence(scan, unit), amount, Strength.STATED, (*value.steps, step))


def other_unit_link(
    unit: Occurrence, size: Fraction, *steps: Step, dimension: Dimension = TIME
) -> Link:
    """`unit` is wrong: the steps show that the number counts one of this size."""
    value = Restated(wrong_fit(size, dimension.base), is_of_number=False)
    return Link(unit, value, Strength.STATED, steps)
