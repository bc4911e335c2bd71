"""Python's operators, on the values of the analysis."""

import ast
from dataclasses import replace
from fractions import Fraction
from math import floor

from kibilint.analysis import texts
from kibilint.analysis.values import (
    INPUT,
    MAX_BITS,
    MAX_CHARACTERS,
    MAX_ITEMS,
    UNKNOWN,
    Blob,
    Constant,
    Flag,
    Items,
    MarkedText,
    Number,
    Scaled,
    Unknown,
    Value,
    bits_in,
    constant,
    in_common,
    is_list,
    length_of,
)

_MAX_FACTORS = 32
_MAX_STEPS = 5
# Dividing an unknown number by 1024 still shows a base, though other factors may be hidden in it.
_HIDDEN = Scaled(is_mixed=True, is_quotient=True)


def operate(operator: ast.operator, left: Value, right: Value) -> Value:
    if isinstance(left, Blob | MarkedText) or isinstance(right, Blob | MarkedText):
        return _on_text(operator, left, right)
    if isinstance(left, Items) and isinstance(right, Items) and isinstance(operator, ast.Add):
        both = [*left.values, *right.values]
        return Items(type(left.values)(both)) if len(both) <= MAX_ITEMS else UNKNOWN
    if (is_list(left) or is_list(right)) and not isinstance(operator, ast.Add):
        return UNKNOWN  # `[size] * 1024` repeats, and converts nothing
    first = _HIDDEN if isinstance(left, Unknown | Flag) else left
    second = _HIDDEN if isinstance(right, Unknown | Flag) else right
    if not (isinstance(first, Number) and isinstance(second, Number)):
        return UNKNOWN
    result = _on_numbers(operator, first, second)
    if not isinstance(result, Number):
        return UNKNOWN
    if isinstance(result, Scaled) and result == _HIDDEN and result.source is None:
        return UNKNOWN  # `a / b` shows no factor, and no formatter is following it
    if len(result.factors) > _MAX_FACTORS:
        return constant(result.number) if isinstance(result, Constant) else UNKNOWN
    return replace(
        result,
        has_typo=result.has_typo or first.has_typo or second.has_typo,
        steps=(*first.steps, *second.steps)[-_MAX_STEPS:],
    )


def _on_text(operator: ast.operator, left: Value, right: Value) -> Value:
    if isinstance(operator, ast.Mod) and isinstance(left, MarkedText):
        return texts.fill_percent(left, right)
    if isinstance(operator, ast.Add) and not (isinstance(left, Blob) or isinstance(right, Blob)):
        head, tail = texts.text_of(left), texts.text_of(right)
        if len(head.string) + len(tail.string) <= MAX_CHARACTERS:
            return head + tail
    # Of `b"x" * 1024` and `head + body`, the length can still be worked out.
    lengths = [length_of(side) or side for side in (left, right)]
    are_both_texts = length_of(left) and length_of(right)
    is_measured = all(isinstance(length, Constant) for length in lengths)
    if is_measured and isinstance(operator, ast.Add if are_both_texts else ast.Mult):
        length = operate(operator, *lengths)
        if isinstance(length, Constant) and length.number > 0:
            return Blob(replace(length, is_length=True))
    return UNKNOWN


def _on_numbers(operator: ast.operator, left: Constant | Scaled, right: Constant | Scaled) -> Value:
    match operator:
        case ast.Mult():
            return _multiply(left, right)
        case ast.Div():
            return _divide(left, right)
        case ast.FloorDiv():
            return _floored(_divide(left, right))
        case ast.Add() | ast.Sub():
            return _add(left, right, sign=1 if isinstance(operator, ast.Add) else -1)
        case ast.LShift() | ast.RShift():
            return _shift(left, right, is_left=isinstance(operator, ast.LShift))
    if not (isinstance(left, Constant) and isinstance(right, Constant)):
        # `n % 1024` is a new number; `1024 ** step` may be any factor.
        return UNKNOWN if isinstance(operator, ast.Pow) else INPUT
    match operator:
        case ast.Pow():
            return _power(left.number, right.number)
        case ast.Mod() if right.number:
            return constant(left.number % right.number)
        case ast.BitXor():
            return _exclusive_or(left.number, right.number)
    return UNKNOWN


def _factors(value: Constant | Scaled) -> tuple[Fraction, ...]:
    """`total / BATCH` converts nothing, even if BATCH is 1024."""
    return () if isinstance(value, Constant) and value.is_count else value.factors


def _hides_a_factor(value: Constant) -> bool:
    return value.is_count or value.has_count or value.is_length


def _multiply(left: Constant | Scaled, right: Constant | Scaled) -> Value:
    factors = _factors(left) + _factors(right)
    if isinstance(left, Constant) and isinstance(right, Constant):
        product = _exact(left.number * right.number, factors, left, right)
        is_length = left.is_length != right.is_length
        return replace(product, is_length=is_length) if isinstance(product, Constant) else product
    if isinstance(left, Scaled) and isinstance(right, Constant):
        return _rescale(left, factors, right)
    if isinstance(left, Constant):
        return _multiply(right, left)
    assert isinstance(right, Scaled)
    is_quotient = left.is_quotient or right.is_quotient
    source = left.source if left.factors or not right.factors else right.source
    return Scaled(
        left.origin, is_mixed=True, is_quotient=is_quotient, source=source, factors=factors
    )


def _divide(left: Constant | Scaled, right: Constant | Scaled) -> Value:
    if 0 in right.factors or (isinstance(right, Constant) and right.number == 0):
        return UNKNOWN
    factors = _factors(left) + tuple(1 / factor for factor in _factors(right))
    if isinstance(right, Constant):
        if isinstance(left, Constant):
            return _exact(left.number / right.number, factors, left, right)
        return _rescale(left, factors, right)
    if isinstance(left, Scaled) and right.is_seconds and not right.is_quotient:
        # Bytes divided by seconds are still bytes, for each second.
        return replace(left, factors=factors, is_seconds=False)
    top = left if isinstance(left, Scaled) else INPUT
    return Scaled(top.origin, is_mixed=True, is_quotient=True, source=top.source, factors=factors)


def _exact(
    number: Fraction, factors: tuple[Fraction, ...], left: Constant, right: Constant
) -> Constant | Unknown:
    if isinstance(constant(number), Unknown):
        return UNKNOWN
    has_count = any(side.is_count or side.has_count for side in (left, right))
    return Constant(number, has_count=has_count, factors=factors)


def _rescale(value: Scaled, factors: tuple[Fraction, ...], by: Constant) -> Scaled:
    # `seconds * 1000` is in another unit of time; `seconds * 1024` is part of a divisor.
    is_seconds = value.is_seconds and by.number % 1000 != 0 and by.number >= 1
    is_mixed = value.is_mixed or _hides_a_factor(by)
    return replace(value, factors=factors, is_mixed=is_mixed, is_seconds=is_seconds)


def _floored(value: Value) -> Value:
    if isinstance(value, Constant):
        return replace(value, number=Fraction(floor(value.number)))
    return value


def _shift(left: Constant | Scaled, width: Constant | Scaled, *, is_left: bool) -> Value:
    if not isinstance(width, Constant) or width.number < 0:
        return UNKNOWN
    factor = _power(Fraction(2), width.number)
    if not isinstance(factor, Constant):
        return UNKNOWN
    return _multiply(left, factor) if is_left else _floored(_divide(left, factor))


def _add(left: Constant | Scaled, right: Constant | Scaled, sign: int) -> Value:
    if isinstance(left, Scaled) and isinstance(right, Scaled):
        return in_common([left, right]) if left.scale == right.scale else UNKNOWN
    # A constant that is added to a size is in the size's unit.
    if isinstance(left, Scaled):
        return left
    if isinstance(right, Scaled):
        return right
    if right.number == 0:
        return left
    if left.number == 0 and sign > 0:
        return right
    return constant(left.number + sign * right.number)


def _power(base: Fraction, exponent: Fraction) -> Constant | Unknown:
    is_too_large = max(bits_in(base) - 1, 1) * abs(exponent) > MAX_BITS
    if exponent.denominator != 1 or is_too_large or (base == 0 and exponent < 0):
        return UNKNOWN
    return constant(base ** int(exponent))


def _exclusive_or(left: Fraction, right: Fraction) -> Value:
    """`2 ^ 20` is 22, and was surely meant as `2 ** 20`."""
    if left.denominator != 1 or right.denominator != 1:
        return UNKNOWN
    result = constant(int(left) ^ int(right))
    meant = _power(left, right) if left in (2, 10, 1000, 1024) else UNKNOWN
    if isinstance(result, Constant) and isinstance(meant, Constant) and meant.conversions:
        return replace(result, has_typo=True)
    return result
