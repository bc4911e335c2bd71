"""What a file stores in attributes, and under keys that are named after a unit."""

import ast

from kibilint.analysis.bindings import binds, scope_of
from kibilint.analysis.scopes import Scopes
from kibilint.syntax import nodes
from kibilint.syntax.names import seems_to_set_attribute
from kibilint.syntax.tree import Tree


class Members:
    """Any method may run first, so a read of `self.size` may see every store to it in the file."""

    def __init__(self, tree: Tree, scopes: Scopes) -> None:
        self._names = tree.names
        self._scopes = scopes
        self._stores: dict[str, list[ast.AST]] = {}
        self._assignments: dict[str, list[ast.AST]] = {}
        self._bindings: dict[tuple[ast.ClassDef, str], list[ast.AST]] = {}

    def bindings(self, attribute: ast.Attribute) -> list[ast.AST]:
        """What may set `self.x`, `cls.x` or `Class.x`. Empty if that class does not set it."""
        owner = self.class_of(attribute.value)
        if owner is None:
            return []
        key = owner, attribute.attr
        if key not in self._bindings:
            self._bindings[key] = self._find_bindings(owner, attribute.attr)
        return self._bindings[key]

    def _find_bindings(self, owner: ast.ClassDef, name: str) -> list[ast.AST]:
        own, foreign = [], []
        for store in _stores_among(self._names.possible_attribute_stores(name), name):
            if not _sets_attribute(store):
                continue
            holder = self._holder(store)
            if holder is None:
                # `gate.limit = 0` may be this very object.
                foreign.append(store)
            elif owner in self._lineage(holder) or holder in self._lineage(owner):
                own.append(store)
        return own + foreign if own else []

    def assignments(self, name: str) -> list[ast.AST]:
        """The stores that include each `x.name = ...`, and each `name = ...` in any class."""
        if name not in self._assignments:
            candidates = self._names.possible_attribute_assignments(name)
            self._assignments[name] = _stores_among(candidates, name)
        return self._assignments[name]

    def stores(self, name: str) -> list[ast.AST]:
        """Each attribute, class variable, item, key or keyword of this name that gets a value."""
        if name not in self._stores:
            self._stores[name] = _stores_among(self._names.possible_stores(name), name)
        return self._stores[name]

    def is_set_from_outside(self, name: str) -> bool:
        """Whether the file has `x.name = ...` or `setattr(x, "name", ...)` for another's `x`."""
        for store in _stores_among(self._names.possible_attribute_stores(name), name):
            match store:
                case ast.Attribute(value=receiver) | ast.Call(args=[receiver, *_]):
                    if nodes.name_of(receiver) != "self":
                        return True
        return False

    def class_of(self, receiver: ast.AST) -> ast.ClassDef | None:
        """The class that a name is, or whose `self` or `cls` it is."""
        if not isinstance(receiver, ast.Name):
            return None
        is_own = receiver.id in ("self", "cls")
        if not (is_own or self._names.may_be_class(receiver.id)):
            return None
        bindings = self._scopes.variable(receiver.id, receiver).all_bindings
        match bindings:
            case [ast.ClassDef() as found]:
                return found
            case [ast.arg(arg="self" | "cls") as parameter]:
                owner = scope_of(scope_of(parameter))
                return owner if isinstance(owner, ast.ClassDef) else None
        return None

    def _holder(self, store: ast.AST) -> ast.ClassDef | None:
        if isinstance(store, ast.Attribute):
            return self.class_of(store.value)
        scope = scope_of(store)
        return scope if isinstance(scope, ast.ClassDef) else None

    def _lineage(self, start: ast.ClassDef) -> list[ast.ClassDef]:
        """A class and its base classes in this file."""
        found = [start]
        for each in found:
            bases = map(self.class_of, each.bases)
            found += [base for base in bases if base and base not in found]
        return found


def _stores_among(candidates: list[ast.AST], name: str) -> list[ast.AST]:
    stores = (_store_at(node, name) for node in candidates)
    return [store for store in stores if store]


def _store_at(node: ast.AST, name: str) -> ast.AST | None:
    owner = nodes.parent(node)
    match node:
        case nodes.Unparsed() if seems_to_set_attribute(node, name):
            return node
        case ast.Attribute(ctx=ast.Store()) | ast.keyword():
            is_declaration = isinstance(owner, ast.AnnAssign) and owner.value is None
            return node if nodes.name_of(node) == name and not is_declaration else None
        case ast.Constant(value=value) if value == name:
            if isinstance(owner, ast.Subscript) and isinstance(owner.ctx, ast.Store):
                return owner
            if nodes.called_name(owner) in ("setattr", "__setattr__"):
                return owner
            return node if isinstance(owner, ast.Dict) and node in owner.keys else None
    return node if binds(node, name) and isinstance(scope_of(node), ast.ClassDef) else None


def _sets_attribute(store: ast.AST) -> bool:
    return not isinstance(store, ast.Subscript | ast.keyword | ast.Constant)
