"""The value of a setting's default: `4 * MB`, `"4096"`, `"5m"` or `timedelta(minutes=5)`."""

import ast
import re
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.definitions import default_in, definitions_in
from kibilint.analysis.dimensions import TIME, Dimension
from kibilint.analysis.imports import home_of
from kibilint.analysis.index import Index
from kibilint.analysis.program import Program
from kibilint.analysis.time_scales import timedelta_seconds
from kibilint.analysis.values import Constant, constant, describe, one_for_each_place
from kibilint.analysis.vocabulary import NAMES
from kibilint.common.errors import FileError
from kibilint.model.quantity import Step
from kibilint.syntax import nodes
from kibilint.units.labels import Label

_IN_STRING = re.compile(r"([0-9]{1,30}(?:\.[0-9]{1,9})?) ?([A-Za-z]*)")
# A constant may stand for another, up to this many times over.
_MAX_NAMES = 4
# These, and any larger number, mean "no limit".
_HUGE = 2**53
_NO_LIMIT = re.compile("9{5,}|2147483647|4294967295")


@dataclass(frozen=True)
class Default:
    program: Program  # the one that has `node`
    node: ast.expr
    value: Constant
    suffix: str  # the unit that is written with the number: the `m` of "5m"
    names: tuple[str, ...]  # of the constants that lead to it
    steps: tuple[Step, ...]

    @property
    def is_marker(self) -> bool:
        """Whether the number stands for "none" or "work it out", as 0 and -1 do."""
        number = self.value.number
        return not 0 < number < _HUGE or _NO_LIMIT.fullmatch(str(number)) is not None

    @property
    def help(self) -> str:
        """What its declaration says of it: the `help` of an option, or a field's `description`."""
        keyword = nodes.parent(self.node)
        call = nodes.parent(keyword) if isinstance(keyword, ast.keyword) else None
        keywords = call.keywords if isinstance(call, ast.Call) else []
        texts = (each.value for each in keywords if each.arg in NAMES["describes"])
        return " ".join(filter(None, map(nodes.literal_text, texts)))

    def unit(self, dimension: Dimension) -> Label | None:
        """The unit that the code itself gives."""
        if self.suffix:
            return dimension.read(self.suffix) or dimension.read(self.suffix.upper())
        return next(filter(None, map(dimension.unit_named, self.names)), None)


def default_named(index: Index, name: str) -> Default | None:
    """A setting's default, if the project has exactly one definition of it outside tests."""
    # A module that is too deeply nested to read may hold a second definition.
    with suppress(FileError, RecursionError):
        programs = index.programs_with(name) or ()
        found = [(program, each) for program in programs for each in definitions_in(program, name)]
        if len(found) == 1:
            program, definition = found[0]
            return default_of(program, definition.default) if definition.default else None
    return None


def default_of(program: Program, node: ast.expr) -> Default | None:
    """None if it is not one constant."""
    trail = _trail(program, default_in(node))
    read = _read(*trail[-1])
    if read is None:
        return None
    value, suffix = read
    note = f"{describe(value)} {suffix}".strip()
    steps = [*value.steps, *(home.step(each, note) for home, each in reversed(trail))]
    # `ONE_DAY_MS` counts milliseconds. `getenv("...")` and `Option(...)` are no constants' names.
    named = (each for _, each in trail if isinstance(each, ast.Name | ast.Attribute))
    names = tuple(map(nodes.name_of, named))
    return Default(*trail[0], value, suffix, names, one_for_each_place(steps))


def _trail(program: Program, node: ast.expr) -> list[tuple[Program, ast.expr]]:
    """An expression, and the value of each constant that it leads to."""
    trail = [(program, node)]
    while len(trail) <= _MAX_NAMES and isinstance(node, ast.Name | ast.Attribute):
        if home := home_of(program, node):
            program, bindings = home
        elif isinstance(node, ast.Name):
            bindings = program.scopes.reaching(node) or []
        else:
            bindings = program.members.bindings(node)
        value = assigned_value(bindings[0]) if len(bindings) == 1 else None
        if value is None:
            break
        node = value
        trail.append((program, node))
    return trail


def _read(program: Program, node: ast.expr) -> tuple[Constant, str] | None:
    """The number, and the unit that is written with it."""
    suffix = ""
    if (text := nodes.literal_text(node)) is not None:
        written = _IN_STRING.fullmatch(text)
        if written is None:
            return None
        value, suffix = constant(Fraction(written[1])), written[2]
    elif seconds := timedelta_seconds(program, node):
        value, suffix = constant(seconds), TIME.plain_label.text
    else:
        evaluated = program.evaluate(node)
        return (evaluated, "") if isinstance(evaluated, Constant) else None
    return (value, suffix) if isinstance(value, Constant) else None
