"""What well-known functions, such as `round` and `len`, make of their arguments."""

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, trunc

from kibilint.analysis.arithmetic import operate
from kibilint.analysis.values import INPUT, UNKNOWN, Constant, Items, Scaled, Text, Value, join
from kibilint.analysis.vocabulary import NAMES

_ROUNDING: dict[str, Callable[[Fraction], Fraction | int]] = {
    "int": trunc,
    "trunc": trunc,
    "floor": floor,
    "ceil": ceil,
    "round": round,
    "abs": abs,
}
_ONE_BYTE = Text(Constant(Fraction(1), is_length=True))


def is_known(name: str) -> bool:
    is_listed = name in NAMES["keeps_size"] or name in NAMES["makes_bytes"]
    return is_listed or name in ("pow", "chr", "min", "max", "len")


def call(name: str, arguments: Sequence[Value]) -> Value:
    """The result of a function that `is_known`."""
    # `sum` and `max` make one number of a list.
    arguments = [
        replace(each, is_list=False) if isinstance(each, Scaled) else each for each in arguments
    ]
    match name, arguments:
        case "pow", [base, exponent]:
            return operate(ast.Pow(), base, exponent)
        case "chr", [_]:
            return _ONE_BYTE
        case "min" | "max", [_, *_]:
            return _extreme(name, arguments)
        case "len", [Text(length=length)]:
            return length
        case _, [Constant() as size] if name in NAMES["makes_bytes"]:
            return Text(replace(size, is_length=True))
        case _, [first, *rest] if name in NAMES["keeps_size"]:
            return _same_size(name, first, rest)
    return INPUT


def _same_size(name: str, value: Value, rest: Sequence[Value]) -> Value:
    if isinstance(value, Text | Items):
        return INPUT
    if not isinstance(value, Constant):
        return value
    match name, rest:
        case "round", [Constant(number=digits)] if digits in range(-30, 30):
            return replace(value, number=round(value.number, int(digits)))
        case _, [] if name in _ROUNDING:
            return replace(value, number=Fraction(_ROUNDING[name](value.number)))
        case "round" | "int" | "sum", _:
            return UNKNOWN
    return value


def _extreme(name: str, values: Sequence[Value]) -> Value:
    constants = [value for value in values if isinstance(value, Constant)]
    if len(constants) == len(values):
        choose = min if name == "min" else max
        return choose(constants, key=lambda value: value.number)
    # In `max(size, 1)` the constant is a bound, in the unit of the rest.
    found = join([value for value in values if not isinstance(value, Constant)])
    return INPUT if isinstance(found, Items | Text) else found
