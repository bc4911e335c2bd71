"""Phrases about sizes that the rules' messages share."""

from fractions import Fraction

from kibilint import BIT, BYTE, Quantity, Unit, write_exactly, write_figure


def as_written(quantity: Quantity) -> str:
    """The number and its unit, or "1 MB" if the proof is about the unit alone."""
    proof = quantity.proof
    if quantity.figure and (proof is None or proof.is_of_figure):
        return f"{quantity.figure.text} {quantity.label.text}"
    return f"1 {quantity.label.text}"


def count(quantity: Quantity) -> Fraction:
    """The number that `as_written` shows: 10 for "10 MB"."""
    if quantity.proof and quantity.proof.is_of_figure and quantity.figure and quantity.figure.value:
        return quantity.figure.value
    return Fraction(1)


def amount_of(quantity: Quantity, amount: Fraction, unit: Unit) -> str:
    """As in "1,024 bytes", or "1,000 bits a second" for a rate."""
    name = {BYTE: "byte", BIT: "bit"}.get(unit)
    if name is None:
        name = unit.symbol
    elif amount != 1:
        name += "s"
    if quantity.label.is_per_second:
        name += " a second"
    return f"{write_exactly(amount)} {name}"


def contradiction(quantity: Quantity) -> str:
    """As in "10 MB is 10,000,000 bytes, but this is 10,485,760"."""
    proof = quantity.proof
    assert proof
    claimed = amount_of(quantity, count(quantity) * quantity.label.prefix.factor, proof.unit)
    subject = "this" if proof.is_of_figure else "here it"
    return f"{as_written(quantity)} is {claimed}, but {subject} is {write_exactly(proof.amount)}"


def difference(claimed: Fraction, real: Fraction) -> str:
    """How the real size compares with the one claimed: "2.4% more", "10 times as much"."""
    ratio = real / claimed
    if ratio >= 2:
        return f"{write_exactly(ratio)} times as much"
    if ratio <= Fraction(1, 2):
        return f"1/{write_exactly(1 / ratio)} of that"
    percent = write_figure(abs(ratio - 1) * 100)
    direction = "more" if ratio > 1 else "less"
    return f"{percent}% {direction}"
