"""Reads reStructuredText, with Sphinx's directives and roles but without Sphinx."""

from collections.abc import Sequence

from kibilint.readers.document import Document
from kibilint.readers.reading import Reading
from kibilint.readers.rst.parser import parse
from kibilint.readers.rst.pieces import pieces
from kibilint.readers.rst.signatures import signatures_in
from kibilint.readers.rst.walker import Walker
from kibilint.units.filter import UnitFilter


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    document = Document(text, unit_filter, hits)
    walker = Walker(document)
    for piece in [[(0, len(text))]] if hits is None else pieces(text, hits):
        walker.read(parse("".join(document.markers.mark(start, end) for start, end in piece)))
    reading = document.finish()
    reading.texts += signatures_in(text, unit_filter)
    return reading
