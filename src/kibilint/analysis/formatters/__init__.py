"""Recognises a size formatter by what it computes.

The evaluator follows the code that uses a suffix, on sample sizes, and notes which text is shown
after which number. It knows nothing of units. Checked code is never imported or handed to Python.

    slicing.py         finds the code that uses a literal, and the statements of it that matter
    runner.py          runs those statements
    path_evaluator.py  extends the evaluator to follow one path through their expressions
    conditions.py      decides which way each condition goes
    inputs.py          says which defaults and tables the code may rely on
"""

import ast
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kibilint.analysis.formatters import slicing
from kibilint.analysis.formatters.conditions import Path, Question
from kibilint.analysis.formatters.path_evaluator import NotUnderstood
from kibilint.analysis.formatters.runner import Runner
from kibilint.analysis.program import Program
from kibilint.analysis.values import HOLE, MarkedText, Scaled, TooMuchWork
from kibilint.syntax import nodes

# Each is well inside the range of one prefix, on either base.
_SAMPLES = tuple(50 * 1024**power for power in range(9))
_MAX_PATHS = 64
# A formatter soon shows a divided number. Code that has shown none by now is not worth more work.
_MAX_FRUITLESS_WORK = 2500


@dataclass(frozen=True)
class Shown:
    """Text that is shown right after a number."""

    number: Scaled
    text: str  # up to the next number or unknown piece
    offsets: tuple[int | None, ...]  # of each character in the file, if it is written there
    function: ast.AST  # or the module-level statement that was run


class _Pair(NamedTuple):
    """A number, or None for any other piece, and the text after it."""

    number: Scaled | None
    text: str
    offsets: tuple[int | None, ...]

    @property
    def place(self) -> Hashable:
        """Where the text's first letter is written: the K of `f"{n} {prefix}B"`."""
        letters = (at for char, at in zip(self.text, self.offsets, strict=True) if char.isalpha())
        first = next(letters, None)
        return self.text.strip() if first is None else first

    @property
    def is_divided(self) -> bool:
        return self.number is not None and any(factor < 1 for factor in self.number.factors)

    @property
    def is_uncertain(self) -> bool:
        """In `n / base`, the unknown divisor is all the conversion that there is."""
        return self.number is None or (self.number.is_quotient and not self.number.conversions)


def shown_by_users_of(program: Program, literal: nodes.String) -> list[Shown]:
    """All that is shown by the code that uses a literal, such as the "KB" in a list of suffixes.

    One piece of text may be shown after different numbers, as when a flag picks the base.
    """
    found: list[Shown] = []
    for use in slicing.users_of(program, literal):
        for part in program.once(slicing.slices_of, use):
            shown = program.once(_shown_by, part)
            if shown is not None:
                found += shown
                break
    return list(dict.fromkeys(found))


def _shown_by(program: Program, part: slicing.Slice) -> list[Shown] | None:
    """None if the code is not understood, or has too many paths."""
    runner = Runner(program, part)
    untried: list[dict[Question, bool]] = [{}]
    pairs: list[_Pair] = []
    tried = 0
    while untried:
        is_fruitless = runner.work > _MAX_FRUITLESS_WORK and not any(p.is_divided for p in pairs)
        if is_fruitless or tried + len(untried) > _MAX_PATHS:
            return None
        try:
            pairs += _first_showings(runner, Path(untried.pop(), untried))
        except (NotUnderstood, TooMuchWork):
            return None
        tried += 1
    return _certain(pairs, part.owner)


def _first_showings(runner: Runner, path: Path) -> list[_Pair]:
    """Each text, at the smallest sample that shows it.

    A loop that runs off the end of its list shows the last suffix again, after one more division.
    """
    found: list[_Pair] = []
    seen: set[Hashable] = set()
    for sample in _SAMPLES:
        path.sample, path.depends_on_sample = sample, False
        new = [pair for text in runner.run(path) for pair in _pairs(text) if pair.place not in seen]
        seen.update(pair.place for pair in new)
        found += new
        if not path.depends_on_sample:
            break
    return found


def _pairs(text: MarkedText) -> Iterator[_Pair]:
    start = 0
    for following in text.string.split(HOLE):
        if start and following.strip():
            before, *marks = text.marks[start - 1 : start + len(following)]
            offsets = tuple(at if isinstance(at, int) else None for at in marks)
            yield _Pair(before if isinstance(before, Scaled) else None, following, offsets)
        start += len(following) + 1


def _certain(pairs: list[_Pair], function: ast.AST) -> list[Shown]:
    # If one path shows a text after an unknown number, the other paths prove nothing about it.
    uncertain = {pair.place for pair in pairs if pair.is_uncertain}
    # A piece that is never divided, like the name in `f"{name} is full"`, is no size.
    sizes = {pair.number.source for pair in pairs if pair.number and pair.is_divided}
    found = [
        Shown(pair.number, pair.text, pair.offsets, function)
        for pair in pairs
        if pair.number and pair.number.source in sizes and pair.place not in uncertain
    ]
    return list(dict.fromkeys(found))
