"""Finds the units that must be fixed together, so that no text is left half fixed."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping

from kibilint.evidence.providers import File
from kibilint.evidence.sentences import kind_of, peers_of
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.texts import Prose

Membership = tuple[Occurrence, Hashable]


def groups_in(file: File) -> dict[Occurrence, int]:
    """The number of each unit's group. Groups that share a unit are one."""
    memberships: dict[Occurrence, list[Hashable]] = defaultdict(list)
    for unit, ruling in file.rulings.items():
        memberships[unit] += ruling.groups
    for unit, group in (*_repeated_sizes(file), *_guesses(file), *_variables(file)):
        memberships[unit].append(group)
    return _merged(memberships)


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
