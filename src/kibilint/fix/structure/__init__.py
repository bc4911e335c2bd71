"""Checks that fixes changed words alone, by parsing the whole text before and after them.

Each format has a module here that turns a text into a list of parts. None asks a reader what is
prose, so a reader's mistake is caught. A parser is imported when a fix first needs it.
"""

import re
from collections.abc import Sequence
from importlib import import_module
from itertools import zip_longest
from typing import NamedTuple

from kibilint.fix.structure.parts import EXACT, STRING, WORDS, Part

_MODULES = ("markdown", "rst", "asciidoc", "python", "jupyter", "docstring")
_AMOUNT = re.compile(r"[0-9][0-9.,_]*(?: ?[^\W\d_]+)?")


class Leeway(NamedTuple):
    """What may change beside the words of prose."""

    strings: bool = False  # the text of a program's strings, for an unsafe fix
    amounts: bool = False  # a number and its unit in a code span, for an updated default


class Structure:
    """What the fixes to one text must keep. Lines end in a line feed alone."""

    def __init__(self, text: str, file_type: str) -> None:
        self._file_type = file_type
        self._parts = parts_of(text, file_type)

    def difference(self, fixed: str, leeway: Leeway) -> str | None:
        """The first thing that is not as it was, such as "a link"."""
        return _difference(self._parts, parts_of(fixed, self._file_type), leeway)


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


def _difference(before: Sequence[Part], after: Sequence[Part], leeway: Leeway) -> str | None:
    for old, new in zip_longest(before, after):
        if old == new:
            continue
        if old is None or new is None or (old.kind, old.holds) != (new.kind, new.holds):
            return "the structure"
        if old.holds == WORDS or (old.holds == STRING and leeway.strings):
            continue
        if leeway.amounts and old.holds == EXACT and _differ_only_in_amounts(old, new):
            continue
        if old.holds in (EXACT, STRING):
            return old.kind
        inner = parts_of(old.value, old.holds), parts_of(new.value, new.holds)
        if found := _difference(*inner, leeway):
            return found
    return None


def _differ_only_in_amounts(old: Part, new: Part) -> bool:
    """True for the code spans `30s` and `2m`. An address must stay as it is."""
    return old.kind != "a link" and _AMOUNT.sub("0", old.value) == _AMOUNT.sub("0", new.value)
