"""Makes the `Quantity` that rules see, from a unit and the ruling on it."""

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

from kibilint.evidence import surroundings
from kibilint.evidence.groups import peers_of
from kibilint.evidence.judge import Ruling
from kibilint.evidence.link import Place, Size
from kibilint.evidence.providers import File
from kibilint.model.quantity import Quantity, Role, Span
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.readers.text_kinds import Text
from kibilint.units.cues import Cues
from kibilint.units.labels import Flaw, Topic
from kibilint.units.numbers import Figure
from kibilint.units.verdicts import Verdict

_SHARE = re.compile(r" ?\([0-9.]+ ?%\)")


def quantities_in(
    file: File, text: Text, groups: Mapping[Occurrence, Hashable]
) -> Iterator[Quantity]:
    """The quantities of one text, each with the others of its sentence."""
    units = text.scan.wanted + text.scan.added
    made = {unit: _quantity(file, text, unit, groups.get(unit)) for unit in units}
    for unit, quantity in made.items():
        if quantity is None:
            continue
        others = [other for other in peers_of(text.scan, unit) if made.get(other)]
        peers = tuple(filter(None, map(made.get, others)))
        yield replace(quantity, peers=peers) if peers else quantity


def _quantity(file: File, text: Text, unit: Occurrence, group: Hashable | None) -> Quantity | None:
    """None for a unit that no rule may see."""
    scan, ruling = text.scan, file.rulings.get(unit)
    passage, label = scan.passage, unit.label
    role = Role.MESSAGE if ruling and ruling.link.is_shown else passage.role
    if label is None or _is_left_alone(unit, role, ruling):
        return None
    is_stale = ruling is not None and ruling.link.stale_default is not None
    if not is_stale and surroundings.is_part_of_a_name(file, text, unit):
        return None
    span = passage.locate(unit.start, unit.end)
    # A label that markup or a line break runs through has no span of its own.
    if span is None or file.reading.source[slice(*span)] != scan.text[unit.start : unit.end]:
        return None
    if label.flaw is Flaw.BARE and unit.is_tentative and unit.figure and not is_stale:
        if not surroundings.says_bytes(file, text, unit, span):
            return None
        label = replace(label, topic=Topic.DATA)
    is_running_text = passage.role not in (Role.VALUE, Role.NAME)
    is_fixable = passage.is_fixable and role not in (Role.VALUE, Role.NAME)
    is_size = label.is_data and is_running_text and label.topic is not Topic.PLAIN_SIZES
    is_unproven = is_size and ruling is None
    return Quantity(
        label,
        span,
        role,
        scan.language,
        (ruling.link.number if ruling else None) or unit.figure,
        passage.locate(unit.figure_start, unit.figure_end) if unit.is_counted else None,
        _range_start(scan, unit),
        has_field=unit.has_field,
        touches_figure=unit.is_counted and unit.figure_end == unit.start,
        proof=ruling.proof if ruling else None,
        subject=scan.once(subject_of, unit) if is_size else None,
        sentence=scan.text[slice(*scan.sentence(unit))].strip() if is_running_text else "",
        in_python=passage.in_python,
        is_quoted=unit.is_quoted or surroundings.repeats_a_string(file, text, unit),
        is_fixable=is_fixable and not surroundings.is_in_a_doctest(file, text, unit),
        group=group,
        is_approximate=is_size and _is_approximate(scan, unit),
        is_measured=is_size and _is_measured(scan, unit),
        is_example=is_size and scan.cues.has("example", scan.sentence(unit)[0], unit.start),
        review_reason=surroundings.review_reason(file, text, unit),
        fits_decimal_nearby=is_unproven and surroundings.fits_decimal_nearby(file, unit, span),
        is_foreign=is_unproven and surroundings.is_foreign(scan, unit),
        is_limit=is_size and _is_stated_limit(file, scan, unit),
        conversion_scope=surroundings.conversion_scope_of(file, text, unit) if is_size else None,
        statements=surroundings.statements_near(file, text) if ruling else (),
        stale_default=ruling.link.stale_default if ruling else None,
    )


def _is_left_alone(unit: Occurrence, role: Role, ruling: Ruling | None) -> bool:
    if unit.is_value or unit.is_mention:
        return True
    if ruling is None:
        return unit.is_tentative or role is Role.VALUE
    # A program may spell its units as it likes, but not give them the wrong factor.
    return ruling.link.is_hearsay or (
        role is Role.VALUE and ruling.proof.verdict is not Verdict.WRONG
    )


def _range_start(scan: Scan, unit: Occurrence) -> tuple[Figure, Span] | None:
    low = unit.range_start
    if low and low.figure and (span := scan.passage.locate(low.figure_start, low.figure_end)):
        return low.figure, span
    return None


def _is_approximate(scan: Scan, unit: Occurrence) -> bool:
    """As "about 5 kB" and "a few kB" are."""
    if unit.figure:
        return unit.figure.is_hedged
    return not unit.has_field and scan.cues.before("vague", unit.start) is not None


def _is_measured(scan: Scan, unit: Occurrence) -> bool:
    """As "2.87 GB", "it peaked at 3 GB" and "3 GB (34%)" are, and "2.5 GB" is not."""
    sign = scan.text[max(unit.figure_start - 2, 0) : unit.figure_start]
    if _SHARE.match(scan.text, unit.end) or sign.strip() == sign[-1:] == "+":
        return True
    number = unit.figure.value if unit.figure else None
    return (number is not None and (number * 4).denominator != 1) or scan.says("measured", unit)


def _is_stated_limit(file: File, scan: Scan, unit: Occurrence) -> bool:
    """As in "uploads over 64 MB are rejected", and not in "suppose that a client sends 64 MB"."""
    if scan.says("story", unit) or scan.cues.has("opens_story", 0, unit.start):
        return False
    caption = scan.passage.caption
    if caption and Cues(caption, scan.language).anywhere("states_limit"):
        return True
    beside = (link.value for link in file.links.get(unit, ()) if link.place is Place.BESIDE)
    is_named_so = any(isinstance(each, Size) and each.is_limit for each in beside)
    return is_named_so or scan.says("states_limit", unit)
