"""Diagnostics as the Language Server Protocol has them: lines from 0, columns in UTF-16 units."""

import os
import re
from bisect import bisect_left
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kibilint.model.finding import FileFindings, Finding, Fix, Note, Range
from kibilint.reports import Report
from kibilint.reports.json import array

SOURCE = "kibilint"
_SEVERITIES = {"error": 1, "warning": 2}
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
# The protocol's position encodings: a codec with no byte order mark, and the bytes in one unit.
_ENCODINGS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def render(report: Report) -> str:
    items = []
    for file in report.files:
        uri = Path(file.path).absolute().as_uri()
        items.append({"uri": uri, "diagnostics": diagnostics(uri, file)})
    return array(items)


def diagnostics(uri: str, file: FileFindings, encoding: str = "utf-16") -> list[dict[str, Any]]:
    positions = Positions(file.lines, encoding)
    return [_diagnostic(uri, finding, positions) for finding in file.findings]


def code_units(character: str, encoding: str) -> int:
    """An emoji is four units in UTF-8, two in UTF-16 and one in UTF-32."""
    codec, unit_bytes = _ENCODINGS[encoding]
    return len(character.encode(codec, "surrogatepass")) // unit_bytes


class Positions:
    """Converts ranges in some lines, given by line number."""

    def __init__(self, lines: Mapping[int, str], encoding: str) -> None:
        self.encoding = encoding
        # For each line, a character's index is listed once for each unit after its first.
        self._extra_units: dict[int, list[int]] = {}
        for number, line in lines.items():
            indexes = self._extra_units[number] = []
            for each in _NOT_ASCII.finditer(line):
                indexes += [each.start()] * (code_units(each[0], encoding) - 1)

    def range(self, where: Range) -> dict[str, Any]:
        return {
            "start": self._position(where.line, where.column),
            "end": self._position(where.end_line, where.end_column),
        }

    def text_edit(self, where: Range, text: str) -> dict[str, Any]:
        return {"range": self.range(where), "newText": text}

    def _position(self, line: int, column: int) -> dict[str, int]:
        extra = bisect_left(self._extra_units.get(line, ()), column - 1)
        return {"line": line - 1, "character": column - 1 + extra}


def _diagnostic(uri: str, finding: Finding, positions: Positions) -> dict[str, Any]:
    update = {"update": _fix(finding.update, positions)} if finding.update else {}
    return {
        "range": positions.range(finding.range),
        "severity": _SEVERITIES[finding.level],
        "code": finding.rule,
        "source": SOURCE,
        "message": finding.message,
        "relatedInformation": [
            {"location": _location(uri, note, positions), "message": note.message}
            for note in finding.evidence
        ],
        "data": {"fixes": [_fix(fix, positions) for fix in finding.fixes], **update},
    }


def _location(uri: str, note: Note, positions: Positions) -> dict[str, Any]:
    """`uri` and `positions` are those of the finding's file."""
    where = note.range
    if note.path:
        uri = Path(os.path.abspath(note.path)).as_uri()
        positions = Positions({where.line: note.line_text}, positions.encoding)
        if where.end_line != where.line:
            # Columns can be converted only in the one line that the note holds.
            where = where._replace(end_line=where.line, end_column=len(note.line_text) + 1)
    return {"uri": uri, "range": positions.range(where)}


def _fix(fix: Fix, positions: Positions) -> dict[str, Any]:
    edits = [positions.text_edit(*edit) for edit in fix.edits]
    return {"title": fix.title, "safe": fix.is_safe, "edits": edits}
