"""Spares a run the files whose result an earlier run has stored.

| file | job |
|---|---|
| `store.py` | where the cache is, and how it is written and kept small |
| `code_version.py` | a hash of kibilint's own code, its libraries and its plugins |
| `project_cache.py` | one project's files and results, and whether a result still holds |
| `outcomes.py` | an outcome as JSON |
"""

import os
from collections.abc import Iterable, Iterator

from kibilint.engine.plugins import registry
from kibilint.project.resolver import folder_of
from kibilint.project.workspace import Workspace
from kibilint.run.cache.code_version import code_version, hash_of
from kibilint.run.cache.project_cache import ProjectCache
from kibilint.run.cache.store import Store
from kibilint.run.jobs import Job, Mode, Outcome


class Cache:
    """Pass the jobs through `misses`, run those that come out, and call `finish`."""

    def __init__(self, store: Store, mode: Mode, workspace: Workspace) -> None:
        self._store = store
        self._mode = mode
        self._workspace = workspace
        self._version = code_version(registry(mode.plugins))
        self._projects: dict[str, ProjectCache | None] = {}
        self._keys: dict[tuple[object, ...], str] = {}
        self._found: list[Outcome] = []

    def misses(self, jobs: Iterable[Job]) -> Iterator[Job]:
        # Whether other files have changed is quicker to tell once the walk has met them all.
        waiting = []
        for job in jobs:
            project = self._project_of(job)
            if project is None or job.old_version is not None:
                yield job
            elif not project.has(job.path, self._key_of(job)):
                yield job
            elif project.needs_other_files(job.path):
                waiting.append((project, job))
            elif not self._take(project, job):
                yield job
        for project, job in waiting:
            if not (project.others_are_unchanged(job.path) and self._take(project, job)):
                yield job

    def finish(self, outcomes: list[Outcome]) -> list[Outcome]:
        """Store the outcomes of the misses, and give them together with the cached ones."""
        # `--since` has left findings out.
        if self._mode.changes is None:
            by_path = {outcome.path: outcome for outcome in outcomes}
            projects = filter(None, self._projects.values())
            saved = [project.save(by_path, self._variant) for project in projects]
            if any(saved):
                self._store.prune()
        return outcomes + self._found

    @property
    def _variant(self) -> str:
        """What the findings hold differs by format. That a file has none does not."""
        return "with edits" if self._mode.reports_edits else "plain"

    def _take(self, project: ProjectCache, job: Job) -> bool:
        """False if the job must run after all."""
        stored = project.stored(job.path)
        if stored is not None and job.is_unchanged:
            return "findings" not in stored
        if stored is not None and stored.get("variant", self._variant) != self._variant:
            return False
        if outcome := project.take(job.path):
            self._found.append(outcome)
        return True

    def _project_of(self, job: Job) -> ProjectCache | None:
        root = job.root or folder_of(job.path)
        if root not in self._projects:
            is_usable = not self._store.could_come_from(root)
            cache = (
                ProjectCache(root, self._store, self._version, self._workspace)
                if is_usable
                else None
            )
            self._projects[root] = cache
        return self._projects[root]

    def _key_of(self, job: Job) -> str:
        """All that a result depends on besides the file and the code. No absolute path is in it."""
        flags = (
            job.file_type,
            job.skips_generated,
            job.if_not_text,
            job.fallback_encoding,
            job.only_defaults,
        )
        shared = (id(job.selection), *flags, job.root is None, job.baseline is None)
        if shared not in self._keys:
            self._keys[shared] = hash_of(repr((job.selection, shared[1:])).encode())[:12]
        key = self._keys[shared]
        # The name tells a test from other code. It is mostly the path within the project.
        if job.root is None or len(job.path) != len(job.root) + len(os.sep) + len(job.name):
            key += job.name
        return key + hash_of(repr(job.known).encode("utf-8", "replace")) if job.known else key
