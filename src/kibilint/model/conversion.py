"""Converts a quantity to an SI prefix, in the language and style in which it is written."""

from dataclasses import replace
from fractions import Fraction

from kibilint.model.quantity import Quantity
from kibilint.model.rule import Rewrite
from kibilint.units.catalog import Unit
from kibilint.units.language import Language
from kibilint.units.numbers import Figure, write_figure

# From here up, three digits would round to 1000, so the next prefix is used.
_ROUNDS_TO_1000 = Fraction("999.5")


def rewrite_in_decimal(quantity: Quantity, factor: Fraction, unit: Unit) -> Rewrite | None:
    """Write the quantity with three digits and an SI prefix: `4 GiB` becomes `4.29 GB`.

    One of its label is taken to be `factor` of `unit`. None if there is no number to convert.
    """
    label, number = quantity.label, quantity.figure
    if number is None or not number.value:
        return None
    amount = number.value * factor
    prefix = label.prefix.decimal
    while amount / prefix.factor >= _ROUNDS_TO_1000 and prefix.larger:
        prefix = prefix.larger
    mark = _decimal_mark(number, quantity.language)
    new_number = write_figure(amount / prefix.factor, mark)

    new_start = None
    if quantity.range_start:
        start, _ = quantity.range_start
        if start.value is None:
            return None
        new_start = write_figure(start.value * factor / prefix.factor, mark)

    if label.is_name and mark in new_number:
        # "1 gibibyte" becomes "1.07 gigabytes". German names do not change.
        endings = quantity.language.table("numbers").get("fraction_ending", {})
        label = replace(label, stem=endings.get(label.stem, label.stem))
    return Rewrite(label.spell(prefix, unit), new_number, new_start)


def _decimal_mark(number: Figure, language: Language) -> str:
    """The number's own mark if it has decimals, and otherwise that of the language."""
    marks = [character for character in number.text if character in ".,"]
    has_decimals = number.precision < 1
    return marks[-1] if has_decimals and marks else language.decimal_mark
