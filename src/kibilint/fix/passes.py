"""Applies fixes to a text until none is left."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from kibilint.common.errors import FileError
from kibilint.files.encoding import LINE_END, with_line_feeds
from kibilint.fix.realign import with_layout
from kibilint.model.finding import Checked, Edit, Finding

# One fix can uncover another, as a new prefix does a missing space; a longer chain is a cycle.
_MAX_PASSES = 10


@dataclass(frozen=True)
class Fixed:
    text: str
    count: int
    left: Checked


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
        before, text = text, apply(text, with_layout(edits, checked.rows, file_type))
        if file_type == "rst" and _rst_structure(before, edits) != _rst_structure(text, edits):
            raise FileError("not fixed: it has a table or a title that kibilint cannot redraw")
        count += len(fixable)
    rules = ", ".join(sorted({finding.rule for finding in fixable}))
    raise FileError(f"not fixed: the fixes of {rules} never come to an end")


def _rst_structure(text: str, edits: Sequence[Edit]) -> list[str]:
    """Layout is syntax in reStructuredText, so the parser checks what the redrawing did."""
    from kibilint.readers.rst import structure

    text = with_line_feeds(text)
    ends = list(accumulate(len(line) + 1 for line in text.split("\n")))
    return structure(text, sorted({ends[edit.range.line - 1] - 2 for edit in edits}))


def _without_overlaps(edits: Iterable[Edit]) -> list[Edit]:
    """What is left out is found again in the next pass."""
    kept: list[Edit] = []
    for edit in sorted(set(edits)):
        if not kept or kept[-1].range[2:] <= edit.range[:2]:
            kept.append(edit)
    return kept


def apply(text: str, edits: Sequence[Edit]) -> str:
    """Apply edits that do not overlap, and keep every other character."""
    pieces = LINE_END.split(text)
    by_line = defaultdict(list)
    for edit in sorted(edits):
        by_line[edit.range.line].append(edit)
    for line_number, found in by_line.items():
        line, parts, done = pieces[2 * line_number - 2], [], 0
        for where, replacement in found:
            parts += [line[done : where.column - 1], replacement]
            done = where.end_column - 1
        pieces[2 * line_number - 2] = "".join(parts) + line[done:]
    return "".join(pieces)


def self_contained(checked: Checked, file_type: str) -> list[Finding]:
    """The findings, each fix with the edits that keep its table or title in shape."""
    return [
        replace(
            finding,
            fixes=tuple(
                replace(each, edits=tuple(with_layout(each.edits, checked.rows, file_type)))
                for each in finding.fixes
            ),
        )
        for finding in checked.findings
    ]
