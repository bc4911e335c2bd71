"""Phrases about sizes and durations that the rules' messages share."""

from fractions import Fraction

from kibilint import BIT, BYTE, Quantity, Unit, Verdict, write_exactly, write_figure

# By their length in seconds.
_TIME_UNITS = {
    Fraction(1, 10**9): "nanosecond",
    Fraction(1, 10**6): "microsecond",
    Fraction(1, 1000): "millisecond",
    Fraction(1): "second",
    Fraction(60): "minute",
    Fraction(3600): "hour",
    Fraction(86400): "day",
    Fraction(7 * 86400): "week",
}


def as_written(quantity: Quantity) -> str:
    """The number and its unit, or the unit alone if the proof is about that."""
    proof = quantity.proof
    if quantity.figure and (proof is None or proof.is_of_figure) and not holds_its_number(quantity):
        return f"{quantity.figure.text} {quantity.label.text}"
    return quantity.label.text


def holds_its_number(quantity: Quantity) -> bool:
    """True for a default that is reported with its digits: "900", "512 bytes"."""
    return quantity.label.text[0].isdigit()


def stale_default(quantity: Quantity, unit: Fraction) -> str:
    """For such a default. `unit` is the size of the one that it is written in."""
    proof = quantity.proof
    assert proof
    said = f"this says {quantity.label.text}"
    if not proof.shows_amount:
        return f"{said}, but the default is {write_exactly(proof.amount)}"
    real = proof.amount / unit
    written = quantity.label.text.removeprefix(quantity.figure.text if quantity.figure else "")
    gap = difference(count(quantity), real)
    return f"{said}, but the default is {write_exactly(real)}{written}: {gap}"


def count(quantity: Quantity) -> Fraction:
    """The number that `as_written` shows: 10 for "10 MB", and 1 for a unit alone."""
    if quantity.proof and quantity.proof.is_of_figure and quantity.figure:
        return quantity.figure.value or Fraction(0)
    return Fraction(1)


def amount_of(quantity: Quantity, amount: Fraction, unit: Unit) -> str:
    """As in "1,024 bytes", or "1,000 bits a second" for a unit that is written as a rate."""
    name = {BYTE: "byte", BIT: "bit"}.get(unit)
    if name is None:
        name = unit.symbol
    elif amount != 1:
        name += "s"
    text = quantity.label.text
    if quantity.label.is_per_second and ("/" in text or text.lower().endswith("ps")):
        name += " a second"
    return f"{write_exactly(amount)} {name}"


def contradiction(quantity: Quantity) -> str:
    """As in "10 MB is 10,000,000 bytes, but this is 10,485,760"."""
    label, proof = quantity.label, quantity.proof
    assert proof
    if not proof.shows_amount and proof.verdict in (Verdict.BINARY, Verdict.DECIMAL):
        said, used = ("binary", "1000") if label.prefix.is_binary else ("decimal", "1024")
        return f"{label.text} is {said}, but the numbers here go in steps of {used}"
    subject = "this is" if proof.is_of_figure else "here it stands for"
    # A small b is bits, so no count of bytes is what the unit says.
    if proof.unit is not label.unit:
        real = amount_of(quantity, proof.amount, proof.unit)
        return f"{label.text} is a unit of bits, but {subject} {real}"
    verb = "is" if proof.is_of_figure and not label.is_name else "means"
    claimed = amount_of(quantity, count(quantity) * label.prefix.factor, proof.unit)
    return f"{as_written(quantity)} {verb} {claimed}, but {subject} {write_exactly(proof.amount)}"


def difference(claimed: Fraction, real: Fraction) -> str:
    """How the real size compares with the one claimed: "2.4% more", "10 times as much"."""
    if real <= 0 or claimed <= 0:
        return "another value"
    ratio = real / claimed
    if ratio in (2, Fraction(1, 2)):
        return "twice as much" if ratio > 1 else "half as much"
    if ratio > 2:
        return f"{write_exactly(ratio)} times as much"
    if ratio.numerator == 1 or ratio < Fraction(1, 20):
        return f"1/{write_exactly(Fraction(round(1 / ratio)))} of that"
    percent = write_figure(abs(ratio - 1) * 100)
    direction = "more" if ratio > 1 else "less"
    return f"{percent}% {direction}"


def time_unit(seconds: Fraction) -> str:
    """The name of the unit that is so long."""
    if seconds in _TIME_UNITS:
        return f"{_TIME_UNITS[seconds]}s"
    return f"units of {time_in_words(seconds, seconds)}"


def time_in_words(seconds: Fraction, preferred: Fraction) -> str:
    """As in "1.5 hours". The preferred unit is used unless that gives an awkward number."""
    fitting = [size for size in _TIME_UNITS if size <= seconds] or [min(_TIME_UNITS)]
    if preferred in fitting and seconds / preferred < 100:
        fitting.append(preferred)
    round_ones = [size for size in fitting if (seconds / size * 10).denominator == 1]
    size = (round_ones or fitting)[-1]
    return f"{write_exactly(seconds / size)} {_TIME_UNITS[size]}{'' if seconds == size else 's'}"
