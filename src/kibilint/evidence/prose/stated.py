"""What a text says that its units and sizes are: the unit of a value, or its default."""

from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.texts import Text

_OPENS = ("", "(", "[", ",", ":")
_CLOSES = ("", ")", "]", ".", ",")
_LONGEST_LEAD = 50


def named_as_unit(text: Text) -> list[Occurrence]:
    """The units with no number that are given as the unit of something: "in MB", "(MB)"."""
    return [unit for unit in text.units if not unit.is_counted and _is_named(text.scan, unit)]


def _is_named(scan: Scan, unit: Occurrence) -> bool:
    before = scan.text[: unit.start].rstrip()[-1:]
    after = scan.text[unit.end :].lstrip()[:1]
    if before in _OPENS and after in _CLOSES:
        return True
    is_led = scan.cues.before("measured_in", unit.start) is not None
    return is_led or scan.cues.after("converted_to", unit.end) is not None


def is_given_as_default(scan: Scan, unit: Occurrence) -> bool:
    """As in "defaults to 4 MB", "the default size is 4 MB" and "4 MB by default"."""
    if unit.range_start:
        return False
    start = unit.figure_start
    for _, end in scan.cues.spans("default", start - _LONGEST_LEAD, start):
        if scan.cues.cover(("default_link", "gloss", "approximate"), end, start, ":=,("):
            return True
    after = scan.cues.skip((), unit.end, len(scan.text), "(,")
    return scan.cues.after("default_after", after) is not None
