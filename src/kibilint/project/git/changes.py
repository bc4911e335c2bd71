"""Finds the commit that `--since` compares each repository with, and the files that differ."""

import os
from collections.abc import Callable

from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError, UsageError
from kibilint.files import disk, encoding
from kibilint.files.paths import shown_path
from kibilint.project.git import command, objects, renames
from kibilint.project.git.command import GitError
from kibilint.project.git.lines import ChangedLines, OldVersion

_DEEPEN = "this clone is shallow: run `git fetch --unshallow`, or check out with fetch-depth: 0"


class Changes:
    """The changes since a ref, uncommitted and untracked work included."""

    def __init__(self, ref: str, repository_of: Callable[[str], str | None]) -> None:
        self._ref = ref
        self._repository_of = repository_of
        self._bases: dict[str, _Base] = {}
        self._lines: dict[str, ChangedLines] = {}

    def lines_of(self, path: str) -> ChangedLines:
        """The changed lines of a Python file that a proof rests on."""
        if path not in self._lines:
            old = self.old_version(path)
            source = encoding.decode(disk.read(path) if old else b"", "python")
            self._lines[path] = ChangedLines(old, source, "python", self.lines_of)
        return self._lines[path]

    def old_version(self, path: str, *, is_on_disk: bool = True) -> OldVersion | None:
        """None if the file has not changed. Standard input is not on disk, and may have."""
        folder = os.path.dirname(path)
        root = self._repository_of(folder)
        if root is None:
            raise UsageError(f"--since: {shown_path(folder)} is not in a git repository")
        try:
            return self._base_of(root).old_version(path, is_on_disk)
        except GitError as error:
            raise UsageError(f"--since: {error}") from None

    def _base_of(self, root: str) -> "_Base":
        if root not in self._bases:
            self._bases[root] = _Base(root, self._commit_for(root))
        return self._bases[root]

    def _commit_for(self, root: str) -> str:
        """Empty for a nested repository that has no commit yet."""
        outer = self._outer_base(root)
        if outer is None:
            return _merge_base(root, self._ref)
        # A submodule's branches have nothing to do with those of the outer repository.
        recorded = outer.submodule_commit(root)
        if recorded and _commit_of(root, recorded):
            return recorded
        try:
            return _merge_base(root, self._ref)
        except GitError:
            return _commit_of(root, "HEAD")

    def _outer_base(self, root: str) -> "_Base | None":
        """The base of the repository around this one. None if the user is working in this one."""
        outer = self._repository_of(os.path.dirname(root))
        if outer is None or outer == root or root == self._repository_of(os.getcwd()):
            return None
        try:
            return self._base_of(outer)
        except GitError:
            return None


class _Base:
    """One repository, and the commit that its files are compared with."""

    def __init__(self, root: str, commit: str) -> None:
        self._root = os.path.join(os.path.realpath(root), "")
        self._commit = commit
        self._index = objects.read_index(root)
        try:
            self._tree = objects.read_tree(root, commit) if commit else objects.Tree({}, {})
        except GitError as error:
            raise GitError(f"{error}; {objects.how_to_fetch(commit)}") from None

    def submodule_commit(self, folder: str) -> str | None:
        return self._tree.submodules.get(self._name_of(folder))

    def old_version(self, path: str, is_on_disk: bool) -> OldVersion | None:
        name = self._name_of(path)
        staged = self._index.get(name)
        if staged is None:
            return OldVersion()  # it is untracked
        blob = self._tree.files.get(name) or self._moved.get(name)
        if blob and is_on_disk and _still_holds(path, blob, staged):
            return None
        return OldVersion(self._root, self._commit, name, blob)

    @cached_property
    def _moved(self) -> dict[str, str]:
        """The files that were renamed but not edited. After `git mv docs guide`, none is read."""
        return renames.moved_unchanged(self._root, self._tree.files, self._index)

    def _name_of(self, path: str) -> str:
        """A link that leads out of the repository stays absolute, so git knows no such name."""
        return os.path.realpath(path).removeprefix(self._root).replace(os.sep, "/")


def _still_holds(path: str, blob: str, staged: objects.Staged) -> bool:
    # Untouched since it was staged, so it is unchanged even if a filter makes its blob differ.
    if staged.blob == blob and staged.stamp and staged.stamp == objects.stamp_of(path):
        return True
    try:
        data = disk.read(path)
    except FileError:
        return False
    # With `core.autocrlf`, git stores line feeds.
    return objects.is_blob_of(blob, data) or objects.is_blob_of(blob, data.replace(b"\r\n", b"\n"))


def _commit_of(root: str, ref: str) -> str:
    """Empty if git knows no such commit."""
    arguments = ("--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    return command.run(root, "rev-parse", *arguments, may_fail=True).decode().strip()


def _merge_base(root: str, ref: str) -> str:
    is_shallow = command.run(root, "rev-parse", "--is-shallow-repository").strip() == b"true"
    commit = _commit_of(root, ref)
    if not commit:
        advice = f"; {_DEEPEN}" if is_shallow else ""
        raise GitError(
            f'git knows no "{ref}"; check the name, or fetch it with `git fetch`{advice}'
        )
    # During a merge, the work tree already holds the other side. Given both heads, git finds the
    # base that their merge commit will have.
    heads = filter(None, ["HEAD", _commit_of(root, "MERGE_HEAD")])
    base = command.run(root, "merge-base", commit, *heads, may_fail=True)
    if not base:
        advice = _DEEPEN if is_shallow else "name a ref that this branch started from"
        raise GitError(f'"{ref}" and HEAD have no commit in common; {advice}')
    return base.decode().strip()
