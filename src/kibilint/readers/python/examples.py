"""Finds the doctests and code blocks in a docstring."""

from collections.abc import Callable, Iterator
from itertools import groupby

from kibilint.model.quantity import Span
from kibilint.readers.code_blocks import DOCTEST, CodeLine, example
from kibilint.readers.mapped import Embedded, MappedText
from kibilint.readers.plain.paragraphs import TextLine, lines_of


def examples_in(docstring: MappedText, has_hit: Callable[[Span], bool]) -> Iterator[Embedded]:
    """Each code block, and all the doctests together, since they run as one program."""
    text = docstring.text
    doctests: list[CodeLine] = []
    blocks: list[tuple[list[CodeLine], str]] = [(doctests, DOCTEST)]
    for block, group in groupby(lines_of(text), key=lambda line: line.block):
        if block and block.language == DOCTEST:
            doctests += _dedented(list(group))
        elif block:
            blocks.append((_dedented(list(group)), block.language))
    for lines, language in blocks:
        if lines and has_hit(docstring.outside(Span(lines[0].span.start, lines[-1].span.end))):
            if found := example(text, lines, language, docstring):
                yield found


def _dedented(lines: list[TextLine]) -> list[CodeLine]:
    margin = min((line.indent for line in lines if line.text), default=0)
    return [
        CodeLine(" " * (line.indent - margin), Span(line.start, line.start + len(line.text)))
        for line in lines
    ]
