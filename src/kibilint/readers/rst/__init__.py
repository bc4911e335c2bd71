"""Reads reStructuredText, with Sphinx's directives and roles but without Sphinx."""

from collections.abc import Sequence

from docutils import nodes

from kibilint.readers.document import Document
from kibilint.readers.reading import Reading
from kibilint.readers.rst.parser import parse
from kibilint.readers.rst.pieces import pieces
from kibilint.readers.rst.walker import Walker
from kibilint.units.filter import UnitFilter


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    document = Document(text, unit_filter, hits)
    walker = Walker(document)
    for piece in [[(0, len(text))]] if hits is None else pieces(text, hits):
        walker.walk(parse("".join(document.markers.mark(start, end) for start, end in piece)))
    return document.finish()


def structure(text: str, offsets: Sequence[int]) -> list[str]:
    """The kinds of element in the blocks around some offsets."""
    trees = (
        parse("".join(text[start:end] for start, end in piece)) for piece in pieces(text, offsets)
    )
    return [type(node).__name__ for tree in trees for node in tree.findall(nodes.Element)]
