"""Finds the doctests, code blocks and tables of defaults in a docstring."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from kibilint.model.quantity import Span
from kibilint.readers.code_blocks import DOCTEST, CodeLine, example, joined
from kibilint.readers.mapped import Embedded, MappedText
from kibilint.readers.plain.paragraphs import TextLine, lines_of

# The title of a column of defaults, in a list table, a table with bars or a simple table.
_DEFAULT_TITLE = re.compile(
    r"(?:(?:\n *- |\| *|\S  +)\**D|(?:\n *-|\|) d)efault(?: [Vv]alue)?\** *(?=[|\n]|  )"
)
_MARKDOWN_RULE = re.compile(r"\| *:?-+:? *\|")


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


def tables_in(docstring: MappedText) -> Iterator[Embedded]:
    """A docstring that has a table of defaults is read as a document too, for those alone."""
    source = docstring.text
    if _DEFAULT_TITLE.search(source):
        text = joined(source, _dedented(list(lines_of(source))), docstring)
        file_type = "markdown" if _MARKDOWN_RULE.search(source) else "rst"
        yield Embedded(text, file_type, is_example=True, only_defaults=True)


def _dedented(lines: list[TextLine]) -> list[CodeLine]:
    margin = min((line.indent for line in lines if line.text), default=0)
    return [
        CodeLine(" " * (line.indent - margin), Span(line.start, line.start + len(line.text)))
        for line in lines
    ]
