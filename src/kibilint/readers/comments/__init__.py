"""Reads the comments of any language that Pygments knows."""

from collections.abc import Sequence

from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter


def read(text: str, language: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    return Reading(text)
