"""Recognises a renamed file by its findings, so that its entries in a baseline follow it.

The old file must be gone, so a copy of a file that still exists is never taken for a rename.

`git/renames.py` cannot do this job. It compares contents, and a baseline holds neither those nor a
commit to read them from. A baseline also has to work without git.
"""

import posixpath
from collections import defaultdict, deque
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from kibilint.model.rule import Rule
from kibilint.project.baseline import Baseline, Entry, match

# Each file's entries, by its key in the baseline.
_Files = Mapping[str, Sequence[Entry]]


class _Likeness(NamedTuple):
    """How much a new file resembles an old one. A greater one is a better match."""

    findings: int  # that the old file's entries cover
    neighbours: int  # of those, how many have the same text above or below
    has_same_name: bool

    @property
    def is_enough(self) -> bool:
        """One short line, such as `# 4 KB`, may be in two unrelated files."""
        return self.findings > 1 or (
            self.findings == 1 and (self.neighbours > 0 or self.has_same_name)
        )


def find_renames(baseline: Baseline, found: _Files, rules: Mapping[str, Rule]) -> dict[str, str]:
    """The old key of each file in `found` that was renamed. No old file is given twice."""
    new = {key: entries for key, entries in found.items() if not baseline.entries.get(key)}
    wanted = {entry.context for entries in new.values() for entry in entries}
    old = {
        key: entries
        for key, entries in baseline.entries.items()
        if any(entry.context in wanted for entry in entries) and not baseline.has_file(key)
    }
    renames: dict[str, str] = {}
    # Unchanged files go first. That is quick, even if a folder of thousands has moved.
    for by_name in (True, False):
        renames |= _pair_unchanged(*_unpaired(new, old, renames), by_name=by_name)
    return renames | _pair_edited(*_unpaired(new, old, renames), rules)


def _unpaired(new: _Files, old: _Files, renames: Mapping[str, str]) -> tuple[_Files, _Files]:
    taken = set(renames.values())
    new_left = {key: new[key] for key in sorted(new) if key not in renames}
    old_left = {key: old[key] for key in sorted(old) if key not in taken}
    return new_left, old_left


def _pair_unchanged(new: _Files, old: _Files, *, by_name: bool) -> dict[str, str]:
    def identity(key: str, entries: Sequence[Entry]) -> Hashable:
        name = posixpath.basename(key) if by_name else ""
        return name, tuple(sorted(entries))

    waiting: dict[Hashable, deque[str]] = defaultdict(deque)
    for key, entries in old.items():
        waiting[identity(key, entries)].append(key)
    renames = {}
    for key, entries in new.items():
        if candidates := waiting.get(identity(key, entries)):
            renames[key] = candidates.popleft()
    return renames


def _pair_edited(new: _Files, old: _Files, rules: Mapping[str, Rule]) -> dict[str, str]:
    holders: dict[str, set[str]] = defaultdict(set)
    for key, entries in old.items():
        for entry in entries:
            holders[entry.context].add(key)
    likenesses = {}
    for new_key, entries in new.items():
        candidates = {key for entry in entries for key in holders[entry.context]}
        for old_key in sorted(candidates):
            has_same_name = posixpath.basename(new_key) == posixpath.basename(old_key)
            likenesses[new_key, old_key] = _likeness(entries, old[old_key], has_same_name, rules)
    renames: dict[str, str] = {}
    taken: set[str] = set()
    for new_key, old_key in sorted(likenesses, key=likenesses.__getitem__, reverse=True):
        is_free = new_key not in renames and old_key not in taken
        if is_free and likenesses[new_key, old_key].is_enough:
            renames[new_key] = old_key
            taken.add(old_key)
    return renames


def _likeness(
    found: Sequence[Entry], known: Sequence[Entry], has_same_name: bool, rules: Mapping[str, Rule]
) -> _Likeness:
    pairs = [(found[new], known[old]) for new, old in match(found, known, rules).items()]
    neighbours = sum(new.above == old.above or new.below == old.below for new, old in pairs)
    return _Likeness(len(pairs), neighbours, has_same_name)
