"""Links a size to the division that it is shown to come from."""

import re
from collections.abc import Iterator

from kibilint.evidence.link import Link, ScaledLater, Strength
from kibilint.evidence.prose.relations import ARITHMETIC
from kibilint.evidence.providers import File, provider
from kibilint.readers.prose.mentions import is_reported_speech
from kibilint.readers.text_kinds import Comment, Docstring, Message, OtherComment, Prose, Text
from kibilint.units.numbers import NUMERAL, read_number, write_as_power

_DIVIDEND = re.compile(r"\s{0,3}\([0-9][0-9,. ]{0,50}[/÷]\s*")


@provider(Prose, Comment, OtherComment, Docstring, Message)
def quotients(text: Text, file: File) -> Iterator[Link]:
    """`6.1 GB (6,400,000,000 / 1,048,576,000)`"""
    scan = text.scan
    for unit in text.sizes:
        dividend = _DIVIDEND.match(scan.text, unit.end)
        numeral = NUMERAL.match(scan.text, dividend.end()) if dividend else None
        if not numeral or ARITHMETIC.match(scan.text, numeral.end()):
            continue
        divisor = read_number(numeral, scan.known_language, whole=True).value
        if divisor and divisor > 1 and not is_reported_speech(scan, unit):
            steps = scan.step(*numeral.span(), f"÷ {write_as_power(divisor)}")
            yield Link(unit, ScaledLater(divisor), Strength.STATED, steps)
