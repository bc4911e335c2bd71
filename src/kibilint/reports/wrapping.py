"""Fits text into a number of a terminal's columns. A character can take none, one or two."""

from typing import NamedTuple

from kibilint.reports.terminal import printable, width


class Cut(NamedTuple):
    text: str
    shift: int  # subtract this from an index into the line to get its index into `text`
    end: int  # in the line, of the part that was kept


def as_shown(source: str) -> str:
    return printable(source.replace("\t", "    "))


def columns_of(source: str) -> int:
    return width(as_shown(source))


def cut(line: str, start: int, end: int, length: int) -> Cut:
    """`line[start:end]`, with `…` on each side where some of its `length` characters are lost."""
    before = "…" if start > 0 else ""
    after = "…" if end < length else ""
    return Cut(before + line[start:end] + after, start - len(before), end)


def cut_around(line: str, first: int, last: int, room: int) -> Cut:
    """Cut a source line down to `room` columns, keeping as much of `line[first:last]` as fits."""
    length = max(len(line.rstrip()), last)
    start, end = 0, length
    while True:
        kept = cut(line, start, end, length)
        if columns_of(kept.text) <= room or (end <= first + 1 and start == first):
            return kept
        # The side with more to spare gives way. If neither has any, the marked part loses its end.
        if first - start > max(end - last, 0):
            start += 1
        else:
            end -= 1


def wrap(text: str, room: int | None, *, first_room: int | None = None) -> list[str]:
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
