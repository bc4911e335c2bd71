"""Diagnostics as the Language Server Protocol has them: lines from 0, columns in UTF-16 units."""

import re
from bisect import bisect_left
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kibilint.model.finding import FileFindings, Finding, Fix, Range
from kibilint.reports import Report
from kibilint.reports.json import array

SOURCE = "kibilint"
_SEVERITIES = {"error": 1, "warning": 2}
# These characters, such as emoji, take two UTF-16 units.
_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


def render(report: Report) -> str:
    items = []
    for file in report.files:
        uri = Path(file.path).absolute().as_uri()
        items.append({"uri": uri, "diagnostics": diagnostics(uri, file)})
    return array(items)


def diagnostics(uri: str, file: FileFindings) -> list[dict[str, Any]]:
    positions = Positions(file.rows)
    return [_diagnostic(uri, finding, positions) for finding in file.findings]


class Positions:
    """Converts ranges in some lines, given by line number."""

    def __init__(self, lines: Mapping[int, str]) -> None:
        self._astral = {
            number: [each.start() for each in _ASTRAL.finditer(line)]
            for number, line in lines.items()
            if not line.isascii()
        }

    def range(self, where: Range) -> dict[str, Any]:
        return {
            "start": self._position(where.line, where.column),
            "end": self._position(where.end_line, where.end_column),
        }

    def _position(self, line: int, column: int) -> dict[str, int]:
        pairs = bisect_left(self._astral.get(line, ()), column - 1)
        return {"line": line - 1, "character": column - 1 + pairs}


def _diagnostic(uri: str, finding: Finding, positions: Positions) -> dict[str, Any]:
    return {
        "range": positions.range(finding.range),
        "severity": _SEVERITIES[finding.level],
        "code": finding.rule,
        "source": SOURCE,
        "message": finding.message,
        "relatedInformation": [
            {
                "location": {"uri": uri, "range": positions.range(note.range)},
                "message": note.message,
            }
            for note in finding.evidence
        ],
        "data": {"fixes": [_fix(fix, positions) for fix in finding.fixes]},
    }


def _fix(fix: Fix, positions: Positions) -> dict[str, Any]:
    edits = [
        {"range": positions.range(edit.range), "newText": edit.replacement} for edit in fix.edits
    ]
    return {"title": fix.title, "safe": fix.is_safe, "edits": edits}
