"""Tells text that uses a unit from text that is about its spelling, or quotes somebody."""

import re
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.cues import Cues
from kibilint.units.prefixes import NO_PREFIX

_QUOTATION = re.compile(
    r"""(?<!\w)(?:"[^"]{1,300}"|'[^'\n]{1,120}'(?!\w)|‘[^’]{1,300}’)"""
    r"|“[^”]{1,300}”|„[^“”]{1,300}[“”]|«[^»]{1,300}»|»[^«]{1,300}«|「[^」]{1,300}」"
)
_NAME_IN_SENTENCE = re.compile(r"(?<=\w )[a-z]*[A-ZА-Я]\w+")
_REPORT_KEY = re.compile(r"\w+(?:[a-z][A-Z]|_)\w*:\s*")
_PARSED_TO = re.compile(r"\s*(?:->|=>|→)\s*[0-9][0-9_]*\s*(?:$|[\n,.;])")
# "the b in kb", "the trailing 'B' of"
_NAMES_A_LETTER = re.compile(r"""\bthe (?:\w+ )?["']?[bBiIkK]["']? (?:in|of|from)\b""")
_BASE_OF = {base**power: base for base in (1000, 1024) for power in range(1, 7)}
_MAX_GAP_LENGTH = 30


def mark_mentions(scan: Scan) -> None:
    has_marks = not scan.text.isascii() or '"' in scan.text or "'" in scan.text
    quotations = [match.span() for match in _QUOTATION.finditer(scan.text)] if has_marks else []
    for occurrence in scan.wanted:
        place = bisect_right(quotations, (occurrence.start, 0)) - 1
        if place >= 0 and occurrence.end < quotations[place][1]:
            occurrence.is_quoted = True
            start, end = quotations[place]
            is_disowned = scan.cues.has("disowned", scan.sentence(occurrence)[0], start)
            is_named = is_disowned or _is_explained(scan, occurrence)
            occurrence.is_mention = is_named or _is_quoted_spelling(scan, occurrence, start, end)
        if _is_about_spelling(scan, occurrence):
            occurrence.is_mention = True
    prefixed = [unit for unit in scan.units if unit.label and unit.label.prefix is not NO_PREFIX]
    for first, second in pairwise(prefixed):
        if _are_compared(scan, first, second):
            first.is_mention = second.is_mention = True
        elif _tells_what_a_value_means(scan, first, second):
            second.is_mention = True
        elif first.is_mention and first.figure and second.figure:
            # In "such as 10KB, 2MB", the second size is an example as well.
            second.is_mention |= scan.cues.cover(("listing",), first.end, second.figure_start, ",")
    mark_parsing_rules(scan)


def _is_explained(scan: Scan, quoted: Occurrence) -> bool:
    """As in `the "2 GB barrier", which is 2 GiB to be exact`."""
    assert quoted.label
    start, end = scan.sentence(quoted)
    if scan.cues.has("so_called", start, quoted.start):
        return True
    prefix = quoted.label.prefix
    others = (each for each in scan.around(quoted, 2) if start <= each.start < end)
    return not prefix.is_binary and any(
        other.label and other.label.prefix is prefix.binary and _have_one_number(quoted, other)
        for other in others
    )


def _tells_what_a_value_means(scan: Scan, value: Occurrence, meaning: Occurrence) -> bool:
    """As in "`3gb` for 3 gigabytes", which says how a program reads the suffix."""
    assert value.label and meaning.label
    is_typed = (value.is_value or value.is_mention) and value.figure_end == value.start
    if not (is_typed and _have_one_number(value, meaning) and meaning.label.is_name):
        return False
    gap = value.end, meaning.figure_start
    is_joined = scan.cues.cover(("is", "equals", "loosely"), *gap, marks="\"'`,")
    return is_joined and value.label.prefix is meaning.label.prefix


def _have_one_number(first: Occurrence, second: Occurrence) -> bool:
    return bool(first.figure and second.figure and first.figure.value == second.figure.value)


def _is_quoted_spelling(scan: Scan, occurrence: Occurrence, start: int, end: int) -> bool:
    """Quotation marks around a unit alone name it; around `10KB`, they give a value to type."""
    before = scan.text[start + 1 : occurrence.figure_start]
    after = scan.text[occurrence.end : end - 1]
    is_alone = not (before + after).strip(" .,\u00a0")
    if not occurrence.is_counted:
        return is_alone
    is_joined = occurrence.figure_end == occurrence.start
    # "MemTotal: 16384 kB" quotes a line that a program wrote.
    if occurrence.figure and not after.strip() and _REPORT_KEY.fullmatch(before):
        return True
    if occurrence.has_field:
        return is_joined and is_alone
    in_code = scan.passage.in_source_code
    return (is_alone and (is_joined or in_code)) or (is_joined and "=" in before)


def _is_about_spelling(scan: Scan, occurrence: Occurrence) -> bool:
    if occurrence.has_field:
        return False
    if not occurrence.figure:
        if _NAMES_A_LETTER.search(scan.text, scan.sentence(occurrence)[0], occurrence.start):
            return True
        return scan.says("spelling", occurrence) or _is_being_explained(scan, occurrence)
    # "Sizes like 10KB are accepted" tells how an option is parsed.
    start, _ = scan.sentence(occurrence)
    is_example = scan.cues.has("example", start, occurrence.start)
    if occurrence.figure_end == occurrence.start:
        # In a program's own text, such an example is something to type.
        is_to_type = scan.passage.in_source_code and any(
            scan.cues.cover((), end, occurrence.figure_start, ",:")
            for _, end in scan.cues.spans("example", start, occurrence.figure_start)
        )
        if is_to_type or _is_listed_as_accepted(scan, occurrence):
            return True
        if _PARSED_TO.match(scan.text, occurrence.end):
            return True
        return scan.says("spelling", occurrence) or (is_example and scan.says("syntax", occurrence))
    return is_example and scan.says("spelling", occurrence)


def _is_listed_as_accepted(scan: Scan, occurrence: Occurrence) -> bool:
    """As a cell `3GB` is, in a table after "The setting takes a size with a suffix"."""
    introduction = scan.passage.introduction
    is_alone = scan.text.strip() == scan.text[occurrence.figure_start : occurrence.end]
    if not (introduction and is_alone):
        return False
    return Cues(introduction, scan.language).anywhere("spelling")


def _is_being_explained(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "kilobyte is 1024 bytes", which has no number and so states no size."""
    start, _ = scan.sentence(occurrence)
    if scan.cues.before("measured_in", occurrence.start) is not None or is_own_term(
        scan, occurrence
    ):
        return False
    if _is_subject_of_is(scan, occurrence):
        return True
    return scan.cues.has("reported", start, occurrence.start)


def is_own_term(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "in this manual, MB means ...", which defines the unit though it has no number."""
    start, _ = scan.sentence(occurrence)
    return _is_subject_of_is(scan, occurrence) and scan.cues.has(
        "ourselves", start, occurrence.start
    )


def _is_subject_of_is(scan: Scan, unit: Occurrence) -> bool:
    return bool(scan.cues.after("is", unit.end) or scan.cues.after("equals", unit.end))


def _are_compared(scan: Scan, first: Occurrence, second: Occurrence) -> bool:
    """Units in a list ("KB, MB or GB"), or set against each other ("64 KiB, not 64 KB")."""
    assert first.label and second.label
    if first.is_counted != second.is_counted or first.has_field or second.has_field:
        return False
    start, end = first.end, second.figure_start
    if end - start > 24:
        return False
    if not first.is_counted:
        return scan.cues.cover(("listing", "contrast"), start, end, marks=",;\"'()")
    assert first.figure and second.figure
    is_same_figure = first.figure.text == second.figure.text
    is_respelled = first.label.prefix.power == second.label.prefix.power
    return (
        is_same_figure
        and is_respelled
        and first.label.text != second.label.text
        and scan.cues.has("contrast", start, end)
    )


def is_reported_speech(scan: Scan, occurrence: Occurrence) -> bool:
    """Whether the sentence gives somebody else's view: "Windows assumes that 1 MB is ..."."""
    start, _ = scan.sentence(occurrence)
    cues = scan.cues
    return cues.has("reported", start, occurrence.start) and not cues.has(
        "ourselves", start, occurrence.start
    )


def defines_for_another(scan: Scan, occurrence: Occurrence) -> bool:
    """Whether a definition is given as some product's: "In Windows, 1 MB is ..."."""
    start, _ = scan.sentence(occurrence)
    if scan.cues.has("ourselves", start, occurrence.start):
        return False
    lead = scan.text[start : occurrence.figure_start].strip()
    # German gives every noun a capital.
    names = _NAME_IN_SENTENCE.findall(lead) if scan.language.capitals_mark_names else []
    return not all(map(scan.unit_filter.lexicon.read, names)) or scan.cues.has(
        "practice", start, occurrence.start
    )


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
    """None for `1 kB is 512 bytes`, which is wrong however a program reads the suffix."""
    label, start, end = unit.label, unit.end, meaning.figure_start
    if not (label and label.is_data and unit.figure and unit.figure.value == 1):
        return None
    value = meaning.figure.value if meaning.figure else None
    base = _BASE_OF.get(value.numerator) if value else None
    if base is None or label.prefix.is_binary or end - start > _MAX_GAP_LENGTH:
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
