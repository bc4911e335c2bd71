"""A change as a small diff for a person to read, with line numbers and the changed words marked."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kibilint.fix.difference import Difference, word_blocks
from kibilint.reports.terminal import paint, printable, width

_CONTEXT_LINES = 2
# However narrow the terminal is, this many characters stay on each side of a changed word.
_MIN_MARGIN = 12


class _Part(NamedTuple):
    text: str
    is_changed: bool


class _Row(NamedTuple):
    number: int
    sign: str  # "-", "+", or a space for context
    parts: list[_Part]
    partner: Sequence[_Part] = ()  # the other version of the line, which is cut at the same places


def render(difference: Difference, columns: int, *, colour: bool) -> str:
    rows = list(_rows(difference))
    digits = max((len(str(row.number)) for row in rows if row), default=0)
    room = columns - digits - len(" - ")
    lines = []
    for row in rows:
        if row is None:
            lines.append(paint("...", "note", colour))
            continue
        style = {"-": "removed", "+": "added", " ": ""}[row.sign]
        line = paint(f"{row.number:{digits}} ", "note", colour)
        for text, is_changed in [_Part(f"{row.sign} ", False), *_fitted(row, room)]:
            line += paint(text, f"{style} word" if is_changed else style, colour and bool(style))
        lines.append(line.rstrip())
    return "".join(line + "\n" for line in lines)


def _rows(difference: Difference) -> Iterator[_Row | None]:
    """None stands for the lines that are left out between two changes."""
    blocks = difference.blocks
    for position, block in enumerate(blocks):
        if block.is_same:
            # What follows the file's last line end is no line.
            is_last = position == len(blocks) - 1
            same = block.new[:-1] if is_last and not difference.new[-1] else block.new
            after_change = same[:_CONTEXT_LINES] if position else same[:0]
            rest = same[len(after_change) :]
            before_change = rest[:0] if is_last else rest[-_CONTEXT_LINES:]
            yield from _context(difference, after_change)
            if position and not is_last and len(before_change) < len(rest):
                yield None
            yield from _context(difference, before_change)
            continue
        old = "".join(difference.old[index] for index in block.old)
        new = "".join(difference.new[index] for index in block.new)
        words = word_blocks(old, new)
        removed = [_part(old, each.old, each.is_same) for each in words]
        added = [_part(new, each.new, each.is_same) for each in words]
        for index in block.old:
            yield _Row(index + 1, "-", removed, added)
        for index in block.new:
            yield _Row(index + 1, "+", added, removed)


def _context(difference: Difference, indexes: range) -> Iterator[_Row]:
    for index in indexes:
        line = difference.new[index]
        yield _Row(index + 1, " ", [_part(line, range(len(line)), True)])


def _part(line: str, indexes: range, is_same: bool) -> _Part:
    text = line[indexes.start : indexes.stop]
    return _Part(printable(text.replace("\t", "    ")), not is_same)


def _fitted(row: _Row, room: int) -> list[_Part]:
    """Shorten what is unchanged. A change is never cut, so a line with many may still wrap."""
    for margin in range(max(room, _MIN_MARGIN), _MIN_MARGIN - 1, -1):
        versions = [_shortened(parts, margin) for parts in (row.parts, row.partner)]
        if all(sum(width(part.text) for part in parts) <= room for parts in versions):
            break
    return versions[0]


def _shortened(parts: Sequence[_Part], margin: int) -> list[_Part]:
    """Keep `margin` characters beside each change. A line with no change keeps its start."""
    shortened = []
    for index, part in enumerate(parts):
        follows_change, leads_to_change = index > 0, index < len(parts) - 1
        head = part.text[:margin] if follows_change or not leads_to_change else ""
        tail = part.text[-margin:] if leads_to_change else ""
        is_whole = part.is_changed or len(part.text) <= len(head) + len(tail) + 1
        shortened.append(part if is_whole else _Part(f"{head}…{tail}", False))
    return shortened
