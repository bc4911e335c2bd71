"""What a review asks about: a finding or a group, and the ways to fix it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from kibilint.model.finding import FileFindings, Finding, Fix


class Likeness(NamedTuple):
    """Two fixes are alike if they have the same rule and make the same rewrite."""

    rules: frozenset[str]
    rewrites: frozenset[tuple[str, str]]  # each old text with its new text, as ("KB", "KiB")


class Choice(NamedTuple):
    fix: Fix
    likeness: Likeness


class Question(NamedTuple):
    findings: list[Finding]  # more than one for a group
    choices: list[Choice]  # the preferred one first

    @property
    def is_update(self) -> bool:
        return self.choices[0].fix.is_update

    def choice_like(self, likeness: Likeness) -> Choice | None:
        """An update is like nothing else: the code may be what is wrong, so each needs a yes."""
        if self.is_update:
            return None
        return next((choice for choice in self.choices if choice.likeness == likeness), None)


def questions_in(found: FileFindings) -> Iterator[Question]:
    groups: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in map(_with_update_as_fix, found.findings):
        if finding.fixes:
            groups[finding if finding.group is None else finding.group].append(finding)
    for members in groups.values():
        fixes = members[0].fixes if len(members) == 1 else [_as_one_fix(members)]
        yield Question(members, [Choice(fix, _likeness(members, fix, found)) for fix in fixes])


def _with_update_as_fix(finding: Finding) -> Finding:
    return replace(finding, fixes=(finding.update,), group=None) if finding.update else finding


def _as_one_fix(members: Sequence[Finding]) -> Fix:
    """The members of a large group do not carry each other's edits, so they are gathered here."""
    fixes = [member.fixes[0] for member in members]
    edits = sorted({edit for fix in fixes for edit in fix.edits})
    spellings = dict.fromkeys(fix.title.removeprefix("Write ") for fix in fixes)
    reason = next((fix.reason for fix in fixes if fix.reason), "")
    return Fix(f"Write {', '.join(spellings)}", is_safe=False, edits=tuple(edits), reason=reason)


def _likeness(members: Sequence[Finding], fix: Fix, found: FileFindings) -> Likeness:
    rewrites = set()
    for where, replacement in fix.edits:
        old = found.lines[where.line][where.column - 1 : where.end_column - 1]
        rewrites.add((old, replacement))
    return Likeness(frozenset(member.rule for member in members), frozenset(rewrites))
