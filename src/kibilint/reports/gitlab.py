"""GitLab's Code Quality report."""

from kibilint.reports import Report
from kibilint.reports.github import from_checkout
from kibilint.reports.json import array

_SEVERITIES = {"error": "major", "warning": "minor"}


def render(report: Report) -> str:
    return array(
        {
            "description": finding.message,
            "check_name": finding.rule,
            "fingerprint": identity,
            "severity": _SEVERITIES[finding.level],
            "location": {
                "path": from_checkout(file.path, "CI_PROJECT_DIR"),
                "lines": {"begin": finding.range.line, "end": finding.range.end_line},
            },
        }
        for file, finding, identity in report.identified()
    )
