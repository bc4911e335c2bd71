"""Keeps the findings that belong together from being fixed in part."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from kibilint.fix.edits import as_unsafe
from kibilint.model.finding import Edit, Finding, Fix

# Each member of a group carries the edits of all. Past this many members that would swamp a
# report, so each carries its own, and only `--fix` and "fix all" apply them as one.
_MAX_SHARED_FIXES = 50


def settle_groups(findings: list[Finding], among: list[Finding]) -> list[Finding]:
    """Make each group's fix all or nothing, and as unsafe as its least safe member.

    `among` also holds the findings that are not reported; a group with one of those is not fixed.
    """
    members: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in among:
        if finding.group is not None:
            members[finding.group].append(finding)
    reported = {id(finding) for finding in findings}
    settled: dict[int, Finding] = {}
    for number, group in enumerate(members.values()):
        is_fixable = all(member.fixes and id(member) in reported for member in group)
        all_fixes = _fixes_of_members(group) if is_fixable else [()] * len(group)
        for member, fixes in zip(group, all_fixes, strict=True):
            settled[id(member)] = replace(member, fixes=fixes, group=number)
    return [settled.get(id(finding), finding) for finding in findings]


def _fixes_of_members(group: list[Finding]) -> list[tuple[Fix, ...]]:
    """The fixes that each member keeps. Only a lone member keeps its alternatives."""
    if len(group) == 1:
        return [group[0].fixes]
    preferred = [member.fixes[0] for member in group]
    if unsafe := next((member for member in group if not member.fixes[0].is_safe), None):
        reason = f"it goes with the unsafe fix on line {unsafe.range.line}"
        preferred = [as_unsafe(member, reason).fixes[0] for member in group]
    if len(group) > _MAX_SHARED_FIXES:
        return [(fix,) for fix in preferred]
    edits: list[Edit] = []
    for fix in preferred:
        edits += fix.edits
    shared = tuple(edits)
    return [(replace(fix, edits=shared),) for fix in preferred]
