"""Follows an imported name to the project's module that gives it a value. Nothing is run.

from app.sizes import MB        from . import sizes; sizes.MB
from app.sizes import *         from app.limits import Limits; Limits.MAX_BODY
"""

import ast
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.values import Constant, describe, join
from kibilint.common.errors import FileError
from kibilint.syntax import nodes

if TYPE_CHECKING:
    from kibilint.analysis.program import Program

# How often a name may be imported again on its way. This also ends a circle of imports.
_MAX_HOPS = 8


class Home(NamedTuple):
    """The nodes that give a name its value, in the module that has them."""

    program: "Program"
    bindings: list[ast.AST]


def imported_constant(program: "Program", node: ast.AST) -> Constant | None:
    """The value of an import's `alias`, or of a name or attribute that leads to another module."""
    # A module that is too deeply nested to read proves nothing.
    with suppress(FileError, RecursionError):
        if home := home_of(program, node):
            return home.program.once(_constant_of, tuple(home.bindings))
    return None


def _constant_of(program: "Program", bindings: tuple[ast.AST, ...]) -> Constant | None:
    # In a circle, as in `A = b.B + 1` and `B = a.A + 1`, the first answer is "unknown".
    under_way = program.index.under_way
    if bindings in under_way or len(under_way) >= _MAX_HOPS:
        return None
    under_way.append(bindings)
    try:
        # The program's own evaluator may be in the middle of the expression that led here.
        value = join(map(program.new_evaluator().evaluate, bindings))
    finally:
        under_way.pop()
    if not isinstance(value, Constant):
        return None
    own = program.step(assigned_value(bindings[0]) or bindings[0], describe(value))
    return value if own in value.steps else replace(value, steps=(*value.steps, own))


def home_of(program: "Program", node: ast.AST) -> Home | None:
    """Where an imported name is defined. None if that is outside the project, or not certain."""
    if not program.index.has_project:
        return None
    attributes: list[str] = []
    while isinstance(node, ast.Attribute):
        attributes.insert(0, node.attr)
        node = node.value
    if isinstance(node, ast.alias):
        return _through(program, node, attributes, _MAX_HOPS)
    if not isinstance(node, ast.Name) or not program.tree.names.may_be_imported(node.id):
        return None
    bindings = program.scopes.reaching(node)
    if bindings == []:
        return _through_stars(program, [node.id, *attributes], _MAX_HOPS)
    match bindings:
        case [ast.alias() as alias] if alias.name != "*":
            return _through(program, alias, attributes, _MAX_HOPS)
    return None


def _through(program: "Program", alias: ast.alias, names: list[str], hops: int) -> Home | None:
    """Follow an import, and then the attributes that are taken of what it gives."""
    statement = nodes.parent(alias)
    if isinstance(statement, ast.ImportFrom):
        path, level = (statement.module or "").split("."), statement.level
        names = names if alias.name == "*" else [alias.name, *names]
    else:
        path, level = alias.name.split("."), 0
        # `import app.sizes` binds `app`.
        path = path if alias.asname else path[:1]
    path = list(filter(None, path))
    # In `app.sizes.MB`, each name is first looked for in the package, and then taken as a module.
    while names and hops:
        module = program.index.module(program, ".".join(path), level)
        found = _defined_in(module, names, hops - 1) if module else None
        if found or len(names) == 1:
            return found
        path, names = [*path, names[0]], names[1:]
    return None


def _defined_in(module: "Program", names: list[str], hops: int) -> Home | None:
    name, *attributes = names
    variable = module.scopes.owned(module.tree.module, name)
    bindings = variable.all_bindings if variable else []
    bindings = [each for each in bindings if not _is_star_without(module, each, name)]
    match bindings, attributes:
        case [], _:
            return _through_stars(module, names, hops)
        case [ast.alias() as alias], _:
            return _through(module, alias, attributes, hops)
        case _, []:
            return Home(module, bindings)
        case [ast.ClassDef() as owner], [attribute]:
            field = module.scopes.owned(owner, attribute)
            return Home(module, field.all_bindings) if field and field.all_bindings else None
    return None


def _through_stars(program: "Program", names: list[str], hops: int) -> Home | None:
    """The last `import *` that has the name counts. A module out of reach may have any name."""
    for star in reversed(program.tree.names.star_imports if hops else []):
        statement = nodes.parent(star)
        assert isinstance(statement, ast.ImportFrom)
        module = program.index.module(program, statement.module or "", statement.level)
        if module is None:
            return None
        if _exports(module, names[0]):
            if found := module.once(_defined_once, (tuple(names), hops - 1)):
                return found
    return None


def _is_star_without(program: "Program", binding: ast.AST, name: str) -> bool:
    """Whether a binding is an `import *` from a module that surely has no such name."""
    statement = nodes.parent(binding)
    if not isinstance(statement, ast.ImportFrom) or nodes.bound_name(binding) != "*":
        return False
    module = program.index.module(program, statement.module or "", statement.level)
    if module is None or module.tree.names.star_imports:
        return False
    return not (_exports(module, name) and module.tree.names.mentions(name))


def _defined_once(module: "Program", key: tuple[tuple[str, ...], int]) -> Home | None:
    return _defined_in(module, list(key[0]), key[1])


def _exports(module: "Program", name: str) -> bool:
    listing = module.scopes.owned(module.tree.module, "__all__")
    if listing and listing.all_bindings:
        return bool(module.tree.names.strings(name))
    return not name.startswith("_")
