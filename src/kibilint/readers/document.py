"""Collects the text that a document's parser finds, and reads it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from kibilint.model.quantity import Role
from kibilint.readers.code_blocks import example, find_lines
from kibilint.readers.directives import Directive
from kibilint.readers.markers import Alignment, Markers, has_marker
from kibilint.readers.prose import read_passage
from kibilint.readers.prose.passage import Passage, shifted
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Prose, Table
from kibilint.units.cues import Cues
from kibilint.units.filter import UnitFilter

_BLANK_LINE = re.compile(r"\n[ \t>]*\n")
# A paragraph that is part of the table, or only its markup.
_TABLE_MARKUP = re.compile(r"\s*(?:\||[-=+]{3}|\* +- |<t|\.\. [\w-]+::[ \t]*(?:\n|$))")
_MAX_TABLE_LENGTH = 20_000
_MAX_INTRODUCTION_LENGTH = 400


@dataclass
class Block:
    """The rendered text of a paragraph, a heading or a cell, with its markers still in."""

    role: Role = Role.PROSE
    parameter: str | None = None
    code: list[tuple[int, int]] = field(default_factory=list)
    _pieces: list[str] = field(default_factory=list)
    _length: int = 0

    def add(self, text: str, *, is_code: bool = False) -> None:
        if is_code:
            self.code.append((self._length, self._length + len(text)))
        self._pieces.append(text)
        self._length += len(text)

    @property
    def text(self) -> str:
        return "".join(self._pieces)


class Document:
    """One Markdown or reStructuredText file, as its pieces are parsed."""

    def __init__(self, source: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> None:
        self.source = source
        self.markers = Markers(source, unit_filter.lexicon, hits)
        self.directives: list[Directive] = []
        self._unit_filter = unit_filter
        self._language = FileLanguage(source)
        self._reading = Reading(source, directives=self.directives)
        self._delicate: set[int] = set()  # the offsets of units

    def add_delicate(self, pieces: Iterable[str]) -> None:
        """Note marked text in which no fix is safe, before its block is added.

        That is a name that links refer to, or markup that may not be plain text.
        """
        for piece in pieces:
            self._delicate.update(self.markers.offsets(piece))

    def add_block(self, block: Block) -> None:
        if has_marker(block.text):
            self._read([block], [""])

    def add_table(self, rows: list[list[Block]]) -> None:
        """Add a table whose first row is its header."""
        if not rows or not any(has_marker(cell.text) for row in rows for cell in row):
            return
        titles = [self.markers.restore(cell.text)[0] for cell in rows[0]]
        scans = [self._read(rows[0], [""] * len(titles))]
        in_header = any(scan.wanted for scan in scans[0])
        marked = next(cell.text for row in rows for cell in row if has_marker(cell.text))
        anchors = self.markers.restore(marked)[1]
        lead = introduction(self.source, anchors[0][1]) if anchors else ""
        for row in rows[1:]:
            if in_header or any(has_marker(cell.text) for cell in row):
                first = self.markers.restore(row[0].text)[0][:60]
                captions = [f"{title[:60]} {first}" for title in titles] + [first] * len(row)
                scans.append(self._read(row, captions, lead))
                for cell, title in zip(scans[-1], titles, strict=False):
                    mark_accepted_word(cell, title)
        self._reading.tables.append(Table(scans[0], scans[1:]))

    def _read(self, blocks: list[Block], captions: list[str], lead: str = "") -> list[Scan]:
        """Read neighbouring blocks as one text, so that one's unit can place another's number."""
        texts = [block.text for block in blocks]
        text, anchors = self.markers.restore("\n".join(texts))
        alignment = Alignment(text, self.source, anchors)
        delicate = [index for index, offset in anchors if offset in self._delicate]
        row = alignment if len(blocks) > 1 else None
        scans, start = [], 0
        for block, marked, caption in zip(blocks, texts, captions, strict=False):
            locate = shifted(alignment.locate, start)
            rendered = text[start : start + len(marked)]
            passage = Passage(rendered, block.role, locate, block.code, caption, lead)
            passage.delicate += [(index - start, index - start + 1) for index in delicate]
            scans.append(read_passage(passage, self._unit_filter, self._language))
            self._reading.texts.append(Prose(scans[-1], block.parameter, row))
            start += len(marked) + 1
        return scans

    def add_code(self, marked: str, language: str, *, is_example: bool = True) -> None:
        """Add a code block, as its parser gave it. One with no unit in it is passed over."""
        content, anchors = self.markers.restore(marked)
        if not anchors:
            return
        index, offset = anchors[0]
        for _ in range(content.count("\n", 0, index)):
            offset = max(self.source.rfind("\n", 0, offset), 0)
        lines = find_lines(self.source, offset, content.removesuffix("\n").split("\n"))
        if lines and (found := example(self.source, lines, language)):
            self._reading.embedded.append(replace(found, is_example=is_example))

    def finish(self) -> Reading:
        return self._reading


def introduction(source: str, offset: int) -> str:
    """The source of the paragraph before the table that `offset` is in."""
    *earlier, _ = _BLANK_LINE.split(source[max(offset - _MAX_TABLE_LENGTH, 0) : offset])
    paragraphs = (each for each in reversed(earlier) if not _TABLE_MARKUP.match(each))
    return next(paragraphs, "")[-_MAX_INTRODUCTION_LENGTH:]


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
