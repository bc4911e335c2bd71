"""Finds the doctests and code blocks in a docstring."""

from collections.abc import Callable, Iterator
from itertools import groupby

from kibilint.model.quantity import Span
from kibilint.readers.code_blocks import DOCTEST, CodeLine, example
from kibilint.readers.mapped import MappedText
from kibilint.readers.python.paragraphs import Row, rows_of
from kibilint.readers.reading import Embedded


def examples_in(docstring: MappedText, has_hit: Callable[[Span], bool]) -> Iterator[Embedded]:
    """Each code block, and all the doctests together, since they run as one program."""
    text = docstring.text
    doctests: list[CodeLine] = []
    blocks: list[tuple[list[CodeLine], str]] = [(doctests, DOCTEST)]
    for block, rows in groupby(rows_of(text), key=lambda row: row.block):
        if block and block.language == DOCTEST:
            doctests += _dedented(list(rows))
        elif block:
            blocks.append((_dedented(list(rows)), block.language))
    for lines, language in blocks:
        if lines and has_hit(docstring.outside(Span(lines[0].span.start, lines[-1].span.end))):
            if found := example(text, lines, language, docstring):
                yield found


def _dedented(rows: list[Row]) -> list[CodeLine]:
    margin = min((row.indent for row in rows if row.text), default=0)
    return [
        CodeLine(" " * (row.indent - margin), Span(row.start, row.start + len(row.text)))
        for row in rows
    ]
