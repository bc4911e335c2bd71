"""Searches in lists and strings that several packages need."""

from collections.abc import Iterable


def common_prefix_length(first: Iterable[str], second: Iterable[str]) -> int:
    """How many characters, or how many lines, both start with."""
    count = 0
    for one, other in zip(first, second, strict=False):
        if one != other:
            break
        count += 1
    return count
