"""Finds the unit that a description gives to its value.

how long to wait, in seconds        Seconds to wait        the number of bytes        lag (ms)
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from kibilint.analysis.dimensions import Dimension
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.labels import Label

_WORD = r"([A-Za-z]{2,})\b(?![-_/(])"
# "The seconds to wait" gives a unit, and "the hours of business" does not.
_OPENING = (
    r"(?:\A|[.:#])\s*(?i:(?:(?:the|max|maximum|minimum|total)\s+)+)"
    r"(?=\w+\s+(?:to|between|before|after|until)\b)"
)
_LED_UNIT = re.compile(
    rf"(?:\b(?:(?i:{any_of('leads_to_unit')})|N)\s+|[(\[]|{_OPENING}|(?:\A|[.:#])\s*)"
    rf"[`*]*(?={_WORD})"
)
# A clause that tells of something else: "the pause, so that the tank does not empty in minutes".
_OTHER_CLAUSE = re.compile(
    r"(?:\b(?:so that|because|although)|, (?:which|so|since))\b[^,.;:(\[]*\Z"
)
_ANY_WORD = re.compile(rf"(?<![\w-])(?<![0-9] ){_WORD}")
_ONLY_UNIT = re.compile(rf"[\s(\[]*(?i:{any_of('leads_to_unit')}\s+)?{_WORD}[\s.)\]]*")


def unit_described(description: str, dimension: Dimension) -> Label | None:
    """The unit that a description gives, if it gives only one."""
    found = [label for _, label in _units(_LED_UNIT.finditer(description), dimension)]
    return found[0] if len(set(map(dimension.size_of, found))) == 1 else None


def stated_unit(scan: Scan, dimension: Dimension) -> Occurrence | None:
    """The unit that the first sentence gives, if the text has no other without a number.

    In a later sentence, the unit may be that of something else: "It is logged in seconds."
    """
    led = next(_units(_LED_UNIT.finditer(scan.text), dimension), None)
    if led is None or _OTHER_CLAUSE.search(scan.text, 0, led[0]):
        return None
    every = _units(_ANY_WORD.finditer(scan.text), dimension)
    if len({dimension.size_of(label) for _, label in (led, *every)}) > 1:
        return None
    unit = _occurrence(scan, *led)
    return unit if unit and scan.sentence_number(unit) == 1 else None


def only_unit(scan: Scan, dimension: Dimension) -> Occurrence | None:
    """The unit of a comment that says nothing else: `# milliseconds`, `# in ms`."""
    match = _ONLY_UNIT.fullmatch(scan.text)
    found = next(_units([match] if match else [], dimension), None)
    return _occurrence(scan, *found) if found else None


def unit_after(scan: Scan, name: str, dimension: Dimension) -> Occurrence | None:
    """The unit after a value's name: "over `fade` milliseconds"."""
    matches = re.finditer(rf"\b{re.escape(name)}\b[*\s]+{_WORD}", scan.text)
    for start, label in _units(matches, dimension):
        # In "fade minutes into hours", the name is only a word.
        before = scan.text.rfind(name, 0, start)
        is_marked = "_" in name or scan.passage.is_code_at(before) or "*" in scan.text[before:start]
        if is_marked:
            return _occurrence(scan, start, label)
    return None


def _units(matches: Iterable[re.Match[str]], dimension: Dimension) -> Iterator[tuple[int, Label]]:
    for match in matches:
        word = match[1]
        # "in MS" is milliseconds, though "5 MS" is no duration.
        is_after_in = match.string.endswith("in ", 0, match.start(1))
        label = dimension.read(word) or (
            dimension.read("ms") if word == "MS" and is_after_in else None
        )
        if label and word.lower() not in NAMES["no_unit"]:
            yield match.start(1), replace(label, text=word)


def _occurrence(scan: Scan, start: int, label: Label) -> Occurrence | None:
    """A size's unit is one that the reader has listed. A unit of time is made here."""
    if scan.passage.is_code_at(start):
        return None
    if label.is_data:
        return next((unit for unit in scan.wanted if unit.start == start), None)
    return Occurrence(start, start + len(label.text), label, None, start, start)
