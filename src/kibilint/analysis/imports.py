"""Follows an imported name to the project's module that gives it a value. Nothing is run.

    from app.sizes import MB        from . import sizes; sizes.MB
    from app.sizes import *         from app.limits import Limits; Limits.MAX_BODY

A value is known only if no other binding can reach the use.
"""

import ast
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from kibilint.analysis import exports
from kibilint.analysis.bindings import always_binds, assigned_value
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


class _NoHome(Enum):
    ABSENT = auto()  # the module surely has no such name
    UNKNOWN = auto()


def imported_constant(program: "Program", node: ast.AST) -> Constant | None:
    """The value of an import's `alias`, or of a name or attribute that leads to another module."""
    # A module that is too deeply nested to read proves nothing.
    with suppress(FileError, RecursionError):
        if home := _find_home(program, node):
            value = home.program.once(_constant_of, tuple(home.bindings))
            # This takes a search of the project, so it is asked last.
            return value if value and not _is_assigned_elsewhere(program, node, home) else None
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
    home = _find_home(program, node)
    return home if home and not _is_assigned_elsewhere(program, node, home) else None


def _is_assigned_elsewhere(program: "Program", node: ast.AST, home: Home) -> bool:
    """Whether any module has a statement such as `sizes.MB = 1000`, under either of its names."""
    used = node.name if isinstance(node, ast.alias) else nodes.name_of(node)
    names = {used, nodes.bound_name(home.bindings[0]) or used}
    return any(program.index.may_assign_attribute(name) for name in sorted(names))


def _find_home(program: "Program", node: ast.AST) -> Home | None:
    if not program.index.has_project:
        return None
    attributes: list[str] = []
    while isinstance(node, ast.Attribute):
        attributes.insert(0, node.attr)
        node = node.value
    found: Home | _NoHome = _NoHome.UNKNOWN
    if isinstance(node, ast.alias):
        found = _through(program, node, attributes, _MAX_HOPS)
    elif isinstance(node, ast.Name) and program.tree.names.may_be_imported(node.id):
        match program.scopes.reaching(node):
            case []:
                found = _through_stars(program, [node.id, *attributes], _MAX_HOPS, use=node)
            case [ast.alias() as alias] if alias.name != "*":
                found = _through(program, alias, attributes, _MAX_HOPS)
    return found if isinstance(found, Home) else None


def _through(program: "Program", alias: ast.alias, names: list[str], hops: int) -> Home | _NoHome:
    """Follow an import, and then the attributes that are taken of what it gives.

    For `from app import sizes` and `sizes.MB`, that is `sizes` in the package `app`, and then `MB`
    in that. `sizes` is a submodule only if `app` has nothing else of that name.
    """
    statement = nodes.parent(alias)
    if isinstance(statement, ast.ImportFrom):
        path, level = list(filter(None, (statement.module or "").split("."))), statement.level
        names = [alias.name, *names]
    else:
        first, *rest = alias.name.split(".")
        # `import app.sizes` binds `app`, and `import app.sizes as short` binds its attribute.
        path, level, names = [first], 0, [*rest, *names] if alias.asname else names
    while names and hops:
        module = program.index.module(program, ".".join(path), level)
        submodule = program.index.module(program, ".".join([*path, names[0]]), level)
        if module and not submodule:
            found = _defined_in(module, names, hops - 1)
            return found if isinstance(found, Home) else _NoHome.UNKNOWN
        if module and not _leaves_name_to_submodule(module, names[0], hops - 1):
            break
        path, names = [*path, names[0]], names[1:]
    return _NoHome.UNKNOWN


def _leaves_name_to_submodule(package: "Program", name: str, hops: int) -> bool:
    """False for `from .settings import settings`, which puts an object in the submodule's place."""
    if bindings := exports.own_bindings(package, name):
        return all(_imports_submodule(package, each, name) for each in bindings)
    # A star from outside the project is unlikely to bring the very name of a submodule.
    modules = (_module_of(package, star) for star in package.tree.names.star_imports)
    return all(_exported(each, [name], hops) is _NoHome.ABSENT for each in modules if each)


def _imports_submodule(package: "Program", binding: ast.AST, name: str) -> bool:
    """True for `from . import sizes`, and for `from app import sizes` in `app` itself."""
    is_import = isinstance(binding, ast.alias) and binding.name == name
    return is_import and _module_of(package, binding) is package


def _defined_in(module: "Program", names: list[str], hops: int) -> Home | _NoHome:
    """What `names` lead to once a module has been imported: `["Limits", "BODY"]`, for example."""
    name, *attributes = names
    if not hops or exports.changes_own_names(module):
        return _NoHome.UNKNOWN
    bindings = exports.own_bindings(module, name)
    if not bindings:
        return _through_stars(module, names, hops)
    # A binding under `if __name__ == "__main__":` does not run on import.
    if not always_binds(bindings):
        return _NoHome.UNKNOWN
    stars = exports.stars_that_may_replace(module, name)
    if any(_star_gives(module, star, [name], hops) is not _NoHome.ABSENT for star in stars):
        return _NoHome.UNKNOWN
    match bindings, attributes:
        case [ast.alias() as alias], _:
            return _through(module, alias, attributes, hops)
        case _, []:
            return Home(module, bindings)
        case [ast.ClassDef() as owner], [attribute]:
            field = module.scopes.owned(owner, attribute)
            if field and field.all_bindings:
                return Home(module, field.all_bindings)
    return _NoHome.UNKNOWN


def _through_stars(
    program: "Program", names: list[str], hops: int, use: ast.AST | None = None
) -> Home | _NoHome:
    """The last `import *` that has the name counts, if it surely runs before `use`."""
    for star in reversed(program.tree.names.star_imports):
        found = _star_gives(program, star, names, hops)
        if found is not _NoHome.ABSENT:
            is_above = use is None or nodes.span(star) < nodes.span(use)
            return found if is_above and always_binds([star]) else _NoHome.UNKNOWN
    return _NoHome.ABSENT


def _star_gives(program: "Program", star: ast.AST, names: list[str], hops: int) -> Home | _NoHome:
    """A module that is out of reach may have any name."""
    module = _module_of(program, star)
    return _exported(module, names, hops) if module and hops else _NoHome.UNKNOWN


def _exported(module: "Program", names: list[str], hops: int) -> Home | _NoHome:
    is_exported = exports.is_exported(module, names[0])
    if is_exported is False:
        return _NoHome.ABSENT
    found = module.once(_defined_once, (tuple(names), max(hops - 1, 0)))
    return found if is_exported or found is _NoHome.ABSENT else _NoHome.UNKNOWN


def _defined_once(module: "Program", key: tuple[tuple[str, ...], int]) -> Home | _NoHome:
    return _defined_in(module, list(key[0]), key[1])


def _module_of(program: "Program", alias: ast.AST) -> "Program | None":
    """The module that a `from` statement names."""
    statement = nodes.parent(alias)
    if not isinstance(statement, ast.ImportFrom):
        return None
    return program.index.module(program, statement.module or "", statement.level)
