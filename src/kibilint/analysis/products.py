"""Finds the products in a piece of code that convert a number from one prefix to another."""

import ast
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import prod

from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled, Unknown
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.syntax.tree import children
from kibilint.units.scaling import is_prefix_factor

_MULTIPLIES = ast.Mult | ast.LShift
_DIVIDES = ast.Div | ast.FloorDiv | ast.RShift
_MAX_SHIFT = 100


def scalings_in(program: Program, roots: Iterable[ast.AST]) -> list[tuple[ast.AST, Fraction]]:
    """Each outermost product that converts a variable, with the factor that is written in it."""
    found = []
    for node in roots:
        if factor := _written_factor(program, node):
            found.append((node, factor))
        elif not isinstance(node, nodes.Definition):
            found += scalings_in(program, children(node))
    return found


def is_plain_conversion(program: Program, product: ast.AST) -> bool:
    """Whether a product converts one number and nothing else, and is a statement's whole value."""
    operands = list(_operands(product, 1))
    numbers = [_factor(program, operand, is_width) for operand, _, is_width in operands]
    variables = [each for each, number in zip(operands, numbers, strict=True) if number is None]
    if (
        len(variables) != 1
        or variables[0][1] < 0
        or not all(map(is_prefix_factor, filter(None, numbers)))
    ):
        return False
    # In `to_kb(size) / 1024`, part of the conversion may be done already.
    value = program.evaluate(variables[0][0]) if not isinstance(product, ast.AugAssign) else None
    if isinstance(value, Unknown) or (isinstance(value, Scaled) and value.conversions):
        return False
    while nodes.called_name(nodes.parent(product)) in NAMES["keeps_size"]:
        product = nodes.parent(product)
    owner = nodes.parent(product)
    return isinstance(product, ast.AugAssign) or isinstance(
        owner, ast.Assign | ast.Return | ast.keyword
    )


def _written_factor(program: Program, product: ast.AST) -> Fraction | None:
    if not _is_product(product):
        return None
    factors, has_variable = [], False
    for operand, exponent, is_width in _operands(product, 1):
        number = _factor(program, operand, is_width)
        if number and is_prefix_factor(number):
            factors.append(number**exponent)
        elif not isinstance(operand, ast.Constant):
            has_variable = True
    net = prod(factors, start=Fraction(1))
    return net if has_variable and net != 1 else None


def _is_product(node: ast.AST) -> bool:
    is_operation = isinstance(node, ast.BinOp | ast.AugAssign)
    return is_operation and isinstance(getattr(node, "op", None), _MULTIPLIES | _DIVIDES)


def _operands(node: ast.AST, exponent: int) -> Iterator[tuple[ast.AST, int, bool]]:
    """The factors of a product, each with its exponent and whether it is the width of a shift."""
    if not (isinstance(node, ast.BinOp | ast.AugAssign) and _is_product(node)):
        yield node, exponent, False
        return
    left, right = nodes.operands_of(node)
    yield from _operands(left, exponent)
    exponent = exponent if isinstance(node.op, _MULTIPLIES) else -exponent
    if isinstance(node.op, ast.LShift | ast.RShift):
        yield right, exponent, True
    else:
        yield from _operands(right, exponent)


def _factor(program: Program, operand: ast.AST, is_width: bool) -> Fraction | None:
    is_target = isinstance(getattr(operand, "ctx", None), ast.Store)
    is_literal = not is_target and is_made_of_literals(program, operand)
    value = program.evaluate(operand) if is_literal else None
    if not isinstance(value, Constant) or value.is_count or value.is_length:
        return None
    if is_width:
        return Fraction(2) ** int(value.number) if 0 < value.number <= _MAX_SHIFT else None
    return value.number
