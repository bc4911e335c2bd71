"""Code actions: a quick fix for each candidate or update, one to ignore the line, and "fix all"."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from lsprotocol import types

from kibilint.common.errors import FileError
from kibilint.common.sequences import common_prefix_length
from kibilint.fix import passes
from kibilint.model.finding import Checked, Edit, Finding, Range
from kibilint.reports.lsp import Positions, diagnostics
from kibilint.run.ignore_edits import ignore_edit
from kibilint.run.jobs import Job
from kibilint.server.buffers import Buffer
from kibilint.server.diagnostics import Checker

_QUICK_FIX = "quickfix"
FIX_ALL = "source.fixAll.kibilint"
KINDS = [_QUICK_FIX, FIX_ALL]
# Each "ignore" is tried out before it is offered, so a wide selection gets only the first few.
_MAX_IGNORES = 5


class Action(NamedTuple):
    title: str
    kind: str
    edits: list[dict[str, Any]]
    diagnostic: dict[str, Any] | None = None
    is_preferred: bool = False


def for_request(
    checker: Checker, buffer: Buffer, params: types.CodeActionParams
) -> Iterator[Action]:
    def is_requested(kind: str) -> bool:
        requested = [getattr(each, "value", each) for each in params.context.only or ()]
        # Kinds nest: a request for `source` includes `source.fixAll.kibilint`.
        return not requested or any(f"{kind}.".startswith(f"{each}.") for each in requested)

    job = checker.job(buffer)
    try:
        if job and is_requested(_QUICK_FIX):
            yield from _quick_fixes(checker, job, buffer, params.range)
        if job and is_requested(FIX_ALL):
            yield from _fix_all(checker, job, buffer)
    except FileError:
        return  # already shown with the diagnostics


def _quick_fixes(
    checker: Checker, job: Job, buffer: Buffer, selected: types.Range
) -> Iterator[Action]:
    check = partial(checker.run, job)
    checked = check(buffer.lines)
    reported = checker.reported(job, checked)
    start = (selected.start.line, selected.start.character)
    end = (selected.end.line, selected.end.character)
    on_lines = []
    touched = []
    all_diagnostics = diagnostics(buffer.uri, reported, buffer.encoding)
    for finding, diagnostic in zip(reported.findings, all_diagnostics, strict=True):
        if selected.start.line <= finding.range.line - 1 <= selected.end.line:
            on_lines.append((finding, diagnostic))
            if _position(diagnostic, "start") <= end and start <= _position(diagnostic, "end"):
                touched.append((finding, diagnostic))
    # If the cursor is on none of a line's findings, all of them are offered.
    for number, (finding, diagnostic) in enumerate(touched or on_lines):
        for rank, fix in enumerate(diagnostic["data"]["fixes"]):
            title = fix["title"] if fix["safe"] else f"{fix['title']} (unsafe)"
            is_preferred = fix["safe"] and rank == 0
            yield Action(title, _QUICK_FIX, fix["edits"], diagnostic, is_preferred)
        if (update := diagnostic["data"].get("update")) and _can_update(finding, checked, job):
            yield Action(update["title"], _QUICK_FIX, update["edits"], diagnostic)
        if number < _MAX_IGNORES and (edit := ignore_edit(finding, checked, job, check)):
            edits = _text_edits([edit], checked.lines, buffer)
            yield Action(f"Ignore {finding.rule} here", _QUICK_FIX, edits, diagnostic)


def _can_update(finding: Finding, checked: Checked, job: Job) -> bool:
    """Whether a finding's update passes verification."""
    # The reported update holds its layout already, and `apply_verified` would add it again.
    bare = [each.update for each in checked.findings if each.update and each.range == finding.range]
    text = "\n".join(checked.lines)
    return not passes.apply_verified(text, job.file_type, bare[:1], name=job.name).withheld


def _position(diagnostic: dict[str, Any], side: str) -> tuple[int, int]:
    position = diagnostic["range"][side]
    return position["line"], position["character"]


def _fix_all(checker: Checker, job: Job, buffer: Buffer) -> Iterator[Action]:
    lines = buffer.lines.split("\n")
    check = partial(checker.run, job)
    fixed = passes.fix(buffer.lines, job.file_type, check, unsafe=False, name=job.name)
    edits = []
    for line_number, (old, new) in enumerate(zip(lines, fixed.text.split("\n"), strict=False), 1):
        if old != new:
            edits.append(_smallest_edit(line_number, old, new))
    if edits:
        yield Action("kibilint: apply the safe fixes", FIX_ALL, _text_edits(edits, lines, buffer))


def _smallest_edit(line_number: int, old: str, new: str) -> Edit:
    """Replace only the part of a line that differs, so that the editor keeps its cursor."""
    head = common_prefix_length(old, new)
    tail = common_prefix_length(old[head:][::-1], new[head:][::-1])
    where = Range(line_number, head + 1, line_number, len(old) - tail + 1)
    return Edit(where, new[head : len(new) - tail])


def _text_edits(edits: list[Edit], lines: list[str], buffer: Buffer) -> list[dict[str, Any]]:
    edited = {edit.range.line: lines[edit.range.line - 1] for edit in edits}
    positions = Positions(edited, buffer.encoding)
    return [
        positions.text_edit(where, text.replace("\n", buffer.line_end)) for where, text in edits
    ]
