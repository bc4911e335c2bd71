"""Finds the units that must be fixed together, so that no text is left half fixed."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from itertools import pairwise

from kibilint.evidence.providers import File
from kibilint.model.quantity import Subject
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.readers.text_kinds import Prose
from kibilint.units.catalog import BYTE
from kibilint.units.labels import Flaw

Membership = tuple[Occurrence, Hashable]

# Sizes this many characters apart are on one screen of a diff.
_IN_SIGHT = 400
_OPERATOR = re.compile(r"\s[-+*×/=]\s*\Z")
# Only this many units on each side are looked at, which keeps a long list from costing much.
_MAX_NEIGHBOURS = 6


def groups_in(file: File) -> dict[Occurrence, int]:
    """The number of each unit's group. Groups that share a unit are one."""
    memberships: dict[Occurrence, list[Hashable]] = defaultdict(list)
    for unit, ruling in file.rulings.items():
        memberships[unit] += ruling.groups
    for find in (_repeated_sizes, _repeated_in_code, _guesses, _variables):
        for unit, group in find(file):
            memberships[unit].append(group)
    return _merged(memberships)


def _repeated_sizes(file: File) -> Iterator[Membership]:
    """One size, several times in a comment or a paragraph."""
    for text in file.reading.texts:
        place = text if isinstance(text, Prose) else text.whole
        for unit in text.sizes:
            assert unit.figure
            yield unit, (place, unit.figure.value, kind_of(unit))


def _repeated_in_code(file: File) -> Iterator[Membership]:
    """A `100KB+` in a comment, and the `100KB` in a comment or a message a few lines away."""
    places = []
    for text in file.reading.texts:
        for unit in () if isinstance(text, Prose) else text.sizes:
            assert unit.label and unit.figure
            span = text.scan.passage.locate(unit.start, unit.end)
            if span and unit.label.flaw is Flaw.CAPITAL_K:
                places.append((unit.figure.value, span.start, unit))
    places.sort(key=lambda place: place[:2])
    for (size, start, unit), (next_size, next_start, following) in pairwise(places):
        is_guess = unit not in file.rulings or following not in file.rulings
        is_rough = any(each.figure and each.figure.is_hedged for each in (unit, following))
        if size == next_size and next_start - start <= _IN_SIGHT and is_guess and is_rough:
            pair = frozenset((unit, following))
            yield from ((unit, pair), (following, pair))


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


def _merged(memberships: Mapping[Occurrence, Collection[Hashable]]) -> dict[Occurrence, int]:
    members: dict[Hashable, list[Occurrence]] = defaultdict(list)
    for unit, groups in memberships.items():
        for group in groups:
            members[group].append(unit)
    numbers: dict[Occurrence, int] = {}
    for number, first in enumerate(memberships):
        pending = [first] if memberships[first] else []
        while pending:
            unit = pending.pop()
            if unit not in numbers:
                numbers[unit] = number
                for group in memberships[unit]:
                    pending += members.pop(group, ())
    return numbers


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
        for other in scan.around(unit, _MAX_NEIGHBOURS)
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
