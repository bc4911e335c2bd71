"""The other sizes in a unit's sentence, which a reader takes to be on the same base."""

import re
from collections.abc import Hashable

from kibilint.model.quantity import Subject
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.units.catalog import BYTE

_OPERATOR = re.compile(r"\s[-+*×/=]\s*\Z")
# Only this many units on each side are looked at, which keeps a long list from costing much.
_MOST_NEIGHBOURS = 6


def kind_of(unit: Occurrence) -> Hashable:
    """The same for `KB`, `kb` and `kilobytes`."""
    label = unit.label
    assert label
    return label.prefix, BYTE if label.has_bare_b else label.unit, label.period


def peers_of(scan: Scan, unit: Occurrence) -> list[Occurrence]:
    """The other uses of a unit in its sentence, for the same kind of thing."""
    if len(scan.units) < 2 or not (unit.label and unit.label.is_data and unit.label.stem):
        return []
    start, end = scan.sentence(unit)
    return [
        other
        for other in scan.around(unit, _MOST_NEIGHBOURS)
        if other is not unit and start <= other.start < end
        if other.figure and not (other.is_value or other.is_mention or other.is_tentative)
        if kind_of(other) == kind_of(unit) and not _differ(scan, unit, other)
    ]


def are_joined(scan: Scan, one: Occurrence, other: Occurrence) -> bool:
    """Whether two sizes are the ends of a range, or terms of one calculation."""
    first, second = sorted((one, other), key=lambda unit: unit.start)
    between = scan.text[first.end : second.figure_start]
    return between.strip() in ("to", "-", "–") or bool(_OPERATOR.search(between))


def _differ(scan: Scan, first: Occurrence, second: Occurrence) -> bool:
    """As "300 MB of RAM and 20 MB on disk" do."""
    subjects = {scan.once(subject_of, first), scan.once(subject_of, second)}
    return len(subjects) > 1 and not subjects.isdisjoint((Subject.DISK, Subject.BITS))
