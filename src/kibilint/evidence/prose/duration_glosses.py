"""Links a duration in brackets to the one that it restates."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from kibilint.analysis.dimensions import TIME
from kibilint.analysis.vocabulary import any_of
from kibilint.evidence.link import Amount, Link, Strength
from kibilint.evidence.providers import File, provider
from kibilint.readers.prose.passage import Occurrence, number_of
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.written_durations import durations_in
from kibilint.readers.text_kinds import Comment, Docstring, Message, OtherComment, Prose, Text
from kibilint.units import durations
from kibilint.units.numbers import write_exactly

_OPENS = re.compile(r"\s*\(")
_CLOSES = re.compile(r"\s*\)")
# The first duration is the end of a longer one, or of a sum: "1 h 30 min", "4 x 15 s", "1:30 h",
# "forty five minutes".
_GOES_BACK = re.compile(
    rf"(?:[0-9]\s*(?:[a-z]+,?\s*(?:and\s+)?)?[-–+*x×/:]|\b(?:each|per|of|by)|[-+>]"
    rf"|\b(?!a\b)(?i:{any_of('number_words')})"
    rf"|[0-9]\s*(?:{'|'.join(durations.IN_TEXT)}),?(?:\s+(?:and|to|or))?)\s*\Z"
)
_HOUR, _DAY = durations.IN_TEXT["h"].size, durations.IN_TEXT["d"].size


@provider(Prose, Comment, OtherComment, Docstring, Message, needs_unit=False)
def glossed_durations(text: Text, file: File) -> Iterator[Link]:
    """`5400 seconds (2 hours)`"""
    scan = text.scan
    for first, gloss in pairwise(durations_in(scan) if "(" in scan.text else ()):
        if not (first.label and first.figure and first.figure.value and gloss.figure):
            continue
        if _is_gloss(scan, first, gloss) and not _may_differ(first, gloss):
            note = f"{write_exactly(first.figure.value)} {first.label.stem}"
            steps = scan.step(first.figure_start, first.end, note)
            value = Amount(TIME, first.figure.value, first.label)
            yield Link(file.add_occurrence(scan, gloss), value, Strength.STATED, steps)


def _is_gloss(scan: Scan, first: Occurrence, gloss: Occurrence) -> bool:
    opening = _OPENS.match(scan.text, first.end)
    if not (opening and _CLOSES.match(scan.text, gloss.end)) or first.range_start:
        return False
    if scan.passage.is_code_at(gloss.start):
        return False
    if _GOES_BACK.search(scan.text, max(first.figure_start - 30, 0), first.figure_start):
        return False
    return scan.cues.cover(("approximate", "equals"), opening.end(), gloss.figure_start, ",")


def _may_differ(first: Occurrence, gloss: Occurrence) -> bool:
    """Whether the two may be right though they are not equal."""
    assert first.label and gloss.label
    # "12 s (9 s)" gives two measurements, and "100m (10 s)" a distance.
    if first.label.size == gloss.label.size or "m" in (first.label.text, gloss.label.text):
        return True
    # In "2 hours (7000 seconds)" and "about 100 s (2 min)", it is the first that is rounded.
    number, other = number_of(first), number_of(gloss).value or Fraction(0)
    reverse = TIME.fit(first.label, number, other, gloss.label, allows_only_rounding=False)
    if reverse is None or reverse.verdict is None:
        return True
    # Working time: "5 days (40 hours)", "2 weeks (10 days)".
    (small, small_count), (large, large_count) = sorted(
        [(first.label.size, number.value or 0), (gloss.label.size, other)]
    )
    return small >= _HOUR and large >= _DAY and small_count * small < large_count * large
