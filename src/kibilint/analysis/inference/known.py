"""Recognises the calls of the library functions in known.toml."""

import ast
from fractions import Fraction

from kibilint.analysis.bindings import assigned_value, imported_name
from kibilint.analysis.inference.known_table import GIVES, MAKES, TAKES, UNITS_BY_WORD
from kibilint.analysis.program import Program
from kibilint.syntax import nodes

# An object is followed to the call that made it through this many names and calls.
_MAX_STEPS = 6


def unit_given(program: Program, call: ast.Call) -> Fraction | None:
    """The unit of a call's result: 1 for `time.time()`."""
    if nodes.called_name(call) == "total_seconds":
        return Fraction(1)
    return GIVES.get(_function_name(program, call))


def unit_taken(program: Program, argument: ast.AST) -> tuple[Fraction, ast.AST] | None:
    """The unit in which a call takes an argument, and the part of the call that shows it."""
    owner = nodes.parent(argument)
    # requests and httpx also take their timeouts in a tuple.
    if isinstance(owner, ast.Tuple) and isinstance(nodes.parent(owner), ast.keyword):
        return unit_taken(program, owner)
    call = nodes.parent(owner) if isinstance(owner, ast.keyword) else owner
    if not isinstance(call, ast.Call) or argument is call.func:
        return None
    for parameter in TAKES.get(_function_name(program, call), ()):
        if isinstance(owner, ast.keyword):
            if owner.arg == parameter.keyword:
                return parameter.unit, owner
        elif parameter.position is not None and not nodes.has_starred(call.args):
            if call.args[parameter.position : parameter.position + 1] == [argument]:
                return parameter.unit, call.func
    return None


def _function_name(program: Program, call: ast.Call) -> str:
    # No other library has a `timedelta` that counts otherwise, wherever it is imported from.
    if nodes.called_name(call) == "timedelta":
        return "datetime.timedelta"
    if isinstance(call.func, ast.Attribute) and call.func.attr not in UNITS_BY_WORD:
        return ""
    return library_name(program, call.func)


def library_name(program: Program, node: ast.AST, steps: int = _MAX_STEPS) -> str:
    """The imported name of a function, or of the class of an object. Empty if it is not certain.

    After `from time import sleep as nap`, `nap` is `time.sleep`. After `done = threading.Event()`,
    `done.wait` is `threading.Event.wait`.
    """
    bindings: list[ast.AST] = []
    match node:
        case ast.Call() if steps:
            name = library_name(program, node.func, steps - 1)
            return MAKES.get(name, name)
        case ast.Attribute() if steps:
            bindings = program.members.bindings(node)
            if not bindings and (owner := library_name(program, node.value, steps)):
                return f"{owner}.{node.attr}"
        case ast.Name() if steps:
            bindings = program.scopes.reaching(node) or []
            # A star import may bring another `sleep`, but hardly another `time.sleep`.
            if isinstance(nodes.parent(node), ast.Attribute):
                stars = program.scopes.names.star_imports
                bindings = [each for each in bindings if each not in stars]
    given = (each for each in bindings if not nodes.is_none(assigned_value(each)))
    names = {_name_bound(program, each, steps - 1) for each in given}
    return names.pop() if len(names) == 1 else ""


def _name_bound(program: Program, binding: ast.AST, steps: int) -> str:
    match binding, nodes.parent(binding):
        case ast.alias(), _:
            return imported_name(binding)
        case ast.arg(annotation=ast.expr() as annotation), _:
            return library_name(program, _class_in(annotation), steps)
        case _, ast.withitem(context_expr=source):
            return library_name(program, source, steps)
    value = assigned_value(binding)
    return library_name(program, value, steps) if value else ""


def _class_in(annotation: ast.expr) -> ast.expr:
    """Finds the `Queue` of `Queue[str]`, `Queue | None` and `Optional[Queue]`."""
    match annotation:
        case ast.BinOp(op=ast.BitOr()) if nodes.is_none(annotation.right):
            return _class_in(annotation.left)
        case ast.Subscript() if nodes.name_of(annotation.value) == "Optional":
            return _class_in(annotation.slice)
        case ast.Subscript():
            return annotation.value
    return annotation
