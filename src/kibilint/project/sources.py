"""The Python files of one project: those that a run on the whole project would check.

Files such as `defaults.conf` are among them, since they can overrule a default in the code.
No link is followed, so no file outside the project is read.
"""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from kibilint.analysis.paths import is_shipped_defaults, is_test_file
from kibilint.common import limits, words
from kibilint.common.caching import cached_property
from kibilint.common.errors import FileError, UsageError
from kibilint.files import disk, encoding
from kibilint.files.paths import is_within, name_within
from kibilint.project import discovery, excludes, includes, modules
from kibilint.project.resolver import Project
from kibilint.project.word_search import KnownWords, WordSearch


class PythonFiles:
    """Files go by their paths within the project, with forward slashes.

    `buffers` are texts that replace files' contents, by real path. They may change at any time.
    """

    def __init__(
        self,
        root: str,
        project: Project,
        buffers: Mapping[str, str],
        known_words: KnownWords | None,
    ) -> None:
        self.known_words = known_words
        self._root = root
        self._real_root = os.path.realpath(root)
        self._project = project
        self._buffers = buffers
        self._on_disk: dict[str, bool] = {}
        self._included: dict[str, bool] = {}
        self._words: dict[str, WordSearch] = {}
        self._modules: dict[tuple[str, str, int], str | None] = {}

    def path_of(self, name: str) -> str:
        return os.path.join(self._root, name.replace("/", os.sep))

    def name_of(self, path: str) -> str:
        return name_within(path, self._root)

    def real_name_of(self, path: str) -> str:
        """For a link to a file of the project, this is the name of that file."""
        real = os.path.realpath(path)
        if is_within(real, self._real_root):
            return name_within(real, self._real_root)
        return self.name_of(path)

    def _buffer(self, name: str) -> str | None:
        return self._buffers.get(os.path.join(self._real_root, name.replace("/", os.sep)))

    def text(self, name: str) -> str | None:
        """With line feeds. None if the file is too large, or cannot be read."""
        path = self.path_of(name)
        text = self._buffer(name)
        if text is None and self._is_on_disk(name):
            with suppress(FileError, UsageError, OSError):
                if os.path.getsize(path) <= limits.OTHER_FILE_BYTES:
                    fallback = self._project.settings_for(path).fallback_encoding
                    text = encoding.decode(disk.read(path), "python", fallback).text
        if text is None or len(text) > limits.OTHER_FILE_BYTES:
            return None
        return encoding.with_line_feeds(text)

    def module(self, importer: str, dotted_name: str, level: int) -> str | None:
        key = importer.rpartition("/")[0], dotted_name, level
        if key not in self._modules:
            self._modules[key] = self._find_module(importer, dotted_name, level)
        return self._modules[key]

    def _find_module(self, importer: str, dotted_name: str, level: int) -> str | None:
        name = modules.find(
            importer, dotted_name, level, os.path.basename(self._root), self._exists
        )
        if name and not self._is_generated(name):
            return name
        return None

    def holding(self, word: str) -> list[str] | None:
        """The files outside tests that hold a word. None if that is unknown."""
        if self.listing is None:
            return None
        paths = _search_of(self).holding(word)
        names = [name for name in map(self.name_of, paths) if self._buffer(name) is None]
        for path, text in self._buffers.items():
            name = name_within(path, self._real_root)
            if is_within(path, self._real_root) and not is_test_file(name) and self._exists(name):
                if words.has_word(text, word):
                    names.append(name)
        return sorted(name for name in names if not self._is_generated(name))

    def holds(self, name: str, word: str) -> bool:
        """Whether `holding` would give a file on disk. This takes no search of the others."""
        if is_test_file(name) or not self._exists(name):
            return False
        if name not in self._words:
            self._words[name] = WordSearch([self.path_of(name)])
        return any(self._words[name].holding(word)) and not self._is_generated(name)

    @cached_property
    def listing(self) -> list[str] | None:
        """The absolute path of each file on disk."""
        try:
            return discovery.Walk(self._project).python_files(self._root)
        except UsageError:
            return None  # some folder's settings are broken

    def _exists(self, name: str) -> bool:
        """A file that is not checked does not count, so only checked files can change an answer."""
        is_there = self._is_on_disk(name) or self._buffer(name) is not None
        return is_there and self._is_included(name)

    def _is_on_disk(self, name: str) -> bool:
        """Whether a file or folder is there, and is not reached through a link."""
        if name not in self._on_disk:
            path, folder = self.path_of(name), name.rpartition("/")[0]
            is_there = (not folder or self._is_on_disk(folder)) and os.path.lexists(path)
            self._on_disk[name] = is_there and not os.path.islink(path)
        return self._on_disk[name]

    def _is_included(self, name: str) -> bool:
        """Whether `listing` would have a file. This takes no walk."""
        if name not in self._included:
            try:
                self._included[name] = self._would_be_listed(self.path_of(name))
            except UsageError:
                self._included[name] = False
        return self._included[name]

    def _would_be_listed(self, path: str) -> bool:
        project = self._project
        included = includes.in_folder(
            path, project, lambda: self._head(path).encode("utf-8", "replace")
        )
        is_python = included is not None and included.file_type == "python"
        if not (is_python or is_shipped_defaults(self.name_of(path))):
            return False
        return discovery.is_reached(path, self._root, project)

    def _is_generated(self, name: str) -> bool:
        path = self.path_of(name)
        is_generated = excludes.is_generated(self._head(path), "python")
        return is_generated and self._project.has_default_excludes(path)

    def _head(self, path: str) -> str:
        if (text := self._buffer(self.name_of(path))) is not None:
            return text[: excludes.HEAD_SIZE]
        return encoding.decode_head(disk.read_head(path, excludes.HEAD_SIZE))


# A run meets one project after another, so the words of earlier ones are not worth their room.
@lru_cache(maxsize=3)
def _search_of(files: PythonFiles) -> WordSearch:
    paths = (path for path in files.listing or () if not is_test_file(files.name_of(path)))
    return WordSearch(paths, files.known_words)
