"""Arithmetic and conditions. An unknown number keeps the exact factors that are applied to it."""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis.formatters import texts
from kibilint.analysis.formatters.state import (
    HOLE,
    MOST_ITEMS,
    Concrete,
    Exact,
    Question,
    Raised,
    Run,
    Text,
    Unknown,
    Value,
    is_known,
    key_of,
    lost,
)
from kibilint.analysis.values import MOST_BITS, bits_in, describe_factor, in_common
from kibilint.model.quantity import Step
from kibilint.syntax import nodes
from kibilint.units.scaling import is_prefix_factor

# `n < 1000` asks how large a size is. `version < 3` may go either way, whatever the size.
_LEAST_THRESHOLD = 500
_MOST_EXPONENT = 200
_MOST_FACTORS = 30

_ARITHMETIC: dict[type, Callable[[Value, Value], Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda left, right: Fraction(1) * left / right,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: lambda left, right: (Fraction(1) * left) ** right,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
}


def simplest(number: Concrete) -> Concrete:
    """An int if it can be one, since 1024.0 and 1024 are the same factor."""
    return number.numerator if isinstance(number, Fraction) and number.denominator == 1 else number


def operate(run: Run, kind: type, left: Value, right: Value, node: ast.AST) -> Value:
    """`left` and `right` under an operator such as `ast.Div`, which is written at `node`."""
    if isinstance(left, Text) and kind is ast.Mod:
        return texts.fill_percent(left, right)
    if kind is ast.Add and (isinstance(left, Text) or isinstance(right, Text)):
        return texts.text_of(left) + texts.text_of(right)
    if kind is ast.Add and isinstance(left, tuple | list) and isinstance(right, tuple | list):
        is_short = len(left) + len(right) <= MOST_ITEMS
        return type(left)([*left, *right]) if is_short else lost(node)
    if isinstance(left, Concrete) and isinstance(right, Unknown) and kind in (ast.Add, ast.Mult):
        left, right = right, left
    found: Value = None
    try:
        if isinstance(left, Concrete) and isinstance(right, Concrete):
            found = _compute(kind, left, right)
        elif isinstance(left, Unknown) and isinstance(right, Exact):
            found = _apply(run, kind, left, right, node)
        elif isinstance(left, Unknown) and isinstance(right, Unknown):
            found = _combine(kind, left, right)
    except ZeroDivisionError:
        raise Raised from None
    except (OverflowError, TypeError, ValueError):
        pass
    return lost(kind, left, right) if found is None else found


def _compute(kind: type, left: Concrete, right: Concrete) -> Concrete | None:
    is_growing = kind in (ast.Pow, ast.LShift)
    if kind not in _ARITHMETIC or (is_growing and not -_MOST_EXPONENT < right < _MOST_EXPONENT):
        return None
    found = _ARITHMETIC[kind](left, right)
    if isinstance(found, Exact):
        return simplest(found) if bits_in(found) <= MOST_BITS else None
    return found if isinstance(found, float) and math.isfinite(found) else None


def _apply(run: Run, kind: type, value: Unknown, other: Exact, node: ast.AST) -> Value:
    if value.number is None or len(value.number.factors) > _MOST_FACTORS:
        return None
    key = key_of((kind, value, other))
    if kind in (ast.Add, ast.Sub):
        # `n + 1023` rounds up, and is on the scale of `n`.
        return Unknown(key, value.number, value.source, _ARITHMETIC[kind](value.size, other))
    if kind is ast.Mod:
        return run.size_of(value) % other if is_prefix_factor(Fraction(other)) else None
    if kind in (ast.LShift, ast.RShift) and other in range(_MOST_EXPONENT):
        other = 2 ** int(other)
    elif kind not in (ast.Mult, ast.Div, ast.FloorDiv) or other == 0:
        return None
    amount = abs(Fraction(other))
    if amount == 1:
        return replace(value, key=key)
    is_product = kind in (ast.Mult, ast.LShift)
    factor = amount if is_product else 1 / amount
    size = value.size * float(factor)
    if not math.isfinite(size):
        return None
    if kind in (ast.FloorDiv, ast.RShift):
        size = float(math.floor(size))
    steps = _with_step(value.number.steps, node, factor)
    number = replace(value.number, factors=(*value.number.factors, factor), steps=steps)
    return Unknown(key, number, value.source, size)


def _with_step(steps: tuple[Step, ...], node: ast.AST, factor: Fraction) -> tuple[Step, ...]:
    """The last two places that scaled a number. A division in a loop is one place."""
    span = nodes.span(node)
    if any(step.span == span for step in steps) or (steps and not is_prefix_factor(factor)):
        return steps
    return (*steps[-1:], Step(span, describe_factor(factor)))


def _combine(kind: type, left: Unknown, right: Unknown) -> Unknown | None:
    if kind is ast.Mult and left.is_plain:
        left, right = right, left
    if left.number is None or right.number is None:
        return None
    if kind in (ast.Add, ast.Sub) and left.number.factors == right.number.factors:
        number = in_common([left.number, right.number])
    elif kind is ast.Mult and right.is_plain:
        number = replace(left.number, is_mixed=True)
    elif kind in (ast.Div, ast.FloorDiv) and right.is_plain:
        # `n / 1024 / seconds` is a rate, but in `n / 1024 / base` there is a second conversion.
        if left.number.conversions and not right.number.is_seconds:
            return None
        number = replace(left.number, is_mixed=True, is_quotient=True)
    else:
        return None
    return Unknown(key_of((kind, left, right)), number, left.source, left.size)


def is_true(run: Run, value: Value) -> bool:
    if isinstance(value, Text):
        return bool(value.string)
    if not isinstance(value, Unknown):
        return bool(value)
    if value.number and value.number.conversions:
        return bool(run.size_of(value))
    return run.ask(Question(value.key, "is true"))


def compare(run: Run, kind: type, left: Value, right: Value) -> bool | Question:
    """The result of a comparison, or else the question that decides it."""
    if kind in (ast.In, ast.NotIn):
        return _contains(run, right, left)
    if kind in (ast.Eq, ast.NotEq, ast.Is, ast.IsNot):
        return _equals(run, left, right)
    if kind in (ast.Gt, ast.LtE):
        left, right = right, left
    if isinstance(left, Concrete) and isinstance(right, Concrete):
        return left < right
    if isinstance(left, Unknown) and isinstance(right, Concrete):
        if _is_threshold(left, right) or (left.number and right == 0):
            return run.is_below(left, right)
    if isinstance(left, Concrete) and isinstance(right, Unknown) and _is_threshold(right, left):
        return not run.is_below(right, left, or_equal=True)
    return Question(key_of(left), "<", key_of(right))


def holds(run: Run, kind: type, left: Value, right: Value) -> bool:
    """Whether a comparison is true in this run."""
    found = compare(run, kind, left, right)
    answer = run.ask(found) if isinstance(found, Question) else found
    # `a >= b` is asked as `a < b`, and `a != b` as `a == b`, so that the answers agree.
    return answer != (kind in (ast.GtE, ast.LtE, ast.NotEq, ast.IsNot, ast.NotIn))


def _is_threshold(value: Unknown, limit: Concrete) -> bool:
    if value.number is None:
        return False
    return limit >= _LEAST_THRESHOLD or bool(value.number.conversions)


def _equals(run: Run, left: Value, right: Value) -> bool | Question:
    if is_known(left) and is_known(right):
        return bool(left == right)
    if is_known(left):
        left, right = right, left
    if isinstance(left, Unknown) and isinstance(right, bool):
        return is_true(run, left) == right
    if isinstance(left, Unknown) and left.number and left.number.conversions and is_known(right):
        return bool(run.size_of(left) == right)
    if isinstance(left, Text) and HOLE in left.string and right is None:
        return False
    return Question(key_of(left), "==" if is_known(right) else "equals", key_of(right))


def _contains(run: Run, container: Value, item: Value) -> bool | Question:
    if isinstance(container, tuple | list | dict):
        return any(holds(run, ast.Eq, item, each) for each in container)
    if isinstance(container, Text) and isinstance(item, Text) and is_known((container, item)):
        return item.string in container.string
    return Question(key_of(item), "in", key_of(container))
