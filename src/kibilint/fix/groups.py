"""Keeps the findings that belong together from being fixed in part."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from kibilint.model.finding import Finding, Fix

# Each member of a group carries the edits of all. Past this many members that would swamp a
# report, so each carries its own, and only `--fix` and "fix all" mend them as one.
_MAX_SHARED_FIXES = 50


def settle_groups(findings: list[Finding], among: list[Finding]) -> list[Finding]:
    """Make each group's fix all or nothing, and as unsafe as its least safe member.

    `among` also holds the findings that are not reported; a group with one of those is not fixed.
    """
    members: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in among:
        if finding.group is not None:
            members[finding.group].append(finding)
    reported = set(map(id, findings))
    settled: dict[int, Finding] = {}
    for number, group in enumerate(members.values()):
        is_whole = all(member.fixes and id(member) in reported for member in group)
        is_safe = is_whole and all(member.fixes[0].is_safe for member in group)
        shared = tuple(edit for member in group for fix in member.fixes[:1] for edit in fix.edits)
        for member in group:
            fixes = member.fixes if is_whole else ()
            if is_whole and len(group) > 1:
                edits = shared if len(group) <= _MAX_SHARED_FIXES else fixes[0].edits
                fixes = (Fix(fixes[0].title, is_safe, edits),)
            settled[id(member)] = replace(member, fixes=fixes, group=number)
    return [settled.get(id(finding), finding) for finding in findings]
