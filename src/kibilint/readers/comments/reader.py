"""Reads the comment around each hit as prose, and notes the code that it is about."""

from collections.abc import Iterator, Sequence

from kibilint.readers.comments.accepted import accepted_spellings, mark_accepted
from kibilint.readers.comments.blocks import block_around, block_text, written_span
from kibilint.readers.comments.commented_code import commented_code
from kibilint.readers.comments.ignores import directives_in
from kibilint.readers.comments.lexing import Comments, Lexeme
from kibilint.readers.plain.passages import passages_in
from kibilint.readers.prose import read_passage
from kibilint.readers.prose.scan import FileLanguage
from kibilint.readers.reading import IGNORE_MARK, Reading
from kibilint.readers.text_kinds import OtherComment
from kibilint.units.filter import UnitFilter


def read_comments(
    comments: Comments, unit_filter: UnitFilter, hits: Sequence[int] | None
) -> Reading:
    source = comments.text
    reading = Reading(source)
    language = FileLanguage(source)
    spellings = accepted_spellings(source) if comments.syntax.dialect.has_long_keys else set()
    for block in _blocks(comments, hits):
        span = written_span(source, block)
        if source.find(IGNORE_MARK, *span) >= 0:
            reading.directives += directives_in(comments, block)
        code = commented_code(comments, block)
        text = block_text(source, block)
        for passage in passages_in(text, is_remark=code.is_beside):
            passage.in_other_language = True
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
