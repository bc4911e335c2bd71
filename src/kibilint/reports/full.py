"""Each finding with its source lines, the unit marked and each step of the proof underlined."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from kibilint.model.finding import FileFindings, Finding, Note, Range
from kibilint.model.rule import Rule
from kibilint.reports import Report
from kibilint.reports.concise import lead
from kibilint.reports.other_files import message_with_places
from kibilint.reports.terminal import paint, printable, width

# Further findings of one rule in one file get a line each.
_MAX_IN_FULL = 3
# A longer line is cut down to what surrounds its marks.
_WINDOW = 100
_MARGIN = 20
# However narrow the terminal is, text gets this many columns.
_MIN_ROOM = 10
_INDENT = "    "  # of a message's later lines


class _Mark(NamedTuple):
    cell: int  # 0 outside a notebook
    line: int
    text: str  # of that line
    start: int  # indexes into the text
    end: int
    label: str
    style: str  # a level for the unit, "note" for a step of the proof


class _Cut(NamedTuple):
    text: str
    shift: int  # subtract this from an index into the line to get its index into `text`
    end: int  # in the line, of the part that was kept


def render(report: Report) -> str:
    output: list[str] = []
    seen: Counter[tuple[str, str]] = Counter()
    follows_folded = False
    # Each step of a proof, with the finding that showed it first.
    shown: dict[tuple[str, Note], Finding] = {}
    for file, finding in report:
        seen[file.path, finding.rule] += 1
        if seen[file.path, finding.rule] > _MAX_IN_FULL and may_fold(finding, report.rules):
            if follows_folded:
                output.pop()  # no blank line between folded findings
            output += [*_headline(file.path, finding, message_with_places(finding), report), ""]
            follows_folded = True
            continue
        follows_folded = False
        # A step on the finding's own line takes no room, so it is always shown.
        repeated = [
            note
            for note in finding.evidence
            if (file.path, note) in shown and (note.path or note.range.line != finding.range.line)
        ]
        footnotes = _pointers([shown[file.path, note] for note in repeated], file.path)
        if all(shown[file.path, note].rule != finding.rule for note in repeated):
            footnotes.append(report.rules[finding.rule].basis)
        if finding.fixes and finding.fixes[0].reason:
            footnotes.append(f"The fix is unsafe: {finding.fixes[0].reason}")
        steps = tuple(note for note in finding.evidence if note not in repeated)
        for note in steps:
            shown.setdefault((file.path, note), finding)
        output += _headline(file.path, finding, finding.message, report)
        output += _excerpt(replace(finding, evidence=steps), file, footnotes, report)
        output.append("")
    return "".join(line + "\n" for line in output)


def may_fold(finding: Finding, rules: Mapping[str, Rule]) -> bool:
    """Not a serious finding, nor a plugin's, which could be as serious."""
    package = rules[finding.rule].check.__module__.partition(".")[0]
    return package == "kibilint_rules" and not finding.is_serious


def _room(report: Report, taken: int) -> int | None:
    """The columns that are left in a line. None if there is no terminal to fit."""
    return None if report.columns is None else max(report.columns - taken, _MIN_ROOM)


def _headline(path: str, finding: Finding, message: str, report: Report) -> list[str]:
    """Only the message is wrapped, so that a terminal can still make a link of the place."""
    first_room = None
    if report.columns:
        first_room = report.columns - width(lead(path, finding, replace(report, colour=False))) - 1
    room = _room(report, len(_INDENT))
    first, *others = _wrap(printable(message), room, first_room=first_room)
    return [f"{lead(path, finding, report)} {first}", *(_INDENT + line for line in others)]


def _pointers(earlier: list[Finding], path: str) -> list[str]:
    places = sorted({(finding.range.line, finding.range.column) for finding in earlier})
    listed = " and ".join(f"{printable(path)}:{line}:{column}" for line, column in places)
    return [f"see the proof above, at {listed}"] if places else []


def _marks(finding: Finding, file: FileFindings) -> list[_Mark]:
    spellings = " or ".join(fix.title.removeprefix("Write ") for fix in finding.fixes)
    advice = f"write {spellings}" if spellings else ""
    marks = [_mark(finding.range, advice, finding.level, file)]
    for note in finding.evidence:
        if note.path is None:
            marks.append(_mark(note.range, note.message, "note", file))
    return sorted(marks)


def _marks_elsewhere(finding: Finding) -> dict[str, list[_Mark]]:
    """The marks in each other file, by its path."""
    marks: dict[str, list[_Mark]] = {}
    for note in finding.evidence:
        if note.path:
            file = FileFindings(note.path, [], {note.range.line: note.line_text})
            marks.setdefault(note.path, []).append(_mark(note.range, note.message, "note", file))
    return {path: sorted(each) for path, each in marks.items()}


def _mark(where: Range, label: str, style: str, file: FileFindings) -> _Mark:
    """A range over several lines is marked on its first line only."""
    if where in file.cells:
        cell, line, text, start, end = file.cells[where]
    else:
        cell, line, text, start = 0, where.line, file.lines[where.line], where.column - 1
        end = where.end_column - 1 if where.end_line == line else len(text.rstrip())
    return _Mark(cell, line, text, start, min(end, start + 1 + _WINDOW), printable(label), style)


def _excerpt(
    finding: Finding, file: FileFindings, footnotes: list[str], report: Report
) -> Iterator[str]:
    colour = report.colour
    marks = _marks(finding, file)
    elsewhere = _marks_elsewhere(finding)
    digits = len(str(max(mark.line for mark in chain(marks, *elsewhere.values()))))
    room = _room(report, digits + len(" | "))
    yield from _marked_lines(marks, digits, room, colour)
    for path, others in elsewhere.items():
        place = f"{path}:{others[0].line}:{others[0].start + 1}"
        yield _gutter(digits, colour)
        yield f"{paint(' ' * digits + ':::', 'note', colour)} {printable(place)}"
        yield from _marked_lines(others, digits, room, colour)
    for footnote in filter(None, footnotes):
        first, *rest = _wrap(footnote, room)
        yield f"{paint(' ' * digits + ' =', 'note', colour)} {first}"
        for text in rest:
            yield f"{' ' * digits}   {text}"


def _gutter(digits: int, colour: bool) -> str:
    return paint(" " * digits + " |", "note", colour)


def _marked_lines(marks: list[_Mark], digits: int, room: int | None, colour: bool) -> Iterator[str]:
    """The source lines of one file's marks, each with its underlines."""
    gutter = _gutter(digits, colour)
    yield gutter
    previous, cell = None, 0
    for group in _sharing_a_line(marks, room):
        line_number = group[0].line
        if group[0].cell != cell:
            cell = group[0].cell
            yield paint(f"cell {cell}", "note", colour)
        elif previous is not None and line_number > previous + 1:
            yield paint("...", "note", colour)
        previous = line_number
        line, group = _window(group[0].text, group)
        if room:
            line, group = _after_cut(_cut_around(line, group[0].start, group[-1].end, room), group)
        numbered_gutter = paint(f"{line_number:{digits}} |", "note", colour)
        yield f"{numbered_gutter} {_as_shown(line).rstrip()}"
        for text in _underlines(line, group, room, colour):
            yield f"{gutter} {text}"


def _sharing_a_line(marks: list[_Mark], room: int | None) -> Iterator[list[_Mark]]:
    """Marks that overlap, or lie too far apart, each get a copy of the line."""
    group = marks[:1]
    for mark in marks[1:]:
        if (
            (mark.cell, mark.line) != (group[0].cell, group[0].line)
            or mark.start < group[-1].end
            or mark.end - group[0].start > _WINDOW
            or (room and _columns_of(f"…{mark.text[group[0].start : mark.end]}…") > room)
        ):
            yield group
            group = []
        group.append(mark)
    yield group


def _window(line: str, marks: list[_Mark]) -> tuple[str, list[_Mark]]:
    """Cut a long line down to the part around its marks."""
    if len(line) <= _WINDOW + _MARGIN:
        return line, marks
    marked_width = marks[-1].end - marks[0].start
    spare = max((_WINDOW - marked_width) // 2, _MARGIN // 2)
    start = max(marks[0].start - spare, 0)
    return _after_cut(_cut(line, start, marks[-1].end + spare, len(line)), marks)


def _after_cut(kept: _Cut, marks: list[_Mark]) -> tuple[str, list[_Mark]]:
    """What is left of a line, with the marks moved to match."""
    moved = [
        mark._replace(start=mark.start - kept.shift, end=min(mark.end, kept.end) - kept.shift)
        for mark in marks
    ]
    return kept.text, moved


def _underlines(line: str, marks: list[_Mark], room: int | None, colour: bool) -> Iterator[str]:
    """The underlines, with the last one's label beside it if it fits, and the others' below."""
    strokes = ""
    column = 0
    below: list[str] = []
    for mark in marks:
        start = _columns_of(line[: mark.start])
        end = _columns_of(line[: mark.end])
        stroke = ("-" if mark.style == "note" else "^") * max(end - start, 1)
        strokes += " " * (start - column) + paint(stroke, mark.style, colour)
        column = start + len(stroke)
        fits_beside = room is None or column + 1 + width(mark.label) <= room
        if mark.label and mark is marks[-1] and fits_beside:
            strokes += " " + paint(mark.label, mark.style, colour)
        elif mark.label:
            below = _label_lines(mark, start, room, colour) + below
    yield strokes
    yield from below


def _label_lines(mark: _Mark, start: int, room: int | None, colour: bool) -> list[str]:
    """A label under its mark, or as much further left as it needs to fit."""
    lines = _wrap(mark.label, room)
    if room:
        start = min(start, room - max(map(width, lines)))
    return [" " * start + paint(line, mark.style, colour) for line in lines]


def _as_shown(source: str) -> str:
    return printable(source.replace("\t", "    "))


def _columns_of(source: str) -> int:
    return width(_as_shown(source))


def _cut(line: str, start: int, end: int, length: int) -> _Cut:
    """`line[start:end]`, with `…` on each side where some of its `length` characters are lost."""
    before = "…" if start > 0 else ""
    after = "…" if end < length else ""
    return _Cut(before + line[start:end] + after, start - len(before), end)


def _cut_around(line: str, first: int, last: int, room: int) -> _Cut:
    """Cut a source line down to `room` columns, keeping as much of `line[first:last]` as fits."""
    length = max(len(line.rstrip()), last)
    start, end = 0, length
    while True:
        kept = _cut(line, start, end, length)
        if _columns_of(kept.text) <= room or (end <= first + 1 and start == first):
            return kept
        # Trim the side that has more unmarked text. With none left, trim the marked part's end.
        if first - start > max(end - last, 0):
            start += 1
        else:
            end -= 1


def _wrap(text: str, room: int | None, *, first_room: int | None = None) -> list[str]:
    """Break text between words. The first line has `first_room`, if given, and may stay empty."""
    if room is None:
        return [text]
    limit = room if first_room is None else first_room
    lines = [""]
    for word in text.split(" "):
        longer = f"{lines[-1]} {word}" if lines[-1] else word
        if width(longer) <= limit:
            lines[-1] = longer
            continue
        if not lines[-1] and limit == room:
            lines.pop()
        lines += _pieces(word, room)
        limit = room
    return lines


def _pieces(word: str, room: int) -> list[str]:
    """A word that is wider than a whole line has to be broken."""
    pieces = [""]
    for character in word:
        if width(pieces[-1] + character) > room:
            pieces.append("")
        pieces[-1] += character
    return pieces
