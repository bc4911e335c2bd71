"""Applies the fixes that a report marked, and no others."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from kibilint.common.errors import FileError
from kibilint.files.encoding import with_line_feeds
from kibilint.fix.edits import as_unsafe
from kibilint.fix.splicing import apply as apply
from kibilint.model.finding import Checked, Edit, Finding, Fix, Range, line_starts
from kibilint.model.quantity import Span

# Not imported at start-up, since most runs fix nothing.
if TYPE_CHECKING:
    from kibilint.fix.verification import Verifier, Withheld

# One fix can uncover another: `64kiB` becomes `64KiB`, then `64 KiB`. A long chain is a cycle.
_MAX_PASSES = 10


@dataclass(frozen=True)
class Fixed:
    text: str
    count: int  # of the first report's findings that were fixed
    unmarked: int  # of its findings whose fix was unsafe, and so was not applied
    left: Checked  # the findings that remain
    notes: list[str]  # one for each fix that was withheld


class Applied(NamedTuple):
    text: str
    withheld: list["Withheld"]


def fix(
    text: str, file_type: str, check: Callable[[str], Checked], *, unsafe: bool, name: str = ""
) -> Fixed:
    """`text` keeps its own line ends; `check` is given it with line feeds. `name` is the file's."""
    checked = check(with_line_feeds(text))
    chosen = [each for each in checked.findings if _is_marked(each, unsafe)]
    marked, withheld = _Units(), _Units()
    marked.add(chosen, checked.lines)
    count = len(chosen)
    unmarked = sum(bool(each.fixes) for each in checked.findings) - count
    notes: list[str] = []
    for number in range(_MAX_PASSES):
        if not chosen:
            return Fixed(text, count, unmarked, _as_left(checked, withheld), notes)
        groups = [[each.fixes[0] for each in group] for group in _groups(chosen)]
        edits, failures = _verifier(text, file_type, name).verify(groups)
        reasons = dict(failures)
        failed = [each for each in chosen if each.fixes[0] in reasons]
        notes += [_note(each, reasons[each.fixes[0]]) for each in failed]
        withheld.add(failed, checked.lines)
        if number == 0:
            count -= len(failed)
        if edits:
            marked.move(edits, checked.lines)
            withheld.move(edits, checked.lines)
            text = apply(text, edits)
            checked = check(with_line_feeds(text))
        chosen = _continued(checked, marked, withheld, unsafe)
    rules = ", ".join(sorted({finding.rule for finding in chosen}))
    raise FileError(f"not fixed: the fixes of {rules} never come to an end")


def apply_verified(text: str, file_type: str, fixes: Sequence[Fix], *, name: str = "") -> Applied:
    """Apply fixes of one check, with the edits that go with them. `name` is the file's."""
    edits, withheld = _verifier(text, file_type, name).verify([[each] for each in fixes])
    return Applied(apply(text, edits), withheld)


def self_contained(checked: Checked, file_type: str, *, name: str = "") -> list[Finding]:
    """The findings, each fix with the edits to links, tables and titles that go with it."""
    verifier = _verifier("\n".join(checked.lines), file_type, name)

    def completed(fix: Fix) -> Fix:
        return replace(fix, edits=tuple(verifier.edits_of([fix])))

    findings = []
    for finding in checked.findings:
        fixes = tuple(map(completed, finding.fixes))
        update = completed(finding.update) if finding.update else None
        findings.append(replace(finding, fixes=fixes, update=update))
    return findings


def _verifier(text: str, file_type: str, name: str) -> "Verifier":
    from kibilint.fix.verification import Verifier

    return Verifier(text, file_type, name)


def _is_marked(finding: Finding, unsafe: bool) -> bool:
    """Whether a report shows it with `[*]`."""
    first = finding.fixes[0] if finding.fixes else None
    return first is not None and (unsafe or first.is_safe or first.is_update)


def _groups(findings: Iterable[Finding]) -> list[list[Finding]]:
    groups: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding in findings:
        groups[finding.range if finding.group is None else finding.group].append(finding)
    return list(groups.values())


def _continued(
    checked: Checked, marked: "_Units", withheld: "_Units", unsafe: bool
) -> list[Finding]:
    """The findings that a later pass may fix: whole groups of units that were marked at first."""
    allowed = marked.among(checked) - withheld.among(checked)
    return [
        finding
        for group in _groups(checked.findings)
        if all(each.range in allowed and _is_marked(each, unsafe) for each in group)
        for finding in group
    ]


def _as_left(checked: Checked, withheld: "_Units") -> Checked:
    """A withheld fix is no longer offered, and one that the other fixes made safe stays unsafe."""
    without_fix = withheld.among(checked)
    findings = []
    for finding in checked.findings:
        if finding.range in without_fix:
            findings.append(replace(finding, fixes=(), update=None))
        elif _is_marked(finding, unsafe=False):
            findings.append(as_unsafe(finding, "it was not safe before the other fixes"))
        else:
            findings.append(finding)
    return replace(checked, findings=findings)


def _note(finding: Finding, reason: str) -> str:
    place = f"line {finding.range.line}, column {finding.range.column}"
    return f'withheld the fix "{finding.fixes[0].title}" at {place}: {reason}'


class _Units:
    """Follows some units through the edits of each pass."""

    def __init__(self) -> None:
        self._spans: list[Span] = []  # in order

    def add(self, findings: Iterable[Finding], lines: list[str]) -> None:
        starts = line_starts(lines)
        self._spans = sorted([*self._spans, *(_span(each.range, starts) for each in findings)])

    def move(self, edits: Sequence[Edit], lines: list[str]) -> None:
        """`edits` are in order, and `lines` are the text before them."""
        starts = line_starts(lines)
        spans = [_span(edit.range, starts) for edit in edits]
        ends = [span.end for span in spans]
        growths = (
            len(edit.replacement) - (span.end - span.start)
            for edit, span in zip(edits, spans, strict=True)
        )
        shifts = [0, *accumulate(growths)]

        def moved(offset: int) -> int:
            return offset + shifts[bisect_right(ends, offset)]

        self._spans = [Span(moved(start), moved(end)) for start, end in self._spans]

    def among(self, checked: Checked) -> set[Range]:
        """The ranges of the findings that are on one of the units."""
        starts = line_starts(checked.lines)
        found = set()
        for finding in checked.findings:
            start, end = _span(finding.range, starts)
            earlier = bisect_left(self._spans, end, key=lambda span: span.start)
            if earlier and self._spans[earlier - 1].end > start:
                found.add(finding.range)
        return found


def _span(where: Range, starts: list[int]) -> Span:
    start = starts[where.line - 1] + where.column - 1
    return Span(start, starts[where.end_line - 1] + where.end_column - 1)
