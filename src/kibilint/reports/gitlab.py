"""GitLab's Code Quality report."""

from typing import Any

from kibilint.model.finding import Finding
from kibilint.project.fingerprints import digest
from kibilint.reports import Failure, Report
from kibilint.reports.json import array
from kibilint.reports.other_files import message_with_places

_SEVERITIES = {"error": "major", "warning": "minor"}


def render(report: Report) -> str:
    issues = [_failure(failure) for failure in report.failures]
    for file, finding, identity in report.identified():
        issues.append(_finding(file.path, finding, identity))
    return array(issues)


def _finding(path: str, finding: Finding, identity: str) -> dict[str, Any]:
    return {
        "description": message_with_places(finding),
        "check_name": finding.rule,
        "fingerprint": identity,
        "severity": _SEVERITIES[finding.level],
        "location": {
            "path": path,
            "lines": {"begin": finding.range.line, "end": finding.range.end_line},
        },
    }


def _failure(failure: Failure) -> dict[str, Any]:
    """The format has only issues. Without one, a file that was not checked would look fixed."""
    return {
        "description": failure.message,
        "check_name": "kibilint-failed",
        "fingerprint": digest(failure.message)[:32],
        "severity": "blocker",
        # Every issue must have a path and a line.
        "location": {"path": failure.path or ".", "lines": {"begin": 1, "end": 1}},
    }
