"""What the analysis can know of an expression."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from math import prod

from kibilint.model.quantity import Step
from kibilint.units.numbers import write_as_power
from kibilint.units.scaling import Origin, is_prefix_factor

# A number longer than this is not worked out.
MOST_BITS = 1024


@dataclass(frozen=True)
class Unknown:
    """Anything at all. It may have been scaled in any way."""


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


@dataclass(frozen=True)
class Text:
    """A string or bytes of a known length."""

    length: Constant


@dataclass(frozen=True)
class Items:
    """A tuple."""

    values: tuple["Value", ...]


Value = Unknown | Constant | Scaled | Text | Items

UNKNOWN = Unknown()
INPUT = Scaled()


def is_list(value: Value) -> bool:
    return isinstance(value, Scaled) and value.is_list


def bits_in(number: Fraction | int) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


@lru_cache(maxsize=1024)
def constant(number: Fraction | int) -> Constant | Unknown:
    if bits_in(number) > MOST_BITS:
        return UNKNOWN
    number = Fraction(number)
    return Constant(number, factors=() if number == 1 else (number,))


def join(options: Iterable[Value]) -> Value:
    """The value of something that may be any of these. It stops at the first that is unknown."""
    values = []
    for value in options:
        if value is UNKNOWN:
            return UNKNOWN
        values.append(value)
    if not values:
        return UNKNOWN
    first = values[0]
    if all(value == first for value in values):
        return first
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
    """As the 0 of a running total or the -1 for "not measured" does, beside a computed size."""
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
