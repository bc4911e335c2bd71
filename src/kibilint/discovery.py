"""Finds the files to check under the paths that were named."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kibilint import storage
from kibilint.errors import FileError, UsageError
from kibilint.globs import Globs
from kibilint.project import Project

_SHEBANG = re.compile(rb"#![^\n]*\b(?:python|pypy|uv run)")

_Ignores = tuple[Globs, ...]  # innermost first


@dataclass
class Found:
    """Absolute paths, each with its type; and the paths that cannot be checked, each with the cause."""

    files: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)


def discover(paths: Sequence[str], project: Project, *, force_exclude: bool) -> Found:
    """A path that is named is checked even if excluded, unless `force_exclude` is set."""
    for path in paths:
        if not os.path.lexists(path):
            raise UsageError(f"{path}: no such file or directory")
    walk = _Walk(project)
    for path in map(os.path.abspath, paths):
        is_folder = os.path.isdir(path)
        if force_exclude and is_excluded(path, project, is_folder=is_folder):
            continue
        if is_folder:
            # A folder that is named is checked even if it is ignored itself.
            above = _ignores_above(path, project)
            walk.folder(path, () if _is_ignored(path, above, True) else above)
        elif file_type := project.type_of(path) or _type_by_shebang(path):
            walk.file(path, file_type, is_link=os.path.islink(path))
        else:
            walk.found.notes[path] = (
                'not checked: its type is not known; the "types" setting can give it one'
            )
    return walk.finish()


def is_excluded(path: str, project: Project, *, is_folder: bool = False) -> bool:
    """Whether the settings exclude a path, or a folder between it and its project's root."""
    root = project.root_of(os.path.dirname(path))
    while len(path) > len(root):
        if project.is_excluded(path, is_folder=is_folder):
            return True
        path, is_folder = os.path.dirname(path), True
    return False


def is_git_ignored(path: str, project: Project) -> bool:
    folder = os.path.dirname(path)
    return _is_ignored(path, (*_ignores_in(folder), *_ignores_above(folder, project)), False)


def has_python_shebang(head: bytes) -> bool:
    return bool(_SHEBANG.match(head))


def _type_by_shebang(path: str) -> str | None:
    try:
        return (
            "python"
            if "." not in os.path.basename(path)[1:] and has_python_shebang(storage.read(path))
            else None
        )
    except FileError:
        return None


class _Walk:
    def __init__(self, project: Project) -> None:
        self.found = Found()
        self._project = project
        self._links: dict[str, str] = {}

    def file(self, path: str, file_type: str, *, is_link: bool) -> None:
        (self._links if is_link else self.found.files)[path] = file_type

    def folder(self, top: str, above: _Ignores) -> None:
        pending, project = [(top, above)], self._project
        while pending:
            folder, ignores = pending.pop()
            try:
                with os.scandir(folder) as listing:
                    entries = list(listing)
            except OSError as error:
                self.found.errors[folder] = f"cannot be read: {storage.cause_of(error)}"
                continue
            names = frozenset(entry.name for entry in entries)
            if "pyvenv.cfg" in names and folder != top:
                continue
            project.settings_in(folder, names)
            if ".gitignore" in names:
                ignores = (*_ignores_in(folder), *ignores)
            for entry in entries:
                # Links to folders are not followed, so no loop of them can hold the walk up.
                is_folder = entry.is_dir(follow_symlinks=False)
                file_type = None if is_folder else project.type_of(entry.path)
                if not (is_folder or file_type) or entry.name == ".git":
                    continue
                if project.is_excluded(entry.path, is_folder=is_folder, named=top) or _is_ignored(
                    entry.path, ignores, is_folder
                ):
                    continue
                if file_type is None:
                    pending.append((entry.path, ignores))
                elif entry.is_file(follow_symlinks=False) or os.path.isfile(entry.path):
                    self.file(entry.path, file_type, is_link=entry.is_symlink())
                elif not os.path.isdir(entry.path):
                    kind = "not a regular file" if os.path.exists(entry.path) else "a broken link"
                    self.found.notes[entry.path] = f"not checked: it is {kind}"

    def finish(self) -> Found:
        """Add each link whose target is not checked under another name."""
        if self._links:
            folders = {
                folder: os.path.realpath(folder)
                for folder in map(os.path.dirname, self.found.files)
            }
            seen = {
                os.path.join(folders[folder], name)
                for folder, name in map(os.path.split, self.found.files)
            }
            for link, file_type in sorted(self._links.items()):
                if (target := os.path.realpath(link)) not in seen:
                    seen.add(target)
                    self.found.files[link] = file_type
        return self.found


def _is_ignored(path: str, ignores: _Ignores, is_folder: bool) -> bool:
    for globs in ignores:
        if (verdict := globs.verdict(path, is_folder=is_folder)) is not None:
            return verdict
    return False


def _ignores_in(folder: str, name: str = ".gitignore") -> Iterator[Globs]:
    try:
        yield Globs(
            folder,
            storage.read(os.path.join(folder, name)).decode("utf-8-sig", "replace").splitlines(),
        )
    except FileError:
        return


def _ignores_above(top: str, project: Project) -> _Ignores:
    """The ignore files between a folder and the top of its repository."""
    root, folder = project.repository_of(top), top
    found: list[Globs] = []
    while root and folder != root:
        folder = os.path.dirname(folder)
        found += _ignores_in(folder)
    if root:
        found += _ignores_in(root, os.path.join(".git", "info", "exclude"))
    return tuple(found)
