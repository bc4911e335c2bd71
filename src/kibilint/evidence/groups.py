"""Finds the units that must be fixed together, so that no text is left half fixed."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from kibilint.common.sequences import components
from kibilint.evidence.providers import File
from kibilint.model.quantity import Subject
from kibilint.readers.prose.passage import Occurrence, kind_of
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.readers.text_kinds import Prose

Membership = tuple[Occurrence, Hashable]

# Only this many units on each side are looked at, which keeps a long list from costing much.
_MAX_NEIGHBOURS = 6


def groups_in(file: File) -> dict[Occurrence, int]:
    """The number of each unit's group. Groups that share a unit are one."""
    memberships: dict[Occurrence, list[Hashable]] = defaultdict(list)
    for unit, ruling in file.rulings.items():
        memberships[unit] += ruling.groups
    for find in (_repeated_sizes, _guesses, _variables):
        for unit, group in find(file):
            memberships[unit].append(group)
    return components(memberships)


def _repeated_sizes(file: File) -> Iterator[Membership]:
    """One size, several times in a comment or a paragraph."""
    for text in file.reading.texts:
        place = text if isinstance(text, Prose) else text.whole
        for unit in text.sizes:
            assert unit.figure
            yield unit, (place, unit.figure.value, kind_of(unit))


def _guesses(file: File) -> Iterator[Membership]:
    """The sizes in one sentence that have no proof, and so share a guessed base."""
    for text in file.reading.texts:
        for unit in text.units if len(text.units) > 1 else ():
            for peer in peers_of(text.scan, unit) if unit not in file.rulings else ():
                if peer not in file.rulings:
                    yield unit, frozenset((unit, peer))


def _variables(file: File) -> Iterator[Membership]:
    if file.reading.program and len(file.rulings) > 1:
        from kibilint.evidence.python.echoes import printed_variables

        yield from printed_variables(file)


def peers_of(scan: Scan, unit: Occurrence) -> list[Occurrence]:
    """The other uses of a unit in its sentence, for the same kind of thing."""
    if len(scan.units) < 2 or not (unit.label and unit.label.is_data and unit.label.stem):
        return []
    start, end = scan.sentence(unit)
    return [
        other
        for other in scan.around(unit, _MAX_NEIGHBOURS)
        if other is not unit and start <= other.start < end
        if other.figure and not (other.is_value or other.is_mention or other.is_tentative)
        if kind_of(other) == kind_of(unit) and not _differ(scan, unit, other)
    ]


def _differ(scan: Scan, first: Occurrence, second: Occurrence) -> bool:
    """As "300 MB of RAM and 20 MB on disk" do."""
    subjects = {scan.once(subject_of, first), scan.once(subject_of, second)}
    return len(subjects) > 1 and not subjects.isdisjoint((Subject.DISK, Subject.BITS))
