"""How the rules speak of sizes."""

from fractions import Fraction

from kibilint import BIT, BYTE, Quantity, Unit, write_exactly, write_figure


def as_written(quantity: Quantity) -> str:
    """The figure and its unit, or "1 MB" where the proof is of the unit alone."""
    has_figure = quantity.figure and (not quantity.proof or quantity.proof.is_of_figure)
    return f"{quantity.figure.text if quantity.figure and has_figure else 1} {quantity.label.text}"


def count(quantity: Quantity) -> Fraction:
    """How many of the label `as_written` speaks of."""
    if quantity.proof and quantity.proof.is_of_figure and quantity.figure and quantity.figure.value:
        return quantity.figure.value
    return Fraction(1)


def amount_of(quantity: Quantity, amount: Fraction, unit: Unit) -> str:
    name = {BYTE: "byte", BIT: "bit"}.get(unit)
    name = unit.symbol if name is None else name + "s" * (amount != 1)
    return f"{write_exactly(amount)} {name}" + (" a second" if quantity.label.is_per_second else "")


def contradiction(quantity: Quantity) -> str:
    """As in "10 MB is 10,000,000 bytes, but this is 10,485,760"."""
    proof = quantity.proof
    assert proof
    claimed = amount_of(quantity, count(quantity) * quantity.label.prefix.factor, proof.unit)
    real = f"{'this' if proof.is_of_figure else 'here it'} is {write_exactly(proof.amount)}"
    return f"{as_written(quantity)} is {claimed}, but {real}"


def difference(claimed: Fraction, real: Fraction) -> str:
    """How the real size compares with the one claimed: "2.4% more", "10 times as much"."""
    ratio = real / claimed
    if ratio >= 2:
        return f"{write_exactly(ratio)} times as much"
    if ratio <= Fraction(1, 2):
        return f"1/{write_exactly(1 / ratio)} of that"
    return f"{write_figure(abs(ratio - 1) * 100)}% {'more' if ratio > 1 else 'less'}"
