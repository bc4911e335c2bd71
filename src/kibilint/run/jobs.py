"""What is asked of each file, and what comes back. Both are sent between processes."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from kibilint.engine.plugins import registry
from kibilint.engine.selection import Selection
from kibilint.model.defaults import DefaultRow
from kibilint.model.finding import FileFindings, ProvenBases
from kibilint.project.discovery import File
from kibilint.project.includes import IfNotText
from kibilint.project.resolver import Project
from kibilint.project.workspace import Basis, Inquiry, Workspace

# Not imported at start-up, so that a run with no baseline and no `--since` starts sooner.
if TYPE_CHECKING:
    from kibilint.engine.checker import Engine
    from kibilint.project.baseline import Baseline, Entry
    from kibilint.project.git.changes import Changes
    from kibilint.project.git.lines import OldVersion


@dataclass(frozen=True)
class Mode:
    """What a run asks of every file."""

    plugins: tuple[str, ...] = ()
    fix: bool = False
    unsafe: bool = False
    updates_defaults: bool = False
    lists_defaults: bool = False  # for `--show-defaults`
    reports_edits: bool = False  # fixes must be complete, for another program to apply
    records_entries: bool = False  # a baseline is being written
    workspace: Workspace | None = None  # where proof from other files comes from
    changes: "Changes | None" = None  # set by `--since`


class Job(NamedTuple):
    path: str
    file_type: str
    name: str  # the path within its project
    selection: Selection
    known: tuple["Entry", ...] = ()
    old_version: "OldVersion | None" = None  # for `--since`
    skips_generated: bool = False
    if_not_text: IfNotText = "fail"
    fallback_encoding: str | None = None
    baseline: str | None = None  # the file that `known` is from
    root: str | None = None  # of the project whose other files may give proof
    only_defaults: bool = False  # nothing is reported but stale defaults
    is_generated: bool = False  # and those are not updated, since the next build would undo that
    is_unchanged: bool = False  # `--since` wants only what a change in another file proves


def as_generated(job: Job) -> Job | None:
    """Nobody edits a generated file. But a wrong default in a manual misleads, whoever wrote it."""
    is_manual = job.file_type in ("markdown", "rst") and job.root is not None
    return job._replace(only_defaults=True, is_generated=True) if is_manual else None


@dataclass
class Outcome:
    path: str
    file_type: str = field(default="", compare=False)
    only_defaults: bool = field(default=False, compare=False)  # these two are as in its job
    is_generated: bool = field(default=False, compare=False)
    found: FileFindings | None = None
    counted: int = 0
    proven_bases: ProvenBases = field(default_factory=ProvenBases)
    known: int = 0  # findings that the baseline holds
    known_fixable: int = 0  # those of them that have a fix
    stale: int = 0  # entries of the baseline that match nothing
    entries: list["Entry"] = field(default_factory=list)
    hints: list["Entry"] = field(default_factory=list)  # of the weak hints, which are not reported
    # The findings before any fix, if the baseline does not list the file. It may have been renamed.
    unlisted: list["Entry"] = field(default_factory=list)
    defaults: list[DefaultRow] = field(default_factory=list)
    fixed: int = 0
    unmarked: int = 0  # the unsafe fixes that were passed over, as counted before any fix
    contents: tuple[bytes, bytes] | None = None  # before and after the fixes
    is_skipped: bool = False  # it says that it is generated, or it is not text
    note: str = ""
    error: str = ""
    rule_errors: dict[str, str] = field(default_factory=dict)
    is_unchanged: bool = False  # as its job is
    # The cache needs these even of a clean file, so an outcome that has them is not empty.
    basis: Basis = field(default_factory=dict)  # what it took from other files
    late_imports: dict[str, str] = field(default_factory=dict)  # see `Registry.late_imports`


@cache
def engine_for(plugins: tuple[str, ...], selection: Selection) -> "Engine":
    # A run that finds all in the cache needs no engine.
    from kibilint.engine.checker import Engine

    return Engine(registry(plugins), selection)


def sources_for(job: Job, mode: Mode, basis: Basis) -> Inquiry | None:
    """The other files that a job's check may consult. What it learns is noted in `basis`."""
    if mode.workspace is None or job.root is None:
        return None
    return Inquiry(mode.workspace, job.root, job.path, basis)


def report_order(item: Job | Outcome) -> list[str]:
    """The key that sorts files as a report lists them, a folder at a time."""
    return item.path.split(os.sep)


class Planner:
    """Makes a job for each file that was found, under its settings, baseline and `--since`."""

    def __init__(
        self,
        project: Project,
        *,
        since: str | None,
        uses_baselines: bool,
        reads_stdin: bool,
        paths: Iterable[str] = (),
    ) -> None:
        self.count = 0
        self.baselines: dict[str, Baseline] = {}
        self.workspace = Workspace(project)
        self._project = project
        self._named_folders = [os.path.abspath(path) for path in paths if os.path.isdir(path)]
        self._uses_baselines = uses_baselines
        self._reads_stdin = reads_stdin
        self._has_changed_code: dict[str, bool] = {}  # by project
        self.changes: Changes | None = None
        if since is not None:
            from kibilint.project.git import changes

            self.changes = changes.Changes(since, project.repository_of)

    def jobs(self, files: Iterable[File]) -> Iterator[Job]:
        last: Job | None = None
        for file in files:
            if job := self._like(last, file) or self.job(*file):
                last = job
                self.count += not job.is_unchanged
                yield job

    def _like(self, last: Job | None, file: File) -> Job | None:
        """Most jobs differ from that for the file before only in the file. This is much quicker."""
        if last is None or last.baseline or self.changes:
            return None
        folder, _, name = file.path.rpartition(os.sep)
        last_folder, _, last_name = last.path.rpartition(os.sep)
        if folder != last_folder or not self._project.once(Project.is_plain, folder):
            return None
        return Job(
            file.path,
            file.file_type,
            last.name.removesuffix(last_name) + name,
            last.selection,
            skips_generated=file.skips_generated,
            if_not_text=file.if_not_text,
            fallback_encoding=last.fallback_encoding,
            root=last.root,
            only_defaults=file.only_defaults,
        )

    def job(
        self,
        path: str,
        file_type: str,
        skips_generated: bool = False,
        if_not_text: IfNotText = "fail",
        only_defaults: bool = False,
    ) -> Job | None:
        """None for a file that `--since` leaves out."""
        file_settings = self._project.settings_for(path)
        root = self._project.proof_root_of(path, self._named_folders)
        old_version = None
        if self.changes:
            old_version = self.changes.old_version(path, is_on_disk=not self._reads_stdin)
            if old_version is None and not (root and self._code_changed_in(root, self.changes)):
                return None
        known: tuple[Entry, ...] = ()
        baseline = file_settings.baseline if self._uses_baselines else None
        if baseline:
            known = self.baseline(baseline).known_in(path)
        name = self._project.name_of(path)
        return Job(
            path,
            file_type,
            name,
            file_settings.selection,
            known,
            old_version,
            skips_generated,
            if_not_text,
            fallback_encoding=file_settings.fallback_encoding,
            baseline=baseline,
            root=root,
            only_defaults=only_defaults,
            is_unchanged=self.changes is not None and old_version is None,
        )

    def job_again(self, outcome: Outcome) -> Job | None:
        """A new job for the file of an outcome, which asks for no more than the first one did."""
        job = self.job(outcome.path, outcome.file_type, only_defaults=outcome.only_defaults)
        return job and job._replace(is_generated=outcome.is_generated)

    def _code_changed_in(self, root: str, changes: "Changes") -> bool:
        if root not in self._has_changed_code:
            paths = self.workspace.files_in(root).listing or ()
            self._has_changed_code[root] = any(map(changes.old_version, paths))
        return self._has_changed_code[root]

    def baseline_of(self, path: str) -> str | None:
        return self._project.settings_for(path).baseline

    def baseline(self, path: str) -> "Baseline":
        from kibilint.project.baseline import Baseline

        if path not in self.baselines:
            self.baselines[path] = Baseline.load(path)
        return self.baselines[path]
