"""Reads the comment around each hit as prose or as an ignore comment, with the code beside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kibilint.model.quantity import Span
from kibilint.readers.comments.blocks import block_around, block_text, lines_of, written_span
from kibilint.readers.comments.commented_code import commented_code, statement_around
from kibilint.readers.comments.lexing import Comments, Lexeme
from kibilint.readers.directives import IGNORE_MARK, MARK, Directive, first_directive
from kibilint.readers.offsets import line_around
from kibilint.readers.plain.passages import is_value, passages_in
from kibilint.readers.prose import read_passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import OtherComment
from kibilint.units.filter import UnitFilter

# It may follow another comment on its line, but may not be in the middle of a sentence.
_LEAD = re.compile(rf"(?:^|//|/\*|#|\s;|\s--)[ \t]*(?={IGNORE_MARK})")
_ENDS_A_LINE = re.compile(r"""[0-9]([kmgt]i?b(?:it)?)["';]*$""", re.MULTILINE)


def read_comments(
    comments: Comments, unit_filter: UnitFilter, hits: Sequence[int] | None
) -> Reading:
    source = comments.text
    reading = Reading(source)
    language = FileLanguage(source)
    spellings = accepted_spellings(source) if comments.syntax.dialect.has_long_keys else set()
    for block in _blocks(comments, hits):
        span = written_span(source, block)
        if MARK.search(source, *span):
            reading.directives += directives_in(comments, block)
        code = commented_code(comments, block)
        text = block_text(source, block)
        for passage in passages_in(text, is_remark=code.is_beside):
            passage.in_other_language = True
            if not comments.knows_strings:
                passage.delicate.append((0, len(passage.text)))
            scan = read_passage(passage, unit_filter, language)
            mark_accepted(scan, spellings)
            reading.texts.append(OtherComment(scan, span, code))
    return reading


def _blocks(comments: Comments, hits: Sequence[int] | None) -> Iterator[list[Lexeme]]:
    spans = [(0, len(comments.text))] if hits is None else [(hit, hit + 1) for hit in hits]
    done = 0
    for start, end in spans:
        for comment in comments.between(start, end):
            if comment.start >= done:
                block = block_around(comments, comment)
                done = block[-1].end
                yield block


def directives_in(comments: Comments, block: list[Lexeme]) -> Iterator[Directive]:
    """At most one for each line."""
    text = comments.text
    for comment in block:
        for line in lines_of(text, [comment]):
            leads = _LEAD.finditer(text[line.start : line.end])
            starts = (line.start + lead.end() for lead in leads)
            if directive := first_directive(text, starts, line):
                yield replace(directive, covers=_covered(comments, comment))


def _covered(comments: Comments, comment: Lexeme) -> Span:
    """The comment's own lines. If they have no code, all up to the end of the next that has."""
    text = comments.text
    start = line_around(text, comment.start).start
    line = Span(start, line_around(text, comment.end).end)
    if comments.code(line).strip():
        return line
    while line.end < len(text):
        line = line_around(text, line.end + 1)
        if comments.code(line).strip():
            return Span(start, (statement_around(comments, line) or line).end)
    return Span(start, line.end)


def accepted_spellings(source: str) -> set[str]:
    """`gb` for a file with the line `maxmemory 2gb`, whether or not that is commented out."""
    found = set()
    for match in _ENDS_A_LINE.finditer(source):
        if match[1] not in found:
            start = line_around(source, match.start()).start
            line = source[start : match.end()].strip()
            setting = line.lstrip("#; ")
            if "#" not in setting and (setting == line or is_value(setting)):
                found.add(match[1])
    return found


def mark_accepted(scan: Scan, spellings: set[str]) -> None:
    """In such a file, `at least 1gb` says what to type. Only numbers can show otherwise."""
    for unit in scan.wanted:
        if unit.label and unit.label.text in spellings and unit.figure_end == unit.start:
            unit.is_tentative = True
