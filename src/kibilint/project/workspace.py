"""Answers a check's questions about other files, and keeps a record of the answers.

There are three questions, and answering them takes no parser:

| question | answer |
|---|---|
| `("read", name)` | a hash of the file's text, or None |
| `("module", importer, dotted_name, level)` | the name of the module's file, or None |
| `("holding", word)` | the names of the other files outside tests that hold the word, or None |
"""

import os
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from kibilint.files.paths import name_within
from kibilint.model.quantity import OtherFile
from kibilint.project.modules import is_standard
from kibilint.project.resolver import Project

# Most checks ask nothing.
if TYPE_CHECKING:
    from kibilint.project.sources import PythonFiles
    from kibilint.project.word_search import KnownWords

Question = tuple[Any, ...]
Answer = str | tuple[str, ...] | None
# What a result rests on. While these answers hold, no other file can have changed it.
Basis = dict[Question, Answer]


@dataclass(eq=False)
class Workspace:
    """The projects of one run. It remembers which files there are, and their words.

    `buffers` are texts that replace files' contents, by real path. Change them in place.
    `known_words` lets one workspace after another skip the files that have not changed.
    """

    project: Project
    buffers: Mapping[str, str] = field(default_factory=dict)
    known_words: "KnownWords | None" = None
    _files: dict[str, "PythonFiles"] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        return Workspace, (self.project, self.buffers)

    def files_in(self, root: str) -> "PythonFiles":
        if root not in self._files:
            from kibilint.project.sources import PythonFiles

            self._files[root] = PythonFiles(root, self.project, self.buffers, self.known_words)
        return self._files[root]

    def has_listed(self, root: str) -> bool:
        """Whether the list of a project's Python files is at hand."""
        return root in self.project.python_files

    def is_current(self, root: str, path: str, basis: Basis, changed: Set[str] | None) -> bool:
        """Whether a check of `path` would get the same answers again.

        `changed` are the only files that may have come, gone or changed, if that is known.
        """
        inquiry, files = Inquiry(self, root, path, {}), self.files_in(root)
        for question, answer in basis.items():
            kind, subject = question[:2]
            if changed is not None and kind == "holding":
                others = changed - {inquiry.name}
                is_same = all(
                    files.holds(name, subject) == (name in (answer or ())) for name in others
                )
            elif changed is not None and kind == "read" and subject not in changed:
                is_same = True
            else:
                is_same = inquiry.answer(question) == answer
            if not is_same:
                return False
        return True


class Inquiry:
    """The `Sources` of the checked file at `path`. Each answer is noted in `basis`."""

    def __init__(self, workspace: Workspace, root: str, path: str, basis: Basis) -> None:
        is_link = os.path.islink(path)
        self.name = (
            workspace.files_in(root).real_name_of(path) if is_link else name_within(path, root)
        )
        self._workspace = workspace
        self._root = root
        self._basis = basis

    @property
    def _files(self) -> "PythonFiles":
        return self._workspace.files_in(self._root)

    def read(self, name: str) -> OtherFile | None:
        text = self._files.text(name)
        self._basis["read", name] = None if text is None else _hash_of(text)
        return None if text is None else OtherFile(self._files.path_of(name), text)

    def module(self, importer: str, dotted_name: str, level: int) -> str | None:
        if not level and is_standard(dotted_name):
            return None
        name = self._files.module(importer, dotted_name, level)
        self._basis["module", importer, dotted_name, level] = name
        return name

    def holding(self, word: str) -> tuple[str, ...] | None:
        names = self._files.holding(word)
        others = None if names is None else tuple(name for name in names if name != self.name)
        self._basis["holding", word] = others
        return others

    def answer(self, question: Question) -> Answer:
        match question:
            case ["read", name]:
                self.read(name)
            case ["module", importer, dotted_name, level]:
                self.module(importer, dotted_name, level)
            case ["holding", word]:
                self.holding(word)
        return self._basis[question]


def _hash_of(text: str) -> str:
    from hashlib import sha256

    return sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
