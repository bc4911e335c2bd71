"""When a size that nothing proves may still be binary."""

from kibilint import BYTE, Flaw, Quantity, Subject

# Sizes above tera describe storage systems, which count in decimal.
_LARGEST_DOUBTFUL_POWER = 4


def is_unproven_size(quantity: Quantity) -> bool:
    """An SI prefix on bytes, with nothing to show its base."""
    label = quantity.label
    is_si = label.prefix.power > 0 and not label.prefix.is_binary
    return is_si and label.unit is BYTE and quantity.proof is None


def is_decimal_by_custom(quantity: Quantity) -> bool:
    """Transfer rates and disk sizes are usually decimal."""
    return quantity.label.is_rate or quantity.subject is Subject.DISK


def cause_for_doubt(quantity: Quantity) -> str | None:
    """Why the size may be binary, such as "64 is a power of two". None if nothing suggests it."""
    label, figure = quantity.label, quantity.figure
    # `KB`, `kb` and `Kb` are often binary. The correct `kB` is treated like `MB`.
    is_kilo = label.prefix.power == 1 and (label.flaw is not None or label.has_bare_b)
    if figure is None or label.is_rate or label.prefix.power > _LARGEST_DOUBTFUL_POWER:
        return None
    if quantity.subject is Subject.DISK and not is_kilo:
        return None
    if quantity.subject is Subject.MEMORY:
        return "it is a size of memory"
    if not figure.value or figure.value.denominator != 1:
        return None
    number = int(figure.value)
    if number.bit_count() == 1 and (number >= 16 or is_kilo):
        return f"{figure.text} is a power of two"
    # 32,000 and 64,000 are multiples of 256 by accident.
    if number % 256 == 0 and number % 1000:
        return f"{figure.text} is a multiple of 256"
    return None


def has_capital_k(quantity: Quantity) -> bool:
    return quantity.label.flaw is Flaw.CAPITAL_K
