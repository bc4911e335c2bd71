"""Workflow commands, which GitHub Actions shows as annotations."""

from collections import Counter
from collections.abc import Mapping

from kibilint.model.finding import Finding
from kibilint.reports import Failure, Report
from kibilint.reports.other_files import place_of
from kibilint.reports.terminal import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})
# GitHub annotates a step's first ten errors and first ten warnings, and only logs the others.
_MAX_ANNOTATIONS = 10


def render(report: Report) -> str:
    findings = [(file.path, finding) for file, finding in report]
    annotated = _annotated(findings, len(report.failures))
    first = [each for index, each in enumerate(findings) if index in annotated]
    others = [each for index, each in enumerate(findings) if index not in annotated]
    commands = [_failure(failure) for failure in report.failures]
    commands += [_finding(path, finding) for path, finding in first + others]
    if others:
        message = (
            f"GitHub annotates only {len(first):,} of the {len(findings):,} findings. "
            "The log lists them all."
        )
        commands.append(_command("notice", {"title": "kibilint"}, message))
    return "".join(commands)


def _annotated(findings: list[tuple[str, Finding]], failures: int) -> set[int]:
    """The indexes of the findings that most deserve an annotation.

    A certain finding comes before an ambiguous one, and each file gets one before any gets two.
    """
    seen: Counter[tuple[str, str, bool]] = Counter()
    ranked = []
    for index, (path, finding) in enumerate(findings):
        kind = (path, finding.level, finding.is_doubt)
        ranked.append((finding.is_doubt, seen[kind], index, finding.level))
        seen[kind] += 1
    room = {"error": _MAX_ANNOTATIONS - failures, "warning": _MAX_ANNOTATIONS}
    chosen = set()
    for _, _, index, level in sorted(ranked):
        if room[level] > 0:
            room[level] -= 1
            chosen.add(index)
    return chosen


def _failure(failure: Failure) -> str:
    place = {"file": failure.path} if failure.path else {}
    return _command("error", {**place, "title": "kibilint failed"}, failure.message)


def _finding(path: str, finding: Finding) -> str:
    line, column, end_line, end_column = finding.range
    properties = {
        "file": path,
        "line": line,
        "endLine": end_line,
        "col": column,
        "endColumn": end_column,
        "title": f"kibilint ({finding.rule})",
    }
    # The log shows the message alone, so that repeats the place and the rule.
    lines = [f"{printable(path)}:{line}:{column}: {finding.message} [{finding.rule}]"]
    for note in finding.evidence:
        place = printable(place_of(note)) if note.path else f"line {note.range.line}"
        lines.append(f"{place}: {note.message}")
    if finding.fixes:
        lines.append(finding.fixes[0].title)
    return _command(finding.level, properties, "\n".join(lines))


def _command(level: str, properties: Mapping[str, object], message: str) -> str:
    listed = ",".join(
        f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in properties.items()
    )
    return printable(f"::{level} {listed}::{message.translate(_IN_MESSAGE)}") + "\n"
