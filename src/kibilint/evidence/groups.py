"""Joins the groups of units that are fixed together, where they overlap."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping

from kibilint.readers.prose.passage import Occurrence


def merge_groups(memberships: Mapping[Occurrence, Collection[Hashable]]) -> dict[Occurrence, int]:
    """Give one number to all the units that shared groups connect."""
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
