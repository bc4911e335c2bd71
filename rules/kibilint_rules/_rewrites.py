"""The fixes that several rules share."""

from dataclasses import replace
from fractions import Fraction

from kibilint import BYTE, Policy, Quantity, Rewrite, Unit, Verdict, rewrite_in_decimal
from kibilint_rules._doubt import cause_for_doubt, is_decimal_by_custom


def to_binary(quantity: Quantity, policy: Policy, unit: Unit, *, is_certain: bool) -> list[Rewrite]:
    """Say that the size is binary: by its prefix, or for consumers by its figure in decimal."""
    prefix = quantity.label.prefix.binary
    if policy.audience == "consumer":
        return in_decimal(quantity, prefix.factor, unit)
    return [Rewrite(quantity.label.spell(prefix, unit), is_certain=is_certain)]


def in_decimal(quantity: Quantity, factor: Fraction, unit: Unit) -> list[Rewrite]:
    """The conversion to an SI prefix, if there is a number to convert."""
    rewrite = rewrite_in_decimal(quantity, factor, unit)
    return [rewrite] if rewrite else []


def by_likely_base(quantity: Quantity, policy: Policy, *, is_certain: bool) -> list[Rewrite]:
    """The spellings of an unproven size in bytes, likeliest first.

    `is_certain` says that it is surely in bytes.
    """
    label, convention = quantity.label, policy.convention
    if label.prefix.is_binary or (
        quantity.proof and quantity.proof.verdict is Verdict.BINARY and convention != "jedec"
    ):
        return to_binary(quantity, policy, BYTE, is_certain=is_certain)
    is_kilo = label.prefix.power == 1
    decimal = Rewrite(label.spell(label.prefix, BYTE))
    if convention == "decimal" or (convention == "jedec" and not is_kilo):
        return [replace(decimal, is_certain=is_certain)]
    if convention == "jedec":
        kilo = label.spell(label.prefix, BYTE)
        return [Rewrite(kilo[0].upper() + kilo[1:], is_certain=is_certain)]
    binary = to_binary(quantity, policy, BYTE, is_certain=False)
    if convention == "binary" and not is_decimal_by_custom(quantity):
        return to_binary(quantity, policy, BYTE, is_certain=is_certain)
    if cause_for_doubt(quantity) and (is_kilo or policy.audience != "consumer"):
        return [*binary, decimal]
    if is_kilo:
        return [decimal, *binary]
    return [replace(decimal, is_certain=is_certain)]
