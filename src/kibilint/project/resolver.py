"""Finds the settings that apply to each path, and combines them with the flags."""

import os
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from kibilint.common.caching import Memo
from kibilint.common.errors import UsageError
from kibilint.engine.plugins import Registry, registry
from kibilint.engine.selection import Layer, Selection, select
from kibilint.files.paths import is_within, relative_path, shown_path
from kibilint.model.rule import Level
from kibilint.project import excludes
from kibilint.project import settings as settings_file
from kibilint.project.globs import Globs
from kibilint.project.settings import Settings
from kibilint.readers import formats

# Not imported at start-up, so that a run with no `per-file-ignores` starts sooner.
if TYPE_CHECKING:
    from kibilint.project.per_file_ignores import PerFileIgnore

LEADS_OUT = "it is a link that leads out of the project"


def folder_of(path: str) -> str:
    """`os.path.dirname` for an absolute path, and quicker. It runs for every file."""
    folder = path.rpartition(os.sep)[0]
    return folder if os.sep in folder else os.path.dirname(path)


@dataclass(frozen=True)
class FileSettings:
    """How one file is checked, and what its findings mean for the run."""

    selection: Selection
    fail_on: Level
    baseline: str | None
    fallback_encoding: str | None
    is_cross_file: bool


class Project(Memo):
    """The settings for any path.

    `flags` override the nearest settings file. `fixed`, if given, replaces every settings file.
    """

    def __init__(self, registry: Registry, flags: Settings, fixed: Settings | None = None) -> None:
        self.registry = registry
        self.notes: dict[str, str] = {}  # on files that were passed over, by path
        self.python_files: dict[str, list[str]] = {}  # under each folder that was walked whole
        self._flags = flags
        self._fixed = fixed
        self._by_folder: dict[str, Settings] = {}
        self._repositories: dict[str, str | None] = {}
        self._project_roots: dict[str, str] = {}
        self._settings_names: dict[str, list[str]] = {}
        self._outermost: dict[str, str | None] = {}
        self._file_settings: dict[Hashable, FileSettings] = {}
        for settings in filter(None, (flags, fixed)):
            self._note_absent_rules(settings)

    def _note_absent_rules(self, settings: Settings) -> None:
        if note := settings.note_on_absent_rules(self.registry.rules):
            self.notes[settings.path or settings.root] = note

    @property
    def flags(self) -> Settings:
        return self._flags

    def __reduce__(self) -> tuple[Any, ...]:
        """A spawned worker loads the plugins and the settings files for itself."""
        return _project_in_worker, (self.registry.plugins, self._flags, self._fixed)

    def note_listing(self, folder: str, names: Collection[str]) -> None:
        """A folder's entries are known. That spares probing it for settings and for `.git`."""
        self._settings_names[folder] = [name for name in settings_file.FILE_NAMES if name in names]
        parent = folder_of(folder)
        if ".git" not in names and parent in self._repositories:
            self._repositories[folder] = self._repositories[parent]
        self.repository_of(folder)

    def settings_in(self, folder: str) -> Settings:
        """The settings for the files in a folder."""
        if self._fixed:
            return self._fixed
        if folder not in self._by_folder:
            self._by_folder[folder] = self._find_settings(folder)
        return self._by_folder[folder]

    def _find_settings(self, folder: str) -> Settings:
        for name in self._settings_names.get(folder, settings_file.FILE_NAMES):
            path = os.path.join(folder, name)
            if os.path.isfile(path):
                if note := settings_file.misspelled_table(path):
                    self.notes[path] = note
                if found := settings_file.load(path, self.registry.rules):
                    self._note_absent_rules(found)
                    return found
        parent = os.path.dirname(folder)
        return Settings(self._flags.root) if parent == folder else self.settings_in(parent)

    @property
    def settings_so_far(self) -> set[Settings]:
        """Those of the flags, and of each folder that was asked about."""
        return {self._flags, *filter(None, [self._fixed]), *self._by_folder.values()}

    def describe(self, folders: Iterable[str], root: str) -> str:
        """A text that changes whenever the settings of some folders do, wherever `root` is."""
        in_use = {self._flags, *map(self.settings_in, folders)}
        places = (
            (each.source, relative_path(each.root, root)) for each in in_use if each.source != "{}"
        )
        return repr(sorted(place for place in places if place[0]))

    def is_plain(self, folder: str) -> bool:
        """Whether no pattern in the settings can set a folder's files apart from each other."""
        return not (self._flags.has_patterns or self.settings_in(folder).has_patterns)

    def is_excluded(self, path: str, *, is_folder: bool = False, named: str | None = None) -> bool:
        """Whether the settings exclude a path.

        `named` is a folder from the command line. `kibilint docs` checks docs even if `docs/**` is
        excluded, so a list that covers that whole folder does not count.
        """
        settings = self.settings_in(folder_of(path))
        flags = self._flags
        exclude = flags.exclude or settings.exclude
        if is_folder and excludes.is_excluded_folder(os.path.basename(path)):
            if self.has_default_excludes(path, is_folder=True):
                return True
        for globs in (exclude, *settings.extend_exclude, *flags.extend_exclude):
            if globs and globs.matches(path, is_folder=is_folder):
                if named is None or not globs.covers(named):
                    return True
        return False

    def has_default_excludes(self, path: str, *, is_folder: bool = False) -> bool:
        """False if `exclude` replaces the default excludes, or a `!` pattern takes a path back."""
        settings = self.settings_in(folder_of(path))
        if self._flags.exclude or settings.exclude:
            return False
        for globs in settings.extend_exclude + self._flags.extend_exclude:
            if globs.takes_back(path, is_folder=is_folder):
                return False
        return True

    def skips_by_name(self, path: str, file_type: str, named: str | None = None) -> bool:
        """Whether the default excludes cover a file. Folders from `named` up do not count."""
        if excludes.is_never_edited(path, file_type):
            return self.has_default_excludes(path)
        if excludes.may_be_changelog(file_type) and self.has_default_excludes(path):
            return self._is_changelog(path, named)
        return False

    def _is_changelog(self, path: str, named: str | None) -> bool:
        name = path.rpartition(os.sep)[2]
        # The innermost folder of changelogs decides.
        for folder in self.once(Project._changelog_folders, (folder_of(path), named)):
            if excludes.holds_changelogs(os.path.basename(folder), name):
                is_named = named is not None and len(folder) <= len(named)
                return not is_named and self.has_default_excludes(folder, is_folder=True)
        return excludes.is_changelog(name)

    def _changelog_folders(self, key: tuple[str, str | None]) -> list[str]:
        """Those from a folder upwards that may hold changelogs, by their names."""
        folder, named = key
        top = self.root_of(folder)
        found = []
        while len(folder) > len(top) or (named and len(folder) >= len(named)):
            above, name = os.path.split(folder)
            if excludes.may_hold_changelogs(name):
                found.append(folder)
            if above == folder:
                break
            folder = above
        return found

    def type_of(self, path: str) -> str | None:
        """The type that a file's name gives it, whether or not it is checked in a folder."""
        return self.default_type_of(path) or formats.type_of_path(path)

    def default_type_of(self, path: str) -> str | None:
        """The type of a file that needs no `extend-include`: its suffix or `types` brings it in."""
        for settings in (self._flags, self.settings_in(folder_of(path))):
            for globs, file_type in settings.types:
                if globs.matches(path):
                    return file_type
        return formats.default_type_of(path)

    def has_extend_include(self, path: str) -> bool:
        return bool(self._flags.extend_include or self.settings_in(folder_of(path)).extend_include)

    def extend_include_of(self, path: str) -> list[Globs]:
        """The `extend-include` lists that match a file. The flag adds to the setting."""
        lists = self.settings_in(folder_of(path)).extend_include + self._flags.extend_include
        return [globs for globs in lists if globs.matches(path)]

    def settings_for(self, path: str) -> FileSettings:
        settings = self.settings_in(folder_of(path))
        flags = self._flags
        overrides = tuple(layer for globs, layer in settings.overrides if globs.matches(path))
        ignored = tuple(rule for each in self.per_file_ignores_of(path) for rule in each.rules)
        key = settings, overrides, ignored
        if key not in self._file_settings:
            # As in Ruff, not even `--select` brings back a rule that is ignored for a file.
            layers = (*settings.layers, *overrides, *flags.layers, Layer(ignore=ignored))
            encodings = [layer.fallback_encoding for layer in layers if layer.fallback_encoding]
            switches = [layer.cross_file for layer in layers if layer.cross_file is not None]
            self._file_settings[key] = FileSettings(
                select(layers, self.registry.rules),
                flags.fail_on or settings.fail_on or "warning",
                self.baseline_in(folder_of(path)),
                encodings[-1] if encodings else None,
                switches[-1] if switches else True,
            )
        return self._file_settings[key]

    def per_file_ignores_of(self, path: str) -> list["PerFileIgnore"]:
        """Those that apply to a file. The flag replaces the setting, and `extend-` ones add."""
        settings = self.settings_in(folder_of(path))
        chosen = self._flags.per_file_ignores or settings.per_file_ignores or ()
        added = settings.extend_per_file_ignores + self._flags.extend_per_file_ignores
        return [each for each in chosen + added if each.applies_to(path)]

    def baseline_in(self, folder: str) -> str | None:
        """The baseline of the files in a folder."""
        if self._flags.ignores_baseline:
            return None
        return self._flags.baseline or self.settings_in(folder).baseline

    def repository_of(self, folder: str) -> str | None:
        """The top of the git work tree that a folder is in."""
        if folder not in self._repositories:
            parent = os.path.dirname(folder)
            if os.path.lexists(os.path.join(folder, ".git")):
                self._repositories[folder] = folder
            elif parent == folder:
                self._repositories[folder] = None
            else:
                self._repositories[folder] = self.repository_of(parent)
        return self._repositories[folder]

    def root_of(self, folder: str) -> str:
        """The top of the project that a folder is in. The names of folders above it are ignored."""
        if folder not in self._project_roots:
            self._project_roots[folder] = self._find_root(folder)
        return self._project_roots[folder]

    def _find_root(self, folder: str) -> str:
        for root in (self.repository_of(folder), self.settings_in(folder).root):
            if root and (folder + os.sep).startswith(os.path.join(root, "")):
                return root
        return os.path.dirname(folder)

    def proof_root_of(self, path: str, named: Iterable[str] = ()) -> str | None:
        """The folder whose Python files may prove things about a file, if there is one.

        `named` are the folders on the command line. They count only if nothing marks a project.
        """
        if not self.settings_for(path).is_cross_file:
            return None
        folder = folder_of(path)
        around = (top for top in named if folder.startswith(top) and is_within(folder, top))
        return self._marked_root_of(folder) or min(around, key=len, default=None)

    def _marked_root_of(self, folder: str) -> str | None:
        return self.repository_of(folder) or self._outermost_with_settings(folder)

    def leads_out(self, link: str, top: str) -> bool:
        """Whether a link leads out of both its project and `top`, the folder that was named."""
        target = os.path.realpath(link)
        folders = filter(None, (top, self._marked_root_of(folder_of(link))))
        return not any(is_within(target, os.path.realpath(folder)) for folder in folders)

    def refuse_link_out(self, path: str) -> None:
        """Call this before writing a file that the user did not name."""
        if os.path.islink(path) and self.leads_out(path, folder_of(path)):
            raise UsageError(f"{shown_path(path)}: {LEADS_OUT}, so it is not written")

    def _outermost_with_settings(self, folder: str) -> str | None:
        if folder not in self._outermost:
            parent = os.path.dirname(folder)
            above = None if parent == folder else self._outermost_with_settings(parent)
            self._outermost[folder] = above or (folder if self._holds_settings(folder) else None)
        return self._outermost[folder]

    def _holds_settings(self, folder: str) -> bool:
        names = self._settings_names.get(folder, settings_file.FILE_NAMES)
        paths = filter(os.path.isfile, (os.path.join(folder, name) for name in names))
        try:
            return any(settings_file.load(path, self.registry.rules) for path in paths)
        except UsageError:
            return True  # the error is reported if these settings apply to a checked file

    def name_of(self, path: str) -> str:
        """A file's path within its project."""
        return path[len(self.root_of(folder_of(path))) :].lstrip(os.sep)


def _project_in_worker(
    plugins: tuple[str, ...], flags: Settings, fixed: Settings | None
) -> Project:
    return Project(registry(plugins), flags, fixed)
