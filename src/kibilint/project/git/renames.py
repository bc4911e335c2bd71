"""For `--since`, pairs the files added since a commit with the deleted files that they came from.

Git cannot be asked. `git diff -M` runs the repository's filters, and `git diff --cached -M` sees
only what is staged, so it misses `mv a.md b.md; git add b.md`.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from kibilint.common import limits
from kibilint.common.errors import FileError
from kibilint.files import disk
from kibilint.project.git import objects
from kibilint.readers import formats

# As in git: two files are compared in pieces of a line, and half of them must be the same.
_PIECE = re.compile(rb"[^\r\n]{1,64}")
_MIN_SIMILARITY = 0.5
# These keep the work linear. A licence header in 1,000 deleted files suggests only the first few.
_MAX_FILES_PER_PIECE = 16
_MAX_CANDIDATES = 4

_Pieces = dict[int, int]  # how many bytes each piece makes up, by its hash


def moved_unchanged(
    root: str, old: dict[str, str], index: dict[str, objects.Staged]
) -> dict[str, str]:
    """The blob of each file that is staged as it was in `old`, by its new name."""
    added, deleted = _added_and_deleted(root, old, index)
    return {new_name: added[new_name] for new_name, _ in _identical(added, deleted)}


def old_blob_of(root: str, commit: str, name: str) -> str | None:
    """None if the file was not renamed. A second copy of a deleted file counts as new."""
    # The `types` setting can have a file checked whose suffix is not known.
    suffix = "" if formats.type_of_path(name) else os.path.splitext(name)[1]
    return _renames(root, commit, suffix).get(name)


@cache
def _renames(root: str, commit: str, suffix: str) -> dict[str, str]:
    """The old blob of each renamed file, by its new name. Files with `suffix` count as text too."""
    old = objects.read_tree(root, commit).files
    added, deleted = _added_and_deleted(root, old, objects.read_index(root))
    renames: dict[str, str] = {}
    for new_name, old_name in _identical(added, deleted):
        renames[new_name] = deleted.pop(old_name)
        del added[new_name]
    added = {name: blob for name, blob in added.items() if _may_be_text(name, suffix)}
    deleted = {name: blob for name, blob in deleted.items() if _may_be_text(name, suffix)}
    for new_name, old_name in _similar(root, added, deleted):
        if new_name not in renames and old_name in deleted:
            renames[new_name] = deleted.pop(old_name)
    return renames


def _added_and_deleted(
    root: str, old: dict[str, str], index: dict[str, objects.Staged]
) -> tuple[dict[str, str], dict[str, str]]:
    added = {name: staged.blob for name, staged in index.items() if name not in old}
    deleted = {name: blob for name, blob in old.items() if _is_deleted(root, name, index.get(name))}
    return added, deleted


def _is_deleted(root: str, name: str, staged: objects.Staged | None) -> bool:
    if staged is None:
        return True
    return staged.is_checked_out and not os.path.lexists(os.path.join(root, name))


def _identical(added: dict[str, str], deleted: dict[str, str]) -> list[tuple[str, str]]:
    """Pairs of a new and an old name that have the same blob."""
    old_names = _names_by_blob(deleted)
    return [(name, old_names[blob].pop()) for name, blob in added.items() if old_names[blob]]


def _names_by_blob(blobs: dict[str, str]) -> defaultdict[str, list[str]]:
    names = defaultdict(list)
    for name, blob in blobs.items():
        names[blob].append(name)
    return names


def _similar(root: str, added: dict[str, str], deleted: dict[str, str]) -> list[tuple[str, str]]:
    """Pairs of a new and an old name, the most similar first."""
    if not added or not deleted:
        return []
    old_pieces = dict(_deleted_pieces(root, added, deleted))
    holders: dict[int, list[str]] = defaultdict(list)
    for old_name, pieces in old_pieces.items():
        for piece in pieces:
            if len(holders[piece]) < _MAX_FILES_PER_PIECE:
                holders[piece].append(old_name)
    scored = []
    for new_name in added:
        pieces = _pieces_of(_read(os.path.join(root, new_name)))
        for old_name in _candidates(pieces, holders):
            similarity = _similarity(pieces, old_pieces[old_name])
            if similarity >= _MIN_SIMILARITY:
                scored.append((-similarity, new_name, old_name))
    return [(new_name, old_name) for _, new_name, old_name in sorted(scored)]


def _deleted_pieces(
    root: str, added: dict[str, str], deleted: dict[str, str]
) -> Iterator[tuple[str, _Pieces]]:
    names = _names_by_blob(deleted)
    # A blob far larger than every added file is like none of them, so it is never read.
    stamps = (objects.stamp_of(os.path.join(root, name)) for name in added)
    largest = max((stamp.size for stamp in stamps if stamp), default=0)
    limit = min(largest / _MIN_SIMILARITY, limits.NOTEBOOK_BYTES)
    sizes = {blob: size for blob, size in objects.blob_sizes(root, names).items() if size <= limit}
    for blob, data in objects.read_blobs(root, sizes):
        pieces = _pieces_of(data)
        for name in names[blob]:
            yield name, pieces


def _may_be_text(name: str, suffix: str) -> bool:
    """False of images, archives and the like, which are not worth reading."""
    return os.path.splitext(name)[1] in ("", suffix) or formats.type_of_path(name) is not None


def _read(path: str) -> bytes:
    try:
        return disk.read(path)
    except FileError:
        return b""


def _pieces_of(data: bytes) -> _Pieces:
    counts = Counter(_PIECE.findall(data))
    return {hash(piece): len(piece) * count for piece, count in counts.items()}


def _candidates(pieces: _Pieces, holders: dict[int, list[str]]) -> list[str]:
    """The old files that share the most with a new one, apart from what many files have."""
    rare: Counter[str] = Counter()
    common: Counter[str] = Counter()
    for piece, size in pieces.items():
        names = holders.get(piece, [])
        shared = rare if len(names) < _MAX_FILES_PER_PIECE else common
        for name in names:
            shared[name] += size
    return [name for shared in (rare, common) for name, _ in shared.most_common(_MAX_CANDIDATES)]


def _similarity(new: _Pieces, old: _Pieces) -> float:
    shared = sum(min(size, old.get(piece, 0)) for piece, size in new.items())
    return shared / max(sum(new.values()), sum(old.values()))
