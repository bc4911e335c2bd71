"""Searches in lists and strings that several packages need."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence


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
