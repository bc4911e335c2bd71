"""Reads plain text as prose, a block of lines at a time."""

import re
from collections.abc import Iterator, Sequence

from kibilint.model.quantity import Span
from kibilint.readers.directives import IGNORE_MARK, MARK, Directive
from kibilint.readers.mapped import MappedText
from kibilint.readers.offsets import hits_in, line_around
from kibilint.readers.plain.output import has_sentence_word
from kibilint.readers.plain.passages import passages_in
from kibilint.readers.prose import read_passage
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.scan import FileLanguage
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import Prose
from kibilint.units.filter import UnitFilter
from kibilint.units.language import IDEOGRAPHS

# A block starts at the margin after a blank line, so an indented example stays with its text.
_FENCE_OR_BLOCK = re.compile(r"^[ \t]*(?:```|~~~\w)|\n[ \t]*\n(?=\S)", re.MULTILINE)
_WORDS = re.compile(rf"(?<!\S)(?:[^\W\d_]+,? ){{2}}[^\W\d_]+|[{IDEOGRAPHS}]{{2}}")
# Plain text has no comments, so a line that starts as one does will serve.
_DIRECTIVE = re.compile(rf"(?:^|#|//|<!--|^\.\.)[ \t]*(?={IGNORE_MARK}:)", re.MULTILINE)
_BLANK_LINE = re.compile(r"\S[ \t]*\n[ \t]*\n")


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    reading = Reading(text, directives=list(_directives(text)))
    language = FileLanguage(text)
    before = Span(0, 0)
    for block in _blocks(text):
        if hits_in(hits, *block):
            # The block before may end in "It prints:".
            for passage in _passages(text, Span(before.start, block.end)):
                span = passage.locate(0, len(passage.text))
                if span and span.start >= block.start and hits_in(hits, *span):
                    reading.texts.append(Prose(read_passage(passage, unit_filter, language)))
        before = block
    return reading


def _blocks(text: str) -> Iterator[Span]:
    start, in_fence = 0, False
    for match in _FENCE_OR_BLOCK.finditer(text):
        if not match[0].isspace():
            in_fence = not in_fence
        elif not in_fence:
            yield Span(start, match.end())
            start = match.end()
    yield Span(start, len(text))


def _passages(text: str, span: Span) -> Iterator[Passage]:
    """A paragraph with hardly any words, such as a list of sizes, is data."""
    mapped = MappedText()
    mapped.add(text[span.start : span.end], span)
    for passage in passages_in(mapped):
        if has_sentence_word(passage.text) or _WORDS.search(passage.text):
            yield passage


def _directives(text: str) -> Iterator[Directive]:
    """After other text an `ignore` covers its line, and on its own the paragraph that follows."""
    for lead in _DIRECTIVE.finditer(text) if MARK.search(text) else ():
        covers = line_around(text, lead.end())
        if not text[covers.start : lead.start()].strip():
            blank = _BLANK_LINE.search(text, covers.end)
            covers = Span(covers.start, blank.end() if blank else len(text))
        if directive := Directive.at(text, lead.end(), covers):
            yield directive
