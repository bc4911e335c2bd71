"""How the judge weighs several links of one unit."""

import re
from fractions import Fraction
from itertools import permutations

import pytest

from kibilint import Role, Topic, Verdict
from kibilint.evidence import providers
from kibilint.evidence.judge import judge
from kibilint.evidence.link import Link, Place, ScaledBefore, Size, Strength
from kibilint.model.quantity import Span, Step
from kibilint.readers.prose import read_passage
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.scan import FileLanguage
from kibilint.units.catalog import BYTE
from kibilint.units.cues import Cues
from kibilint.units.filter import UnitFilter
from kibilint.units.language import english
from kibilint.units.scaling import Origin
from support import ROOT, findings

STATED, NEARBY = Strength.STATED, Strength.NEARBY
BINARY = Size(Fraction(3 * 2**20), origin=Origin(BYTE))
DECIMAL = Size(Fraction(3_000_000), origin=Origin(BYTE))
OTHER = Size(Fraction(15 * 2**20), origin=Origin(BYTE))
RIGHT = Size(Fraction(3), origin=Origin(None, 2))
DIVIDED = ScaledBefore((Fraction(1, 2**20),))


@pytest.mark.parametrize(
    ("links", "verdict"),
    [
        ([(BINARY, STATED)], Verdict.BINARY),
        ([(BINARY, NEARBY)], Verdict.BINARY),
        ([(OTHER, STATED)], Verdict.WRONG),
        ([(OTHER, NEARBY)], None),
        ([(DECIMAL, STATED), (BINARY, NEARBY)], Verdict.DECIMAL),
        ([(OTHER, STATED), (BINARY, NEARBY)], Verdict.WRONG),
        ([(BINARY, STATED), (DECIMAL, STATED)], None),
        ([(BINARY, STATED), (OTHER, STATED), (BINARY, NEARBY)], None),
        ([(BINARY, NEARBY), (DECIMAL, NEARBY)], None),
        ([(BINARY, STATED), (DIVIDED, STATED), (OTHER, NEARBY)], Verdict.BINARY),
        ([(RIGHT, STATED), (DIVIDED, STATED)], Verdict.BINARY),
        ([(RIGHT, STATED), (OTHER, STATED)], None),
    ],
)
def test_the_ruling_is_the_same_in_any_order(links, verdict):
    passage = Passage("3 MB", Role.PROSE, Span)
    scan = read_passage(passage, UnitFilter(Topic.DATA), FileLanguage(""))
    made = [
        Link(
            scan.units[0],
            value,
            strength,
            (Step(Span(index, index + 1), ""),),
            Place.BESIDE if strength is STATED else None,
        )
        for index, (value, strength) in enumerate(links)
    ]
    rulings = {judge(scan, order) for order in permutations(made)}
    assert [ruling and ruling.proof.verdict for ruling in rulings] == [verdict]


def test_the_provider_in_the_docs_works(monkeypatch):
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    (code,) = [block for block in re.findall(r"```python\n(.*?)```", page, re.S) if "@" in block]
    example = re.search(r"`(raise TooLarge\(.*?\))`", page)[1] + "\n"
    assert [each.rule for each in findings(example, "x.py")] == ["ambiguous-prefix"]
    registered = providers._PROVIDERS.copy()
    registered.update({key: list(functions) for key, functions in registered.items()})
    monkeypatch.setattr(providers, "_PROVIDERS", registered)
    exec(code, {})
    assert [each.rule for each in findings(example, "x.py")] == ["wrong-quantity"]


def test_a_mistyped_word_list_is_an_error():
    cues = Cues("no such words", english())
    assert not cues.has("memory", 0, 5)
    with pytest.raises(KeyError, match="memroy"):
        cues.has("memroy", 0, 5)
