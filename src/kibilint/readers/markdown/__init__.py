"""Reads Markdown: CommonMark, and what GitHub, MkDocs, MyST and MDX add to it."""

from collections.abc import Sequence

from kibilint.readers.directives import MARK
from kibilint.readers.document import Document
from kibilint.readers.markdown import quarto
from kibilint.readers.markdown.pieces import pieces
from kibilint.readers.markdown.walker import Walker
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    document = Document(text, unit_filter, hits)
    is_quarto = name.lower().endswith(quarto.SUFFIXES)
    walker = Walker(document, is_mdx=name.lower().endswith(".mdx"), is_quarto=is_quarto)
    # An ignore comment covers the block after it, wherever that ends. Its hit is the last letter
    # of "kibilint".
    is_whole = hits is not None and any(MARK.match(text, hit + 1 - len("kibilint")) for hit in hits)
    # LaTeX and Pandoc's tables run on over blank lines.
    is_whole |= is_quarto
    for start, end in [(0, len(text))] if hits is None or is_whole else pieces(text, hits):
        walker.read(start, end)
    return document.finish()
