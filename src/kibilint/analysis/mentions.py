"""What the text of a file tells of a name, before any of the code around it is parsed."""

import re

from kibilint.common.caching import cached_property
from kibilint.syntax.tree import Tree

# What can follow a name that is assigned to: `= 1`, `: int = 1`, `:= 1`, or a comment in brackets.
_AFTER_ASSIGNED = re.compile(r"[\s\\)]*(?:=(?!=)|:(?!\n)|#)")
_CLASS = re.compile(r"class(?=[\s\\]+([^\s\\(\[:]+))")
_FUNCTION = re.compile(r"def(?=[\s\\]+([^\s\\(\[:]+))")


class Mentions:
    """False is certain, and saves parsing the places that use a name. True means only maybe."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._assignments: dict[str, list[int]] = {}

    def may_be_class(self, name: str) -> bool:
        return self._tree.is_exhaustive or name in self._classes

    def may_be_function(self, name: str) -> bool:
        """Whether there may be a `def` of this name, or a lambda that is assigned to it."""
        return self._tree.is_exhaustive or name in self._functions or self.may_be_assigned(name)

    def may_be_assigned(self, name: str) -> bool:
        return self._tree.is_exhaustive or bool(self.assignments(name))

    def assignments(self, name: str) -> list[int]:
        """The offsets at which a variable or an attribute may be the target of `=` or `:=`."""
        if name not in self._assignments:
            offsets = self._tree.outline.occurrences(name)
            self._assignments[name] = [at for at in offsets if self._may_end_target(at + len(name))]
        return self._assignments[name]

    def _may_end_target(self, offset: int) -> bool:
        return self._tree.is_exhaustive or bool(_AFTER_ASSIGNED.match(self._tree.text, offset))

    @cached_property
    def _classes(self) -> set[str]:
        return set(_CLASS.findall(self._tree.text))

    @cached_property
    def _functions(self) -> set[str]:
        return set(_FUNCTION.findall(self._tree.text))
