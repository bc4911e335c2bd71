"""The evaluator's values, and arithmetic on them.

A value is an exact constant, or an unknown times exact factors. None stands for "cannot tell".
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, prod

from kibilint.model.quantity import Step
from kibilint.units.numbers import write_as_power
from kibilint.units.scaling import Origin, is_prefix_factor

# A number longer than this, in bits, is not worked out.
_MOST_BITS = 1024
_MOST_FACTORS = 32
_MOST_STEPS = 5


@dataclass(frozen=True)
class Value:
    constant: Fraction | None = None
    factors: tuple[Fraction, ...] = ()  # as written and in order; a divisor is below one
    origin: Origin | None = None  # what was counted before the factors
    is_mixed: bool = False  # several unknowns were multiplied
    is_quotient: bool = False  # it was divided by an unknown, which may have been a conversion
    is_seconds: bool = False
    is_count: bool = False  # a constant named as a number of items, and so no conversion factor
    is_text: bool = False  # a string, whose `constant` is its length
    has_typo: bool = False  # written with `^` where `**` was meant
    steps: tuple[Step, ...] = ()

    @property
    def conversions(self) -> tuple[Fraction, ...]:
        return tuple(factor for factor in self.factors if is_prefix_factor(factor))

    def describe(self) -> str:
        net = prod(self.conversions, start=Fraction(1))
        if self.constant is not None and net >= 1:
            return write_as_power(self.constant)
        if net != 1:
            return f"× {write_as_power(net)}" if net > 1 else f"÷ {write_as_power(1 / net)}"
        if self.origin and self.origin.unit:
            return f"counts {'bytes' if self.origin.unit.size > 1 else 'bits'}"
        return "named as another unit" if self.origin else "not scaled"


UNKNOWN = Value()
# A number that may hold any factor, and so says nothing of a unit.
UNSETTLED = Value(is_mixed=True, is_quotient=True)
# What a variable holds while its own value is being worked out, as in a running total.
PENDING = Value(constant=Fraction(0))


def constant(number: Fraction | int | None) -> Value | None:
    if (
        number is None
        or max(number.numerator.bit_length(), number.denominator.bit_length()) > _MOST_BITS
    ):
        return None
    number = Fraction(number)
    return Value(number, (number,) if number != 1 else ())


def operate(operator: str, left: Value | None, right: Value | None) -> Value | None:
    if left is None or right is None:
        return None
    if (left.is_text or right.is_text) and operator not in ("*", "+"):
        return UNKNOWN
    if operator in ("*", "/", "//"):
        result = _multiply(left, right, operator)
    elif operator in ("+", "-"):
        result = _add(left, right, operator)
    elif operator in ("<<", ">>"):
        shift = (
            _power(constant(2), right)
            if right.constant is not None and right.constant >= 0
            else None
        )
        shift = UNSETTLED if right.constant is None else shift
        result = shift and _multiply(left, shift, "*" if operator == "<<" else "//")
    elif operator == "**":
        result = _power(left, right)
    else:
        result = _whole_number_operation(operator, left, right)
    if result is None or len(result.factors) > _MOST_FACTORS:
        return result and constant(result.constant)
    return replace(
        result,
        has_typo=result.has_typo or left.has_typo or right.has_typo,
        steps=(*left.steps, *right.steps)[-_MOST_STEPS:],
    )


def _multiply(left: Value, right: Value, operator: str) -> Value | None:
    divides = operator != "*"
    if left is PENDING or right is PENDING:
        other = right if left is PENDING else left
        return None if other.conversions else UNSETTLED
    if divides and (right.constant == 0 or 0 in right.factors):
        return None
    ours = () if left.is_count else left.factors
    theirs = () if right.is_count else right.factors
    theirs = tuple(1 / factor for factor in theirs) if divides else theirs
    if left.constant is not None and right.constant is not None:
        number = left.constant / right.constant if divides else left.constant * right.constant
        exact = constant(floor(number) if operator == "//" else number)
        is_mixed = left.is_mixed or right.is_mixed or left.is_count or right.is_count
        origin = left.origin if not right.origin else None if divides else right.origin
        return exact and Value(
            exact.constant, ours + theirs, origin, is_mixed, is_text=left.is_text or right.is_text
        )
    if right.constant is not None:
        is_mixed = left.is_mixed or right.is_count or right.is_text or right.origin is not None
        is_seconds = left.is_seconds and not right.conversions
        return replace(left, factors=ours + theirs, is_mixed=is_mixed, is_seconds=is_seconds)
    if left.constant is not None and not divides:
        return _multiply(right, left, operator)
    is_rate = divides and right.is_seconds and left.constant is None
    is_quotient = left.is_quotient or right.is_quotient or (divides and not is_rate)
    return Value(None, ours + theirs, left.origin, left.is_mixed or not is_rate, is_quotient)


def _add(left: Value, right: Value, operator: str) -> Value | None:
    if left.constant == 0 and (operator == "+" or right.constant is None):
        return right
    if right.constant == 0:
        return left
    if left.constant is not None and right.constant is not None:
        total = constant(left.constant + right.constant * (1 if operator == "+" else -1))
        return total and replace(total, is_text=left.is_text and right.is_text, origin=left.origin)
    if left.constant is not None or right.constant is not None:
        return left if left.constant is None else right
    if _net(left) != _net(right):
        return UNSETTLED
    return _agreed([left, right])


def _power(base: Value | None, exponent: Value) -> Value | None:
    if base is None:
        return None
    if base.constant is None or exponent.constant is None:
        return UNSETTLED
    size = max(base.constant.numerator.bit_length(), base.constant.denominator.bit_length())
    if exponent.constant.denominator != 1 or (size - 1) * abs(exponent.constant) > _MOST_BITS:
        return None
    if abs(exponent.constant) > _MOST_BITS or (base.constant == 0 and exponent.constant < 0):
        return None
    return constant(base.constant ** int(exponent.constant))


def _whole_number_operation(operator: str, left: Value, right: Value) -> Value | None:
    if left.constant is None or right.constant is None:
        return UNKNOWN
    if operator == "%" and right.constant:
        return constant(left.constant % right.constant)
    if operator == "^" and left.constant.denominator == right.constant.denominator == 1:
        result = constant(int(left.constant) ^ int(right.constant))
        meant = _power(left, right) if left.constant in (2, 10, 1000, 1024) else None
        return result and replace(result, has_typo=bool(meant and meant.conversions))
    return None


def join(values: Sequence[Value | None]) -> Value | None:
    """The value of something that may be any of `values`."""
    known = [value for value in values if value is not None]
    if len(known) < len(values):
        return None
    # Zero is the same in every unit.
    known = [value for value in known if value.constant != 0] or known
    if not known:
        return UNKNOWN
    if len({value.constant for value in known}) == 1 and known[0].constant is not None:
        return known[0]
    # So is a stand-in such as -1, beside a value that is computed.
    computed = [value for value in known if value.constant is None or value.conversions]
    if computed and len({_net(value) for value in computed}) == 1:
        if all(value.constant is None for value in computed):
            return _agreed(computed)
    # A number that was only multiplied can still be converted afterwards; one that was divided
    # in some branches alone cannot be followed.
    is_converted = any(factor < 1 for value in computed for factor in value.conversions)
    return None if is_converted else UNSETTLED


def _net(value: Value) -> Fraction:
    return prod(value.conversions, start=Fraction(1))


def _agreed(values: Sequence[Value]) -> Value:
    """What unknowns with the same conversions have in common."""
    first = values[0]
    is_same = all(value.factors == first.factors for value in values)
    return Value(
        None,
        first.factors if is_same else first.conversions,
        first.origin if is_same and all(value.origin == first.origin for value in values) else None,
        any(value.is_mixed for value in values),
        any(value.is_quotient for value in values),
        all(value.is_seconds for value in values),
        steps=first.steps,
    )
