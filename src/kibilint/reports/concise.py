"""One line for each finding: `path:line:column: level[rule] message`."""

from kibilint.model.finding import Finding
from kibilint.reports import Report
from kibilint.reports.terminal import paint, printable


def headline(path: str, finding: Finding, colour: bool) -> str:
    place = paint(f"{printable(path)}:{finding.range.line}:{finding.range.column}:", "bold", colour)
    rule = paint(f"{finding.level}[{finding.rule}]", finding.level, colour)
    return f"{place} {rule} {printable(finding.message)}"


def render(report: Report) -> str:
    return "".join(headline(file.path, finding, report.colour) + "\n" for file, finding in report)
