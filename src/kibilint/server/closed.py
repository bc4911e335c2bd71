"""Finds the stale defaults in documents that are not open, one document at a time."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from kibilint.common.errors import FileError, UsageError
from kibilint.engine.tracebacks import describe
from kibilint.files import disk, encoding
from kibilint.files.paths import is_within
from kibilint.project.discovery import Walk
from kibilint.server.buffers import Buffer
from kibilint.server.diagnostics import Checker

Publish = Callable[[str, list[dict[str, Any]]], None]  # takes a URI and its diagnostics
# A text with neither word states no default, and has no `watch` comment.
_WORDS = ("default", "kibilint")


class _Document(NamedTuple):
    root: str  # of its project
    file_type: str


class ClosedDocuments:
    """A project is searched once one of its Python files is saved, and again as files change."""

    def __init__(self, checker: Checker, publish: Publish, show: Callable[[str], None]) -> None:
        self.position_encoding = "utf-16"
        self._checker = checker
        self._publish = publish
        self._show = show
        self._roots: set[str] = set()
        self._documents: dict[str, _Document] = {}  # by path, like those below
        self._checked: dict[str, int] = {}  # a hash of the text that was checked last
        self._reported: set[str] = set()  # those for which the editor shows diagnostics
        self._open: dict[str, str] = {}  # the real path of each
        self._queue: deque[Iterator[str]] = deque()

    @property
    def has_work(self) -> bool:
        return bool(self._queue)

    def note_save(self, buffer: Buffer) -> None:
        if root := self._checker.root_of_code(buffer):
            self._roots.add(root)

    def use_open(self, paths: Iterable[str]) -> None:
        """An open document has diagnostics of its own. One that was closed is read from disk."""
        was_open, self._open = self._open, {path: os.path.realpath(path) for path in paths}
        if was_open == self._open:
            return
        for path in list(filter(self._is_open, self._reported)):
            self._checked.pop(path, None)
            self._report(path, [])
        if closed := was_open.keys() - self._open.keys():
            closed |= {was_open[path] for path in closed}
            for path in closed:
                self._checked.pop(path, None)
            # The others may have rested on text that was never saved.
            self._queue.appendleft(iter([*sorted(closed), *sorted(self._reported)]))

    def check_all(self) -> None:
        """Start again. The reported documents go first, since a walk misses one that is gone."""
        self.stop()
        if self._roots:
            self._queue.append(iter(sorted(self._reported)))
            self._queue.extend(map(self._walk, sorted(self._roots)))

    def stop(self) -> None:
        self._queue.clear()

    def publish_next(self) -> None:
        path = next(self._queue[0], None)
        if path is None:
            self._queue.popleft()
        elif path in self._documents and not self._is_open(path):
            self._check(path)

    def _is_open(self, path: str) -> bool:
        return os.path.realpath(path) in self._open.values()

    def _walk(self, root: str) -> Iterator[str]:
        # Broken settings are shown when a buffer under them is checked.
        with suppress(UsageError):
            for file in Walk(self._checker.project_of(root)).files([root]):
                self._documents[file.path] = _Document(root, file.file_type)
                yield file.path

    def _check(self, path: str) -> None:
        last = self._checked.pop(path, None)
        found = []
        try:
            if buffer := self._read(path):
                self._checked[path] = hash(buffer.text)
                if last == hash(buffer.text) and self._checker.is_current(buffer):
                    return
                found = self._checker.check_defaults(buffer)
        except (FileError, UsageError):
            self._checked.pop(path, None)  # the user is told on opening it
        except Exception as error:
            # A bug that one document meets must not end the server.
            self._show(f"{path}: {describe(error)}")
        self._report(path, found)

    def _read(self, path: str) -> Buffer | None:
        """None if it cannot have a stale default, or if a link has taken it out of the project."""
        root, file_type = self._documents[path]
        if not is_within(os.path.realpath(path), os.path.realpath(root)):
            return None
        fallback = self._checker.project_of(root).settings_for(path).fallback_encoding
        text = encoding.decode(disk.read(path), file_type, fallback).text
        lowered = text.lower()
        if not any(word in lowered for word in _WORDS):
            return None
        return Buffer(Path(path).as_uri(), "", 0, text, self.position_encoding)

    def _report(self, path: str, found: list[dict[str, Any]]) -> None:
        if found or path in self._reported:
            self._publish(Path(path).as_uri(), found)
        if found:
            self._reported.add(path)
            self._checker.disk.note_document(path)
        else:
            self._reported.discard(path)
