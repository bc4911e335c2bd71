"""One line for each finding: `path:line:column: level[rule] message`."""

from kibilint.model.finding import Finding
from kibilint.reports import Report
from kibilint.reports.other_files import message_with_places
from kibilint.reports.terminal import paint, printable

_FIXABLE_MARK = "[*]"


def lead(path: str, finding: Finding, report: Report) -> str:
    """What comes before the message."""
    colour = report.colour
    place = paint(f"{printable(path)}:{finding.range.line}:{finding.range.column}:", "bold", colour)
    rule = paint(f"{finding.level}[{finding.rule}]", finding.level, colour)
    if finding.fixes and (finding.fixes[0].is_safe or report.unsafe_fixes):
        return f"{place} {rule} {paint(_FIXABLE_MARK, 'note', colour)}"
    return f"{place} {rule}"


def render(report: Report) -> str:
    return "".join(
        f"{lead(file.path, finding, report)} {printable(message_with_places(finding))}\n"
        for file, finding in report
    )
