"""Finds the files to check under the paths that were named."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kibilint.analysis.paths import is_shipped_defaults
from kibilint.files import disk
from kibilint.files.paths import name_within
from kibilint.project import includes
from kibilint.project.git import gitignore
from kibilint.project.git.gitignore import GitIgnores
from kibilint.project.includes import IfNotText, Included
from kibilint.project.resolver import LEADS_OUT, Project
from kibilint.readers.formats import MOSTLY_UNREAD, default_type_of


class File(NamedTuple):
    path: str  # absolute
    file_type: str
    skips_generated: bool = False  # it is not to be checked if it says that it is generated
    if_not_text: IfNotText = "fail"
    only_defaults: bool = False


UNKNOWN_TYPE = 'its type is not known; the "types" setting can give it one'


def is_excluded(path: str, project: Project, *, is_folder: bool = False) -> bool:
    """Whether the settings exclude a path, or a folder between it and its project's root."""
    root = project.root_of(os.path.dirname(path))
    while len(path) > len(root):
        if project.is_excluded(path, is_folder=is_folder):
            return True
        path = os.path.dirname(path)
        is_folder = True
    return False


def is_excluded_file(path: str, file_type: str, project: Project) -> bool:
    """Like `is_excluded`, with the default excludes that depend on a file's type."""
    return project.skips_by_name(path, file_type) or is_excluded(path, project)


def is_git_ignored(path: str, project: Project) -> bool:
    folder = os.path.dirname(path)
    # Outside a repository, only the `.gitignore` beside the file is known to apply.
    root = project.repository_of(folder)
    if root is None:
        return GitIgnores().with_gitignore_in(folder).matches(path)
    ignores, is_in_ignored_folder = gitignore.above(path, root)
    return is_in_ignored_folder or ignores.matches(path)


def is_reached(path: str, root: str, project: Project) -> bool:
    """Whether `Walk.python_files` gets from a project's root to a file. This takes no walk."""
    folders = name_within(path, root).split("/")[:-1]
    folder = root
    ignores = _ignores_above(root, project).with_gitignore_in(root)
    for each in folders:
        folder = os.path.join(folder, each)
        if _is_left_out(folder, root, ignores, project):
            return False
        if any(os.path.lexists(os.path.join(folder, mark)) for mark in (".git", "pyvenv.cfg")):
            return False
        ignores = ignores.with_gitignore_in(folder)
    return not (project.is_excluded(path, named=root) or ignores.matches(path))


def _ignores_above(top: str, project: Project) -> GitIgnores:
    root = project.repository_of(top)
    if root is None:
        return GitIgnores()
    ignores, is_in_ignored_folder = gitignore.above(top, root)
    # A folder that is named is checked even if it is ignored itself.
    if is_in_ignored_folder or ignores.covers(top):
        return GitIgnores(ignores_case=ignores.ignores_case)
    return ignores


def _is_left_out(folder: str, top: str, ignores: GitIgnores, project: Project) -> bool:
    """Whether a walk from `top` stays out of a folder."""
    if os.path.basename(folder) == ".git":
        return True
    is_excluded = project.is_excluded(folder, is_folder=True, named=top)
    return is_excluded or ignores.matches(folder, is_folder=True)


class Walk:
    """One search. `errors` and `notes` hold the paths that it skipped, with the reasons."""

    def __init__(self, project: Project) -> None:
        self.errors: dict[str, str] = {}
        self.notes = project.notes  # the project adds those on its settings files
        self._project = project
        self._links: list[File] = []
        self._always_checked: set[str] = set()
        self._untyped: dict[str, str] = {}  # a file of no known type, by the pattern that wants it
        self._useful: set[str] = set()  # the patterns that brought a file in
        self._seen: set[int] = set()  # hashes of real paths, which take less room than the paths

    def files(self, paths: Sequence[str], *, force_exclude: bool = False) -> Iterator[File]:
        """Each file once. A path that is named counts even if excluded, unless `force_exclude`."""
        # A named file may be met in a named folder first.
        self._always_checked = set() if force_exclude else set(map(os.path.abspath, paths))
        for path in map(os.path.abspath, paths):
            is_folder = os.path.isdir(path)
            if force_exclude and is_excluded(path, self._project, is_folder=is_folder):
                continue
            if is_folder:
                yield from self._files_under(path, force_exclude)
                continue
            # With `force_exclude` it is a hook that names the files, and not the user.
            if force_exclude and os.path.islink(path) and self._skips_link(path, os.getcwd()):
                continue
            included = self._named(path, force_exclude)
            if included is None:
                continue
            if force_exclude and self._project.skips_by_name(path, included.file_type):
                continue
            if os.path.islink(path):
                self._links.append(self._file(path, included))
            elif self._is_new(os.path.realpath(path)):
                yield self._file(path, included)
        # Links come last, so that a file is reported under its own name if possible.
        for link in sorted(self._links):
            if self._is_new(os.path.realpath(link.path)):
                yield link

    def python_files(self, root: str) -> list[str]:
        """Those of a project, without links, and without the repositories inside it."""
        if root not in self._project.python_files:
            # A walk that is run to its end leaves the list there.
            deque(self._files_under(root, force_exclude=False), maxlen=0)
        return self._project.python_files[root]

    def _named(self, path: str, force_exclude: bool) -> Included | None:
        project = self._project
        # The `kibilint-all` hook names every file, even `data.csv`. Pick from those as in a folder.
        if force_exclude and (
            project.extend_include_of(path) or includes.is_environment_sample(path)
        ):
            return includes.in_folder(path, project, includes.head_reader(path))
        if file_type := includes.type_when_named(path, project, includes.head_reader(path)):
            if file_type in MOSTLY_UNREAD:
                self.notes[path] = "only its comments are checked, not its text"
            return Included(file_type)
        self.notes[path] = f"not checked: {UNKNOWN_TYPE}"
        return None

    def idle_patterns(self) -> Iterator[tuple[str, str]]:
        """A file and a note, for each `extend-include` pattern that matched only unknown types."""
        for pattern, path in self._untyped.items():
            if pattern not in self._useful:
                yield (
                    path,
                    f'not checked, nor any other file that "{pattern}" matches: {UNKNOWN_TYPE}',
                )

    def _note_patterns(self, path: str, included: Included | None) -> None:
        for globs in self._project.extend_include_of(path):
            for pattern in globs.singling_out(path):
                if included:
                    self._useful.add(pattern)
                else:
                    self._untyped[pattern] = min(path, self._untyped.get(pattern, path))

    def _file(self, path: str, included: Included) -> File:
        if path in self._always_checked:
            return File(path, included.file_type)
        may_skip = self._project.has_default_excludes(path)
        return File(
            path, included.file_type, may_skip, included.if_not_text, included.only_defaults
        )

    def _is_new(self, real_path: str) -> bool:
        key = hash(real_path)
        if key in self._seen:
            return False
        self._seen.add(key)
        return True

    def _files_under(self, top: str, force_exclude: bool) -> Iterator[File]:
        project = self._project
        real_top = os.path.realpath(top)
        python_files = []
        pending = [(top, _ignores_above(top, project), False)]
        while pending:
            folder, ignores, is_nested = pending.pop()
            entries = self._entries(folder)
            names = {entry.name for entry in entries}
            if "pyvenv.cfg" in names and folder != top:
                continue  # a virtual environment
            project.note_listing(folder, names)
            if ".git" in names and folder != top:
                ignores, is_nested = GitIgnores.of_repository(folder), True
            if ".gitignore" in names:
                ignores = ignores.with_gitignore_in(folder)
            find = self._plain_file if project.is_plain(folder) else self._picked_file
            for entry in entries:
                path = entry.path
                # Links to folders are not followed, since they can form a loop.
                if entry.is_dir(follow_symlinks=False):
                    if not _is_left_out(path, top, ignores, project):
                        pending.append((path, ignores, is_nested))
                    continue
                if entry.is_symlink() and (ignores.matches(path) or self._skips_link(path, top)):
                    continue
                if entry.name.startswith(("defaults.", "values.")) and not is_nested:
                    if entry.is_file(follow_symlinks=False) and is_shipped_defaults(entry.name):
                        if not (ignores.matches(path) or project.is_excluded(path, named=top)):
                            python_files.append(path)
                file = find(path, top) if entry.name != ".git" else None
                # `.env.*` in a .gitignore is meant for secrets. A sample is committed all the same.
                if file is None or (ignores.matches(path) and not file.only_defaults):
                    continue
                if file.file_type != "python":
                    if project.skips_by_name(path, file.file_type, None if force_exclude else top):
                        continue
                if not entry.is_file(follow_symlinks=False):
                    self._note_special_file(file)
                    continue
                if file.file_type == "python" and not is_nested:
                    python_files.append(path)
                if self._is_new(real_top + path[len(top) :]):
                    yield file
        project.python_files[top] = python_files

    def _skips_link(self, path: str, top: str) -> bool:
        """Whether a link leads to a file outside the project. That file is not even opened."""
        project = self._project
        if path in self._always_checked or not os.path.isfile(path):
            return False
        if not project.leads_out(path, top):
            return False
        included = includes.in_folder(path, project, lambda: b"")
        if included and not is_excluded_file(path, included.file_type, project):
            self.notes[path] = f"not checked: {LEADS_OUT}; name it to check it"
        return True

    def _plain_file(self, path: str, top: str) -> File | None:
        """The same as `_picked_file`, and quicker, where the settings have no patterns."""
        if file_type := default_type_of(path):
            return File(path, file_type, path not in self._always_checked)
        may_be_picked = includes.has_no_suffix(path) or includes.is_environment_sample(path)
        return self._picked_file(path, top) if may_be_picked else None

    def _picked_file(self, path: str, top: str) -> File | None:
        project = self._project
        if not includes.may_be_in_folder(path, project) or project.is_excluded(path, named=top):
            return None
        included = includes.in_folder(path, project, includes.head_reader(path))
        if project.has_extend_include(path):
            self._note_patterns(path, included)
        return self._file(path, included) if included else None

    def _entries(self, folder: str) -> list[os.DirEntry[str]]:
        try:
            with os.scandir(folder) as listing:
                return list(listing)
        except OSError as error:
            self.errors[folder] = disk.cannot_read(error)
            return []

    def _note_special_file(self, file: File) -> None:
        path = file.path
        if os.path.isfile(path):
            self._links.append(file)
        elif not os.path.isdir(path) and file.if_not_text != "skip":
            kind = "not a regular file" if os.path.exists(path) else "a broken link"
            self.notes[path] = f"not checked: it is {kind}"
