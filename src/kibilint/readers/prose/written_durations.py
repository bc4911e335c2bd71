"""Finds the units of time in a passage. They are kept apart, so that no size depends on them."""

import re

from kibilint.analysis.vocabulary import any_of
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units import durations
from kibilint.units.labels import Topic
from kibilint.units.language import LETTERS

_TIME_WORD = re.compile(
    rf"(?<![{LETTERS}_])(?i:{'|'.join(durations.IN_TEXT)})(?![{LETTERS}0-9_/]|['’.][{LETTERS}])"
)
_IN = re.compile(rf"\b{any_of('unit_is')}\s+\Z", re.IGNORECASE)


def durations_in(scan: Scan) -> list[Occurrence]:
    """Each unit of time, with its number or field if it has one."""
    return scan.once(_find, None)


def _find(scan: Scan, _: None) -> list[Occurrence]:
    if Topic.DURATIONS not in scan.unit_filter.topics:
        return []
    found = []
    for word in _TIME_WORD.finditer(scan.text):
        if label := durations.read(word[0]):
            unit = scan.counted(word.start(), label)
            # The s of "it's" and of "v2s" is no unit.
            is_in_word = scan.text[unit.figure_start - 1 : unit.figure_start].isalpha()
            if (unit.is_counted or len(word[0]) > 1) and not (unit.figure and is_in_word):
                found.append(unit)
    return found


def trailing_duration(scan: Scan, *, may_be_default: bool = False) -> Occurrence | None:
    """The duration of a comment that gives nothing else: `# 4 s`, `# ~1 hour, in seconds`."""
    if not 1 <= len(durations_in(scan)) <= 2:
        return None
    unit, *others = durations_in(scan)
    if unit.figure is None or unit.range_start:
        return None
    end = unit.end
    if others and (lead := _IN.search(scan.text, end, others[0].start)):
        if not scan.text[end : lead.start()].strip(" ,("):
            end = others[0].end
    leads = ("approximate", "default") if may_be_default else ("approximate",)
    is_first = scan.cues.cover(leads, 0, unit.figure_start, ":=")
    return unit if is_first and not scan.text[end:].strip(" .)\n") else None
