"""Rewrites a stale documented default to the value that the code has, in the text's own style."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from kibilint.fix.edits import Change, edits_for
from kibilint.model.defaults import StaleDefault, WrittenAmount
from kibilint.model.finding import Checked, Fix, Lines
from kibilint.model.rule import Convention
from kibilint.units import durations
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure
from kibilint.units.prefixes import DECIMAL, Prefix

_MAX_DECIMALS = 2  # a value that needs more is written in another unit
_MAX_EXACT_DECIMALS = 12  # for a number whose unit cannot be changed
_REASON = "it takes the code to be right, and the text to be stale"
_GROUP_MARK = re.compile(r"[0-9]([^0-9])[0-9]{3}(?![0-9])")
# The plurals of abbreviations. Those of names are in the table of units.
_SHORT_PLURALS = ("secs", "mins", "hrs", "msecs", "usecs", "nsecs")


def update_for(stale: StaleDefault, convention: Convention, lines: Lines) -> Fix | None:
    """None if the true value is not certain, or cannot be written where the old one is."""
    if stale.amount is None or not stale.writings:
        return None
    # With `size_mb = 5`, as under JEDEC's convention, MB stays MB whichever base it has.
    keeps_spelling = convention == "jedec" or not stale.has_base
    changes: list[Change] = []
    written = []
    for writing in stale.writings:
        count, unit = _restated(writing, stale.amount, keeps_spelling)
        number = _digits(count, writing.figure)
        if number is None:
            return None
        changes.append((writing.figure_span, writing.figure.text, number))
        if writing.label_span:
            changes.append((writing.label_span, writing.label.text, unit))
        written.append(f"{number} {unit}" if writing.label_span else number)
    edits = edits_for(changes, lines)
    title = f"Update the default to {written[0]}"
    return Fix(title, False, tuple(edits), _REASON, is_update=True) if edits else None


def with_updates_as_fixes(checked: Checked) -> Checked:
    """For `--update-defaults`: each update becomes the fix that is applied."""
    findings = [
        replace(each, fixes=(each.update,), group=None) if each.update else each
        for each in checked.findings
    ]
    return replace(checked, findings=findings)


def _restated(
    writing: WrittenAmount, amount: Fraction, keeps_spelling: bool
) -> tuple[Fraction, str]:
    """The new number and unit. For 1200 seconds in place of "2 hours", that is 20 minutes."""
    label = writing.label
    choices = _size_units(label, amount, keeps_spelling) if label.is_data else _time_units(label)
    (size, word), *others = choices
    if writing.label_span is None:
        return amount / (label.prefix.binary.factor if label.is_data else label.size), ""
    if size is None or not _has_at_most(_MAX_DECIMALS, amount / size):
        whole = ((each, name) for each, name in others if each and amount % each == 0)
        size, word = max(whole, default=(size or label.size, word))
    return amount / size, _in_number(word, amount / size, writing)


def _time_units(label: Label) -> Iterator[tuple[Fraction | None, str]]:
    """The label's own unit, and then the others in its style: names, or else symbols."""
    yield label.size, label.text
    for size, name in durations.SCALES.items():
        symbols = (word for word, each in durations.IN_TEXT.items() if each.size == size)
        # "2 weeks" is a poor way to say 14 days, and few parsers take "2w".
        if name != "weeks":
            yield size, name if label.is_name else next(filter(str.isascii, symbols))


def _size_units(
    label: Label, amount: Fraction, keeps_spelling: bool
) -> Iterator[tuple[Fraction | None, str]]:
    """The same for a size. The label's own size is None if the amount has the other base."""
    is_binary = amount % 1024 == 0 and (amount % 1000 != 0 or amount % 2**20 == 0)
    is_decimal = amount % 1000 == 0 and amount % 1024 != 0
    # The `M` of a setting such as "50M" is whatever the program takes it for.
    is_bare = len(label.text.removesuffix("i")) == 1 and label.prefix.power > 0
    stays_si = (keeps_spelling or is_bare) and not label.prefix.is_binary
    own = label.prefix.binary if stays_si and not is_decimal else label.prefix
    has_other_base = own.power and (is_decimal if own.is_binary else is_binary)
    yield None if has_other_base else own.factor, label.text

    def spelled(prefix: Prefix) -> str:
        shown = prefix.decimal if stays_si else prefix
        symbol = label.spell(shown)
        is_capital = is_bare or (stays_si and not label.is_name)
        symbol = symbol[0].upper() + symbol[1:] if is_capital else symbol
        return symbol.removesuffix("B") if is_bare else symbol

    yield Fraction(1), "" if is_bare else "bytes"
    for prefix in DECIMAL[1:6]:
        chosen = prefix if is_decimal else prefix.binary
        yield chosen.factor, spelled(chosen)


def _in_number(word: str, count: Fraction, writing: WrittenAmount) -> str:
    """`hours` for 3 and `hour` for 1. A symbol has no plural, nor has the name in "3-hour"."""
    singular = word.removesuffix("s")
    label = durations.IN_TEXT.get(singular.lower())
    is_name = singular.lower().endswith("byte") or (label is not None and label.is_name)
    if not (is_name or word.lower() in _SHORT_PLURALS):
        return word
    was_singular = not writing.label.text.endswith("s") and writing.label.is_name
    is_adjective = was_singular and writing.figure.value != 1
    return singular if count == 1 or is_adjective else f"{singular}s"


def _has_at_most(decimals: int, number: Fraction) -> bool:
    return Fraction(number * 10**decimals).denominator == 1


def _digits(number: Fraction, old: Figure) -> str | None:
    """Written as the old number was: `65,536` after `16,384`, and `45.0` after `30.0`."""
    exact = (count for count in range(_MAX_EXACT_DECIMALS) if _has_at_most(count, number))
    decimals = next(exact, None)
    if decimals is None:
        return None
    has_decimals = old.precision < 1
    if has_decimals and old.value and old.value.denominator == 1:
        decimals = max(decimals, 1)
    point = re.findall("[.,]", old.text)[-1] if has_decimals else "."
    whole_part = old.text.rpartition(point)[0] if has_decimals else old.text
    group_mark = _GROUP_MARK.search(whole_part)
    whole, fraction = divmod(abs(int(number * 10**decimals)), 10**decimals)
    digits = f"{whole:,}".replace(",", group_mark[1] if group_mark else "")
    sign = "-" if number < 0 else ""
    return f"{sign}{digits}{point}{fraction:0{decimals}}" if decimals else f"{sign}{digits}"
