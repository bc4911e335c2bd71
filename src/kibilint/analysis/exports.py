"""Which names a module has once it has been imported, as far as its own text shows."""

import ast
from typing import TYPE_CHECKING

from kibilint.analysis.bindings import assigned_value
from kibilint.syntax import nodes

if TYPE_CHECKING:
    from kibilint.analysis.program import Program


def own_bindings(module: "Program", name: str) -> list[ast.AST]:
    """The bindings of a module's variable, without any `import *`."""
    return [each for each in _bindings(module, name) if nodes.bound_name(each) != "*"]


def stars_that_may_replace(module: "Program", name: str) -> list[ast.AST]:
    return [each for each in _bindings(module, name) if nodes.bound_name(each) == "*"]


def _bindings(module: "Program", name: str) -> list[ast.AST]:
    variable = module.scopes.owned(module.tree.module, name)
    return variable.all_bindings if variable else []


def is_exported(module: "Program", name: str) -> bool | None:
    """Whether `import *` takes a name, if the module has it. None if `__all__` is computed."""
    bindings = own_bindings(module, "__all__")
    if not bindings:
        return not name.startswith("_")
    listing = assigned_value(bindings[0])
    is_top_level = nodes.parent(nodes.parent(bindings[0])) is module.tree.module
    # Any second mention may be `__all__.append(...)`.
    is_only_mention = len(module.tree.names.mentions("__all__")) == 1
    if not (is_top_level and is_only_mention and isinstance(listing, ast.List | ast.Tuple)):
        return None
    listed = list(map(nodes.literal_text, listing.elts))
    return None if None in listed else name in listed


def changes_own_names(module: "Program") -> bool:
    """True for `globals().update(...)` and `globals()[name] = value`, which may bind anything."""
    for mention in module.tree.names.mentions("globals"):
        match nodes.parent(nodes.parent(mention)):
            case ast.Attribute(attr="update") | ast.Subscript(ctx=ast.Store()):
                return True
    return False
