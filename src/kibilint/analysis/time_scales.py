"""Which unit of time a number is in, going by its names and the clocks that it reads.

A scale is the unit's length in seconds: 1/1000 for `pause_ms`, and for `time.time() * 1000`.
"""

import ast
from collections.abc import Iterable
from fractions import Fraction

from kibilint.analysis import naming
from kibilint.analysis.bindings import assigned_value, imported_name
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.units import durations
from kibilint.units.scaling import is_prefix_factor

# A variable is followed to its value up to this many times over.
_MAX_NAMES = 4


def scale_of(program: Program, node: ast.AST, names_left: int = _MAX_NAMES) -> Fraction | None:
    """None if nothing tells, or if the parts disagree."""
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            sides = {scale_of(program, side, names_left) for side in (node.left, node.right)}
            # `began` in `time.time() - began` can only be in seconds too.
            return _only(sides - {None})
        case ast.BinOp():
            return _scale_of_product(program, node, names_left)
        case ast.IfExp():
            return _shared_scale(program, [node.body, node.orelse], names_left)
        case ast.BoolOp(op=ast.Or()):
            return _shared_scale(program, node.values, names_left)
        case ast.Call() if nodes.called_name(node) in ("min", "max"):
            return _shared_scale(program, node.args, names_left)
        case ast.Call(args=[first, *_]) if nodes.called_name(node) in NAMES["keeps_size"]:
            return scale_of(program, first, names_left)
        case ast.Call(func=ast.Attribute(attr="total_seconds")):
            return Fraction(1)
        case ast.Call(args=[]) if clock := durations.CLOCKS.get(library_name(program, node.func)):
            return clock
        case ast.Name():
            return program.once(_scale_of_variable, (node, names_left))
        case ast.Attribute() | ast.Subscript() | ast.Call():
            return _scale_of_member(program, node)
    return None


def named_scale(name: str) -> Fraction | None:
    label = naming.time_unit_in(name)
    return label.size if label else None


def library_name(program: Program, node: ast.expr) -> str:
    """`time.sleep` for that function, however it was imported."""
    if isinstance(node, ast.Attribute):
        return f"{library_name(program, node.value)}.{node.attr}"
    if not (isinstance(node, ast.Name) and program.tree.names.may_be_imported(node.id)):
        return ""
    binding = program.scopes.only_binding(node)
    return imported_name(binding) if binding else ""


def timedelta_seconds(program: Program, node: ast.AST) -> Fraction | None:
    """300 for `timedelta(minutes=5)`."""
    if not isinstance(node, ast.Call) or nodes.called_name(node) != "timedelta" or node.args:
        return None
    seconds = Fraction(0)
    for keyword in node.keywords:
        label, count = durations.IN_NAMES.get(keyword.arg or ""), program.constant(keyword.value)
        if label is None or count is None:
            return None
        seconds += count * label.size
    return seconds


def _only(scales: set[Fraction | None]) -> Fraction | None:
    return scales.pop() if len(scales) == 1 else None


def _shared_scale(program: Program, parts: Iterable[ast.expr], names_left: int) -> Fraction | None:
    """A plain number, as in `max(pause_ms, 1)`, takes the unit of the rest."""
    named = (part for part in parts if not isinstance(part, ast.Constant))
    return _only({scale_of(program, part, names_left) for part in named})


def _scale_of_product(program: Program, product: ast.BinOp, names_left: int) -> Fraction | None:
    operand, other = product.left, product.right
    is_product = isinstance(product.op, ast.Mult)
    if is_product and _factor(program, operand):
        operand, other = other, operand
    if not (is_product or isinstance(product.op, ast.Div | ast.FloorDiv)):
        return None
    factor = _factor(program, other)
    scale = scale_of(program, operand, names_left) if factor else None
    if factor is None or scale is None:
        return None
    scale = scale / factor if is_product else scale * factor
    # `pause_s / 1000` is converted in the wrong direction. `pause_s * 60` may count frames.
    is_in_thousands = is_prefix_factor(factor) and scale == 1000
    return scale if scale in durations.SCALES or is_in_thousands else None


def _factor(program: Program, node: ast.expr) -> Fraction | None:
    """A constant that converts, as `1000` and `MS_PER_SECOND` do, and `HOLD_MS = 1000` does not."""
    name = nodes.name_of(node)
    # The prefilter counts on this: `workers = 60` is no factor.
    is_named_so = not name or name.isupper() or "_per_" in name
    if not is_named_so or named_scale(name) or not is_made_of_literals(program, node):
        return None
    number = program.constant(node)
    return number if number and durations.is_time_factor(number) else None


def _scale_of_variable(program: Program, key: tuple[ast.Name, int]) -> Fraction | None:
    node, names_left = key
    named = named_scale(node.id)
    bindings = program.scopes.reaching(node)
    if bindings is None or not names_left:
        return None
    if named:
        is_stale = (_outdates_name(program, each, named, names_left - 1) for each in bindings)
        return None if any(is_stale) else named
    # The prefilter counts on this: it looks no further than a function for another unit.
    if not program.scopes.is_local(node) and nodes.function_of(node):
        return None
    values = [assigned_value(binding) for binding in bindings]
    if not all(values):
        return None
    return _only({scale_of(program, value, names_left - 1) for value in filter(None, values)})


def _outdates_name(program: Program, binding: ast.AST, named: Fraction, names_left: int) -> bool:
    """As `pause_ms /= 1000` and `pause_ms = pause_ms / 1000` do."""
    owner = nodes.parent(binding)
    if isinstance(owner, ast.AugAssign):
        return not isinstance(owner.op, ast.Add | ast.Sub)
    value = assigned_value(binding)
    if value is None:
        return False
    computed = scale_of(program, value, names_left)
    if computed is None:
        return is_rescaled(value, nodes.name_of(binding))
    return computed != named


def is_rescaled(value: ast.expr, name: str) -> bool:
    """Whether a value multiplies or divides the name that it is assigned to."""
    for node in nodes.walk(value):
        if isinstance(node, ast.BinOp) and not isinstance(node.op, ast.Add | ast.Sub):
            if name in map(nodes.name_of, nodes.walk(node)):
                return True
    return False


def _scale_of_member(program: Program, node: ast.expr) -> Fraction | None:
    name = nodes.name_of(node)
    named = named_scale(name)
    if named is None:
        return None
    if isinstance(node, ast.Call) and nodes.called_name(node) == name:
        # `to_ms(pause)` is named after its result, but `from_ms(n)` and `sleep_ms(n)` are not.
        return named if not node.args or naming.has_word(name, "names_result") else None
    for store in program.members.stores(name):
        owner = nodes.parent(store)
        if isinstance(owner, ast.AugAssign) and not isinstance(owner.op, ast.Add | ast.Sub):
            return None
        if (value := assigned_value(store)) and is_rescaled(value, name):
            return None
    return named
