"""The fixes that several rules share."""

from fractions import Fraction

from kibilint import BYTE, Policy, Quantity, Rewrite, Unit, Verdict, rewrite_in_decimal
from kibilint_rules._unproven import is_decimal_by_custom, is_likely_binary, is_likely_decimal


def to_binary(quantity: Quantity, policy: Policy, unit: Unit, *, is_certain: bool) -> list[Rewrite]:
    """Write a binary size with a binary prefix. For consumers, convert it to an SI prefix."""
    prefix = quantity.label.prefix.binary
    if policy.audience == "consumer":
        return in_decimal(quantity, prefix.factor, unit)
    return [Rewrite(quantity.label.spell(prefix, unit), is_certain=is_certain)]


def in_decimal(quantity: Quantity, factor: Fraction, unit: Unit) -> list[Rewrite]:
    """The conversion to an SI prefix, if there is a number to convert."""
    rewrite = rewrite_in_decimal(quantity, factor, unit)
    return [rewrite] if rewrite else []


def by_likely_base(quantity: Quantity, policy: Policy, *, is_certain: bool) -> list[Rewrite]:
    """The possible spellings of a size in bytes, the likeliest first.

    `is_certain` says that the unit is certainly bytes, and not bits.
    """
    label, convention = quantity.label, policy.convention
    is_proven_binary = quantity.proof is not None and quantity.proof.verdict is Verdict.BINARY
    if label.prefix.is_binary or (is_proven_binary and convention != "jedec"):
        return to_binary(quantity, policy, BYTE, is_certain=is_certain)

    is_kilo = label.prefix.power == 1
    si_spelling = label.spell(label.prefix, BYTE)
    if convention == "jedec" and is_kilo:
        # JEDEC writes KB for kB.
        return [Rewrite(si_spelling[0].upper() + si_spelling[1:], is_certain=is_certain)]
    if convention == "jedec":
        return [Rewrite(si_spelling, is_certain=is_certain)]
    binary = to_binary(quantity, policy, BYTE, is_certain=False)
    if quantity.fits_decimal_nearby and convention != "decimal":
        return [Rewrite(si_spelling, is_certain=is_certain and not is_kilo), *binary]
    # A convention covers the sizes that a project chooses, and not those that it reports.
    is_own = not (quantity.is_measured or quantity.is_foreign)
    if convention == "decimal" and not is_likely_binary(quantity):
        return [Rewrite(si_spelling, is_certain=is_certain and (is_own or not is_kilo))]
    if convention == "binary" and not is_decimal_by_custom(quantity):
        is_chosen = is_own and not quantity.is_approximate
        return to_binary(quantity, policy, BYTE, is_certain=is_certain and is_chosen)

    # No convention decides, or the size speaks against it, so the base is a guess.
    if is_likely_binary(quantity) and (is_kilo or policy.audience != "consumer"):
        return [*binary, Rewrite(si_spelling)]
    # Where the base of a `KB` can be found out, it is binary more than nine times in ten.
    if is_kilo and policy.audience != "consumer" and not is_likely_decimal(quantity):
        return [*binary, Rewrite(si_spelling)]
    if is_kilo:
        return [Rewrite(si_spelling), *binary]
    return [Rewrite(si_spelling, is_certain=is_certain)]
