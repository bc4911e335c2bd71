"""Numbers as people write them: 10,485,760 and 1.048.576, 2^20 and 2³⁰, 1,5 and 1e6."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from kibilint.units.language import Language

# Nothing is evaluated past these, which lie far above the largest prefix.
MAX_DIGITS = 60
MAX_EXPONENT = 200

_SPACES = " \u00a0\u2009\u202f"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FROM_SUPERSCRIPT = str.maketrans(SUPERSCRIPTS, "0123456789")
NUMERAL = re.compile(
    rf"""
    (?P<digits>
        0[xX][0-9a-fA-F]+\b
      | [1-9][0-9]{{0,2}} (?:
            (?:,[0-9]{{3}}(?![0-9]))+ (?:\.[0-9]+)?
          | (?:\.[0-9]{{3}}(?![0-9]))+ (?:,[0-9]+)?
          | (?:[{_SPACES}'’][0-9]{{3}}(?![0-9]))+ (?:[.,][0-9]+)? )
      | [0-9]+ (?:_[0-9]+)* (?:[.,][0-9]+)?
      | (?<![\w.)])\.[0-9]+ )
    (?: [eE]\+?(?P<tens>[0-9]{{1,2}})(?!\w)
      | (?:\ ?\^\ ?|\ ?\*\*\ ?) (?P<bracket>[({{])? (?P<power>[0-9]+) (?(bracket)[)}}])
      | (?P<superscript>[{SUPERSCRIPTS}]+)
      | \ ?<<\ ?(?P<shift>[0-9]+) )?
    """,
    re.VERBOSE,
)
_TWO_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


@dataclass(frozen=True)
class Figure:
    """A number in text. `value` is None where the text does not settle it."""

    text: str
    value: Fraction | None
    precision: Fraction = Fraction(1)  # the weight of the last digit shown
    is_hedged: bool = False
    other_value: Fraction | None = None  # what 1.024 or 1,024 is to a reader from elsewhere


def read_number(match: re.Match[str], language: Language | None, *, whole: bool) -> Figure:
    """Evaluate a match of NUMERAL. `whole` says that it counts what has no fractions."""
    digits = match["digits"]
    if len(match[0]) > MAX_DIGITS:
        return Figure(match[0], None)
    if digits[:2] in ("0x", "0X"):
        return Figure(match[0], Fraction(int(digits, 16)))
    other = None
    if two_way := _TWO_WAY.fullmatch(digits):
        grouped = Fraction(digits.replace(two_way[1], ""))
        if match["tens"]:
            value, precision = grouped / 1000, Fraction(1, 1000)
        elif whole or (language and language.decimal_mark != two_way[1]):
            value, precision, other = grouped, Fraction(1), None if whole else grouped / 1000
        elif language:
            value, precision, other = grouped / 1000, Fraction(1, 1000), grouped
        else:
            return Figure(match[0], None)
    else:
        value, precision = _read_digits(digits)
    exponent = match["tens"] or match["power"] or match["shift"] or match["superscript"]
    if not exponent:
        return Figure(match[0], value, precision, other_value=other)
    power = int(exponent.translate(_FROM_SUPERSCRIPT))
    if power > MAX_EXPONENT:
        return Figure(match[0], None)
    if match["tens"]:
        return Figure(match[0], value * 10**power, precision * 10**power)
    return Figure(match[0], value * 2**power if match["shift"] else value**power)


def _read_digits(digits: str) -> tuple[Fraction, Fraction]:
    """Read digits whose shape tells group marks from the decimal mark."""
    if digits.isdigit():
        return Fraction(int(digits)), Fraction(1)
    marks = [mark for mark in digits if mark in ".,"]
    decimals = ""
    if marks and marks.count(marks[-1]) == 1:
        digits, _, decimals = digits.rpartition(marks[-1])
    precision = Fraction(1, 10 ** len(decimals))
    return int(re.sub("[^0-9]", "", digits) + decimals) * precision, precision


def last_digit(figure: Figure) -> Fraction:
    """The weight of the last digit that is not a trailing zero: 100 for 1500."""
    weight = figure.precision
    while figure.precision == 1 and figure.value and figure.value % (weight * 10) == 0:
        weight *= 10
    return weight


def significant(value: Fraction, digits: int = 3) -> Decimal:
    """Round to a number of significant digits, with no trailing zeros."""
    context = Context(prec=digits, rounding=ROUND_HALF_UP)
    return context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize()


def write_figure(value: Fraction, decimal_mark: str = ".") -> str:
    """Write three significant digits, without grouping."""
    return f"{significant(value):f}".replace(".", decimal_mark)


def write_exactly(value: Fraction) -> str:
    """Write a whole number in full, and any other to four significant digits."""
    if value.denominator == 1 or value > 1000:
        return f"{round(value):,}"
    return f"{significant(value, 4):f}"


def write_as_power(value: Fraction) -> str:
    """Show a number's make-up where it has one: `10 × 2^20`, `10^6`, `1,234`."""
    if value.denominator != 1:
        return write_exactly(value)
    for radix, base, step in ((1024, 2, 10), (1000, 10, 3)):
        count, exponent = value.numerator, 0
        while count and count % radix == 0:
            count, exponent = count // radix, exponent + step
        if exponent and count < 1000:
            return f"{base}^{exponent}" if count == 1 else f"{count} × {base}^{exponent}"
    return write_exactly(value)


def looks_chosen(number: Fraction) -> bool:
    """People choose 12, 48, 250 or 384. They measure 37 or 548."""
    if number <= 20:
        return True
    steps = (4, 5) if number < 100 else (10, 25, 32)
    return any(number % step == 0 for step in steps)
