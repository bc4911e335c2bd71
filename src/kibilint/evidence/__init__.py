"""Ties the units that a reader found to numbers. Providers yield links, and one judge decides."""

from kibilint.evidence import providers
from kibilint.evidence.groups import groups_in
from kibilint.evidence.judge import judge
from kibilint.evidence.quantities import quantities_in
from kibilint.model.quantity import Quantity
from kibilint.readers.reading import Reading


def quantities_of(file: providers.File) -> list[Quantity]:
    """The units that rules are asked about, in order, each with its proof if it has one."""
    groups = groups_in(file)
    found = (each for text in file.reading.texts for each in quantities_in(file, text, groups))
    # A cell that spans rows, or a footnote, can come out of a parser twice.
    stale_last = sorted(found, key=lambda each: each.stale_default is not None)
    by_place = {(each.span, each.label.topic.value): each for each in stale_last}
    return [by_place[place] for place in sorted(by_place)]


def judge_file(reading: Reading) -> providers.File:
    """Collect the links of every unit, and have the judge rule after each round."""
    file = providers.File(reading)
    for current in providers.Round:
        # A link may also name a number that no rule is asked about.
        new = [link for link in providers.links_in_round(file, current) if link.unit in file.scans]
        for link in new:
            file.links[link.unit].append(link)
        for unit in dict.fromkeys(link.unit for link in new):
            file.rulings.pop(unit, None)
            if ruling := judge(file.scans[unit], file.links[unit]):
                file.rulings[unit] = ruling
    return file
