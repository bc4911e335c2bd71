"""Reads Python: its comments, docstrings and strings, and names that end in a unit."""

from collections.abc import Sequence

from kibilint.readers.python.reader import Reader
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    return Reader(text, name, unit_filter, hits).read()
