"""Every way in which Python binds a name. A binding is the node that does it."""

import ast
from collections.abc import Collection, Iterable

from kibilint.syntax import nodes

Scope = ast.Module | nodes.Definition | ast.Lambda | nodes.Comprehension
_HAS_BODY = ast.Lambda | nodes.Definition


def binds(node: ast.AST, name: str) -> bool:
    """Whether `node` gives `name` a value, or takes its value away."""
    # A statement that does not parse may bind any name that it mentions.
    if isinstance(node, nodes.Unparsed):
        return True
    return nodes.bound_name(node) == name and not declares(node, name)


def declares(node: ast.AST, name: str) -> bool:
    """`size: int` alone makes the name local, and leaves its value."""
    owner = nodes.parent(node)
    is_bare = isinstance(owner, ast.AnnAssign) and owner.value is None and owner.target is node
    return is_bare and isinstance(node, ast.Name) and node.id == name


def scope_of(node: ast.AST) -> Scope:
    """The scope in which a name is looked up or bound."""
    notes = nodes.notes(node)
    if "scope" not in notes:
        notes["scope"] = _find_scope(node)
    scope: Scope = notes["scope"]
    return scope


def _find_scope(node: ast.AST) -> Scope:
    # `:=` in a comprehension binds in the function around it.
    skips_comprehensions = is_walrus_target(node)
    path = [node]
    for outer in nodes.ancestors(node):
        if isinstance(outer, nodes.Comprehension):
            # The first iterable is evaluated before the comprehension starts.
            if not skips_comprehensions and outer.generators[0].iter not in path:
                return outer
        elif isinstance(outer, _HAS_BODY):
            if _is_in_body(outer, path[-1]) or _is_parameter(node, outer):
                return outer
        elif isinstance(outer, ast.stmt):
            return scope_of(outer)
        path.append(outer)
    assert isinstance(path[-1], ast.Module)
    return path[-1]


def _is_in_body(definition: ast.Lambda | nodes.Definition, child: ast.AST) -> bool:
    """Decorators, defaults, annotations and base classes belong to the scope outside."""
    if isinstance(definition, ast.Lambda):
        return child is definition.body
    return isinstance(child, ast.stmt)


def _is_parameter(node: ast.AST, definition: ast.AST) -> bool:
    return isinstance(node, ast.arg) and nodes.parent(nodes.parent(node)) is definition


def is_walrus_target(node: ast.AST) -> bool:
    owner = nodes.parent(node)
    return isinstance(owner, ast.NamedExpr) and owner.target is node


def assigned_value(binding: ast.AST) -> ast.expr | None:
    """The expression in `binding = expression`; None for any other kind of binding."""
    owner = nodes.parent(binding)
    if isinstance(owner, ast.Assign | ast.AnnAssign | ast.NamedExpr) and binding is not owner.value:
        return owner.value
    return None


def always_binds(bindings: Collection[ast.AST]) -> bool:
    """Whether one of a module's bindings runs on every path, as in both branches of an `if`."""
    statements = {nodes.statement_of(each) for each in bindings}
    outermost = ([each, *nodes.ancestors(each)][-2] for each in statements)
    return _runs_one_of(statements, outermost)


def _runs_one_of(statements: Collection[ast.AST], block: Iterable[ast.AST]) -> bool:
    for each in block:
        match each:
            case ast.If():
                branches = [each.body, each.orelse]
            case ast.Try():
                branches = [each.body + each.orelse, *(handler.body for handler in each.handlers)]
            case _:
                branches = []
        if branches and all(_runs_one_of(statements, branch) for branch in branches):
            return True
        if each in statements and not branches:
            return True
    return False


def imported_name(binding: ast.AST) -> str:
    """`oslo_utils.units` for `from oslo_utils import units`; nothing for what is no import."""
    if not isinstance(binding, ast.alias):
        return ""
    statement = nodes.parent(binding)
    if isinstance(statement, ast.ImportFrom):
        return f"{'.' * statement.level}{statement.module or ''}.{binding.name}"
    return binding.name if binding.asname else binding.name.partition(".")[0]
