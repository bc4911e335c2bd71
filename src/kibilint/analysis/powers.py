"""Which prefix a number is in, going by the names in it: 0 for bytes, 1 for kilo, 2 for mega."""

import ast
from fractions import Fraction
from functools import lru_cache

from kibilint.analysis import naming
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled, Value
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.units.catalog import BIT
from kibilint.units.scaling import as_powers, is_prefix_factor

# `size_mb * 2` is still in MB. `size_mb * 2048` may be a number of sectors.
_MAX_PLAIN_FACTOR = 16


def power_of(program: Program, node: ast.AST) -> int | None:
    """2 for `size_kb / 1024`. None if no name tells, or after `size_kb *= 1024`."""
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            return _shared_power(program, [node.left, node.right])
        case ast.BinOp():
            return _power_of_product(program, node)
        case ast.IfExp():
            return _shared_power(program, [node.body, node.orelse])
        case ast.BoolOp(op=ast.Or()):
            return _shared_power(program, node.values)
        case ast.Call() if nodes.called_name(node) in ("min", "max"):
            return _shared_power(program, node.args)
        case ast.Call(args=[first, *_]) if nodes.called_name(node) in NAMES["keeps_size"]:
            return power_of(program, first)
        case ast.Name() | ast.Attribute() | ast.Subscript() | ast.Call():
            return _power_of_name(program, node)
    return None


@lru_cache(maxsize=50_000)
def named_power(name: str) -> int | None:
    """2 for `size_mb` and 0 for `size_bytes`. None for a ratio, such as `price_per_gb`."""
    origin = naming.origin_of(name)
    if origin is None or origin.unit is BIT or naming.is_ratio_or_size(name):
        return None
    return origin.power


def _shared_power(program: Program, parts: list[ast.expr]) -> int | None:
    """A plain number, as in `size_mb + 1`, takes the unit of the rest."""
    powers = {power_of(program, part) for part in parts if not isinstance(part, ast.Constant)}
    return powers.pop() if len(powers) == 1 else None


def _power_of_product(program: Program, product: ast.BinOp) -> int | None:
    operand, other = product.left, product.right
    if isinstance(product.op, ast.Mult) and is_made_of_literals(program, operand):
        operand, other = other, operand
    factor = _factor(program, product.op, other)
    power = power_of(program, operand) if factor else None
    if factor is None or power is None:
        return None
    if 1 / Fraction(_MAX_PLAIN_FACTOR) < factor < _MAX_PLAIN_FACTOR:
        return power
    steps = as_powers(factor)
    return power - steps.prefixes if steps and not steps.eights else None


def _factor(program: Program, operator: ast.operator, operand: ast.expr) -> Fraction | None:
    value = program.evaluate(operand) if is_made_of_literals(program, operand) else None
    if not isinstance(value, Constant) or value.is_count or value.has_count or value.number <= 0:
        return None
    number = value.number
    if isinstance(operator, ast.LShift | ast.RShift):
        number = Fraction(2) ** min(int(number), 100)
    if isinstance(operator, ast.Mult | ast.LShift):
        return number
    return 1 / number if isinstance(operator, ast.Div | ast.FloorDiv | ast.RShift) else None


def _power_of_name(program: Program, node: ast.expr) -> int | None:
    name = nodes.name_of(node)
    named = named_power(name)
    if named is None and naming.origin_of(name):
        return None
    # `to_mb(size)` is named after its result, but `parse_mb(text)` and `read_bytes(n)` may not be.
    is_given_arguments = (
        isinstance(node, ast.Call) and nodes.called_name(node) == name and node.args
    )
    if named is not None and is_given_arguments and not naming.has_word(name, "names_result"):
        return None
    value = program.evaluate(node)
    if isinstance(value, Constant):
        # `LIMIT_GB = 4 * 1024**3` is in bytes, whatever it is called.
        return None if any(map(is_prefix_factor, value.factors)) or value.number > 9999 else named
    if not isinstance(value, Scaled):
        return None
    computed = _computed_power(value)
    if named is None:
        return computed
    # After `size_kb *= 1024`, the name no longer holds.
    is_rescaled = computed not in (None, named) or (computed is None and value.scale > 1)
    return None if is_rescaled else named


def _computed_power(value: Value) -> int | None:
    if not isinstance(value, Scaled) or value.origin is None or value.origin.unit is BIT:
        return None
    steps = as_powers(value.scale)
    if value.is_mixed or value.factors != value.conversions or steps is None or steps.eights:
        return None
    return value.origin.power - steps.prefixes
