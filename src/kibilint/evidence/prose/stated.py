"""What a text says that its units are: the unit of a value, or the two ends of a conversion."""

from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.text_kinds import Text
from kibilint.units.catalog import BIT

_OPENS = ("", "(", "[", ",", ":")
_CLOSES = ("", ")", "]", ".", ",")
_MAX_WORDS = 7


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


def conversion_in(text: Text) -> tuple[int | None, Occurrence | None] | None:
    """For a text that only says "convert KB to MB": the source's power, and the target.

    The power is None if no source is named, and the target is None if it is bytes.
    """
    scan, cues = text.scan, text.scan.cues
    joints = cues.spans("converted_to", 0, len(scan.text))
    if len(joints) != 1 or text.sizes or len(scan.text.split()) > _MAX_WORDS:
        return None
    start, end = joints[0]
    before = [unit for unit in text.units if unit.end <= start]
    after = [
        unit for unit in text.units if not scan.text[end : unit.start].strip() and unit.start >= end
    ]
    if len(before) > 1 or len(before + after) != len(text.units) or any(map(_is_rate, text.units)):
        return None
    if not after and not (before and cues.after("byte_column", end)):
        return None
    if before and before[0].label:
        return before[0].label.prefix.power, (after[0] if after else None)
    return (0 if cues.before("byte_column", start) is not None else None), after[0]


def _is_rate(unit: Occurrence) -> bool:
    return unit.label is None or unit.label.is_rate or unit.label.unit is BIT


def single_units(text: Text) -> list[Occurrence]:
    """The units whose number is an unwritten 1: "in a megabyte", "the last megabyte"."""
    cues = text.scan.cues
    bare = [unit for unit in text.units if not unit.is_counted]
    leads = ("one", "ordinal")
    return [
        unit for unit in bare if any(cues.before(lead, unit.start) is not None for lead in leads)
    ]
