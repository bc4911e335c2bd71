"""Links a size to the numbers in the code spans of its paragraph."""

import re
from collections.abc import Iterator

from kibilint.analysis import naming
from kibilint.evidence.link import Link, Size, Strength
from kibilint.evidence.prose.amounts import amounts
from kibilint.evidence.providers import File, provider
from kibilint.readers.text_kinds import Comment, Docstring, OtherComment, Prose, Text
from kibilint.units.numbers import write_as_power

_ASSIGNED_TO = re.compile(r"(\w+)[\"']?\s*[=:]\s*\Z")


@provider(Prose, Comment, OtherComment, Docstring)
def numbers_in_code_spans(text: Text, file: File) -> Iterator[Link]:
    """Frames of 16 KiB (`kFrameSize = 16384`, see the header)."""
    scan = text.scan
    for amount in amounts(scan) if scan.passage.code and text.sizes else ():
        number = amount.figure.value
        is_in_code = scan.passage.is_code_at(amount.start)
        if amount.occurrence.label or not (number and is_in_code):
            continue
        assigned = _ASSIGNED_TO.search(scan.text, max(amount.start - 60, 0), amount.start)
        name = assigned[1] if assigned else ""
        if naming.counts_items(name) or naming.is_address(name):
            continue
        size = Size(number, origin=naming.origin_of(name))
        steps = scan.step(amount.start, amount.end, write_as_power(number))
        for unit in text.sizes if steps else ():
            yield Link(unit, size, Strength.NEARBY, steps)
