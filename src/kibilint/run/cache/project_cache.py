"""What the cache holds of one project, and whether each result there still holds.

A file is known by the hash of its bytes. Its *stamp* only spares reading it again. A result that
rests on other files has their answers as its *basis* (see `project/workspace.py`).
"""

import os
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError
from kibilint.files import disk
from kibilint.project.resolver import folder_of
from kibilint.project.workspace import Basis, Workspace
from kibilint.run.cache.code_version import hash_of, version_of_modules
from kibilint.run.cache.outcomes import Json, as_json, from_json
from kibilint.run.cache.store import Store
from kibilint.run.jobs import Outcome

# In the hashes of a project's code, this is the name of those of its settings.
_SETTINGS = ""


class ProjectCache:
    """Its methods take absolute paths. What is stored has paths within the project."""

    def __init__(self, root: str, store: Store, version: str, workspace: Workspace) -> None:
        self._root, self._store, self._version, self._workspace = root, store, version, workspace
        self._started = time.time_ns()
        self._start = len(os.path.join(root, ""))
        stored = self._load()
        self._files: dict[str, list[str]] = stored.get("files", {})  # a stamp and a hash
        self._results: dict[str, list[Any]] = stored.get("results", {})  # a hash, a key, an outcome
        # The hash of each Python file, and the results whose basis held for those.
        self._code: dict[str, str] = stored.get("code", {})
        self._held: set[str] = set(stored.get("held", ()))
        self._holds: set[str] = set()  # the same, for the files as they are now
        self._hashes: dict[str, str] = {}  # of the files that this run has looked at
        self._missed: dict[str, str] = {}  # the key of each job that has to run, by its path
        self._late_imports: dict[str, str] = stored.get("late_imports", {})
        self._late_version = stored.get("late_version") or version_of_modules({})
        self._has_news = stored.get("root") != root

    def _load(self) -> Json:
        """A checkout in a new place starts from the results of one that looks the same."""
        stored = self._store.load(self._root)
        if stored is None and (twin := self._store.load(self._layout)):
            stored = self._store.load(twin)
        if not stored or stored["version"] != self._version:
            return {}
        is_current = stored["late_version"] == version_of_modules(stored["late_imports"])
        return stored if is_current else {}

    @cached_property
    def _layout(self) -> str:
        try:
            return repr(sorted(name for name in os.listdir(self._root) if name[0] != "."))
        except OSError:
            return ""

    # Looking a result up

    def has(self, path: str, key: str) -> bool:
        """Whether there is a result for these very bytes and settings.

        The job counts as missed until `take` is called for it.
        """
        self._missed[path] = key
        digest, result = self._hash_of(path), self._results.get(path[self._start :])
        return result is not None and result[0] == digest and result[1] == key

    def stored(self, path: str) -> Json | None:
        """None if the file had nothing to report."""
        outcome: Json | None = self._results[path[self._start :]][2]
        return outcome

    def take(self, path: str) -> Outcome | None:
        del self._missed[path]
        stored = self.stored(path)
        return (stored and from_json(stored, path, self._root)) or None

    def needs_other_files(self, path: str) -> bool:
        return "basis" in (self.stored(path) or ())

    def others_are_unchanged(self, path: str) -> bool:
        name = path[self._start :]
        pairs = (self.stored(path) or {})["basis"]
        searches = any(question[0] == "holding" for question, _ in pairs)
        # A few imports are quicker to follow again than the whole project is to list.
        may_list = searches or self._workspace.has_listed(self._root)
        changed = self._changed if may_list and name in self._held else None
        if changed is None and searches:
            return False
        if changed is None or changed:
            basis: Basis = {tuple(question): _as_answer(answer) for question, answer in pairs}
            if not self._workspace.is_current(self._root, path, basis, changed):
                return False
        self._holds.add(name)
        return True

    @cached_property
    def _changed(self) -> frozenset[str] | None:
        """The Python files that have come, gone or changed. None if any of them may have."""
        old, new = self._code, self._code_now
        if not new or old.get(_SETTINGS) != new[_SETTINGS]:
            return None
        names = old.keys() | new.keys()
        changed = (name for name in names if not new.get(name) or old.get(name) != new[name])
        return frozenset(name.replace(os.sep, "/") for name in changed)

    @cached_property
    def _code_now(self) -> dict[str, str]:
        paths = self._workspace.files_in(self._root).listing
        if paths is None:
            return {}
        code = {path[self._start :]: self._hash_of(path) for path in paths}
        settings = self._workspace.project.describe(set(map(folder_of, paths)), self._root)
        # If the project is itself a package, imports go by its folder's name.
        if "__init__.py" in code:
            settings += os.path.basename(self._root)
        return code | {_SETTINGS: hash_of(settings.encode("utf-8", "replace"))}

    def _hash_of(self, path: str) -> str:
        """Empty if the file cannot be read."""
        name = path[self._start :]
        digest = self._hashes.get(name)
        if digest is None:
            stamp, known = self._stamp_of(path), self._files.get(name)
            if stamp and known and known[0] == stamp:
                digest = known[1]
            else:
                digest = _hash_of_file(path)
                self._has_news |= known != [stamp, digest]
                self._files[name] = [stamp, digest]
            self._hashes[name] = digest
        return digest

    def _stamp_of(self, path: str) -> str:
        return disk.stamp_of(path, self._started)

    # Storing

    def save(self, outcomes: Mapping[str, Outcome], variant: str) -> bool:
        """False if there was nothing new to store."""
        for path, key in self._missed.items():
            self._add(path, key, outcomes.get(path), variant)
        if not (self._has_news or self._missed):
            return False
        if self._holds and self._workspace.has_listed(self._root):
            self._held, self._code = self._holds, self._settled_code()
        else:
            self._held -= {path[self._start :] for path in self._missed}
        for name in self._files.keys() - self._hashes.keys():
            if self._workspace.has_listed(self._root) and not os.path.lexists(
                os.path.join(self._root, name)
            ):
                del self._files[name]
                self._results.pop(name, None)
        header = {"version": self._version, "root": self._root, "held": sorted(self._held)}
        header |= self._late_code(outcomes.values())
        self._store.save(
            self._root,
            header | {"code": self._code, "files": self._files, "results": self._results},
        )
        self._store.save(self._layout, self._root)
        return True

    def _late_code(self, outcomes: Iterable[Outcome]) -> Json:
        """What rules have imported as they ran, in this run and in those before it."""
        modules = dict(self._late_imports)
        for outcome in outcomes:
            modules |= outcome.late_imports
        is_same = modules == self._late_imports
        version = self._late_version if is_same else version_of_modules(modules)
        return {"late_imports": modules, "late_version": version}

    def _add(self, path: str, key: str, outcome: Outcome | None, variant: str) -> None:
        name = path[self._start :]
        self._results.pop(name, None)
        self._holds.discard(name)
        stamp, digest = self._files[name]
        # The file may have been edited between our hashing it and the worker's reading it.
        is_same = self._stamp_of(path) == stamp if stamp else _hash_of_file(path) == digest
        if digest and is_same and not (outcome and (outcome.error or outcome.rule_errors)):
            stored = outcome and as_json(outcome, self._root, variant)
            self._results[name] = [digest, key, stored or None]
            if outcome and outcome.basis:
                self._holds.add(name)

    def _settled_code(self) -> dict[str, str]:
        """A file that was edited just before or during this run counts as changed in the next."""
        code = dict(self._code_now)
        for name in code.keys() - {_SETTINGS}:
            stamp = self._files[name][0]
            if not stamp or (
                self._missed and self._stamp_of(os.path.join(self._root, name)) != stamp
            ):
                code[name] = ""
        return code


def _hash_of_file(path: str) -> str:
    with suppress(FileError):
        return hash_of(disk.read(path))
    return ""


def _as_answer(answer: Any) -> Any:
    return tuple(answer) if isinstance(answer, list) else answer
