"""Tells what a data size is said of: memory, a disk, a file, a link."""

import re
from dataclasses import replace

from kibilint.model.quantity import Subject
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.catalog import BYTE
from kibilint.units.cues import Cues
from kibilint.units.labels import Flaw
from kibilint.units.language import IDEOGRAPHS, LETTERS, english

_LISTS = {"memory": Subject.MEMORY, "disk": Subject.DISK}
# The words that a size can be the measure of: `6 GB of free GPU memory`.
_PHRASE_AFTER = re.compile(rf"(?:[ \n-]*(?:[{LETTERS}][{LETTERS}0-9'’]*+|[{IDEOGRAPHS}])){{0,4}}")
_NOUNS_AFTER = re.compile(rf"(?:[ \n-]+[{LETTERS}][{LETTERS}0-9]*+){{0,3}}")
_LEAD = 60


def subject_of(scan: Scan, occurrence: Occurrence) -> Subject | None:
    """The nearest word decides between memory and disk; others count from the whole sentence."""
    near = _after(scan, occurrence)
    has_bare_b = bool(occurrence.label and occurrence.label.has_bare_b)
    if is_rate_of_disk(scan, occurrence):
        return Subject.DISK
    if has_bare_b and _is_in_bits(scan, occurrence, near):
        return Subject.BITS
    near = near or _before(scan, occurrence)
    if near is not None:
        return near
    caption = Cues(scan.passage.caption, scan.language) if scan.passage.caption else None
    if has_bare_b and caption and caption.anywhere("bits"):
        return Subject.BITS
    for name, subject in (("disk", Subject.DISK), ("memory", Subject.MEMORY)):
        if caption and caption.anywhere(name):
            return subject
    if scan.cues.has("disk", *_own_stretch(scan, occurrence)):
        return Subject.DISK
    for name, subject in (
        ("bits", Subject.BITS),
        ("bytes", Subject.BYTES),
        ("disk", Subject.BYTES),
    ):
        if scan.says(name, occurrence):
            return subject
    if scan.says("memory", occurrence):
        return Subject.BYTES
    return _subject_of_table(scan) if has_bare_b else None


def settle_rates(scan: Scan) -> None:
    """Read a misspelled rate of a disk, such as `KBPS` or `mb/s`, as bytes a second."""
    for occurrence in scan.units:
        if (label := occurrence.label) and is_rate_of_disk(scan, occurrence):
            suffix = label.suffix or "/s"
            occurrence.label = replace(label, unit=BYTE, stem=BYTE.symbol, suffix=suffix)


def is_rate_of_disk(scan: Scan, occurrence: Occurrence) -> bool:
    """Only for a spelling that leaves bits or bytes open, which a correct `Mb/s` does not."""
    label = occurrence.label
    if not (label and label.is_per_second and label.flaw is Flaw.CASE) or label.is_certain:
        return False
    return (
        label.language is english()
        and scan.says("disk_rate", occurrence)
        and not scan.says("network", occurrence)
    )


def _is_in_bits(scan: Scan, occurrence: Occurrence, near: Subject | None) -> bool:
    if near is None and scan.says("bits", occurrence):
        return True
    # A "10Gb network card" is no disk, and an "8Gb DRAM chip" is sold by the bit.
    noun = _NOUNS_AFTER.match(scan.text, occurrence.end)
    assert noun
    breaks = scan.cues.spans("function", occurrence.end, noun.end())
    if scan.cues.has("bits", occurrence.end, breaks[0][0] if breaks else noun.end()):
        return True
    return _restates_bytes(scan, occurrence)


def _restates_bytes(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "12GB is 96Gb", where a size in bytes close by is an eighth of this one."""
    label, figure = occurrence.label, occurrence.figure
    if not (label and figure and figure.value):
        return False
    return any(
        other.label.unit is BYTE
        and not other.label.has_bare_b
        and other.figure.value * 8 * base**other.label.prefix.power
        == figure.value * base**label.prefix.power
        for other in scan.around(occurrence, 3)
        if other.label and other.figure and other.figure.value
        for base in (1000, 1024)
    )


def _subject_of_table(scan: Scan) -> Subject | None:
    """`71240 kb` is in bytes in a table that is introduced by "Peak memory use"."""
    around = f"{scan.passage.introduction} {scan.passage.caption}"
    if around.isspace():
        return None
    cues = Cues(around, scan.language)
    if any(cues.anywhere(name) for name in ("bits", "not_data")):
        return None
    is_bytes = any(cues.anywhere(name) for name in ("memory", "disk", "file_size"))
    return Subject.BYTES if is_bytes else None


def _own_stretch(scan: Scan, occurrence: Occurrence) -> tuple[int, int]:
    """The part of the sentence that is about this size, or its list of sizes, and no other."""
    start, end = scan.sentence(occurrence)
    sizes = scan.units
    first = last = scan.index_of(occurrence)

    def are_listed(index: int) -> bool:
        left, right = sizes[index], sizes[index + 1]
        return scan.cues.cover(("listing", "range"), left.end, right.figure_start, marks=",")

    while first and sizes[first - 1].start >= start and are_listed(first - 1):
        first -= 1
    while last + 1 < len(sizes) and sizes[last + 1].end <= end and are_listed(last):
        last += 1
    if first and sizes[first - 1].start >= start:
        start = _phrase_end(scan, sizes[first - 1], sizes[first].figure_start)
    if last + 1 < len(sizes) and sizes[last + 1].end <= end:
        end = _phrase_end(scan, sizes[last], sizes[last + 1].figure_start)
    return start, end


def _phrase_end(scan: Scan, occurrence: Occurrence, ceiling: int) -> int:
    phrase = _PHRASE_AFTER.match(scan.text, occurrence.end, max(ceiling, occurrence.end))
    assert phrase
    joints = scan.cues.spans("joint", occurrence.end, phrase.end())
    return joints[0][0] if joints else phrase.end()


def _after(scan: Scan, occurrence: Occurrence) -> Subject | None:
    end = _phrase_end(scan, occurrence, occurrence.end + _LEAD)
    if scan.cues.after("memory_after", occurrence.end) and _is_power_of_two(occurrence):
        return Subject.MEMORY
    # The last noun is the head: a "memory card" is a card.
    noun_end = scan.cues.after("bytes", occurrence.end)
    subject = _last(scan, occurrence.end, min(noun_end + 2, end) if noun_end else end)
    if subject is None and scan.cues.after("bytes", occurrence.end):
        return (
            Subject.DISK
            if scan.cues.has("disk", *_own_stretch(scan, occurrence))
            else Subject.BYTES
        )
    return subject


def _is_power_of_two(occurrence: Occurrence) -> bool:
    """Memory pages come in such sizes; "a 3 MB page" is on the web."""
    value = occurrence.figure.value if occurrence.figure else None
    return bool(value and value.denominator == 1 and int(value).bit_count() == 1)


def _before(scan: Scan, occurrence: Occurrence) -> Subject | None:
    start = (occurrence.range_start or occurrence).figure_start
    floor = max(start - _LEAD, scan.sentence(occurrence)[0])
    lead = _lead(scan.text, floor, start)
    # In `6 GB of RAM and 20 GB`, the RAM is the first size's.
    if re.search(r"[0-9][ \u00a0]?\Z", scan.text[max(lead - 2, 0) : lead]):
        return None
    return _last(scan, lead, start)


def _lead(text: str, floor: int, start: int) -> int:
    """Where the last five words before `start` begin, if no number or comma comes sooner."""
    words = 0
    for token in reversed(list(re.finditer(r"[^\W\d][\w'’]*|[\d,;)，、]", text[floor:start]))):
        if words == 5 or not token[0][0].isalpha():
            break
        words, start = words + 1, floor + token.start()
    return start


def _last(scan: Scan, start: int, end: int) -> Subject | None:
    found = [
        (span[1], subject)
        for name, subject in _LISTS.items()
        for span in scan.cues.spans(name, start, end)
    ]
    return max(found, key=lambda cue: cue[0])[1] if found else None
