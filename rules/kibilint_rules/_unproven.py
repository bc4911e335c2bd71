"""When a size that nothing proves may still be binary."""

from typing import NamedTuple

from kibilint import BYTE, Flaw, Quantity, Subject, Verdict

# Sizes above tera describe storage systems, which count in decimal.
_MAX_AMBIGUOUS_POWER = 4
# Maintainers act on a hint at kB or MB about half the time, and at GB or TB hardly ever.
_MAX_STRONG_POWER = 2


class Hint(NamedTuple):
    """Why a size may be binary."""

    cause: str  # such as "64 is a power of two"
    is_strong: bool


def has_si_prefix(quantity: Quantity) -> bool:
    """From kilo up."""
    prefix = quantity.label.prefix
    return prefix.power > 0 and not prefix.is_binary


def is_unproven_size(quantity: Quantity) -> bool:
    """An SI prefix on bytes, with nothing to show its base."""
    return has_si_prefix(quantity) and quantity.label.unit is BYTE and quantity.proof is None


def is_decimal_by_custom(quantity: Quantity) -> bool:
    """Transfer rates and disk sizes are usually decimal."""
    return quantity.label.is_rate or quantity.subject is Subject.DISK


def has_capital_k(quantity: Quantity) -> bool:
    return quantity.label.flaw is Flaw.CAPITAL_K


def hint_of(quantity: Quantity) -> Hint | None:
    """None if nothing about the size itself suggests a binary meaning."""
    label = quantity.label
    if quantity.figure is None or label.is_rate or label.prefix.power > _MAX_AMBIGUOUS_POWER:
        return None
    if quantity.subject is Subject.DISK and not _is_misspelled_kilo(quantity):
        return None
    if cause := _binary_count(quantity):
        # In "from 12 MB to 16 MB", the 16 is a power of two by accident.
        is_typical = all(map(_binary_count, quantity.peers)) and _has_binary_start(quantity)
        is_exact = not (quantity.is_approximate or quantity.is_measured or quantity.is_example)
        return Hint(cause, is_typical and is_exact and label.prefix.power <= _MAX_STRONG_POWER)
    if quantity.subject is Subject.MEMORY:
        return Hint("it is a size of memory", is_strong=False)
    return None


def is_likely_binary(quantity: Quantity) -> bool:
    """The sizes of one sentence share a base, so a proof or a hint for one counts for all."""
    verdicts = {peer.proof.verdict for peer in quantity.peers if peer.proof}
    if verdicts:
        return verdicts == {Verdict.BINARY}
    return any(map(hint_of, (quantity, *quantity.peers)))


def is_likely_decimal(quantity: Quantity) -> bool:
    """As a rate is, and a size beside one that is proven to be decimal."""
    verdicts = {peer.proof.verdict for peer in quantity.peers if peer.proof}
    return is_decimal_by_custom(quantity) or Verdict.DECIMAL in verdicts


def _is_misspelled_kilo(quantity: Quantity) -> bool:
    """`KB`, `kb` and `Kb` are often binary. The correct `kB` is treated like `MB`."""
    label = quantity.label
    return label.prefix.power == 1 and (label.flaw is not None or label.has_bare_b)


def _binary_count(quantity: Quantity) -> str | None:
    figure = quantity.figure
    if figure is None or not figure.value or figure.value.denominator != 1:
        return None
    number = int(figure.value)
    if number.bit_count() == 1 and (number >= 16 or _is_misspelled_kilo(quantity)):
        return f"{figure.text} is a power of two"
    # 32,000 and 64,000 are multiples of 256 by accident.
    if number % 256 == 0 and number % 1000:
        return f"{figure.text} is a multiple of 256"
    return None


def _has_binary_start(quantity: Quantity) -> bool:
    """False for "20-32 MB"."""
    start = quantity.lower_bound
    return (
        start is None
        or (start.denominator == 1 and int(start).bit_count() <= 1)
        or start % 256 == 0
    )
