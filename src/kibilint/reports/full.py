"""Each finding with its source lines, the unit marked and each step of the proof underlined."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from kibilint.model.finding import FileFindings, Finding, Note, Range
from kibilint.reports import Report
from kibilint.reports.concise import headline
from kibilint.reports.terminal import paint, printable, width

# A longer line is cut down to what surrounds its marks.
_WINDOW = 100
_MARGIN = 20


class _Mark(NamedTuple):
    cell: int  # 0 outside a notebook
    line: int
    text: str  # of that line
    start: int  # indexes into the text
    end: int
    label: str
    style: str  # a level for the unit, "note" for a step of the proof


def render(report: Report) -> str:
    output = []
    # Each step of a proof, with the finding that showed it first.
    shown: dict[tuple[str, Note], Finding] = {}
    for file, finding in report:
        # A step on the finding's own line takes no room, so it is always shown.
        repeated = [
            note
            for note in finding.evidence
            if (file.path, note) in shown and note.range.line != finding.range.line
        ]
        footnotes = _pointers([shown[file.path, note] for note in repeated], file.path)
        if all(shown[file.path, note].rule != finding.rule for note in repeated):
            footnotes.append(report.rules[finding.rule].basis)
        steps = tuple(note for note in finding.evidence if note not in repeated)
        for note in steps:
            shown.setdefault((file.path, note), finding)
        output.append(headline(file.path, finding, report.colour))
        output += _excerpt(replace(finding, evidence=steps), file, footnotes, report.colour)
        output.append("")
    return "".join(line + "\n" for line in output)


def _pointers(earlier: list[Finding], path: str) -> list[str]:
    places = sorted({(finding.range.line, finding.range.column) for finding in earlier})
    listed = " and ".join(f"{printable(path)}:{line}:{column}" for line, column in places)
    return [f"see the proof above, at {listed}"] if places else []


def _marks(finding: Finding, file: FileFindings) -> list[_Mark]:
    spellings = " or ".join(fix.title.removeprefix("Write ") for fix in finding.fixes)
    advice = f"write {spellings}" if spellings else ""
    marks = [_mark(finding.range, advice, finding.level, file)]
    for note in finding.evidence:
        marks.append(_mark(note.range, note.message, "note", file))
    return sorted(marks)


def _mark(where: Range, label: str, style: str, file: FileFindings) -> _Mark:
    """A range over several lines is marked on its first line only."""
    if where in file.cells:
        cell, line, text, start, end = file.cells[where]
    else:
        cell, line, text, start = 0, where.line, file.rows[where.line], where.column - 1
        end = where.end_column - 1 if where.end_line == line else len(text.rstrip())
    return _Mark(cell, line, text, start, min(end, start + 1 + _WINDOW), printable(label), style)


def _excerpt(
    finding: Finding, file: FileFindings, footnotes: list[str], colour: bool
) -> Iterator[str]:
    marks = _marks(finding, file)
    digits = len(str(max(mark.line for mark in marks)))
    gutter = paint(" " * digits + " |", "note", colour)
    yield gutter
    previous, cell = None, 0
    for group in _sharing_a_line(marks):
        line_number = group[0].line
        if group[0].cell != cell:
            cell = group[0].cell
            yield paint(f"cell {cell}", "note", colour)
        elif previous is not None and line_number > previous + 1:
            yield paint("...", "note", colour)
        previous = line_number
        line, group = _window(group[0].text, group)
        numbered_gutter = paint(f"{line_number:{digits}} |", "note", colour)
        yield f"{numbered_gutter} {_shown(line).rstrip()}"
        for text in _underlines(line, group, colour):
            yield f"{gutter} {text}"
    for footnote in filter(None, footnotes):
        yield f"{paint(' ' * digits + ' =', 'note', colour)} {footnote}"


def _sharing_a_line(marks: list[_Mark]) -> Iterator[list[_Mark]]:
    """Marks that overlap, or lie too far apart, each get a copy of the line."""
    group = marks[:1]
    for mark in marks[1:]:
        if (
            (mark.cell, mark.line) != (group[0].cell, group[0].line)
            or mark.start < group[-1].end
            or mark.end - group[0].start > _WINDOW
        ):
            yield group
            group = []
        group.append(mark)
    yield group


def _window(line: str, marks: list[_Mark]) -> tuple[str, list[_Mark]]:
    """Cut a long line down to the part around its marks, and move the marks to match."""
    if len(line) <= _WINDOW + _MARGIN:
        return line, marks
    marked_width = marks[-1].end - marks[0].start
    spare = max((_WINDOW - marked_width) // 2, _MARGIN // 2)
    start = max(marks[0].start - spare, 0)
    end = marks[-1].end + spare
    before = "…" if start > 0 else ""
    after = "…" if end < len(line) else ""
    shift = start - len(before)
    moved = [mark._replace(start=mark.start - shift, end=mark.end - shift) for mark in marks]
    return before + line[start:end] + after, moved


def _shown(text: str) -> str:
    return printable(text.replace("\t", "    "))


def _underlines(line: str, marks: list[_Mark], colour: bool) -> Iterator[str]:
    """The underlines, with the last one's label beside it and the others' below."""
    strokes = ""
    column = 0
    below = []
    for mark in marks:
        start = width(_shown(line[: mark.start]))
        end = width(_shown(line[: mark.end]))
        stroke = ("-" if mark.style == "note" else "^") * max(end - start, 1)
        strokes += " " * (start - column) + paint(stroke, mark.style, colour)
        column = start + len(stroke)
        if mark.label and mark is marks[-1]:
            strokes += " " + paint(mark.label, mark.style, colour)
        elif mark.label:
            below.append(" " * start + paint(mark.label, mark.style, colour))
    yield strokes
    yield from reversed(below)
