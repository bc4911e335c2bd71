"""Where the values come from that a function does not compute: defaults and constants."""

import ast

from kibilint.analysis import calls, naming, values
from kibilint.analysis.bindings import assigned_value, scope_of
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes
from kibilint.units.scaling import is_prefix_factor

_MAX_ALIASES = 3
_DISPLAYS = ast.List | ast.Tuple | ast.Dict | ast.IfExp | ast.ListComp | ast.DictComp


def all_reads_of(program: Program, binding: ast.AST) -> list[ast.expr]:
    """Every read of a name, a parameter or an attribute, whether or not this binding reaches it."""
    name = nodes.name_of(binding)
    found: list[ast.expr] = []
    if isinstance(binding, ast.Name | ast.arg):
        found += program.scopes.reads(program.scopes.variable(name, binding))
    if isinstance(binding, ast.Attribute) or isinstance(scope_of(binding), ast.ClassDef):
        found += program.attributes(name)
    return found


def value_on_entry(program: Program, key: tuple[ast.expr, ast.stmt | None]) -> values.Value:
    """What the evaluator knows of a variable that the run has not yet given a value.

    The `n /= 1024` of a loop around the use has not happened then, unless that loop was under way
    at the `skipped` statement, which made the variable unknown.
    """
    use, skipped = key
    if skipped and not isinstance(use, ast.Name):
        return values.UNKNOWN
    bindings = _bindings_of(program, use)
    if bindings is None:
        return values.UNKNOWN
    earlier = [each for each in bindings if not _is_yet_to_run(program, each, use, skipped)]
    # For the `n` of `n /= 1024`, the evaluator would give the value after the division.
    is_updated = isinstance(getattr(use, "ctx", None), ast.Store)
    if len(earlier) == len(bindings) and not is_updated:
        return program.evaluate(use)
    found = values.join([program.evaluate(each) for each in earlier]) if earlier else values.INPUT
    return naming.apply(nodes.name_of(use), found)


def _is_yet_to_run(
    program: Program, binding: ast.AST, use: ast.expr, skipped: ast.stmt | None
) -> bool:
    # Every store reaches an attribute or a global, in whatever order they are written.
    if (
        not isinstance(use, ast.Name)
        or binding in program.scopes.variable(use.id, use).remote_bindings
    ):
        return skipped is None and scope_of(binding) is scope_of(use)
    under_way = [skipped, *nodes.ancestors(skipped)] if skipped else []
    loops = (outer for outer in nodes.ancestors(use) if isinstance(outer, ast.For | ast.While))
    entered = {loop for loop in loops if loop not in under_way}
    return not entered.isdisjoint(nodes.ancestors(binding))


def _bindings_of(program: Program, use: ast.expr) -> list[ast.AST] | None:
    if isinstance(use, ast.Name):
        return program.scopes.reaching(use)
    return program.members.bindings(use) if isinstance(use, ast.Attribute) else []


def definition_of(program: Program, use: ast.expr) -> ast.expr | None:
    """The table or text that a name holds, if it has one binding and never changes."""
    bindings = _bindings_of(program, use) or []
    value = assigned_value(bindings[0]) if len(bindings) == 1 else None
    if value is None:
        return None
    is_table = any(
        isinstance(node, _DISPLAYS) or nodes.is_string(node) for node in nodes.walk(value)
    )
    if not (is_table or isinstance(value, ast.Name | ast.Attribute)):
        return None
    return None if program.once(_may_change, bindings[0]) else value


def _may_change(program: Program, binding: ast.AST, depth: int = 0) -> bool:
    if depth > _MAX_ALIASES or len(nodes.targets_of(nodes.parent(binding))) > 1:
        return True
    return any(_changes(program, use, depth) for use in all_reads_of(program, binding))


def _changes(program: Program, use: ast.AST, depth: int) -> bool:
    owner = nodes.parent(use)
    match owner:
        case ast.Subscript() if use is owner.value:
            return not isinstance(owner.ctx, ast.Load) or _is_changed_by_method(owner)
        case ast.AugAssign():
            return use is owner.target
        case ast.Assign(targets=[ast.Name() | ast.Attribute() as alias]):
            return _may_change(program, alias, depth + 1)
        case ast.Call() if use is not owner.func:
            if helper := program.helper_of(owner):
                passed = calls.arguments_of(owner, helper) or {}
                aliases = [parameter for parameter in passed if passed[parameter] is use]
                return any(_may_change(program, alias, depth + 1) for alias in aliases)
            # `extend_units(UNITS)` has no result, so it is called for what it changes.
            is_statement = isinstance(nodes.parent(owner), ast.Expr)
            return is_statement and nodes.called_name(owner) not in NAMES["shows"]
    return _is_changed_by_method(use)


def _is_changed_by_method(use: ast.AST) -> bool:
    owner = nodes.parent(use)
    return isinstance(owner, ast.Attribute) and owner.attr in NAMES["changes_container"]


def is_library_call(program: Program, call: ast.Call) -> bool:
    """True for `round` and `math.log`, and false for `self.log` and `logging.log`."""
    callee = call.func
    if nodes.called_name(call) == "next":
        # Only of a generator that is written in the call is the next item surely the first.
        return bool(call.args) and isinstance(call.args[0], ast.GeneratorExp)
    if isinstance(callee, ast.Attribute):
        return nodes.name_of(callee.value) in NAMES["libraries"]
    return program.scopes.is_imported_or_built_in(callee)


def usable_defaults(program: Program, function: calls.Helper) -> dict[ast.arg, ast.expr]:
    """The defaults that a function is written for. Its other parameters are unknown."""
    parameters = nodes.parameters_of(function)
    inputs = [each for each in parameters if each.arg not in ("self", "cls")]
    return {
        parameter: default
        for parameter, default in parameters.items()
        # The 0 of `def pretty(size=0)` is just one size.
        if default and parameter not in inputs[:1]
        if _is_usable(program, function, parameter, default)
    }


def _is_usable(
    program: Program, function: calls.Helper, parameter: ast.arg, default: ast.expr
) -> bool:
    if isinstance(default, ast.Constant) and isinstance(default.value, bool | None):
        return False
    number = program.constant(default)
    if number and is_prefix_factor(number):
        return not _is_overridden(program, function, parameter, number)
    uses = all_reads_of(program, parameter)
    if number is not None and any(map(_counts_up, uses)):
        return True
    is_scalar = number is not None or nodes.is_string(default)
    return not (is_scalar and any(map(_selects, uses)))


def _is_overridden(
    program: Program, function: calls.Helper, parameter: ast.arg, number: object
) -> bool:
    """Whether the file calls `def pretty(n, base=1000)` with another base."""
    if isinstance(function, ast.Lambda):
        return False
    for node in program.tree.names.mentions(function.name):
        call = nodes.parent(node)
        if isinstance(call, ast.Call) and call.func is node:
            given = (calls.arguments_of(call, function) or {}).get(parameter)
            if given is None or program.constant(given) != number:
                return True
    return False


def _counts_up(use: ast.expr) -> bool:
    """True for `power` in `pretty(n / 1024, power + 1)`."""
    owner = nodes.parent(use)
    return isinstance(owner, ast.BinOp | ast.AugAssign) and isinstance(owner.op, ast.Add)


def _selects(use: ast.expr) -> bool:
    """True for `system` in `if system == "si"` and in `SYSTEMS[system]`."""
    owner = nodes.parent(use)
    match owner:
        case ast.Compare():
            return not isinstance(owner.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE)
        case ast.If(test=part) | ast.IfExp(test=part) | ast.Subscript(slice=part):
            return use is part
        case ast.Attribute(attr="lower" | "upper"):
            return True
    return isinstance(owner, ast.BoolOp | ast.UnaryOp) or nodes.called_name(owner) == "get"
