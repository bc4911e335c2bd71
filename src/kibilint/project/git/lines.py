"""Tells whether a finding is on a changed line. Git is asked only once there is a finding."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from kibilint.common import limits
from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError, NotTextError
from kibilint.common.sequences import common_prefix_length
from kibilint.files import encoding
from kibilint.model.finding import Finding, Range
from kibilint.project.git import objects
from kibilint.project.git.command import GitError
from kibilint.project.git.renames import old_blob_of

_MAX_COPIES = 32  # a line with no more copies than this is rare, and none is paired with more
_MAX_DEPTH = 8  # of gaps within gaps; whatever is unmatched by then counts as changed


class OldVersion(NamedTuple):
    """Where to find what a file held before. With no `commit`, the file is new as a whole."""

    root: str = ""
    commit: str = ""
    name: str = ""
    blob: str | None = None  # None if the file is new, or was renamed and changed

    def read(self) -> bytes | None:
        """None if the file is new."""
        if not self.commit:
            return None
        blob = self.blob or old_blob_of(self.root, self.commit, self.name)
        if blob is None:
            return None
        sizes = objects.blob_sizes(self.root, [blob])
        if sizes[blob] > limits.NOTEBOOK_BYTES:
            return None
        return dict(objects.read_blobs(self.root, sizes))[blob]


class ChangedLines:
    """`source` is the file before any fix, so that a fix never makes a line count as changed.

    `old` is None if the file has not changed. `lines_of` gives the same for another file.
    """

    def __init__(
        self,
        old: OldVersion | None,
        source: encoding.Source,
        file_type: str,
        lines_of: "Callable[[str], ChangedLines]",
    ) -> None:
        self._lines_of = lines_of
        self._old = old
        self._source = source
        self._file_type = file_type

    def touches(self, finding: Finding) -> bool:
        """Whether the finding's unit or a step of its proof is on a changed line, in any file."""
        return self._includes(finding.range) or any(
            (self._lines_of(note.path) if note.path else self)._includes(note.range)
            for note in finding.evidence
        )

    def _includes(self, where: Range) -> bool:
        numbers = self._numbers
        return numbers is None or not numbers.isdisjoint(range(where.line, where.end_line + 1))

    @cached_property
    def _numbers(self) -> set[int] | None:
        """None if the file is new as a whole."""
        if self._old is None:
            return set()
        try:
            data = self._old.read()
        except GitError as error:
            advice = objects.how_to_fetch(self._old.commit)
            raise FileError(f"--since cannot read its old version: {error}; {advice}") from None
        if data is None:
            return None
        try:
            old_text = self._decode(data)
        except (NotTextError, UnicodeError):
            return None
        return changed_lines(_lines_of(old_text), _lines_of(self._source.text))

    def _decode(self, data: bytes) -> str:
        old = encoding.decode(data, self._file_type)
        is_unicode = old.encoding.startswith("utf") and not old.note
        if is_unicode or encoding.is_wide(self._source.encoding):
            return old.text
        # A code page is guessed, and the guess must be the same for both versions.
        return data.removeprefix(old.mark).decode(self._source.encoding, "surrogateescape")


def _lines_of(text: str) -> list[str]:
    return encoding.with_line_feeds(text).split("\n")


class _Match(NamedTuple):
    old: int
    new: int
    previous: "_Match | None"


def changed_lines(old: Sequence[str], new: Sequence[str]) -> set[int]:
    """The numbers of the lines of `new` that are not kept from `old`, counted from 1.

    The unchanged lines are the longest series that both versions have in the same order. Pairing
    each blank line with every other would take quadratic time, as it does in `difflib`. So rare
    lines are matched first, and then each gap between them, where other lines have become rare too.
    """
    kept = set(_kept(old, new, start=1, depth=_MAX_DEPTH))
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
    rare = [(index, line) for index, line in shared if len(places[line]) <= _MAX_COPIES]
    # Rare lines lead only if there are enough. If one heading moves past 1,000 equal rows, it is
    # the heading that has changed, not the rows.
    if len(rare) * _MAX_COPIES >= len(shared):
        yield from ((places[line], index) for index, line in rare)
        return
    # In a repetitive text, the hundredth copy of a line comes from about the hundredth.
    seen: Counter[str] = Counter()
    for index, line in shared:
        first = max(0, min(seen[line] - _MAX_COPIES // 2, len(places[line]) - _MAX_COPIES))
        yield places[line][first : first + _MAX_COPIES], index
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
