"""The values that the interpreter works on, and the state of one run.

A value is an `Unknown`, a `Text`, None, a bool, an exact int or Fraction, a float (a logarithm or
a remainder, which is never a factor), a lambda, or a tuple, list or dict of values.
"""

import ast
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple, TypeAlias

from kibilint.analysis.values import Scaled

Value: TypeAlias = Any

Exact = int | Fraction
Concrete = int | Fraction | float

HOLE = "\0"
MOST_ITEMS = 200
_MOST_STEPS = 30_000
_MOST_CHARACTERS = 4000
_MOST_NESTING = 8
_LARGEST_SIZE = 1e200


class GiveUp(Exception):
    """The code is not understood, or is too much work. Nothing that it showed counts."""


class Raised(Exception):
    """The checked code would raise an exception here, which ends this run alone."""


@dataclass(frozen=True)
class Unknown:
    """Something that the file does not tell. Used as a number, it is the sample size."""

    key: Hashable  # the same for the same thing, so that conditions on it agree
    number: Scaled | None = None  # None if it may have been scaled in any way
    source: Hashable = None  # the key of the input that it was computed from
    size: float = 0.0  # its value in this run

    @property
    def is_plain(self) -> bool:
        """Whether it is an input as it came, which may as well be a flag or a name."""
        return self.number is not None and not self.number.factors


@dataclass(frozen=True, order=True)
class Text:
    """A string, with a mark for each character.

    A mark is the character's offset in the file, or None. A number or an unknown piece is one
    `HOLE`, and its mark is an `Unknown`.
    """

    string: str = ""
    marks: tuple[int | Unknown | None, ...] = field(default=(), compare=False)

    def __add__(self, other: "Text") -> "Text":
        if len(self.string) + len(other.string) > _MOST_CHARACTERS:
            raise GiveUp
        return Text(self.string + other.string, self.marks + other.marks)

    def __getitem__(self, part: slice) -> "Text":
        return Text(self.string[part], self.marks[part])

    @property
    def lone_piece(self) -> Unknown | None:
        """The `n` of `str(n)` and of `f"{n:.1f}"`."""
        mark = self.marks[0] if len(self.marks) == 1 else None
        return mark if isinstance(mark, Unknown) else None


def lost(*causes: Value) -> Unknown:
    """The result of something that is not understood. The same causes give the same result."""
    return Unknown(key_of(causes))


def key_of(value: Value) -> Hashable:
    if isinstance(value, Unknown):
        return value.key
    if isinstance(value, Text):
        return value.string, *(mark.key for mark in value.marks if isinstance(mark, Unknown))
    if isinstance(value, tuple | list | dict):
        # A hash stays small however deeply keys are made of keys.
        return hash(tuple(map(key_of, value)))
    key: Hashable = value
    return key


def is_known(value: Value) -> bool:
    if isinstance(value, tuple | list):
        return all(map(is_known, value))
    if isinstance(value, Text):
        return HOLE not in value.string
    return not isinstance(value, Unknown)


class Question(NamedTuple):
    """A condition on something unknown, such as `system == "si"`."""

    subject: Hashable
    relation: str
    other: Hashable = None


@dataclass(eq=False)
class Frame:
    """One call. A name that is not among its `values` is looked up in the file."""

    owner: ast.AST | None
    values: dict[str, Value] = field(default_factory=dict)
    is_called: bool = False  # it was given arguments, which the evaluator knows nothing of
    skipped: dict[str, ast.stmt] = field(default_factory=dict)  # what last made each name unknown


@dataclass(eq=False)
class Run:
    """One way through the unknown conditions, which is taken once for each sample."""

    answers: dict[Question, bool]
    untried: list[dict[Question, bool]]  # the other ways that have turned up
    steps: int = 0
    sample: float = 0.0
    depends_on_sample: bool = False  # a larger sample may take another path
    shown: list[Text] = field(default_factory=list)

    def step(self, count: int = 1) -> None:
        self.steps += count
        if self.steps > _MOST_STEPS:
            raise GiveUp

    def input(self, key: Hashable, number: Scaled) -> Unknown:
        scale = prod(number.factors)
        if not 0 < scale < _LARGEST_SIZE:
            return Unknown(key)
        return Unknown(key, number, key, self.sample * scale)

    def count_items(self, value: Value, depth: int = 0) -> None:
        """Count a container as work, since `x = [x, x]` in a loop soon makes a huge one."""
        if isinstance(value, tuple | list | dict):
            if depth > _MOST_NESTING:
                raise GiveUp
            self.step(len(value))
            for each in value.items() if isinstance(value, dict) else value:
                self.count_items(each, depth + 1)

    def size_of(self, value: Unknown) -> float:
        self.depends_on_sample = True
        return value.size

    def is_below(self, value: Unknown, limit: Concrete, *, or_equal: bool = False) -> bool:
        """Once a size is over every limit that it meets, larger samples have nothing to add."""
        found = value.size <= limit if or_equal else value.size < limit
        self.depends_on_sample |= found
        return found

    def ask(self, question: Question) -> bool:
        """Answer yes to a new question, and leave no for a later run."""
        if question not in self.answers:
            if question.relation == "==" and self._is_settled(question.subject):
                return False
            self.untried.append(self.answers | {question: False})
            self.answers[question] = True
        return self.answers[question]

    def _is_settled(self, subject: Hashable) -> bool:
        """Once `system` is "si", it is nothing else."""
        agreed = (question for question, answer in self.answers.items() if answer)
        return any(each.subject == subject and each.relation == "==" for each in agreed)

    def show(self, value: Value) -> None:
        """Note the text in a value that leaves the code being run."""
        self.step()
        if isinstance(value, Text) and HOLE in value.string:
            self.shown.append(value)
        elif isinstance(value, tuple | list | dict):
            for each in value.values() if isinstance(value, dict) else value:
                self.show(each)
