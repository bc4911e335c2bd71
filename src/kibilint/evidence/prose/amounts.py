"""The amounts in a passage: numbers with or without a unit, and products of them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence, number_of
from kibilint.readers.prose.scan import Scan
from kibilint.units.language import LETTERS
from kibilint.units.numbers import Figure
from kibilint.units.prefixes import NO_PREFIX

# The noun after a factor: "256 pages × ...", "512 bytes/block × ...".
COUNTED_NOUN = re.compile(rf"(?:\s*/\s*|\s+)[{LETTERS}]{{2,}}(?:/[{LETTERS}]+)?")


@dataclass
class SizeInText:
    """A term of a text, with the factors that come before or after it."""

    occurrence: Occurrence
    start: int
    end: int
    step: Callable[[int, int, str], tuple[Step, ...]]
    times: Fraction = Fraction(1)

    @property
    def figure(self) -> Figure:
        figure = number_of(self.occurrence)
        if self.times == 1 or figure.value is None:
            return figure
        return replace(figure, value=figure.value * self.times, other_value=None)

    @property
    def is_prefixed(self) -> bool:
        return bool(self.occurrence.label and self.occurrence.label.prefix is not NO_PREFIX)

    @property
    def is_plain_count(self) -> bool:
        """As "4096 bytes" is."""
        label = self.occurrence.label
        return bool(label and label.is_data and not self.is_prefixed)


def amounts(scan: Scan) -> list[SizeInText]:
    """The terms of a passage, with each product joined into one."""
    found: list[SizeInText] = []
    for term in scan.terms:
        amount = SizeInText(term, term.figure_start, _end_of(scan, term), scan.step)
        previous = found[-1] if found else None
        if previous and _is_product(scan, previous, amount):
            kept, factor = (previous, amount) if term.label is None else (amount, previous)
            assert factor.figure.value is not None
            times = kept.times * factor.figure.value
            found[-1] = replace(kept, start=previous.start, end=amount.end, times=times)
        else:
            found.append(amount)
    return found


def _end_of(scan: Scan, term: Occurrence) -> int:
    """The words of "bytes per second" are all part of the amount."""
    per = scan.cues.after("per", term.end) if term.label and term.label.is_per_second else None
    return (per and scan.cues.after("second", per)) or term.end


def _is_product(scan: Scan, first: SizeInText, second: SizeInText) -> bool:
    if not (first.occurrence.figure and second.occurrence.figure):
        return False
    if (first.occurrence.label and second.occurrence.label) or second.start - first.end > 30:
        return False
    if None in (first.figure.value, second.figure.value) or first.times > 2**200:
        return False
    noun = COUNTED_NOUN.match(scan.text, first.end, second.start)
    return any(
        scan.cues.has("times", start, second.start)
        and scan.cues.cover(("times",), start, second.start)
        for start in ([first.end, noun.end()] if noun else [first.end])
    )
