"""Ties a comment to the code that it stands beside or above."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction

from kibilint.analysis.evaluator import Evaluator
from kibilint.evidence.python.claims import prove_figure
from kibilint.evidence.python.constants import constants_in, exact_match
from kibilint.evidence.python.conversions import named_as_unit, prove_conversion
from kibilint.evidence.python.thresholds import prove_threshold
from kibilint.evidence.python.usage import as_used
from kibilint.model.quantity import Span
from kibilint.readers.prose.quantities import unproven
from kibilint.readers.prose.scan import Scan
from kibilint.readers.reading import line_around
from kibilint.syntax.outline import Line, Outline
from kibilint.units.numbers import Figure

# How many statements a comment can head.
_NEXT_FEW = 4
_BREAK = re.compile(r"\n[ \t]*(?:\n|#)")
_HAS_ARITHMETIC = re.compile(r"[*/]|<<|>>")


@dataclass
class _Code:
    """What a comment is about: part or all of one line, and loosely some others."""

    line: Line
    within: Span | None = None
    near: list[Line] = field(default_factory=list)


def prove_comment(evaluator: Evaluator, scan: Scan, comment: Span) -> None:
    occurrences = unproven(scan)
    code = _code_of(evaluator.outline, comment) if occurrences else None
    if code is None:
        return
    figures = [
        occurrence for occurrence in occurrences if occurrence.figure and occurrence.figure.value
    ]
    if figures:
        beside = constants_in(evaluator, [code.line], code.within)
        near = constants_in(evaluator, code.near)
        if code.line.keyword == "with" and not beside:
            beside, near = [found for found in near if found.name == "write"], near
        for occurrence in figures:
            prove_figure(scan, occurrence, beside, near)
            prove_threshold(evaluator, occurrence, code.line)
    if len(figures) < len(occurrences):
        _prove_unit(evaluator, scan, code)


def _prove_unit(evaluator: Evaluator, scan: Scan, code: _Code) -> None:
    line = code.line
    # "bytes in a megabyte" names the size of one.
    for occurrence in unproven(scan):
        if not occurrence.is_counted and scan.cues.before("one", occurrence.start) is not None:
            one = replace(occurrence, figure=Figure("1", Fraction(1)))
            beside = [
                found for found in constants_in(evaluator, [line], code.within) if found.is_whole
            ]
            if evidence := exact_match(one, beside):
                occurrence.prove(*evidence, is_of_figure=False)
    named = named_as_unit(scan)
    # A comment that says "to" heads the conversion, which may be a line or two further on.
    is_heading = code.within is None and scan.cues.has("converted_to", 0, len(scan.text))
    lines = (
        [line, *(each for each in code.near if is_heading and each.start > line.start)]
        if named
        else []
    )
    if converting := next((each for each in lines if _HAS_ARITHMETIC.search(each.source)), None):
        prove_conversion(evaluator, scan, converting.statements, code.within)
    elif (
        len(named) == 1
        and named[0].label
        and re.match(r"[\w.]+\s*(?::[^=]*)?=\s*\d+\s*$", line.source)
    ):
        # `LIMIT = 10  # in MB` is settled where LIMIT is used.
        name, scope = re.split(r"[\s:=]", line.source)[0], line.scope
        is_local = scope and scope.keyword == "def" and "." not in name
        within = Span(
            line.end, scope.block_end if scope and is_local else len(evaluator.outline.text)
        )
        name = f".{name}" if scope and scope.keyword == "class" else name
        if evidence := as_used(evaluator, named[0].label, name, within):
            named[0].prove(*evidence, is_of_figure=False)


def _code_of(outline: Outline, comment: Span) -> _Code | None:
    text = outline.text
    row = line_around(text, comment.start)
    if text[row.start : comment.start].strip():
        line = outline.line_before(comment.start)
        if line is None:
            return None
        # After an opening bracket, a comment is about all that the bracket holds.
        if text[row.start : comment.start].rstrip()[-1] in "([{":
            return _Code(line, near=[line])
        is_header = line.source.rstrip().endswith(":")
        return _Code(line, row, _run_from(line.next, 1) if is_header else [])
    if line := outline.line_at(comment.start):
        return _Code(line, line_around(text, comment.end + 1))
    line = outline.line_after(comment.end)
    if line is None or text.count("\n", comment.end, line.start) > 1:
        return None
    near = _run_from(line, _NEXT_FEW)[1:]
    # A comment that opens a block may explain the condition above it.
    if line.parent and line.previous is line.parent and line.parent.keyword in ("if", "elif"):
        near.append(line.parent)
    return _Code(line, near=near)


def _run_from(line: Line | None, count: int) -> list[Line]:
    """Up to `count` lines from `line`, as far as the next blank line or comment."""
    run: list[Line] = []
    while line and len(run) < count:
        if run and (
            _BREAK.search(line.outline.text, run[-1].end, line.start) or line.indent < run[0].indent
        ):
            break
        # A line with a comment of its own needs no other.
        if run and line.outline.text.startswith("#", line.end):
            break
        run.append(line)
        line = line.next
    return run
