"""Searches in lists and strings that several packages need."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

_Item = TypeVar("_Item", bound=Hashable)


def common_prefix_length(first: Iterable[str], second: Iterable[str]) -> int:
    """How many characters, or how many lines, both start with."""
    count = 0
    for one, other in zip(first, second, strict=False):
        if one != other:
            break
        count += 1
    return count


def is_inside(spans: Sequence[tuple[int, int]], offset: int) -> bool:
    """Whether one of some sorted, separate spans starts before an offset and ends after it."""
    index = bisect_left(spans, (offset, 0)) - 1
    return index >= 0 and offset < spans[index][1]


def components(memberships: Mapping[_Item, Collection[Hashable]]) -> dict[_Item, int]:
    """A number for each item that is in a set. Sets that share an item count as one."""
    members: dict[Hashable, list[_Item]] = defaultdict(list)
    for item, sets in memberships.items():
        for each in sets:
            members[each].append(item)
    numbers: dict[_Item, int] = {}
    for number, first in enumerate(memberships):
        pending = [first] if memberships[first] else []
        while pending:
            item = pending.pop()
            if item not in numbers:
                numbers[item] = number
                for each in memberships[item]:
                    pending += members.pop(each, ())
    return numbers
