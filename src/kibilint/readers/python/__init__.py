"""Reads Python: comments, docstrings and strings, with the arithmetic that bears on them."""

from collections.abc import Sequence

from kibilint.readers.python.reader import Reader
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    reader = Reader(text, name, unit_filter)
    return reader.read_all() if hits is None else reader.read_around(hits)
