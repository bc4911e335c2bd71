"""Decides the conditions in a formatter: by a sample size, or else by trying both answers."""

import ast
from collections.abc import Hashable
from dataclasses import dataclass
from math import floor, prod
from typing import NamedTuple

from kibilint.analysis import library
from kibilint.analysis.values import (
    NONE,
    Constant,
    Flag,
    Items,
    MarkedText,
    Scaled,
    Table,
    Unknown,
    Value,
    as_python,
    is_known,
    parts_of,
)

# `n < 1000` asks how large a size is. `version < 3` may go either way, whatever the size.
_MIN_THRESHOLD = 500
_MAX_SIZE = 10**200


class Question(NamedTuple):
    """A condition on something unknown, such as `system == "si"`."""

    subject: Hashable
    relation: str
    other: Hashable = None


def key_of(*values: Value) -> Hashable:
    """The same for the same values, so that `if si` goes one way wherever it is asked."""
    keys: list[Hashable] = []
    for each in parts_of(Items(values)):
        if isinstance(each, Scaled):
            keys.append((each.source, each.factors))
        elif not isinstance(each, Items | Table):
            keys.append(each.source if isinstance(each, Unknown) else each)
    # A hash stays small, however deeply keys are made of keys.
    return hash(tuple(keys))


@dataclass(eq=False)
class Path:
    """One way through the unknown conditions. It is taken once for each sample."""

    answers: dict[Question, bool]
    untried: list[dict[Question, bool]]  # the other ways that have turned up
    sample: int = 0
    depends_on_sample: bool = False  # a larger sample may take other branches

    def ask(self, question: Question) -> bool:
        """Answer yes to a new question, and leave no for a later path."""
        if question not in self.answers:
            # Once `system` is "si", it is nothing else.
            agreed = (each[:2] for each, answer in self.answers.items() if answer)
            if question.relation == "==" and question[:2] in agreed:
                return False
            self.untried.append(self.answers | {question: False})
            self.answers[question] = True
        return self.answers[question]

    def size_of(self, number: Scaled) -> int:
        """What a number is, if its input is the sample."""
        self.depends_on_sample = True
        return self._size(number)

    def _size(self, number: Scaled) -> int:
        return min(floor(self.sample * prod(number.factors)), _MAX_SIZE)

    def is_true(self, value: Value) -> bool:
        match value:
            case Flag() | Constant():
                return bool(as_python(value))
            case MarkedText(string=held) | Items(values=held) | Table(entries=held):
                return bool(held)
            case Scaled() if value.conversions:
                return bool(self.size_of(value))
        return self.ask(Question(key_of(value), "is true"))

    def holds(self, relation: ast.cmpop, left: Value, right: Value) -> bool:
        # `a >= b` is asked as `a < b`, and `a != b` as `a == b`, so that the answers agree.
        match relation:
            case ast.In() | ast.NotIn():
                answer = self._contains(right, left)
            case ast.Lt() | ast.GtE():
                answer = self._is_less(left, right)
            case ast.Gt() | ast.LtE():
                answer = self._is_less(right, left)
            case _:
                answer = self.equals(left, right)
        return answer != isinstance(relation, ast.GtE | ast.LtE | ast.NotEq | ast.IsNot | ast.NotIn)

    def _is_less(self, left: Value, right: Value) -> bool:
        # Once a size is over every limit that it meets, larger samples have nothing to add.
        if isinstance(left, Scaled) and isinstance(right, Constant):
            if right.number == 0 or _is_threshold(left, right):
                is_under = self._size(left) < right.number
                self.depends_on_sample |= is_under
                return is_under
        if isinstance(left, Constant) and isinstance(right, Scaled) and _is_threshold(right, left):
            is_over = self._size(right) > left.number
            self.depends_on_sample |= not is_over
            return is_over
        if isinstance(left, Constant) and isinstance(right, Constant):
            return left.number < right.number
        return self.ask(Question(key_of(left), "<", key_of(right)))

    def equals(self, left: Value, right: Value) -> bool:
        if is_known(left):
            left, right = right, left
        match left, right:
            case Constant() | Flag(), Constant() | Flag():
                return bool(as_python(left) == as_python(right))
            case _ if is_known(left):
                return left == right
            case Unknown() | Scaled(), Flag(value=bool(wanted)):
                return self.is_true(left) == wanted
            case Scaled() as size, _ if size.conversions and is_known(right):
                return isinstance(right, Constant) and self.size_of(size) == right.number
            case MarkedText() | Items() | Table(), _ if right == NONE:
                return False
        return self.ask(Question(key_of(left), "==" if is_known(right) else "is", key_of(right)))

    def _contains(self, container: Value, item: Value) -> bool:
        if isinstance(container, Items | Table):
            return any(self.equals(item, each) for each in library.items_of(container) or ())
        if isinstance(container, MarkedText) and isinstance(item, MarkedText):
            if is_known(container) and is_known(item):
                return item.string in container.string
        return self.ask(Question(key_of(item), "in", key_of(container)))


def _is_threshold(size: Scaled, limit: Constant) -> bool:
    return limit.number >= _MIN_THRESHOLD or bool(size.conversions)
