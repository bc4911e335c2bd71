"""Reads Python: its comments, docstrings and strings, and names that end in a unit."""

from collections.abc import Sequence

from kibilint.analysis.index import Index
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter


def read(
    text: str,
    name: str,
    unit_filter: UnitFilter,
    hits: Sequence[int] | None,
    index: Index | None = None,
) -> Reading:
    # Other readers use this folder's `commands`, and have no need of the Python analysis.
    from kibilint.readers.python.reader import Reader

    return Reader(text, name, unit_filter, hits, index or Index()).read()
