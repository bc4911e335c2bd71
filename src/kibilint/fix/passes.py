"""Applies fixes to a text until none is left."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from kibilint.common.errors import FileError
from kibilint.files.encoding import LINE_END, with_line_feeds
from kibilint.fix.realign import with_layout
from kibilint.model.finding import Checked, Edit, Finding, Fix, line_starts

# One fix can uncover another: `64kiB` becomes `64KiB`, then `64 KiB`. A long chain is a cycle.
_MAX_PASSES = 10


@dataclass(frozen=True)
class Fixed:
    text: str
    count: int
    left: Checked  # the findings that remain


class Withheld(NamedTuple):
    fix: Fix
    reason: str  # as in "it would change a link"


class Applied(NamedTuple):
    text: str
    withheld: list[Withheld]


def fix(text: str, file_type: str, check: Callable[[str], Checked], *, unsafe: bool) -> Fixed:
    """`text` keeps its own line ends; `check` is given it with line feeds."""
    count = 0
    for _ in range(_MAX_PASSES):
        checked = check(with_line_feeds(text))
        fixable = [
            each for each in checked.findings if each.fixes and (unsafe or each.fixes[0].is_safe)
        ]
        if not fixable:
            return Fixed(text, count, checked)
        edits = _without_overlaps(edit for finding in fixable for edit in finding.fixes[0].edits)
        before = text
        text = apply(text, with_layout(edits, checked.lines, file_type))
        if file_type == "rst" and _rst_structure(before, edits) != _rst_structure(text, edits):
            raise FileError("not fixed: it has a table or a title that kibilint cannot redraw")
        count += len(fixable)
    rules = ", ".join(sorted({finding.rule for finding in fixable}))
    raise FileError(f"not fixed: the fixes of {rules} never come to an end")


def apply_verified(text: str, file_type: str, fixes: Sequence[Fix], *, name: str = "") -> Applied:
    """Apply fixes of one check, with the edits that go with them. `name` is the file's."""
    edits = _without_overlaps(edit for each in fixes for edit in each.edits)
    after = apply(text, with_layout(edits, with_line_feeds(text).split("\n"), file_type))
    if file_type == "rst" and _rst_structure(text, edits) != _rst_structure(after, edits):
        return Applied(text, [Withheld(each, "it would change the structure") for each in fixes])
    return Applied(after, [])


def _rst_structure(text: str, edits: Sequence[Edit]) -> list[str]:
    """Layout is syntax in reStructuredText, so a fix must leave this result unchanged."""
    from kibilint.readers.rst import structure

    text = with_line_feeds(text)
    starts = line_starts(text.split("\n"))
    # A line's last character is two before the start of the next line.
    last_characters = {starts[edit.range.line] - 2 for edit in edits}
    return structure(text, sorted(last_characters))


def _without_overlaps(edits: Iterable[Edit]) -> list[Edit]:
    """Drop each edit that overlaps an earlier one. The next pass finds it again."""
    kept: list[Edit] = []
    previous_end = (0, 0)
    for edit in sorted(set(edits)):
        where = edit.range
        if previous_end <= (where.line, where.column):
            kept.append(edit)
            previous_end = (where.end_line, where.end_column)
    return kept


def apply(text: str, edits: Sequence[Edit]) -> str:
    """Apply edits that do not overlap, and keep every other character."""
    # Lines and line ends alternate: ["one", "\r\n", "two"].
    pieces = LINE_END.split(text)
    by_line = defaultdict(list)
    for edit in sorted(edits):
        by_line[edit.range.line].append(edit)
    for line_number, line_edits in by_line.items():
        index = 2 * (line_number - 1)
        pieces[index] = _apply_to_line(pieces[index], line_edits)
    return "".join(pieces)


def _apply_to_line(line: str, edits: Sequence[Edit]) -> str:
    parts = []
    position = 0
    for where, replacement in edits:
        parts.append(line[position : where.column - 1])
        parts.append(replacement)
        position = where.end_column - 1
    parts.append(line[position:])
    return "".join(parts)


def self_contained(checked: Checked, file_type: str) -> list[Finding]:
    """The findings, each fix with the edits that keep its table or title in shape."""
    findings = []
    for finding in checked.findings:
        fixes = []
        for each in finding.fixes:
            edits = with_layout(each.edits, checked.lines, file_type)
            fixes.append(replace(each, edits=tuple(edits)))
        findings.append(replace(finding, fixes=tuple(fixes)))
    return findings
