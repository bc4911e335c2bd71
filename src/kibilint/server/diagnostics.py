"""Checks a buffer under its project's settings, which are read afresh each time."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from pygls.uris import to_fs_path

from kibilint.common.errors import FileError, UsageError
from kibilint.engine.plugins import registry
from kibilint.files import disk
from kibilint.files.paths import is_within
from kibilint.fix import passes
from kibilint.model.finding import Checked, FileFindings
from kibilint.model.rule import Convention
from kibilint.project import discovery, excludes, includes
from kibilint.project.baseline import Baseline, Entry
from kibilint.project.baseline_renames import find_renames
from kibilint.project.resolver import Project
from kibilint.project.workspace import Basis
from kibilint.readers.formats import SHEBANG_BYTES, type_of_language
from kibilint.reports.lsp import diagnostics
from kibilint.run import filters
from kibilint.run.jobs import Job, Mode, Outcome, as_generated
from kibilint.server.buffers import Buffer
from kibilint.server.disk_view import DiskView, NewProject, stamp_of

_FULL_TYPES = ("markdown", "rst", "asciidoc", "python")


class Checker:
    def __init__(
        self,
        plugins: tuple[str, ...],
        new_project: NewProject,
        show: Callable[[str], None],
    ) -> None:
        self.folders: list[str] = []  # the workspace's
        self._mode = Mode(plugins)
        self._new_project = new_project
        self._show = show
        self._problems: dict[str, set[str]] = {}  # by URI
        self._settings_errors: dict[str, tuple[Buffer, str]] = {}
        self.disk = DiskView(new_project)
        self._last: dict[str, tuple[Job, Basis]] = {}  # what each path's last check rested on

    def use_buffers(self, buffers: Iterable[Buffer]) -> None:
        self.disk.use_buffers((self._path_of(each), each.text) for each in buffers)

    def is_current(self, buffer: Buffer) -> bool:
        """Whether a buffer that was not edited would get the same diagnostics again."""
        job = self.job(buffer)
        last_job, basis = self._last.get(self._path_of(buffer), (None, {}))
        if job != last_job:
            return False
        if not (job and job.root and basis):
            return True
        workspace = self.disk.workspace(self._folder_of(job.path))
        is_current = workspace.is_current(job.root, job.path, basis, None)
        self.disk.note_settings(workspace.project)
        return is_current

    def read_settings(self) -> None:
        """Learn which files the settings of the workspace's folders name."""
        for folder in self.folders or [os.getcwd()]:
            # Broken settings are shown when a buffer under them is checked.
            with suppress(UsageError):
                project = self._new_project(folder)
                project.settings_in(folder)
                self.disk.note_settings(project)

    def check(self, buffer: Buffer) -> list[dict[str, Any]]:
        """The buffer's diagnostics. A problem is shown once, and again only if it comes back."""
        problems = set(registry(self._mode.plugins).errors)
        found = []
        self._last.pop(self._path_of(buffer), None)
        try:
            if job := self._job(buffer):
                checked = self._run_and_remember(job, buffer)
                problems.update(checked.errors.values())
                found = diagnostics(buffer.uri, self.reported(job, checked), buffer.encoding)
        except UsageError as error:
            problems.add(str(error))
            self._settings_errors[buffer.uri] = buffer, str(error)
        except FileError as error:
            problems.add(f"{buffer.name}: {error}")
        self._forget_fixed_settings(problems)
        for problem in sorted(problems.difference(*self._problems.values())):
            self._show(problem)
        self._problems[buffer.uri] = problems
        return found

    def check_defaults(self, buffer: Buffer) -> list[dict[str, Any]]:
        """Only the diagnostics about defaults. This raises the problems that `check` would show."""
        self._last.pop(self._path_of(buffer), None)
        job = self._job(buffer)
        if job is None:
            return []
        checked = self._run_and_remember(job, buffer)
        checked.findings = [each for each in checked.findings if each.is_about_default]
        if not checked.findings:
            return []
        return diagnostics(buffer.uri, self.reported(job, checked), buffer.encoding)

    def _run_and_remember(self, job: Job, buffer: Buffer) -> Checked:
        basis: Basis = {}
        self._last[job.path] = job, basis
        return self.run(job, buffer.lines, basis)

    def forget(self, uri: str) -> None:
        """The buffer was closed."""
        self._problems.pop(uri, None)
        self._settings_errors.pop(uri, None)

    def _forget_fixed_settings(self, current: set[str]) -> None:
        """Forget the settings errors that are gone, in every buffer.

        An error is not shown while any buffer has it. If an idle buffer kept one that was fixed,
        the user would not be told when the settings break in the same way again.
        """
        for uri, (buffer, message) in list(self._settings_errors.items()):
            if message not in current and self._settings_error(buffer) != message:
                del self._settings_errors[uri]
                self._problems[uri].discard(message)

    def _settings_error(self, buffer: Buffer) -> str | None:
        try:
            self._job(buffer)
        except UsageError as error:
            return str(error)
        return None

    def job(self, buffer: Buffer) -> Job | None:
        """None for a buffer that is not to be checked, or cannot be."""
        try:
            return self._job(buffer)
        except UsageError:
            return None

    def root_of_code(self, buffer: Buffer) -> str | None:
        """The project for which a buffer may define defaults. None unless it is Python."""
        job = self.job(buffer)
        return job.root if job and job.file_type == "python" else None

    def project_of(self, path: str) -> Project:
        """Its settings are kept until files change."""
        return self.disk.workspace(self._folder_of(path)).project

    def convention_of(self, buffer: Buffer) -> Convention:
        """Even a buffer that is not checked has one. Broken settings state none."""
        path = self._path_of(buffer)
        try:
            file_settings = self._new_project(self._folder_of(path)).settings_for(path)
        except UsageError:
            return "unstated"
        return file_settings.selection.policy.convention

    def _job(self, buffer: Buffer) -> Job | None:
        path = self._path_of(buffer)
        project = self._new_project(self._folder_of(path))
        sample = _as_sample(path, project)
        file_type = sample.file_type if sample else _type_of(buffer, path, project)
        self.disk.note_settings(project)
        if (
            not file_type
            or discovery.is_excluded_file(path, file_type, project)
            or (not sample and discovery.is_git_ignored(path, project))
        ):
            return None
        file_settings = project.settings_for(path)
        known: tuple[Entry, ...] = ()
        if file_settings.baseline:
            baseline = _baseline(file_settings.baseline)
            known = baseline.known_in(path)
        job = Job(path, file_type, project.name_of(path), file_settings.selection, known)
        root = project.proof_root_of(path, self.folders) if to_fs_path(buffer.uri) else None
        job = job._replace(baseline=file_settings.baseline, root=root, only_defaults=bool(sample))
        if project.has_default_excludes(path) and excludes.is_generated(buffer.lines, file_type):
            return as_generated(job)
        return job

    def _path_of(self, buffer: Buffer) -> str:
        """A buffer with no file takes the settings of the workspace's first folder."""
        if path := to_fs_path(buffer.uri):
            return os.path.abspath(path)
        return os.path.join(self.folders[0] if self.folders else os.getcwd(), "untitled")

    def _folder_of(self, path: str) -> str:
        """The innermost workspace folder that holds a path, or else the working directory."""
        holders = [folder for folder in self.folders if is_within(path, folder)]
        return max(holders, key=len) if holders else os.getcwd()

    def run(self, job: Job, text: str, basis: Basis | None = None) -> Checked:
        """What the check takes from other files is noted in `basis`."""
        disk.check_size(len(text), job.path)
        outcome = Outcome(job.path, basis={} if basis is None else basis)
        workspace = self.disk.workspace(self._folder_of(job.path))
        checked = filters.check(job, replace(self._mode, workspace=workspace), text, outcome)
        self.disk.note_settings(workspace.project)
        self.disk.note_proof(outcome.basis)
        if job.baseline and outcome.unlisted:
            # The baseline may list the file under an older name.
            baseline = _baseline(job.baseline)
            found = {baseline.key(job.path): outcome.unlisted}
            renames = find_renames(baseline, found, registry(self._mode.plugins).rules)
            if old_key := renames.get(baseline.key(job.path)):
                return self.run(job._replace(known=tuple(baseline.entries[old_key])), text)
        return checked

    @staticmethod
    def reported(job: Job, checked: Checked) -> FileFindings:
        findings = passes.self_contained(checked, job.file_type, name=job.name)
        return FileFindings.of(job.path, findings, checked.lines)


def _as_sample(path: str, project: Project) -> includes.Included | None:
    """How a file such as `.env.example` is checked, if that is for defaults alone."""
    if not includes.is_environment_sample(path):
        return None
    included = includes.in_folder(path, project, lambda: b"")
    return included if included and included.only_defaults else None


def _type_of(buffer: Buffer, path: str, project: Project) -> str | None:
    """Opening a file is like naming it, so it needs no `extend-include`."""
    head = buffer.text[:SHEBANG_BYTES].encode("utf-8", "replace")
    by_name = includes.type_when_named(path, project, lambda: head)
    if by_name in _FULL_TYPES or (by_name != "jupyter" and project.default_type_of(path)):
        return by_name
    by_editor = type_of_language(buffer.language)
    # The editor shows `notes.txt` as Markdown, or a notebook as a Python script.
    if by_editor in _FULL_TYPES:
        return by_editor
    # Editors call every file that they do not know plain text, be it a log or a table.
    if by_editor == "text" and buffer.uri.startswith("file:"):
        return by_name
    return by_name or by_editor


def _baseline(path: str) -> Baseline:
    return _load_baseline(path, stamp_of(path))


@lru_cache(maxsize=8)
def _load_baseline(path: str, stamp: tuple[int, ...]) -> Baseline:
    """`stamp` is only part of the cache key, so that a changed file is read again."""
    return Baseline.load(path)
