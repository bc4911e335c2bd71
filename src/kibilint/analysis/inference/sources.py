"""Which unit a value is in, going by the names and the functions that it comes from."""

import ast
from collections.abc import Iterable
from fractions import Fraction

from kibilint.analysis import calls, naming, usage
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.dimensions import DATA, TIME, Dimension
from kibilint.analysis.inference import known
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.units.catalog import BIT
from kibilint.units.scaling import as_powers, is_prefix_factor

# The units that a value may be in, the likeliest first. It is empty if nothing tells.
Units = tuple[Fraction, ...]

# A variable is followed to its value up to this many times over.
_MAX_NAMES = 4
# `LIMIT_GB = 20000` is more likely in another unit than its name says.
_MAX_NAMED_SIZE = 9999
_DIVISIONS = ast.Div | ast.FloorDiv | ast.RShift


def units_of(
    program: Program, node: ast.AST, dimension: Dimension, names_left: int = _MAX_NAMES
) -> Units:
    """The units of an expression. For `pause_s * 1000`, that is milliseconds.

    `total_s / 1000` has two, since it may be a conversion or the mean of 1,000 runs.
    """

    def of_each(parts: Iterable[ast.expr]) -> list[Units]:
        # A plain number, as in `max(pause_ms, 1)`, takes the unit of the rest.
        named = (part for part in parts if not isinstance(part, ast.Constant))
        return [units_of(program, part, dimension, names_left) for part in named]

    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            # `began` in `time.time() - began` can only be in seconds too.
            return _shared(list(filter(None, of_each([node.left, node.right]))))
        case ast.BinOp():
            is_swapped = isinstance(node.op, ast.Mult) and _factor(program, node.left, dimension)
            operand = node.right if is_swapped else node.left
            before = units_of(program, operand, dimension, names_left)
            return after_product(program, node, operand, before, dimension)
        case ast.Call() if dimension is TIME and (unit := known.unit_given(program, node)):
            return (unit,)
        case _ if parts := usage.passed_through(node):
            return _shared(of_each(parts))
        case ast.Name() | ast.Attribute() | ast.Subscript() | ast.Call() if names_left:
            return program.once(_units_of_name, (node, dimension, names_left - 1))
    return ()


def _shared(choices: list[Units]) -> Units:
    first = choices[0] if choices else ()
    return tuple(unit for unit in first if all(unit in each for each in choices))


def after_product(
    program: Program, product: ast.BinOp, operand: ast.AST, units: Units, dimension: Dimension
) -> Units:
    """The units of a product or a quotient, given those of one of its operands."""
    is_division = isinstance(product.op, _DIVISIONS)
    is_scaled = operand is product.left and (is_division or isinstance(product.op, ast.LShift))
    if not units or not (is_scaled or isinstance(product.op, ast.Mult)):
        return ()
    other = product.right if operand is product.left else product.left
    number = _factor(program, other, dimension)
    if number is None:
        return ()
    if isinstance(product.op, ast.LShift | ast.RShift):
        number = Fraction(2) ** min(int(number), 100)
    factor = 1 / number if is_division else number
    converted = tuple(filter(None, (dimension.after_factor(unit, factor) for unit in units)))
    if converted and is_division and _may_count_runs(number, other):
        return tuple(dict.fromkeys(converted + units))
    return converted


def _may_count_runs(divisor: Fraction, written: ast.expr) -> bool:
    """Nobody takes the mean of a literal 60 or 3600 runs, or of a power of 1024."""
    powers = as_powers(divisor)
    is_literal = not any(isinstance(each, ast.Name | ast.Attribute) for each in nodes.walk(written))
    is_binary = powers is not None and powers.binary > 0
    return not (is_binary or (is_literal and divisor in (60, 3600)))


def _factor(program: Program, node: ast.expr, dimension: Dimension) -> Fraction | None:
    """A constant that may convert, as `1000` and `KILO` do, and `HOLD_MS` and `WORKERS` do not."""
    if dimension is TIME and _is_backoff(program, node):
        return Fraction(1)
    name = nodes.name_of(node)
    if (name and dimension.named_size(name)) or not is_made_of_literals(program, node):
        return None
    value = program.evaluate(node)
    if not isinstance(value, Constant) or value.is_count or value.has_count or value.number <= 0:
        return None
    return value.number


def _is_backoff(program: Program, node: ast.expr) -> bool:
    """`2**attempt` makes a time longer, and leads to no other unit of time."""
    match node:
        case ast.BinOp(left=ast.Constant(value=2), op=ast.Pow()):
            return program.constant(node) is None
    return False


def _units_of_name(program: Program, key: tuple[ast.expr, Dimension, int]) -> Units:
    """For a variable, an attribute, an item or a call. A unit in its name goes first."""
    node, dimension, names_left = key
    name = nodes.name_of(node)
    named = dimension.named_size(name)
    if named and holds_no_amount(program, node):
        return ()
    if named:
        return (named,) if _name_holds(program, node, named, dimension, names_left) else ()
    # `price_gb` and `bytes_per_sec` have a unit in their names, but are not in it.
    if naming.origin_of(name) and dimension is DATA:
        return ()
    values = _values_of(program, node)
    units = _shared([units_of(program, each, dimension, names_left) for each in values])
    if not units and dimension is DATA and (computed := _computed_size(program, node)):
        return (computed,)
    return units


def _values_of(program: Program, node: ast.expr) -> list[ast.expr]:
    """What a local variable was given, or what a helper returns. Empty if any of it is unknown."""
    if isinstance(node, ast.Call):
        helper = program.helper_of(node)
        results = calls.results_of(helper) if helper and not calls.is_generator(helper) else []
        return calls.results_as_used(results, node)
    if not isinstance(node, ast.Name) or (
        nodes.function_of(node) and not program.scopes.is_local(node)
    ):
        return []
    values = [assigned_value(binding) for binding in program.scopes.reaching(node) or ()]
    return list(filter(None, values)) if all(values) else []


def _name_holds(
    program: Program, node: ast.expr, named: Fraction, dimension: Dimension, names_left: int
) -> bool:
    """Whether a value is still in the unit of its name. After `pause_ms /= 1000`, it is not."""
    name = nodes.name_of(node)
    if isinstance(node, ast.Call) and nodes.called_name(node) == name:
        # `to_ms(pause)` is named after its result, but `from_ms(n)` and `sleep_ms(n)` are not.
        if node.args and not naming.has_word(name, "names_result"):
            return False
    elif isinstance(node, ast.Name):
        bindings = program.scopes.reaching(node)
        if bindings is None or any(map(rescales, bindings)):
            return False
        values = filter(None, map(assigned_value, bindings))
        given = (units_of(program, value, dimension, names_left) for value in values)
        if any(units and named not in units for units in given):
            return False
    elif any(map(rescales, program.members.stores(name))):
        return False
    return dimension is not DATA or _fits_arithmetic(program, node, named)


def rescales(binding: ast.AST) -> bool:
    """Whether a binding multiplies or divides its own name, as `pause /= 1000` does."""
    owner, name = nodes.parent(binding), _written_name(binding)
    if isinstance(owner, ast.AugAssign):
        return not isinstance(owner.op, ast.Add | ast.Sub)
    value = assigned_value(binding) or nodes.rows_of(owner).get(name)
    products = (each for each in nodes.walk(value) if _is_product(each)) if value else ()
    return any(name in map(_written_name, nodes.walk(each)) for each in products)


def _written_name(node: ast.AST) -> str:
    """The name of a variable or an attribute, or the text of a key."""
    return nodes.literal_text(node) or nodes.name_of(node)


def _is_product(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and not isinstance(node.op, ast.Add | ast.Sub)


def _fits_arithmetic(program: Program, node: ast.expr, named: Fraction) -> bool:
    """`LIMIT_GB = 4 * 1024**3` is in bytes, whatever it is called."""
    value = program.evaluate(node)
    if isinstance(value, Constant):
        return not any(map(is_prefix_factor, value.factors)) and value.number <= _MAX_NAMED_SIZE
    computed = _computed_size(program, node)
    return isinstance(value, Scaled) and (computed == named if computed else value.scale <= 1)


def _computed_size(program: Program, node: ast.expr) -> Fraction | None:
    """The evaluator knows what counts bytes, such as `st_size`, and how it has been divided."""
    value = program.evaluate(node)
    if not isinstance(value, Scaled) or value.origin is None or value.origin.unit is BIT:
        return None
    steps = as_powers(value.scale)
    if value.is_mixed or value.factors != value.conversions or steps is None or steps.eights:
        return None
    return Fraction(1024) ** (value.origin.power - steps.prefixes)


def holds_no_amount(program: Program, node: ast.AST, names_left: int = _MAX_NAMES) -> bool:
    """True of a flag such as `show_ms`, and of a `timedelta`, which carries its own unit."""
    if not NAMES["starts_flag"].isdisjoint(naming.words(nodes.name_of(node))[:1]):
        return True
    bindings: list[ast.AST] = [node]
    if isinstance(node, ast.Name) and nodes.is_read(node):
        bindings = program.scopes.variable(node.id, node).all_bindings
    elif isinstance(node, ast.Attribute):
        declared = program.tree.names.possible_attribute_assignments(node.attr)
        bindings = [each for each in declared if nodes.name_of(each) == node.attr]
    return any(_declares_no_amount(program, each, names_left) for each in bindings)


def _declares_no_amount(program: Program, binding: ast.AST, names_left: int) -> bool:
    holder = binding if isinstance(binding, ast.arg) else nodes.parent(binding)
    annotation = getattr(holder, "annotation", None)
    if annotation and not NAMES["no_amount_types"].isdisjoint(
        naming.words(nodes.source(annotation))
    ):
        return True
    value = nodes.default_of(binding) if isinstance(binding, ast.arg) else assigned_value(binding)
    return value is not None and _is_no_amount(program, value, names_left)


def _is_no_amount(program: Program, value: ast.expr, names_left: int) -> bool:
    """`3 * timedelta(days=7)` is a `timedelta` too, but `age / timedelta(days=1)` is a number."""
    match value:
        case ast.Constant(value=bool()) | ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
        case ast.Call() if nodes.called_name(value) in NAMES["no_amount_types"]:
            return True
        case ast.BinOp():
            left = _is_no_amount(program, value.left, names_left)
            right = _is_no_amount(program, value.right, names_left)
            return left and not right if isinstance(value.op, _DIVISIONS) else left or right
        case ast.Name() | ast.Attribute() if names_left:
            return program.once(_names_no_amount, (value, names_left - 1))
        case ast.IfExp() | ast.BoolOp():
            parts = usage.passed_through(value)
            return any(_is_no_amount(program, part, names_left) for part in parts)
    return False


def _names_no_amount(program: Program, key: tuple[ast.expr, int]) -> bool:
    return holds_no_amount(program, *key)
