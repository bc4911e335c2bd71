"""Workflow commands, which GitHub Actions shows as annotations."""

import os

from kibilint.model.finding import Finding
from kibilint.reports import Report
from kibilint.reports.terminal import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def from_checkout(path: str, variable: str) -> str:
    """A path from the top of a CI job's checkout, which an environment variable names."""
    top = os.path.join(os.environ.get(variable) or os.getcwd(), "")
    absolute = os.path.abspath(path)
    return (absolute[len(top) :] if absolute.startswith(top) else path).replace(os.sep, "/")


def render(report: Report) -> str:
    return "".join(
        _command(from_checkout(file.path, "GITHUB_WORKSPACE"), finding) for file, finding in report
    )


def _command(path: str, finding: Finding) -> str:
    line, column, end_line, end_column = finding.range
    properties = {
        "file": path,
        "line": line,
        "endLine": end_line,
        "col": column,
        "endColumn": end_column,
        "title": f"kibilint ({finding.rule})",
    }
    listed = ",".join(
        f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in properties.items()
    )
    lines = [
        finding.message,
        *(f"line {note.range.line}: {note.message}" for note in finding.evidence),
    ]
    if finding.fixes:
        lines.append(finding.fixes[0].title)
    message = "\n".join(lines).translate(_IN_MESSAGE)
    return printable(f"::{finding.level} {listed}::{message}") + "\n"
