"""The fixes that several rules share."""

from dataclasses import replace
from fractions import Fraction

from kibilint import BYTE, Policy, Quantity, Rewrite, Unit, Verdict, write_figure
from kibilint_rules._doubt import cause_for_doubt, is_decimal_by_custom


def to_binary(quantity: Quantity, policy: Policy, unit: Unit, *, is_certain: bool) -> list[Rewrite]:
    """Say that the size is binary: by its prefix, or for consumers by its figure in decimal."""
    prefix = quantity.label.prefix.binary
    if policy.audience == "consumer":
        return in_decimal(quantity, prefix.factor, unit)
    return [Rewrite(quantity.label.spell(prefix, unit), is_certain=is_certain)]


def in_decimal(quantity: Quantity, one: Fraction, unit: Unit) -> list[Rewrite]:
    """Convert the figure, of which `one` is so many of `unit`, to three digits and an SI prefix."""
    label, figure = quantity.label, quantity.figure
    low = quantity.range_start[0].value if quantity.range_start else None
    if figure is None or not figure.value or (quantity.range_start and low is None):
        return []
    amount, prefix = figure.value * one, label.prefix.decimal
    while amount / prefix.factor >= Fraction(1999, 2) and prefix.larger:
        prefix = prefix.larger
    mark = quantity.language.decimal_mark
    if figure.precision < 1:
        mark = next((character for character in reversed(figure.text) if character in ".,"), mark)
    written = write_figure(amount / prefix.factor, mark)
    if label.is_name and mark in written:
        # "1 gibibyte" becomes "1.07 gigabytes". German names do not change.
        endings = quantity.language.table("numbers").get("fraction_ending", {})
        label = replace(label, stem=endings.get(label.stem, label.stem))
    start = None if low is None else write_figure(low * one / prefix.factor, mark)
    return [Rewrite(label.spell(prefix, unit), written, start)]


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
