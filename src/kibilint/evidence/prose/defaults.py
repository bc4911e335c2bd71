"""Ties a parameter's description to the default that its signature states."""

import re
from fractions import Fraction

from kibilint.model.quantity import Span, Step
from kibilint.readers.prose.scan import Scan
from kibilint.units.numbers import NUMERAL, read_number, write_as_power
from kibilint.units.verdicts import Closeness, fit_number

# How far above its description a signature may stand.
_REACH = 12_000
_FACTOR = r"[0-9][0-9_]*(?: ?(?:\*\*|<<) ?[0-9]+)?"


def prove_default(scan: Scan, source: str) -> None:
    """`f(limit=4194304)` above ":param limit: 4 MB by default"."""
    name = scan.passage.parameter
    for occurrence in scan.wanted if name else ():
        place = scan.passage.locate(occurrence.start, occurrence.end)
        if not (
            occurrence.label and occurrence.figure and place and scan.says("default", occurrence)
        ):
            continue
        assert name
        stated = re.compile(
            rf"\b{re.escape(name)}(?:: ?[\w| \[\]]+?)? ?= ?"
            rf"({_FACTOR}(?: ?\* ?{_FACTOR}){{0,5}})\s*[,)]"
        )
        signatures = list(stated.finditer(source, max(place.start - _REACH, 0), place.start))
        if not signatures:
            continue
        amount = Fraction(1)
        for numeral in NUMERAL.finditer(signatures[-1][1]):
            amount *= read_number(numeral, None, whole=True).value or 0
        fit = fit_number(occurrence.label, occurrence.figure, amount, None)
        if fit and fit.closeness is Closeness.EXACT:
            step = Step(Span(*signatures[-1].span(1)), write_as_power(amount))
            occurrence.prove(fit, (step,), is_of_figure=True)
