"""Finds the lines of a text that are new or changed, in close to linear time.

The unchanged lines are the longest series that both versions have in the same order. Pairing each
blank line with every other would take quadratic time, as it does in `difflib`. So rare lines are
matched first, and then each gap between them, where the other lines have become rare too.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from kibilint.common.sequences import common_prefix_length

_RARE = 32  # a line is paired with at most this many of its copies
_DEPTH = 8  # of gaps within gaps; whatever is unmatched by then counts as changed


class _Match(NamedTuple):
    old: int
    new: int
    previous: "_Match | None"


def changed_lines(old: Sequence[str], new: Sequence[str]) -> set[int]:
    """The numbers of the lines of `new` that are not kept from `old`, counted from 1."""
    kept = set(_kept(old, new, start=1, depth=_DEPTH))
    return set(range(1, len(new) + 1)) - kept


def _kept(old: Sequence[str], new: Sequence[str], start: int, depth: int) -> Iterator[int]:
    """The numbers of the unchanged lines. `start` is that of the first line of `new`."""
    head = common_prefix_length(old, new)
    yield from range(start, start + head)
    old, new, start = old[head:], new[head:], start + head
    tail = common_prefix_length(reversed(old), reversed(new))
    old, new = old[: len(old) - tail], new[: len(new) - tail]
    yield from range(start + len(new), start + len(new) + tail)
    if not old or not new or not depth:
        return
    matches = _longest_series(_pairs(old, new))
    if not matches:
        return
    yield from (start + new_index for _, new_index in matches)
    bounds = [(-1, -1), *matches, (len(old), len(new))]
    for (old_before, new_before), (old_after, new_after) in pairwise(bounds):
        old_gap, new_gap = old[old_before + 1 : old_after], new[new_before + 1 : new_after]
        if old_gap and new_gap:
            yield from _kept(old_gap, new_gap, start + new_before + 1, depth - 1)


def _pairs(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[list[int], int]]:
    """The indexes in `old` that a line may have come from, and its index in `new`."""
    places = defaultdict(list)
    for index, line in enumerate(old):
        places[line].append(index)
    shared = [(index, line) for index, line in enumerate(new) if line in places]
    rare = [(index, line) for index, line in shared if len(places[line]) <= _RARE]
    # A few rare lines that were moved must not outweigh a long run of repeated ones.
    if len(rare) * _RARE >= len(shared):
        yield from ((places[line], index) for index, line in rare)
        return
    # In a repetitive text, the hundredth copy of a line comes from about the hundredth.
    seen: Counter[str] = Counter()
    for index, line in shared:
        first = max(0, min(seen[line] - _RARE // 2, len(places[line]) - _RARE))
        yield places[line][first : first + _RARE], index
        seen[line] += 1


def _longest_series(pairs: Iterable[tuple[list[int], int]]) -> list[tuple[int, int]]:
    """The most pairs of an old and a new index in which both rise (Hunt and Szymanski)."""
    # For each length, the series of that length which ends earliest in the old text.
    ends: list[int] = []
    series: list[_Match] = []
    for old_indexes, new_index in pairs:
        # Going backwards keeps one new line from being used twice in a series.
        for old_index in reversed(old_indexes):
            length = bisect_left(ends, old_index)
            if length < len(ends) and ends[length] == old_index:
                continue
            match = _Match(old_index, new_index, series[length - 1] if length else None)
            ends[length : length + 1] = [old_index]
            series[length : length + 1] = [match]
    found = []
    last = series[-1] if series else None
    while last:
        found.append((last.old, last.new))
        last = last.previous
    return found[::-1]
