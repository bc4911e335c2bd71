"""Works out constant arithmetic, where all languages agree on what it means.

chain   = operand (operator operand)*
operand = number | "(" chain ")" | "pow(" chain "," chain ")" | operand ".pow(" chain ")"
"""

import ast
from typing import NamedTuple

from kibilint.analysis.arithmetic import operate
from kibilint.analysis.other.tokens import Dialect, Token, number_in, prefixed_bytes_in, text_at
from kibilint.analysis.values import UNKNOWN, Constant, Value, constant

OPERATORS: dict[str, ast.operator] = {
    "**": ast.Pow(),
    "^": ast.BitXor(),
    "*": ast.Mult(),
    "/": ast.Div(),
    "+": ast.Add(),
    "-": ast.Sub(),
    "<<": ast.LShift(),
    "shl": ast.LShift(),
}
# From the tightest to the loosest.
_PRECEDENCE = ((ast.Pow,), (ast.Mult, ast.Div), (ast.Add, ast.Sub), (ast.LShift,), (ast.BitXor,))


class Expression(NamedTuple):
    value: Value
    first: int  # the index of its first token
    stop: int  # the index after its last
    parts: tuple["Expression", ...] = ()  # the terms of a sum, and what is in brackets


def expression_at(tokens: list[Token], index: int, dialect: Dialect) -> Expression | None:
    """The longest run of numbers and operators that starts at a token."""
    operands: list[Expression] = []
    operators: list[ast.operator] = []
    while operand := _operand_at(tokens, index, dialect):
        operands.append(operand)
        operator = _operator(text_at(tokens, operand.stop), dialect)
        if operator is None:
            break
        operators.append(operator)
        index = operand.stop + 1
    if not operands:
        return None
    operators = operators[: len(operands) - 1]
    if _is_ambiguous(operators):
        return Expression(UNKNOWN, operands[0].first, operands[-1].stop)
    return _reduce(operands, operators)


def _operator(mark: str, dialect: Dialect) -> ast.operator | None:
    if mark == "^" and dialect.caret != "xor":
        return ast.Pow() if dialect.caret == "power" else None
    return OPERATORS.get(mark)


def _is_ambiguous(operators: list[ast.operator]) -> bool:
    """`1 << 20 - 1` is one number in C and another in Go. `4 * 1 << 20` is the same in both."""
    kinds = [type(operator) for operator in operators]
    if ast.LShift in kinds:
        return any(kind is not ast.Mult for kind in kinds[:-1])
    return kinds.count(ast.Pow) > 1 or (ast.BitXor in kinds and len(kinds) > 1)


def _reduce(operands: list[Expression], operators: list[ast.operator]) -> Expression:
    for level in _PRECEDENCE:
        index = 0
        while index < len(operators):
            if isinstance(operators[index], level):
                right = operands.pop(index + 1)
                operands[index] = _apply(operators.pop(index), operands[index], right)
            else:
                index += 1
    return operands[0]


def _apply(operator: ast.operator, left: Expression, right: Expression) -> Expression:
    value: Value = UNKNOWN
    if isinstance(left.value, Constant) and isinstance(right.value, Constant):
        value = operate(operator, left.value, right.value)
    # Some languages round `5 / 2` down, and others do not.
    if isinstance(operator, ast.Div) and isinstance(value, Constant) and value.number % 1:
        value = UNKNOWN
    is_sum = isinstance(operator, ast.Add | ast.Sub)
    parts = (*left.parts, *right.parts, *((left, right) if is_sum else ()))
    return Expression(value, left.first, right.stop, parts)


def _operand_at(tokens: list[Token], index: int, dialect: Dialect) -> Expression | None:
    if index >= len(tokens):
        return None
    operand: Expression | None
    if (number := number_in(tokens[index])) is not None:
        operand = Expression(constant(number), index, index + 1)
    elif size := prefixed_bytes_in(tokens[index]):
        value = Constant(size[0] * size[1], is_length=True, factors=size)
        operand = Expression(value, index, index + 1)
    else:
        operand = _bracketed(tokens, index, dialect) or _power_call(tokens, index, dialect)
    if operand and text_at(tokens, operand.stop) + text_at(tokens, operand.stop + 1) == ".pow":
        exponent = _bracketed(tokens, operand.stop + 2, dialect)
        return _apply(ast.Pow(), operand, exponent) if exponent else None
    return operand


def _bracketed(tokens: list[Token], index: int, dialect: Dialect) -> Expression | None:
    inner = expression_at(tokens, index + 1, dialect) if text_at(tokens, index) == "(" else None
    if inner is None or text_at(tokens, inner.stop) != ")":
        return None
    return Expression(inner.value, index, inner.stop + 1, (*inner.parts, inner))


def _power_call(tokens: list[Token], index: int, dialect: Dialect) -> Expression | None:
    """`pow(2, 20)`, `Math.pow(2, 20)` or `std::pow(2, 20)`."""
    name = index + 2 if text_at(tokens, index + 1) in (".", "::") else index
    if text_at(tokens, name).lower() != "pow" or text_at(tokens, name + 1) != "(":
        return None
    base = expression_at(tokens, name + 2, dialect)
    if base is None or text_at(tokens, base.stop) != ",":
        return None
    exponent = expression_at(tokens, base.stop + 1, dialect)
    if exponent is None or text_at(tokens, exponent.stop) != ")":
        return None
    return Expression(_apply(ast.Pow(), base, exponent).value, index, exponent.stop + 1)
