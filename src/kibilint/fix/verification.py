"""Applies the fixes that leave a text's structure as it was, and withholds the others."""

from collections.abc import Sequence
from typing import NamedTuple

from kibilint.common.caching import cached_property
from kibilint.files.encoding import with_line_feeds
from kibilint.fix.links import Links
from kibilint.fix.realign import with_layout
from kibilint.fix.splicing import apply, without_overlaps
from kibilint.fix.structure import Leeway, Structure
from kibilint.model.finding import Edit, Fix

# Each trial parses the file, so the search for the fixes at fault must end somewhere.
_MAX_TRIALS = 200

# Fixes that are applied or withheld as one.
Group = Sequence[Fix]


class Withheld(NamedTuple):
    fix: Fix
    reason: str  # as in "it would change a link"


class Verifier:
    """Tries fixes on one text."""

    def __init__(self, text: str, file_type: str, name: str) -> None:
        self._text = with_line_feeds(text)
        self._lines = self._text.split("\n")
        is_mdx = file_type == "markdown" and name.lower().endswith(".mdx")
        self._file_type = "mdx" if is_mdx else file_type
        self._links = Links(self._text, self._file_type)

    def edits_of(self, fixes: Sequence[Fix]) -> list[Edit]:
        """The fixes' edits, with those that keep links alive, and tables and titles in shape."""
        edits = without_overlaps(edit for each in fixes for edit in each.edits)
        # Other files may link to a heading too, so only an unsafe fix may move one.
        if not all(each.is_safe for each in fixes):
            edits = without_overlaps([*edits, *self._links.updates(edits)])
        return with_layout(edits, self._lines, self._file_type)

    def verify(self, groups: Sequence[Group]) -> tuple[list[Edit], list[Withheld]]:
        """The edits of the groups that pass, and the fixes that do not.

        A batch that fails is halved, so one bad fix among n costs about 2 log n trials.
        """
        accepted: list[Fix] = []
        edits: list[Edit] = []
        withheld: list[Withheld] = []
        safe = [group for group in groups if all(each.is_safe for each in group)]
        unsafe = [group for group in groups if not all(each.is_safe for each in group)]
        # The safe fixes are tried first, on their own, since they may change less.
        batches = [batch for batch in (unsafe, safe) if batch]
        trials = 0
        while batches:
            batch = batches.pop()
            fixes = [each for group in batch for each in group]
            trials += 1
            if trials > _MAX_TRIALS:
                reason = "too many of the file's other fixes failed verification"
                withheld += [Withheld(each, reason) for each in fixes]
                continue
            tried = self.edits_of([*accepted, *fixes])
            leeway = Leeway(
                strings=not all(each.is_safe for each in fixes),
                amounts=any(each.is_update for each in (*accepted, *fixes)),
            )
            difference = self._structure.difference(apply(self._text, tried), leeway)
            if difference is None:
                accepted += fixes
                edits = tried
            elif len(batch) == 1:
                withheld += [Withheld(each, f"it would change {difference}") for each in fixes]
            else:
                middle = len(batch) // 2
                batches += [batch[middle:], batch[:middle]]
        return edits, withheld

    @cached_property
    def _structure(self) -> Structure:
        return Structure(self._text, self._file_type)
