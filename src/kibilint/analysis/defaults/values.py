"""The number that a definition gives: `4 * MB`, `"4096"`, `"5m"` or `timedelta(minutes=5)`."""

import ast
import re
from dataclasses import dataclass, replace
from fractions import Fraction

from kibilint.analysis.arithmetic import operate
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.defaults.definitions import Definition
from kibilint.analysis.defaults.libraries import setting_call
from kibilint.analysis.dimensions import TIME, Dimension
from kibilint.analysis.imports import home_of
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, constant, describe, one_for_each_place
from kibilint.analysis.vocabulary import NAMES
from kibilint.model.quantity import Step
from kibilint.syntax import nodes
from kibilint.units import durations
from kibilint.units.labels import Label

_IN_STRING = re.compile(r"([0-9]{1,30}(?:\.[0-9]{1,9})?) ?([A-Za-z]*)")
# A value is followed through this many names, calls and operators.
_MAX_DEPTH = 10
# These, and any larger number, mean "no limit".
_HUGE = 2**53
_NO_LIMIT = re.compile("9{5,}|2147483647|4294967295")


@dataclass(frozen=True)
class Default:
    value: Constant
    suffix: str = ""  # the unit that is written with the number: the `m` of "5m"
    names: tuple[str, ...] = ()  # of the constants that lead to it
    steps: tuple[Step, ...] = ()

    @property
    def is_marker(self) -> bool:
        """Whether the number stands for "none" or "work it out", as 0 and -1 do."""
        number = self.value.number
        return not 0 < number < _HUGE or _NO_LIMIT.fullmatch(str(number)) is not None

    def unit(self, dimension: Dimension) -> Label | None:
        """The unit that the value itself gives, as `"5m"` and `ONE_DAY_MS` do."""
        if self.suffix:
            return dimension.read(self.suffix) or dimension.read(self.suffix.upper())
        return next(filter(None, map(dimension.unit_named, self.names)), None)


def default_of(definition: Definition) -> Default | None:
    """None if it is not one constant."""
    found = definition.value and read(definition.program, definition.value)
    return replace(found, steps=one_for_each_place(found.steps)) if found else None


def read(program: Program, node: ast.expr, depth: int = _MAX_DEPTH) -> Default | None:
    """The value of an expression when nothing is configured: 300 for `getenv("X", 5) * 60`."""
    if not depth:
        return None
    if inner := _unconfigured(program, node):
        found = read(program, inner, depth - 1)
        # Only a unit in the string shows what an unknown converter makes of it.
        is_converted = isinstance(node, ast.Call) and not _keeps_value(program, node)
        return None if found and is_converted and not found.suffix else found
    found = _literal(program, node, depth - 1) or _constant(program, node, depth - 1)
    if found is None:
        return None
    note = f"{describe(found.value)} {found.suffix}".strip()
    return replace(found, steps=(*found.steps, program.step(node, note)))


def _unconfigured(program: Program, node: ast.expr) -> ast.expr | None:
    """The part that gives an expression its value: the 4096 of `int(getenv("LIMIT", 4096))`."""
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.Or):
        for value in node.values[:-1]:
            calls = filter(None, (setting_call(program, each) for each in nodes.walk(value)))
            if any(call.default and not nodes.is_none(call.default) for call in calls):
                return value
        return node.values[-1]
    if call := setting_call(program, node):
        return None if call.is_unclear else call.default
    is_wrapper = isinstance(node, ast.Call) and len(node.args) == 1 and not node.keywords
    return node.args[0] if isinstance(node, ast.Call) and is_wrapper else None


def _keeps_value(program: Program, call: ast.Call) -> bool:
    return nodes.called_name(call) in NAMES["keeps_default"] or bool(setting_call(program, call))


def _literal(program: Program, node: ast.expr, depth: int) -> Default | None:
    """For a string, a `timedelta`, and arithmetic on a look-up."""
    if written := _IN_STRING.fullmatch(nodes.literal_text(node) or ""):
        value = constant(Fraction(written[1]))
        return Default(value, written[2]) if isinstance(value, Constant) else None
    if isinstance(node, ast.Call) and nodes.called_name(node) == "timedelta" and not node.args:
        return _timedelta(program, node, depth)
    if isinstance(node, ast.BinOp) and program.constant(node) is None:
        left, right = read(program, node.left, depth), read(program, node.right, depth)
        if left and right and not (left.suffix or right.suffix):
            result = operate(node.op, left.value, right.value)
            return Default(result) if isinstance(result, Constant) else None
    return None


def _timedelta(program: Program, call: ast.Call, depth: int) -> Default | None:
    seconds = Fraction(0)
    for keyword in call.keywords:
        label = durations.IN_NAMES.get(keyword.arg or "")
        count = read(program, keyword.value, depth)
        if label is None or count is None:
            return None
        seconds += count.value.number * label.size
    value = constant(seconds)
    return Default(value, TIME.plain_label.text) if isinstance(value, Constant) else None


def _constant(program: Program, node: ast.expr, depth: int) -> Default | None:
    """For arithmetic on literals, and for a name, which is followed to its one value."""
    if not isinstance(node, ast.Name | ast.Attribute):
        value = program.evaluate(node)
        # `0o600` is documented as 600, and not as 384.
        is_octal = isinstance(node, ast.Constant) and nodes.source(node).startswith(("0o", "0O"))
        if is_octal or not isinstance(value, Constant):
            return None
        return Default(value, steps=value.steps)
    owner, bindings = home_of(program, node) or (program, _bindings(program, node))
    assigned = assigned_value(bindings[0]) if len(bindings) == 1 else None
    found = read(owner, assigned, depth) if assigned else None
    is_open = not isinstance(assigned, ast.Constant) and found is None
    if is_open and not any(isinstance(each, ast.arg) for each in bindings):
        value = program.evaluate(node)
        found = Default(value, steps=value.steps) if isinstance(value, Constant) else None
    return replace(found, names=(nodes.name_of(node), *found.names)) if found else None


def _bindings(program: Program, node: ast.Name | ast.Attribute) -> list[ast.AST]:
    if isinstance(node, ast.Name):
        return program.scopes.reaching(node) or []
    return program.members.bindings(node)
