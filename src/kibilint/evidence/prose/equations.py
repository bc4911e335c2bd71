"""Links the amounts that a passage sets equal: equations, glosses, products and quotients."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from kibilint.evidence.link import Link, ScaledLater, Strength
from kibilint.evidence.prose.amounts import SizeInText, amounts
from kibilint.evidence.prose.comparison import (
    Comparison,
    compare,
    may_be_misread,
    to_the_last_digit,
)
from kibilint.evidence.prose.relations import ARITHMETIC, Chain, Relation, chains, is_self_contained
from kibilint.evidence.providers import File, provider
from kibilint.readers.prose.mentions import defines_for_another, is_reported_speech
from kibilint.readers.prose.scan import Scan
from kibilint.readers.text_kinds import Comment, Docstring, Message, OtherComment, Prose, Text
from kibilint.units.catalog import BIT, BYTE
from kibilint.units.numbers import NUMERAL, read_number, write_as_power
from kibilint.units.verdicts import Closeness, Verdict

# Within this many terms, each is compared with a plain count of bytes.
_SHORT_CHAIN = 4
_MAX_WIDTH = 128  # of an address or an integer, in bits
_DIVIDEND = re.compile(r"\s{0,3}\([0-9][0-9,. ]{0,50}[/÷]\s*")


@provider(Prose, Comment, OtherComment, Docstring, Message)
def equations(text: Text, file: File) -> Iterator[Link]:
    """`10 MB (10,485,760 bytes)`, `1 MB = 1024 KB`"""
    scan = text.scan
    if len(scan.terms) < 2 or all(unit.is_value for unit in scan.wanted):
        return
    for chain in chains(scan, amounts(scan)):
        for left, right in _pairs([amount for _, amount in chain]):
            yield from _links(scan, chain, left, right)


def _pairs(terms: list[SizeInText]) -> list[tuple[int, int]]:
    """The indexes of the terms to compare. A plain count is the surest reference."""
    neighbours = list(pairwise(range(len(terms))))
    first = range(min(len(terms), _SHORT_CHAIN))
    plain = next((index for index in first if terms[index].is_plain_count), None)
    if plain is None:
        return neighbours
    with_plain = [(min(index, plain), max(index, plain)) for index in first if index != plain]
    return with_plain + neighbours[_SHORT_CHAIN - 1 :]


def _links(scan: Scan, chain: Chain, left: int, right: int) -> Iterator[Link]:
    opening, first, second = chain[0][1], chain[left][1], chain[right][1]
    relation = min(relation for relation, _ in chain[left + 1 : right + 1])
    comparison = compare(first, second)
    if comparison is None or _offers_a_choice(comparison, relation) or _is_width(comparison):
        return
    if relation is Relation.EQUATION:
        comparison = to_the_last_digit(comparison)
    is_definition = comparison.subject is first and _is_definition(comparison, relation)
    is_hearsay = is_reported_speech(scan, opening.occurrence) or (
        is_definition and defines_for_another(scan, opening.occurrence)
    )
    can_refute = is_self_contained(scan, opening, second) and _must_agree(comparison, relation)
    strength = Strength.NEARBY if relation is Relation.LOOSE else Strength.STATED
    for link in comparison.links(strength, group=opening.occurrence):
        yield replace(
            link, can_refute=can_refute, is_hearsay=is_hearsay, is_definition=is_definition
        )


def _offers_a_choice(comparison: Comparison, relation: Relation) -> bool:
    """In "1000 bytes or 1 KiB", the binary prefix was chosen with care."""
    unit = comparison.subject.occurrence
    is_binary = unit.figure is not None and unit.label is not None and unit.label.prefix.is_binary
    return relation is Relation.LOOSE and is_binary and comparison.fit.verdict is Verdict.DECIMAL


def _is_width(comparison: Comparison) -> bool:
    """In "32 bits (4 GiB)", the size is what so many bits can address."""
    label, count = comparison.reference.occurrence.label, comparison.reference.figure.value
    is_plain_bits = label is not None and label.unit is BIT and comparison.reference.is_plain_count
    return is_plain_bits and comparison.subject.is_prefixed and (count or 0) <= _MAX_WIDTH


def _must_agree(comparison: Comparison, relation: Relation) -> bool:
    if may_be_misread(comparison):
        return False
    # "2 GB (500 MB)" may be a maximum and a default. A count of bytes restates.
    fit = comparison.fit
    is_far_off = fit.verdict is Verdict.WRONG and fit.closeness is Closeness.FAR
    # Two sizes in bytes are often 8 times apart by chance: "2 MB (250 kB)".
    if fit.verdict is Verdict.BIT_BYTE:
        labels = (comparison.subject.occurrence.label, comparison.reference.occurrence.label)
        is_far_off = all(label and label.unit is BYTE for label in labels)
    return not (is_far_off and relation is Relation.GLOSS and comparison.reference.is_prefixed)


def _is_definition(comparison: Comparison, relation: Relation) -> bool:
    """Whether the text says what one of a unit is, rather than what some size is."""
    subject = comparison.subject
    is_stated = relation is Relation.EQUATION or subject.occurrence.figure is None
    is_of_one = subject.figure.value == 1 and comparison.reference.occurrence.label is not None
    return is_stated and is_of_one and comparison.fit.closeness is Closeness.EXACT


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
