"""Ties the units that a reader found to numbers. Providers yield links, and one judge decides."""

from collections import defaultdict

from kibilint.evidence import providers
from kibilint.evidence.groups import merge_groups
from kibilint.evidence.judge import judge
from kibilint.evidence.link import Link
from kibilint.evidence.quantities import quantity_of
from kibilint.model.quantity import Quantity
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.reading import Reading


def quantities(reading: Reading) -> list[Quantity]:
    """The units that rules are asked about, in order, each with its proof if it has one."""
    file = providers.File(reading)
    scans = {unit: text.scan for text in reading.texts for unit in text.scan.wanted}
    links: dict[Occurrence, list[Link]] = defaultdict(list)
    for current in providers.Round:
        # A link may also name a number that no rule is asked about.
        new = [link for link in providers.links_in_round(file, current) if link.unit in scans]
        for link in new:
            links[link.unit].append(link)
        for unit in dict.fromkeys(link.unit for link in new):
            file.rulings.pop(unit, None)
            if ruling := judge(scans[unit], links[unit]):
                file.rulings[unit] = ruling
    groups = merge_groups({unit: ruling.groups for unit, ruling in file.rulings.items()})
    found = (
        quantity_of(reading.source, scan, unit, file.rulings.get(unit), groups.get(unit))
        for unit, scan in scans.items()
    )
    # A cell that spans rows, or a footnote, can come out of a parser twice.
    by_span = {quantity.span: quantity for quantity in found if quantity}
    return [by_span[span] for span in sorted(by_span)]
