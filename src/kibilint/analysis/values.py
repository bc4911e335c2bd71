"""What the analysis can know of an expression."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

from kibilint.model.quantity import Step
from kibilint.units.numbers import write_as_power
from kibilint.units.scaling import Origin, is_prefix_factor

# A number longer than this is not worked out.
MAX_BITS = 1024
MAX_ITEMS = 200
MAX_CHARACTERS = 4000
_MAX_PARTS = 2000

HOLE = "\0"


class TooMuchWork(Exception):
    """A cap was reached. Nothing that was seen on the way there counts."""


@dataclass(frozen=True)
class Unknown:
    """Anything at all. It may have been scaled in any way."""

    source: Hashable = field(default=None, compare=False)  # see `Scaled.source`


@dataclass(frozen=True, kw_only=True)
class Number:
    """What constants and scaled numbers have in common."""

    factors: tuple[Fraction, ...] = ()  # as written and in order; a divisor is below one
    has_typo: bool = False  # written with `^` where `**` was meant
    steps: tuple[Step, ...] = field(default=(), compare=False)

    @property
    def conversions(self) -> tuple[Fraction, ...]:
        """The factors that lead from one prefix to another, such as 1024 or 1/1000."""
        return tuple(filter(is_prefix_factor, self.factors))

    @property
    def scale(self) -> Fraction:
        return prod(self.conversions, start=Fraction(1))


@dataclass(frozen=True)
class Constant(Number):
    """An exact number."""

    number: Fraction
    is_count: bool = False  # named as a number of items, and so no conversion factor
    has_count: bool = False  # such a number is one of its factors
    is_length: bool = False  # the length of a text, and so a number of bytes


@dataclass(frozen=True)
class Scaled(Number):
    """An input, such as a parameter or the result of a call, times exact factors."""

    origin: Origin | None = None  # what the input counts
    is_mixed: bool = False  # other unknown numbers went into it
    is_quotient: bool = False  # it was divided by one, which may have been a conversion
    is_seconds: bool = False
    is_list: bool = False  # it is a list of such numbers, and so can be changed
    # While a formatter is run, this tells one input from another: `n` and `n / 1024` share it.
    source: Hashable = field(default=None, compare=False)


@dataclass(frozen=True)
class Flag:
    """True, False or None."""

    value: bool | None


@dataclass(frozen=True)
class Blob:
    """A string or bytes of which only the length is known, such as `b"x" * 1024`."""

    length: Constant


@dataclass(frozen=True)
class MarkedText:
    """A string, with a mark for each character: its offset in the file, or None.

    A value that is formatted into it is one `HOLE`, whose mark is that value.
    """

    string: str = ""
    marks: tuple["int | Value | None", ...] = field(default=(), compare=False)

    def __add__(self, other: "MarkedText") -> "MarkedText":
        if len(self.string) + len(other.string) > MAX_CHARACTERS:
            raise TooMuchWork
        return MarkedText(self.string + other.string, self.marks + other.marks)

    def __getitem__(self, part: slice) -> "MarkedText":
        return MarkedText(self.string[part], self.marks[part])


@dataclass(frozen=True)
class Items:
    """A tuple, or a list whose every change is followed."""

    values: tuple["Value", ...] | list["Value"]


@dataclass(frozen=True)
class Table:
    """A dictionary whose every change is followed."""

    entries: dict["Value", "Value"]


Value = Unknown | Constant | Scaled | Flag | Blob | MarkedText | Items | Table

UNKNOWN = Unknown()
INPUT = Scaled()
NONE = Flag(None)


def table_of(rows: Sequence[Sequence[Value]]) -> Table | Unknown:
    """A dictionary of keys and values, if each key is a plain literal."""
    is_simple = all(len(row) == 2 and is_key(row[0]) for row in rows)
    return Table({row[0]: row[1] for row in rows}) if is_simple else UNKNOWN


def is_key(value: Value) -> bool:
    return isinstance(value, Constant | Flag | MarkedText) and is_known(value)


def parts_of(value: Value) -> list[Value]:
    """A value and all that it holds. There is a cap, since each `x = [x, x]` doubles that."""
    found = [value]
    for each in found:
        if isinstance(each, Items):
            found += each.values
        elif isinstance(each, Table):
            found += [*each.entries, *each.entries.values()]
        elif isinstance(each, MarkedText) and HOLE in each.string:
            found += [mark for mark in each.marks if not isinstance(mark, int | None)]
        if len(found) > _MAX_PARTS:
            raise TooMuchWork
    return found


def is_known(value: Value) -> bool:
    """True for `("KB", 1024)`, and false for `("KB", n)` and `f"{1024} KB"`."""
    return not any(
        HOLE in each.string
        if isinstance(each, MarkedText)
        else isinstance(each, Unknown | Scaled | Blob)
        for each in parts_of(value)
    )


def as_python(value: Value) -> Any:
    """A known value as Python's own, to compare or to count with. Any other is a TypeError."""
    match value:
        case Constant(number=number):
            return number.numerator if number.denominator == 1 else number
        case Flag():
            return value.value
        case MarkedText() if is_known(value):
            return value.string
        case Items() if is_known(value):
            return tuple(map(as_python, value.values))
    raise TypeError("the value is not known")


def length_of(value: Value) -> Constant | None:
    """The number of bytes in a text."""
    if isinstance(value, MarkedText) and value.string.isascii() and HOLE not in value.string:
        return text_of_length(len(value.string)).length
    return value.length if isinstance(value, Blob) else None


@lru_cache(maxsize=256)
def text_of_length(count: int) -> Blob:
    length = constant(count)
    assert isinstance(length, Constant)
    return Blob(replace(length, is_length=True))


def is_list(value: Value) -> bool:
    return isinstance(value, Scaled) and value.is_list


def bits_in(number: Fraction | int) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


@lru_cache(maxsize=1024)
def constant(number: Fraction | int) -> Constant | Unknown:
    if bits_in(number) > MAX_BITS:
        return UNKNOWN
    number = Fraction(number)
    return Constant(number, factors=() if number == 1 else (number,))


def join(options: Iterable[Value]) -> Value:
    """The value of something that may be any of these. It stops at the first that is unknown."""
    values = []
    for value in options:
        if isinstance(value, Unknown):
            return UNKNOWN
        values.append(value)
    if not values:
        return UNKNOWN
    first = values[0]
    if all(value == first for value in values):
        return first
    if (length := length_of(first)) and all(length_of(value) == length for value in values):
        return Blob(length)
    tuples = [value.values for value in values if isinstance(value, Items)]
    if len(tuples) == len(values) and len(set(map(len, tuples))) == 1:
        return Items(tuple(join(column) for column in zip(*tuples, strict=True)))
    if isinstance(first, Constant):
        if all(isinstance(value, Constant) and value.number == first.number for value in values):
            return first
    computed = [value for value in values if not _fits_any_unit(value)]
    scaled = [value for value in computed if isinstance(value, Scaled)]
    if scaled and len(scaled) == len(computed) and len({value.scale for value in scaled}) == 1:
        return in_common(scaled)
    return UNKNOWN


def _fits_any_unit(value: Value) -> bool:
    """True for the 0 in `size / 1024 if size else 0`, which is right in any unit."""
    return isinstance(value, Constant) and not value.conversions


def in_common(values: Sequence[Scaled]) -> Scaled:
    """What numbers on the same scale have in common."""
    first = values[0]
    has_same_factors = all(value.factors == first.factors for value in values)
    has_same_origin = all(value.origin == first.origin for value in values)
    return replace(
        first,
        factors=first.factors if has_same_factors else first.conversions,
        origin=first.origin if has_same_factors and has_same_origin else None,
        is_mixed=any(value.is_mixed for value in values),
        is_quotient=any(value.is_quotient for value in values),
        is_seconds=all(value.is_seconds for value in values),
        is_list=any(value.is_list for value in values),
    )


def describe(value: Number) -> str:
    """The note under a step of a proof: `10 × 2^20`, `÷ 2^30`, `counts bytes`."""
    if isinstance(value, Constant) and value.scale >= 1:
        return write_as_power(value.number)
    if value.scale != 1:
        return describe_factor(value.scale)
    origin = value.origin if isinstance(value, Scaled) else None
    if origin and origin.unit:
        return f"counts {'bytes' if origin.unit.size > 1 else 'bits'}"
    return "named as another unit" if origin else "not scaled"


def describe_factor(factor: Fraction) -> str:
    return f"× {write_as_power(factor)}" if factor >= 1 else f"÷ {write_as_power(1 / factor)}"


def one_for_each_place(steps: Iterable[Step]) -> tuple[Step, ...]:
    """Of several steps at one place, the last one's words are kept."""
    return tuple({(step.file, step.span): step for step in steps}.values())
