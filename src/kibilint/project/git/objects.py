"""Reads what git has stored: a commit's list of files, the index, and blobs."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from kibilint.project.git import command

# `H 100644 ID 0<tab>NAME<nul>`, and then the indented lines of `--debug`.
_INDEX_ENTRY = re.compile(
    rb"(?P<tag>\S) \d+ (?P<id>\w+) \d\t(?P<name>[^\0]+)\0(?P<details>(?: .*\n)*)"
)
# Git does not promise this form. If it changes, there are no stamps, and files are hashed.
_STAMP = re.compile(rb"ctime: (\d+):(\d+)\s+mtime: (\d+):(\d+)\s.*size: (\d+)", re.DOTALL)
_MAX_BATCH_BYTES = 16 * 2**20


class Tree(NamedTuple):
    """The ids of a commit's blobs and of its submodules' commits, by path."""

    files: dict[str, str]
    submodules: dict[str, str]


class Stamp(NamedTuple):
    """While these stay the same, git takes a file to be unchanged."""

    changed_ns: int
    modified_ns: int
    size: int


class Staged(NamedTuple):
    blob: str
    is_checked_out: bool  # false outside the folders of a sparse checkout
    stamp: Stamp | None  # of the file that `blob` was made from


def read_tree(root: str, commit: str) -> Tree:
    tree = Tree({}, {})
    for entry in command.run(root, "ls-tree", "-r", "-z", commit).split(b"\0")[:-1]:
        details, _, name = os.fsdecode(entry).partition("\t")
        _, kind, object_id = details.split()
        (tree.submodules if kind == "commit" else tree.files)[name] = object_id
    return tree


def read_index(root: str) -> dict[str, Staged]:
    """The staged files, by path.

    A file that git stores through a filter, as git-crypt's are, never equals its blob. Only its
    stamp shows that nobody has touched it, and only `--debug` prints that. `git status` and
    `ls-files --modified` would tell too, but they run the filter.
    """
    written_ns = _index_time(root)
    output = command.run(root, "ls-files", "-z", "-t", "--stage", "--debug")
    index = {}
    for entry in _INDEX_ENTRY.finditer(output):
        stamp = _stamp_in(entry["details"])
        # A file saved in the same tick as the index may have changed again, unseen.
        if stamp and stamp.modified_ns >= written_ns:
            stamp = None
        index[os.fsdecode(entry["name"])] = Staged(
            entry["id"].decode(), entry["tag"] != b"S", stamp
        )
    return index


def not_checked_out(folder: str) -> frozenset[str]:
    """The paths that a sparse checkout leaves out of the repository around a folder."""
    try:
        listing = command.run(folder, "ls-files", "-z", "-t", "--", ":/")
    except command.GitError:
        return frozenset()
    names = (os.fsdecode(entry[2:]) for entry in listing.split(b"\0") if entry.startswith(b"S "))
    paths = (os.path.normpath(os.path.join(folder, name)) for name in names)
    return frozenset(unicodedata.normalize("NFC", path) for path in paths)


def _index_time(root: str) -> int:
    path = command.run(root, "rev-parse", "--git-path", "index").removesuffix(b"\n")
    stamp = stamp_of(os.path.join(root, os.fsdecode(path)))
    return stamp.modified_ns if stamp else 0


def _stamp_in(details: bytes) -> Stamp | None:
    found = _STAMP.search(details)
    if found is None:
        return None
    changed, changed_ns, modified, modified_ns, size = map(int, found.groups())
    return Stamp(changed * 10**9 + changed_ns, modified * 10**9 + modified_ns, size)


def stamp_of(path: str) -> Stamp | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return Stamp(status.st_ctime_ns, status.st_mtime_ns, status.st_size)


def is_blob_of(blob: str, data: bytes) -> bool:
    """Whether `blob` is the id that git would give these bytes."""
    digest = hashlib.new("sha1" if len(blob) == 40 else "sha256", usedforsecurity=False)
    digest.update(b"blob %d\0" % len(data))
    digest.update(data)
    return digest.hexdigest() == blob


def how_to_fetch(commit: str) -> str:
    """Advice for when an object is missing. kibilint itself never fetches."""
    return f"in a partial clone, run `git diff --stat {commit[:12]}` first to fetch the old files"


def blob_sizes(root: str, blobs: Collection[str]) -> dict[str, int]:
    output = command.run(root, "cat-file", "--batch-check", stdin=_as_lines(blobs))
    sizes = {}
    for line in output.decode().splitlines():
        blob, *_, size = line.split()
        if not size.isdigit():
            raise command.GitError(f"git does not have the object {blob}")
        sizes[blob] = int(size)
    return sizes


def read_blobs(root: str, sizes: dict[str, int]) -> Iterator[tuple[str, bytes]]:
    """Each blob as it is stored, with no filter applied. Only a batch is in memory at a time."""
    batch: list[str] = []
    total = 0
    for blob, size in sizes.items():
        batch.append(blob)
        total += size
        if total >= _MAX_BATCH_BYTES:
            yield from _read_batch(root, batch, sizes)
            batch, total = [], 0
    if batch:
        yield from _read_batch(root, batch, sizes)


def _read_batch(root: str, blobs: list[str], sizes: dict[str, int]) -> Iterator[tuple[str, bytes]]:
    """Git prints a line about each blob, then its bytes and a line feed."""
    output = command.run(root, "cat-file", "--batch", stdin=_as_lines(blobs))
    position = 0
    for blob in blobs:
        start = output.index(b"\n", position) + 1
        end = start + sizes[blob]
        yield blob, output[start:end]
        position = end + 1


def _as_lines(blobs: Collection[str]) -> bytes:
    return "".join(f"{blob}\n" for blob in blobs).encode()
