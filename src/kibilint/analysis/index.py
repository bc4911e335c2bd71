"""The project's Python code, as one checked text sees it. Nothing is read until it is asked for."""

import posixpath
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Protocol

from kibilint.analysis.paths import CHART_VALUES, is_module_of, is_shipped_defaults, is_test_file
from kibilint.common import limits, words
from kibilint.model.quantity import OtherFile

# A document that names no setting never loads the Python analysis.
if TYPE_CHECKING:
    from kibilint.analysis.program import Parsed, Program

# The modules that this process has read most lately, the last at the end.
_RECENT: dict[OtherFile, "Parsed"] = {}


class Sources(Protocol):
    """A project's Python files and shipped defaults, each by a path such as `app/sizes.py`."""

    name: str  # of the checked file, which need not be Python

    def read(self, name: str) -> OtherFile | None:
        """None if it is too large, or cannot be read."""

    def module(self, importer: str, dotted_name: str, level: int) -> str | None:
        """The file that an import leads to. None if there is none, or more than one."""

    def holding(self, word: str) -> Sequence[str] | None:
        """The other files outside tests that hold a word. None if that is unknown."""


class Index:
    """Without `sources` there is no project, and every answer is None."""

    def __init__(
        self,
        sources: Sources | None = None,
        *,
        outer: "Index | None" = None,
        is_exhaustive: bool = False,
    ) -> None:
        """`outer` is the index of the text around this one, as around a code block."""
        self.has_project = sources is not None
        self.name = sources.name if sources else ""
        self.under_way: list[Hashable] = []  # the imported values that are being worked out
        self._sources = sources
        self._outer = outer
        self.is_embedded = outer is not None
        self._is_exhaustive = is_exhaustive
        self._checked: Program | None = None
        self._others: dict[str, Program | None] = {}
        self._characters = 0
        self._assigned: dict[str, bool] = {}

    def program_for(self, text: str, *, is_exhaustive: bool) -> "Program":
        """For the checked text. It counts in place of what the disk has under that name."""
        from kibilint.analysis.program import Program

        self._checked = Program(_parsed(text, is_exhaustive=is_exhaustive), self, self.name)
        return self._checked

    def module(self, importer: "Program", dotted_name: str, level: int = 0) -> "Program | None":
        """The module of `from ..app.sizes import MB`, whose level is 2."""
        name = self._sources and self._sources.module(importer.name, dotted_name, level)
        return self._program(name) if name else None

    def programs_with(
        self, name: str, qualifiers: Sequence[str] = (), *, with_one_of: Sequence[str] = ()
    ) -> "list[Program] | None":
        """The modules outside tests that may mention a name. None if some are out of reach.

        `qualifiers` are the `app` and `conf` of `app.conf.name`. If they lead to a module, that is
        the only one. `with_one_of` are other names, of which a module must mention one too.
        """
        word = words.word_for(name)
        others = self._modules_holding(word)
        if others and with_one_of:
            holders = (self._modules_holding(words.word_for(each)) for each in with_one_of)
            wanted = {holder for each in holders for holder in each or ()}
            others = [each for each in others if each in wanted]
        if others and qualifiers:
            others = [each for each in others if is_module_of(each, qualifiers)] or others
        if others is None or len(others) > limits.FILES_WITH_A_NAME:
            return None
        programs = []
        characters = 0
        for other in others:
            program = self._program(other)
            characters += len(program.tree.text) if program else 0
            if program is None or characters > limits.CHARACTERS_WITH_A_NAME:
                return None
            programs.append(program)
        own = self._own_module
        if own and not is_test_file(self.name) and words.has_word(own.tree.text, word):
            programs.append(own)
        return programs

    def _modules_holding(self, word: str) -> list[str] | None:
        names = self._sources.holding(word) if self._sources else None
        return None if names is None else [each for each in names if not is_shipped_defaults(each)]

    def shipped_defaults_with(self, name: str) -> list[OtherFile]:
        """The files such as `defaults.conf` that mention a name, or a `values.yaml` nearby."""
        if self._sources is None:
            return []
        names = filter(is_shipped_defaults, self._sources.holding(words.word_for(name)) or ())
        chart = posixpath.join(posixpath.dirname(self.name), CHART_VALUES)
        wanted = (each for each in names if each == chart or not each.endswith(CHART_VALUES))
        return list(filter(None, map(self._sources.read, wanted)))

    def may_assign_attribute(self, name: str) -> bool:
        """Whether some module has `x.name = ...`, where `x` is not `self`."""
        if name not in self._assigned:
            self._assigned[name] = self._find_assignment(name)
        return self._assigned[name]

    def _find_assignment(self, name: str) -> bool:
        word = words.assignment_to(name)
        others = self._modules_holding(word) if self._sources else []
        if others is None or len(others) > limits.FILES_WITH_A_NAME:
            return True
        programs = [self._program(other) for other in others]
        if self._checked and words.has_word(self._checked.tree.text, word):
            programs.append(self._checked)
        return any(each is None or each.members.is_set_from_outside(name) for each in programs)

    @property
    def _own_module(self) -> "Program | None":
        """A code block or a doctest is no module, but the file that holds it may be."""
        return self._outer._own_module if self._outer else self._checked

    def _program(self, name: str) -> "Program | None":
        from kibilint.analysis.program import Program

        assert self._sources
        if name == self.name:
            return self._own_module
        if name not in self._others:
            # A long manual may name settings from all over the project.
            if self._characters > limits.CHARACTERS_WITH_A_NAME:
                self._others.clear()
                self._characters = 0
            program = None
            if file := self._sources.read(name):
                self._characters += len(file.text)
                parsed = (
                    _parsed(file.text, is_exhaustive=True) if self._is_exhaustive else _shared(file)
                )
                program = Program(parsed, self, name, file)
            self._others[name] = program
        return self._others[name]


def _parsed(text: str, *, is_exhaustive: bool) -> "Parsed":
    from kibilint.analysis.program import Parsed
    from kibilint.syntax.tree import Tree

    return Parsed(Tree(text, is_exhaustive=is_exhaustive))


def _shared(file: OtherFile) -> "Parsed":
    """Many files may rest on one module. It is parsed once for all of them."""
    parsed = _RECENT.pop(file, None) or _parsed(file.text, is_exhaustive=False)
    room = limits.CHARACTERS_KEPT_PARSED - len(file.text)
    room -= sum(len(each.text) for each in _RECENT)
    while _RECENT and (room < 0 or len(_RECENT) >= limits.FILES_WITH_A_NAME):
        oldest = next(iter(_RECENT))
        room += len(oldest.text)
        del _RECENT[oldest]
    _RECENT[file] = parsed
    return parsed
