"""Links a parameter's description in a document to the default in its signature."""

import re
from collections.abc import Iterator
from fractions import Fraction

from kibilint.evidence.link import Link, Size, Strength
from kibilint.evidence.providers import File, Round, provider
from kibilint.model.quantity import Span, Step
from kibilint.readers.prose.defaults import is_given_as_default
from kibilint.readers.text_kinds import Prose
from kibilint.units.numbers import NUMERAL, read_number, write_as_power

# How far above its description a signature may be.
_REACH = 12_000
_FACTOR = r"[0-9][0-9_]*(?: ?(?:\*\*|<<) ?[0-9]+)?"
_DEFAULT = rf"(?:: ?[\w| \[\]]+?)? ?= ?({_FACTOR}(?: ?\* ?{_FACTOR}){{0,5}})\s*[,)]"


# The code itself, where the project has it, is better proof than its copy in a document.
@provider(Prose, in_round=Round.SEARCH)
def signature_defaults(text: Prose, file: File) -> Iterator[Link]:
    """`f(limit=4194304)` above `:param limit: 4 MB by default`."""
    for unit in text.sizes if text.parameter else ():
        place = text.scan.passage.locate(unit.start, unit.end)
        if unit in file.rulings or not (
            text.parameter and place and text.scan.says("default", unit)
        ):
            continue
        pattern = re.compile(rf"\b{re.escape(text.parameter)}{_DEFAULT}")
        above = max(place.start - _REACH, 0), place.start
        for signature in list(pattern.finditer(file.reading.source, *above))[-1:]:
            number = Fraction(1)
            for numeral in NUMERAL.finditer(signature[1]):
                number *= read_number(numeral, None, whole=True).value or 0
            step = Step(Span(*signature.span(1)), write_as_power(number))
            is_default = is_given_as_default(text.scan, unit)
            strength = Strength.STATED if is_default else Strength.NEARBY
            # What looks like the signature may be an example of a call.
            yield Link(unit, Size(number), strength, (step,), can_refute=False)
