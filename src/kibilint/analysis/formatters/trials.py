"""Runs a slice on each sample, each way through its unknown conditions, and reads the results."""

import ast
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from kibilint.analysis.formatters.slicing import Slice
from kibilint.analysis.formatters.state import HOLE, GiveUp, Question, Raised, Run, Text, Unknown
from kibilint.analysis.formatters.statements import Interpreter
from kibilint.analysis.program import Program
from kibilint.analysis.values import Scaled

# Each is well inside the range of one prefix, on either base.
_SAMPLES = tuple(50.0 * 1024**power for power in range(9))
_MOST_WAYS = 64
# A formatter soon shows a divided number. Code that has shown none by now is not worth more work.
_MOST_FRUITLESS_STEPS = 2000


@dataclass(frozen=True)
class Shown:
    """Text that is shown right after a number."""

    number: Scaled
    text: str  # up to the next number or unknown piece
    offsets: tuple[int | None, ...]  # of each character in the file, if it is written there
    function: ast.AST  # or the module-level statement that was run


class _Pair(NamedTuple):
    """A number or an unknown piece, and the text after it."""

    value: Unknown
    text: str
    offsets: tuple[int | None, ...]

    @property
    def place(self) -> Hashable:
        """Where the text's first letter is written: the K of `f"{n} {prefix}B"`."""
        letters = (at for char, at in zip(self.text, self.offsets, strict=True) if char.isalpha())
        first = next(letters, None)
        return self.text.strip() if first is None else first


def shown_by(program: Program, part: Slice) -> list[Shown] | None:
    """None if the code is not understood, or has too many ways through."""
    untried: list[dict[Question, bool]] = [{}]
    pairs: list[_Pair] = []
    steps = 0
    has_shown_size = False
    for tried in range(1, _MOST_WAYS + 1):
        run = Run(untried.pop(), untried, steps)
        try:
            pairs += _first_showings(Interpreter(program, run, part))
        except GiveUp:
            return None
        if not untried:
            return _certain(pairs, part.owner)
        steps = run.steps
        has_shown_size = has_shown_size or any(_is_divided(pair.value.number) for pair in pairs)
        if steps > _MOST_FRUITLESS_STEPS and not has_shown_size:
            break
        if tried + len(untried) > _MOST_WAYS:
            break
    return None


def _first_showings(interpreter: Interpreter) -> list[_Pair]:
    """Each text, at the smallest sample that shows it.

    A loop that runs off the end of its list shows the last suffix again, after one more division.
    """
    run = interpreter.run
    found: list[_Pair] = []
    seen: set[Hashable] = set()
    for sample in _SAMPLES:
        run.sample, run.shown, run.depends_on_sample = sample, [], False
        with suppress(Raised):
            interpreter.start()
        new = [pair for text in run.shown for pair in _pairs(text) if pair.place not in seen]
        seen.update(pair.place for pair in new)
        found += new
        if not run.depends_on_sample:
            break
    return found


def _pairs(text: Text) -> Iterator[_Pair]:
    for index, mark in enumerate(text.marks):
        if isinstance(mark, Unknown):
            following = text.string[index + 1 :].partition(HOLE)[0]
            marks = text.marks[index + 1 : index + 1 + len(following)]
            if following.strip():
                yield _Pair(mark, following, tuple(at if type(at) is int else None for at in marks))


def _certain(pairs: list[_Pair], function: ast.AST) -> list[Shown]:
    # If one way shows a text after an unknown number, the other ways prove nothing about it.
    doubted = {pair.place for pair in pairs if _is_doubtful(pair.value.number)}
    # A piece that is never divided, like the name in `f"{name} is full"`, is no size.
    sizes = {pair.value.source for pair in pairs if _is_divided(pair.value.number)}
    found = [
        Shown(pair.value.number, pair.text, pair.offsets, function)
        for pair in pairs
        if pair.value.number and pair.value.source in sizes and pair.place not in doubted
    ]
    return list(dict.fromkeys(found))


def _is_doubtful(number: Scaled | None) -> bool:
    """In `n / base`, the unknown divisor is all the conversion that there is."""
    return number is None or (number.is_quotient and not number.conversions)


def _is_divided(number: Scaled | None) -> bool:
    return number is not None and any(factor < 1 for factor in number.factors)
