"""Checks that fixes changed words alone, by parsing the whole text before and after them.

Each format has a module here that turns a text into a list of parts. None asks a reader what is
prose, so a reader's mistake is caught. A parser is imported when a fix first needs it.
"""

from collections.abc import Sequence
from importlib import import_module
from itertools import zip_longest

from kibilint.fix.structure.parts import EXACT, STRING, WORDS, Part

_MODULES = ("markdown", "rst", "asciidoc", "python", "jupyter", "docstring")


class Structure:
    """What the fixes to one text must keep. Lines end in a line feed alone."""

    def __init__(self, text: str, file_type: str) -> None:
        self._file_type = file_type
        self._parts = parts_of(text, file_type)

    def difference(self, fixed: str, *, strings_may_change: bool) -> str | None:
        """The first thing that is not as it was, such as "a link"."""
        return _difference(self._parts, parts_of(fixed, self._file_type), strings_may_change)


def parts_of(text: str, file_type: str) -> list[Part]:
    if file_type == "text":
        return []
    if file_type == "mdx":
        from kibilint.fix.structure import markdown

        return markdown.parts(text, is_mdx=True)
    if file_type not in _MODULES:
        from kibilint.fix.structure import comments

        return comments.parts(text, file_type)
    parts: list[Part] = import_module(f"{__name__}.{file_type}").parts(text)
    return parts


def _difference(
    before: Sequence[Part], after: Sequence[Part], strings_may_change: bool
) -> str | None:
    for old, new in zip_longest(before, after):
        if old == new:
            continue
        if old is None or new is None or (old.kind, old.holds) != (new.kind, new.holds):
            return "the structure"
        if old.holds == WORDS or (old.holds == STRING and strings_may_change):
            continue
        if old.holds in (EXACT, STRING):
            return old.kind
        inner = parts_of(old.value, old.holds), parts_of(new.value, new.holds)
        if found := _difference(*inner, strings_may_change):
            return found
    return None
