"""What the text before a table says of its cells."""

import re

from kibilint.readers.prose.scan import Scan
from kibilint.units.cues import Cues

_BLANK_LINE = re.compile(r"\n[ \t>]*\n")
# A paragraph that is part of the table, or only its markup.
_TABLE_MARKUP = re.compile(r"\s*(?:\||[-=+]{3}|\* +- |<t|\.\. [\w-]+::[ \t]*(?:\n|$))")
_LONGEST_TABLE = 20_000
_LONGEST_INTRODUCTION = 400


def introduction(source: str, offset: int) -> str:
    """The source of the paragraph before the table that `offset` is in."""
    *earlier, _ = _BLANK_LINE.split(source[max(offset - _LONGEST_TABLE, 0) : offset])
    paragraphs = (each for each in reversed(earlier) if not _TABLE_MARKUP.match(each))
    return next(paragraphs, "")[-_LONGEST_INTRODUCTION:]


def mark_accepted_word(cell: Scan, title: str) -> None:
    """Make a value of a cell such as `250KBPS`, if its column lists what an option accepts."""
    if len(cell.units) != 1:
        return
    unit = cell.units[0]
    written = cell.text[unit.figure_start : unit.end]
    if not unit.figure or unit.figure_end != unit.start or written != cell.text.strip():
        return
    # The introduction sets the column's option, or a word like this one, in code or in quotes.
    names = rf"[0-9.]+{re.escape(cell.text[unit.start : unit.end])}|-*{re.escape(title.strip())}"
    is_named = re.search(rf"""[`"'](?:{names})[`"']""", cell.passage.introduction)
    if (is_named and title.strip()) or Cues(title, cell.language).anywhere("choice_column"):
        unit.is_value = True
