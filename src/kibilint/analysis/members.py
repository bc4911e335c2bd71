"""What a file stores in attributes, and under keys that are named after a unit."""

import ast
import re
from collections.abc import Iterable

from kibilint.analysis.bindings import binds, scope_of
from kibilint.analysis.scopes import Scopes
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree

_ASSIGNS = r"[-+*/%@&|^<>]{0,2}=(?!=)"
# What can follow a name that is stored to: `= 1`, `+= 1`, `: int`, `, b = pair`, ` in sizes`.
_AFTER_TARGET = re.compile(rf"""["']?[\s\\]*(?:[,:)\]#]|{_ASSIGNS}|in\b)""")
_MAY_STORE = re.compile(r"(?<![=!])=(?!=)|:|\bin\b")
# The `.` of `self.size`, or the quote of `setattr(self, "size", 1)`.
_BEFORE_ATTRIBUTE = re.compile(r"""(?:\.(?:[\s\\]|#.*\n)*|["'])\Z""")
_DEFINITION_BEFORE = re.compile(r"\b(?:def|class)\s+\Z")


class Members:
    """Any code may hold any object, so the stores to an attribute count in whatever order."""

    def __init__(self, tree: Tree, scopes: Scopes) -> None:
        self._tree = tree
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
        offsets = filter(self._may_be_attribute, self._tree.outline.occurrences(name))
        own, foreign = [], []
        for store in self._stores_among(offsets, name):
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
            offsets = filter(self._may_be_attribute, self._scopes.mentions.assignments(name))
            self._assignments[name] = self._stores_among(offsets, name)
        return self._assignments[name]

    def stores(self, name: str) -> list[ast.AST]:
        """Each attribute, class variable, item, key or keyword of this name that gets a value."""
        if name not in self._stores:
            self._stores[name] = self._stores_among(self._tree.outline.occurrences(name), name)
        return self._stores[name]

    def _stores_among(self, offsets: Iterable[int], name: str) -> list[ast.AST]:
        likely = (offset for offset in offsets if self._is_worth_a_look(offset, name))
        found = (self._tree.node_at(offset, enters_strings=False) for offset in likely)
        stores = (_store_at(node, name) for node in dict.fromkeys(found) if node)
        return [store for store in stores if store]

    def class_of(self, receiver: ast.AST) -> ast.ClassDef | None:
        """The class that a name is, or whose `self` or `cls` it is."""
        if not isinstance(receiver, ast.Name):
            return None
        is_own = receiver.id in ("self", "cls")
        if not (is_own or self._scopes.mentions.may_be_class(receiver.id)):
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

    def _may_be_attribute(self, offset: int) -> bool:
        """In a function, a bare name is a variable or a keyword, and sets no attribute."""
        tree = self._tree
        if tree.is_exhaustive or _BEFORE_ATTRIBUTE.search(tree.text, max(offset - 200, 0), offset):
            return True
        return tree.outline.function_end(offset) is None

    def _is_worth_a_look(self, offset: int, name: str) -> bool:
        """Where the code does not parse, the text has to decide even without shortcuts."""
        tree = self._tree
        if tree.is_exhaustive and not isinstance(tree.node_at(offset), nodes.Unparsed):
            return True
        return self._may_store(offset, name)

    def _may_store(self, offset: int, name: str) -> bool:
        """A test on the text, which spares the parser the functions that only read a name."""
        outline, text = self._tree.outline, self._tree.text
        before = text[max(offset - 40, 0) : offset]
        if _DEFINITION_BEFORE.search(before):
            return True
        if not _AFTER_TARGET.match(text, offset + len(name)):
            return outline.function_end(offset) is None and not before.endswith(".")
        line = outline.line_at(offset)
        return bool(line and (_MAY_STORE.search(text, offset, line.end) or "attr" in line.source))


def _store_at(node: ast.AST, name: str) -> ast.AST | None:
    owner = nodes.parent(node)
    match node:
        case nodes.Unparsed() if _seems_to_store(nodes.source(node), name):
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


def _seems_to_store(code: str, name: str) -> bool:
    """For code that does not parse, such as `gate.limit = 10 *`."""
    return bool(re.search(rf"\.{re.escape(name)}\s*{_ASSIGNS}", code))


def _sets_attribute(store: ast.AST) -> bool:
    return not isinstance(store, ast.Subscript | ast.keyword | ast.Constant)
