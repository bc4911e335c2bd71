"""Makes a fix unsafe if it is true but unwelcome: in borrowed code, or on a line that is full."""

from kibilint.fix.edits import as_unsafe, is_safe
from kibilint.model.finding import Finding, Lines

# Folders that often hold copies of other projects. `vendor` and its like are not checked at all.
_BORROWED = frozenset({"deps", "external", "submodules"})
# The usual limits of flake8, doc8, Black, rustfmt and their like.
_LINE_LIMITS = (79, 80, 88, 100, 120)
# A shorter file shows no limit.
_MIN_LINES = 40
# One line in this many may be too long, as one with an address may.
_LINES_PER_EXCEPTION = 100


def unsafe_if_unwelcome(findings: list[Finding], name: str, lines: Lines) -> list[Finding]:
    """`name` is the file's path within its project."""
    is_borrowed = not _BORROWED.isdisjoint(name.replace("\\", "/").split("/")[:-1])
    lengths = _new_lengths(findings, lines)
    full = {line for line, length in lengths.items() if _overflows(line, length, lines)}
    reason = "the file may be another project's" if is_borrowed else "the line would get too long"
    return [
        as_unsafe(each, reason) if is_borrowed or each.range.line in full else each
        for each in findings
    ]


def _new_lengths(findings: list[Finding], lines: Lines) -> dict[int, int]:
    """The length of each line after its safe fixes."""
    lengths: dict[int, int] = {}
    edits = {edit for each in filter(is_safe, findings) for edit in each.fixes[0].edits}
    for where, replacement in edits:
        length = lengths.get(where.line, len(lines.all[where.line - 1]))
        lengths[where.line] = length + len(replacement) - (where.end_column - where.column)
    return lengths


def _overflows(line: int, new_length: int, lines: Lines) -> bool:
    """Whether a line would pass a limit that its file keeps, and so fail the project's linter."""
    crossed = [limit for limit in _LINE_LIMITS if len(lines.all[line - 1]) <= limit < new_length]
    if not crossed or len(lines.all) < _MIN_LINES:
        return False
    too_long = sum(len(each) > crossed[-1] for each in lines.all)
    return too_long * _LINES_PER_EXCEPTION < len(lines.all)
