"""Turns a rule's rewrites into edits, and decides how safe they are."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from kibilint.findings import Edit, Finding, Fix, Lines
from kibilint.quantity import Quantity, Role, Span
from kibilint.rule_types import Rewrite

# Each member of a group carries the edits of all. Past this many members that would swamp a
# report, so each carries its own, and only `--fix` and "fix all" mend them as one.
_LARGEST_SHARED_FIX = 50


def fixes_for(quantity: Quantity, rewrites: Sequence[Rewrite], lines: Lines) -> tuple[Fix, ...]:
    if not quantity.is_fixable:
        return ()
    return tuple(fix for rewrite in rewrites if (fix := _fix(quantity, rewrite, lines)))


def _fix(quantity: Quantity, rewrite: Rewrite, lines: Lines) -> Fix | None:
    edits = []
    for span, old, new in _changes(quantity, rewrite):
        where = span and lines.range(span)
        # Where markup runs through a number, there is no one piece of text to replace.
        if not where or lines.rows[where.line - 1][where.column - 1 : where.end_column - 1] != old:
            return None
        if new != old:
            edits.append(Edit(where, new))
    if not edits:
        return None
    label = rewrite.label or quantity.label.text
    if rewrite.figure or rewrite.gap:
        figure = rewrite.figure or (quantity.figure.text if quantity.figure else "{}")
        label = f"{figure} {label}"
    is_safe = (
        rewrite.is_certain
        and rewrite.figure is None
        and quantity.role is Role.PROSE
        and not quantity.is_quoted
    )
    return Fix(f"Write {label}", is_safe, tuple(edits))


def _changes(quantity: Quantity, rewrite: Rewrite) -> Iterator[tuple[Span | None, str, str]]:
    """Each span to replace, with its old and its new text."""
    if rewrite.range_start is not None:
        low, span = quantity.range_start or (None, None)
        yield span, low.text if low else "", rewrite.range_start
    if rewrite.figure is not None:
        yield quantity.figure_span, quantity.figure.text if quantity.figure else "", rewrite.figure
    label, end = (
        rewrite.label or quantity.label.text,
        quantity.figure_span and quantity.figure_span.end,
    )
    # A space inside markup, as in `64** KiB**`, would undo that markup.
    if rewrite.gap and end != quantity.span.start:
        yield None, "", ""
    yield quantity.span, quantity.label.text, rewrite.gap + label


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
                edits = shared if len(group) <= _LARGEST_SHARED_FIX else fixes[0].edits
                fixes = (Fix(fixes[0].title, is_safe, edits),)
            settled[id(member)] = replace(member, fixes=fixes, group=number)
    return [settled.get(id(finding), finding) for finding in findings]
