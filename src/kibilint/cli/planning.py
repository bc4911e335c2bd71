"""Turns the files that were found into jobs, under the baseline and `--since`."""

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from kibilint.common.errors import UsageError
from kibilint.project.discovery import File
from kibilint.project.includes import IfNotText
from kibilint.project.resolver import Project
from kibilint.project.settings import shown_path
from kibilint.run.jobs import Job

if TYPE_CHECKING:
    from kibilint.project.baseline import Baseline, Entry
    from kibilint.project.git import Changes


class Planner:
    def __init__(self, project: Project, *, since: str | None, uses_baselines: bool) -> None:
        self.count = 0
        self.baselines: dict[str, Baseline] = {}
        self._project = project
        self._since = since
        self._uses_baselines = uses_baselines
        self._changes: dict[str, Changes] = {}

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
        changed = None
        if self._since is not None:
            changed = self.changes_in(os.path.dirname(path)).of(path)
            if changed is None:
                return None
        known: tuple[Entry, ...] = ()
        if file_settings.baseline and self._uses_baselines:
            known = self.baseline(file_settings.baseline).known_in(path)
        name = self._project.name_of(path)
        return Job(
            path,
            file_type,
            name,
            file_settings.selection,
            known,
            changed,
            skips_generated,
            if_not_text,
        )

    def baseline(self, path: str) -> "Baseline":
        from kibilint.project.baseline import Baseline

        if path not in self.baselines:
            self.baselines[path] = Baseline.load(path)
        return self.baselines[path]

    def changes_in(self, folder: str) -> "Changes":
        from kibilint.project.git import Changes

        root = self._project.repository_of(folder)
        if root is None:
            raise UsageError(f"--since: {shown_path(folder)} is not in a git repository")
        if root not in self._changes:
            self._changes[root] = Changes(root, self._since or "")
        return self._changes[root]
