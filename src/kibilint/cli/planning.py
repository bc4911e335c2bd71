"""Turns the files that were found into jobs, under the baseline and `--since`."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from kibilint.project.discovery import File
from kibilint.project.includes import IfNotText
from kibilint.project.resolver import Project
from kibilint.run.jobs import Job

if TYPE_CHECKING:
    from kibilint.project.baseline import Baseline, Entry
    from kibilint.project.git.changes import Changes


class Planner:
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
