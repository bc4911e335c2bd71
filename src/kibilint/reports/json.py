"""One JSON array, with a finding on each line. docs/output.md gives the keys."""

import json
from collections.abc import Iterable
from typing import Any

from kibilint.model.finding import FileFindings, Finding, Fix, Note
from kibilint.reports import Report


def array(items: Iterable[object]) -> str:
    """ASCII throughout, so that it is right in any locale."""
    lines = ",\n".join(json.dumps(item) for item in items)
    return f"[\n{lines}\n]\n" if lines else "[]\n"


def render(report: Report) -> str:
    return array(_finding(file, finding) for file, finding in report)


def _finding(file: FileFindings, finding: Finding) -> dict[str, Any]:
    place = file.cells.get(finding.range)
    return {
        "path": file.path,
        **({"cell": place.cell} if place else {}),
        **finding.range._asdict(),
        "text": finding.text,
        "rule": finding.rule,
        "severity": finding.level,
        "message": finding.message,
        "evidence": [_note(note) for note in finding.evidence],
        "fixes": [_fix(fix) for fix in finding.fixes],
        **({"update": _fix(finding.update)} if finding.update else {}),
    }


def _note(note: Note) -> dict[str, Any]:
    path = {"path": note.path} if note.path else {}
    return {**path, **note.range._asdict(), "message": note.message}


def _fix(fix: Fix) -> dict[str, Any]:
    edits = [{**edit.range._asdict(), "replacement": edit.replacement} for edit in fix.edits]
    reason = {"reason": fix.reason} if fix.reason else {}
    return {"title": fix.title, "safe": fix.is_safe, **reason, "edits": edits}
