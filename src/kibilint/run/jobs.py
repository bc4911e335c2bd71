"""What is asked of each file, and what comes back. Both are sent between processes."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from kibilint.engine.checker import Engine
from kibilint.engine.plugins import registry
from kibilint.engine.selection import Selection
from kibilint.model.finding import FileFindings, Habit
from kibilint.project.discovery import File
from kibilint.project.includes import IfNotText
from kibilint.project.resolver import Project

# Not imported at start-up, so that a run with no baseline and no `--since` starts sooner.
if TYPE_CHECKING:
    from kibilint.project.baseline import Baseline, Entry
    from kibilint.project.git.changes import Changes
    from kibilint.project.git.lines import OldVersion


@dataclass(frozen=True)
class Mode:
    """What a run asks of every file."""

    plugins: tuple[str, ...] = ()
    fix: bool = False
    unsafe: bool = False
    reports_edits: bool = False  # fixes must be complete, for another program to apply
    records_entries: bool = False  # a baseline is being written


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


@dataclass
class Outcome:
    path: str
    file_type: str = field(default="", compare=False)
    found: FileFindings | None = None
    counted: int = 0
    habit: Habit = field(default_factory=Habit)
    known: int = 0  # findings that the baseline holds
    stale: int = 0  # entries of the baseline that match nothing
    entries: list["Entry"] = field(default_factory=list)
    hints: list["Entry"] = field(default_factory=list)  # of the weak hints, which are not reported
    # The findings before any fix, if the baseline does not list the file. It may have been renamed.
    unlisted: list["Entry"] = field(default_factory=list)
    fixed: int = 0
    unmarked: int = 0  # the unsafe fixes that were passed over, as counted before any fix
    contents: tuple[bytes, bytes] | None = None  # before and after the fixes
    is_skipped: bool = False  # it says that it is generated, or it is not text
    note: str = ""
    error: str = ""
    rule_errors: dict[str, str] = field(default_factory=dict)


@cache
def engine_for(plugins: tuple[str, ...], selection: Selection) -> Engine:
    return Engine(registry(plugins), selection)


def report_order(item: Job | Outcome) -> list[str]:
    """The key that sorts files as a report lists them, a folder at a time."""
    return item.path.split(os.sep)


class Planner:
    """Makes a job for each file that was found, under its settings, baseline and `--since`."""

    def __init__(
        self, project: Project, *, since: str | None, uses_baselines: bool, reads_stdin: bool
    ) -> None:
        self.count = 0
        self.baselines: dict[str, Baseline] = {}
        self._project = project
        self._uses_baselines = uses_baselines
        self._reads_stdin = reads_stdin
        self._changes: Changes | None = None
        if since is not None:
            from kibilint.project.git import changes

            self._changes = changes.Changes(since, project.repository_of)

    def jobs(self, files: Iterable[File]) -> Iterator[Job]:
        for file in files:
            if job := self.job(*file):
                self.count += 1
                yield job

    def job(
        self,
        path: str,
        file_type: str,
        skips_generated: bool = False,
        if_not_text: IfNotText = "fail",
    ) -> Job | None:
        """None for a file that `--since` leaves out."""
        file_settings = self._project.settings_for(path)
        old_version = None
        if self._changes:
            old_version = self._changes.old_version(path, is_on_disk=not self._reads_stdin)
            if old_version is None:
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
        )

    def baseline_of(self, path: str) -> str | None:
        return self._project.settings_for(path).baseline

    def baseline(self, path: str) -> "Baseline":
        from kibilint.project.baseline import Baseline

        if path not in self.baselines:
            self.baselines[path] = Baseline.load(path)
        return self.baselines[path]
