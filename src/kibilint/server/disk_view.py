"""What the server has learnt of the files on disk, and which changes make that stale."""

import os
from collections.abc import Callable, Iterable

from kibilint.project import settings
from kibilint.project.resolver import Project
from kibilint.project.word_search import KnownWords
from kibilint.project.workspace import Basis, Workspace

# Reads the settings as they are now. The flags' globs start at the folder that it is given.
NewProject = Callable[[str], Project]
_ALWAYS_WATCHED = (
    *settings.FILE_NAMES,
    ".gitignore",
    "*.py",
    "*.pyi",
    "*baseline*",
    "defaults.*",
    "values.yaml",
)


class DiskView:
    """It is kept between checks, so that a keystroke does not cost a search of the project."""

    def __init__(self, new_project: NewProject) -> None:
        self._new_project = new_project
        self._buffers: dict[str, str] = {}
        self._workspaces: dict[str, Workspace] = {}  # by the workspace's folder
        self._known_words: KnownWords = {}
        self._settings_stamps: dict[str, tuple[int, ...]] = {}  # by path
        self._watched_names = set(_ALWAYS_WATCHED)

    def use_buffers(self, texts: Iterable[tuple[str, str]]) -> None:
        """Let proof come from open files, saved or not. An open link stands for its target."""
        self._buffers.clear()
        self._buffers.update((os.path.realpath(path), text) for path, text in texts)

    def forget(self) -> None:
        """Files may have come, gone or changed."""
        self._workspaces.clear()
        self._settings_stamps.clear()

    def workspace(self, folder: str) -> Workspace:
        # Editors do not report a change to a settings file that is outside their folders.
        if any(stamp_of(path) != stamp for path, stamp in self._settings_stamps.items()):
            self.forget()
        if folder not in self._workspaces:
            project = self._new_project(folder)
            self._workspaces[folder] = Workspace(project, self._buffers, self._known_words)
        return self._workspaces[folder]

    def note_settings(self, project: Project) -> None:
        """Watch the settings that a project has read, and the files that they bring in."""
        for each in project.settings_so_far:
            for path in filter(None, (each.path, *each.extends)):
                self._settings_stamps.setdefault(path, stamp_of(path))
            paths = filter(None, (each.path, *each.extends, each.baseline))
            self._watched_names.update(map(os.path.basename, paths))
            for globs, file_type in each.types:
                if file_type == "python":
                    self._watched_names.update(globs.file_name_patterns())

    def note_proof(self, basis: Basis) -> None:
        """A script that gives proof may have no suffix to watch it by."""
        names = (question[1] for question in basis if question[0] == "read")
        self._watched_names.update(
            name.rpartition("/")[2] for name in names if not name.endswith((".py", ".pyi"))
        )

    def note_document(self, path: str) -> None:
        """A closed document with diagnostics may be mended or deleted by another program."""
        name = os.path.basename(path)
        suffix = os.path.splitext(name)[1]
        self._watched_names.add(f"*{suffix}" if suffix else name)

    def watched_globs(self) -> list[str]:
        return [f"**/{name}" for name in sorted(self._watched_names)]


def stamp_of(path: str) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_size, status.st_ino
