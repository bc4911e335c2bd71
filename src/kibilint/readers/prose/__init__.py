"""Reads running text in any format: its units, their numbers, and what only looks like a unit."""

from kibilint.readers.prose.lookalikes import screen
from kibilint.readers.prose.mentions import mark_mentions
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.prose.subjects import settle_rates
from kibilint.units.filter import UnitFilter


def read_passage(passage: Passage, unit_filter: UnitFilter, language: FileLanguage) -> Scan:
    """Find a passage's units, and mark those that are values or mentions."""
    scan = Scan(passage, unit_filter, language)
    screen(scan)
    if any(not occurrence.is_value for occurrence in scan.wanted):
        mark_mentions(scan)
        settle_rates(scan)
    return scan
