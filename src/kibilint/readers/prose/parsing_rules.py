"""Finds the equations that tell how a program reads a suffix, rather than state a size."""

from itertools import pairwise
from typing import NamedTuple

from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan

_BASE_OF = {base**power: base for base in (1000, 1024) for power in range(1, 7)}
_LONGEST_GAP = 30


class _Definition(NamedTuple):
    """`1 kB is 1024 bytes`"""

    unit: Occurrence
    power: int
    meaning: Occurrence
    base: int


def mark_parsing_rules(scan: Scan) -> None:
    if not any(unit.figure and unit.figure.value == 1 for unit in scan.units):
        return
    found = [each for pair in pairwise(scan.terms) if (each := _definition(scan, *pair))]
    if found and (_gives_both_bases(found) or _is_about_parsing(scan)):
        for definition in found:
            definition.unit.is_mention = definition.meaning.is_mention = True


def _definition(scan: Scan, unit: Occurrence, meaning: Occurrence) -> _Definition | None:
    """None for an equation that is wrong on either base, which no parser excuses."""
    label, start, end = unit.label, unit.end, meaning.figure_start
    if not (label and label.is_data and unit.figure and unit.figure.value == 1):
        return None
    value = meaning.figure.value if meaning.figure else None
    base = _BASE_OF.get(value.numerator) if value else None
    if base is None or label.prefix.is_binary or end - start > _LONGEST_GAP:
        return None
    steps = label.prefix.power - (meaning.label.prefix.power if meaning.label else 0)
    is_joined = any(scan.cues.has(name, start, end) for name in ("is", "equals", "parses"))
    is_right = value == base**steps
    return _Definition(unit, label.prefix.power, meaning, base) if is_joined and is_right else None


def _gives_both_bases(found: list[_Definition]) -> bool:
    """As in "with si, 1 KB = 1000 B; without it, 1 KB = 1024 B"."""
    readings = {(each.power, each.base) for each in found}
    return len(readings) > len({power for power, _ in readings})


def _is_about_parsing(scan: Scan) -> bool:
    """As in "It accepts kB, MB or GB". "It accepts uploads" names no unit."""
    if scan.passage.describes_parser:
        return True
    cues, end = scan.cues, len(scan.text)
    if not cues.anywhere("parses"):
        return False
    names_units = any(not unit.is_counted or unit.is_value for unit in scan.units)
    # "Accepts" is in both lists, so it takes a second word, such as "units", to count here.
    topics = {*cues.spans("syntax", 0, end), *cues.spans("parses", 0, end)}
    return names_units or len(topics) > 1 or cues.anywhere("spelling")
