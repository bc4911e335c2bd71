"""Resolves names as Python does: which variable a name is, and which bindings reach it."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from kibilint.analysis.bindings import (
    Scope,
    binds,
    declares,
    is_walrus_target,
    scope_of,
    targets_in,
)
from kibilint.analysis.flow import FlowGraph, Reaching
from kibilint.analysis.mentions import Mentions
from kibilint.common.caching import cached_property
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree

# A name that is called, indexed or has an attribute taken is read, unless it is being defined.
_IS_READ = re.compile(r"[ \t]*[(\[.]")
_DEFINES = re.compile(r"\b(?:def|class|import)\b")
_REST_OF_LINE = re.compile(r"(?:\\\r?\n|.)*")
_WORD = re.compile(r"[^\s\\,;#]+")
_STAR_IMPORT = re.compile(r"import\s*\*")


@dataclass(eq=False)
class Variable:
    """A name in the scope that owns it. A built-in name is a module's, with no binding."""

    name: str
    scope: Scope
    bindings: list[ast.AST] = field(default_factory=list)
    # Those that can happen at any time, as through `global` or `nonlocal` in another function.
    remote_bindings: list[ast.AST] = field(default_factory=list)

    @property
    def all_bindings(self) -> list[ast.AST]:
        return self.bindings + self.remote_bindings


class Scopes:
    """The variables of one file, each found when it is first asked for.

    A search of the text tells which functions mention a name. Their trees tell the rest.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.mentions = Mentions(tree)
        self._variables: dict[tuple[Scope, str], Variable | None] = {}
        self._reaching: dict[ast.Name, list[ast.AST] | None] = {}
        self._graphs: dict[object, FlowGraph] = {}
        self._targets: dict[nodes.Function, dict[str, list[ast.AST]] | None] = {}
        self._declared: dict[str, list[ast.Global | ast.Nonlocal]] = {}

    def variable(self, name: str, at: ast.AST) -> Variable:
        """The variable that `name` means at a node."""
        return self._lookup(name, scope_of(at))

    def is_local(self, use: ast.Name) -> bool:
        """Whether a function reads a variable that is not global. This takes no long search."""
        scope = scope_of(use)
        return not isinstance(scope, ast.ClassDef) and self._lookup_local(use.id, scope) is not None

    def owned(self, scope: Scope, name: str) -> Variable | None:
        """The variable of this name, if the scope has one of its own."""
        key = scope, name
        if key not in self._variables:
            self._variables[key] = self._find(scope, name)
        return self._variables[key]

    def reaching(self, use: ast.Name) -> list[ast.AST] | None:
        """The bindings that can have given a name its value. None if that cannot be told."""
        if use not in self._reaching:
            self._reaching[use] = self._find_reaching(use)
        return self._reaching[use]

    def _find_reaching(self, use: ast.Name) -> list[ast.AST] | None:
        variable = self.variable(use.id, use)
        # A local variable that is bound once has that value, or else reading it fails.
        if isinstance(variable.scope, nodes.Function) and len(variable.all_bindings) == 1:
            return variable.all_bindings
        if not self._runs_inline(use, variable.scope):
            return variable.all_bindings
        found = self.reaching_among(use, variable.bindings, variable.scope)
        if found is None:
            return None
        bindings = found.bindings + variable.remote_bindings
        if found.may_be_unbound and isinstance(variable.scope, ast.ClassDef):
            # In a class, `LIMIT = LIMIT * 2` reads the module's LIMIT.
            bindings += self._lookup(use.id, self._tree.module).all_bindings
        elif found.may_be_unbound and variable.bindings and variable.scope is self._tree.module:
            bindings += [star for star in self._star_imports if nodes.span(star) < nodes.span(use)]
        # A line that does not parse may only seem to make a name local.
        return bindings or [each for each in variable.bindings if isinstance(each, nodes.Unparsed)]

    def reaching_among(
        self, use: ast.AST, bindings: list[ast.AST], scope: Scope
    ) -> Reaching | None:
        """Which of some bindings or stores, all in `scope`, can be the last before `use`."""
        if isinstance(scope, ast.Lambda | nodes.Comprehension) or not bindings:
            return Reaching(bindings, may_be_unbound=not bindings)
        key: object
        if isinstance(scope, nodes.Function):
            key, statements, parameters = scope, scope.body, scope.args
        else:
            # No jump leads from one statement of a module or class to another, so those that
            # do not bind the name make no difference.
            tops = {_top_statement(node, scope) for node in (use, *bindings)}
            statements, parameters = sorted(tops, key=nodes.span), None
            key = tuple(statements)
        if key not in self._graphs:
            self._graphs[key] = FlowGraph(statements, parameters)
        return self._graphs[key].reaching(use, bindings)

    def only_binding(self, use: ast.AST) -> ast.AST | None:
        found = self.reaching(use) if isinstance(use, ast.Name) else None
        return found[0] if found and len(found) == 1 else None

    def is_imported_or_built_in(self, use: ast.AST) -> bool:
        """False if the file may have given a name a meaning of its own."""
        bindings = self.reaching(use) if isinstance(use, ast.Name) else None
        return bindings is not None and all(isinstance(each, ast.alias) for each in bindings)

    def reads(self, variable: Variable) -> list[ast.Name]:
        """Every place that reads a variable, as `size += 1` does too."""
        found = []
        for offset in self._tree.outline.occurrences(variable.name, *nodes.span(variable.scope)):
            node = self._tree.node_at(offset)
            if isinstance(node, ast.Name) and self.variable(node.id, node) is variable:
                if nodes.is_read(node):
                    found.append(node)
        return found

    def has_unparsed_use(self, variable: Variable) -> bool:
        """Whether a statement that does not parse may do something with a variable."""
        offsets = self._tree.outline.occurrences(variable.name, *nodes.span(variable.scope))
        return any(isinstance(self._tree.node_at(offset), nodes.Unparsed) for offset in offsets)

    def _lookup(self, name: str, innermost: Scope) -> Variable:
        variable = self._lookup_local(name, innermost) or self.owned(self._tree.module, name)
        assert variable
        return variable

    def _lookup_local(self, name: str, innermost: Scope) -> Variable | None:
        scope = innermost
        while not isinstance(scope, ast.Module):
            # A function does not see the names of the class around it.
            if scope is innermost or not isinstance(scope, ast.ClassDef):
                if variable := self.owned(scope, name):
                    return variable
                if isinstance(self._declaration(scope, name), ast.Global):
                    break
            scope = scope_of(scope)
        return None

    def _find(self, scope: Scope, name: str) -> Variable | None:
        is_module = isinstance(scope, ast.Module)
        if not is_module and self._declaration(scope, name):
            return None
        candidates = self._candidates(scope, name)
        found = [node for node in candidates if binds(node, name)]
        own = [node for node in found if scope_of(node) is scope]
        is_declared = any(declares(node, name) and scope_of(node) is scope for node in candidates)
        if not (own or is_declared or is_module):
            return None
        variable = self._variables[scope, name] = Variable(name, scope)
        for node in own:
            # A `:=` in a stored generator binds whenever that is next advanced.
            is_delayed = is_walrus_target(node) and not self._runs_inline(nodes.parent(node), scope)
            (variable.remote_bindings if is_delayed else variable.bindings).append(node)
        if is_module and own:
            first = nodes.span(own[0])
            variable.bindings += [star for star in self._star_imports if nodes.span(star) > first]
        for node in found:
            inner = scope_of(node)
            if inner is not scope and self._declaration(inner, name):
                if self._lookup(name, inner) is variable:
                    variable.remote_bindings.append(node)
        return variable

    def _candidates(self, scope: Scope, name: str) -> list[ast.AST]:
        """The nodes that may bind `name` in a scope, or in the scopes inside it."""
        if isinstance(scope, nodes.Function) and not self._tree.is_exhaustive:
            # A function is parsed already, so one pass over its statements serves all its names.
            if scope not in self._targets:
                self._targets[scope] = targets_in(scope)
            if (targets := self._targets[scope]) is not None:
                return targets.get(name, [])
        found: list[ast.AST | None] = []
        for offset in self._places(scope, name):
            node = self._tree.node_at(offset, enters_strings=False)
            if isinstance(node, ast.JoinedStr) and ":=" in nodes.source(node):
                node = self._tree.node_at(offset)
            if isinstance(node, nodes.Unparsed) and _is_plainly_read(self._tree.text, offset, name):
                continue
            found.append(node)
        return [node for node in dict.fromkeys(found) if node]

    def _places(self, scope: Scope, name: str) -> Iterator[int]:
        tree, text = self._tree, self._tree.text
        offsets = tree.outline.occurrences(name, *nodes.span(scope))
        if tree.is_exhaustive:
            yield from offsets
            return
        # A function binds a name of the module only through `global`, and a class's never.
        skips_functions = scope is tree.module and not self._declarations(name)
        skips_functions |= isinstance(scope, ast.ClassDef) and not scope.body
        skipped_to = 0
        for offset in offsets:
            if offset < skipped_to or text[offset - 1 : offset] == ".":
                continue
            if _is_plainly_read(text, offset, name):
                continue
            if skips_functions and (end := tree.outline.function_end(offset)):
                skipped_to = end
            else:
                yield offset

    def _declaration(self, scope: Scope, name: str) -> ast.Global | ast.Nonlocal | None:
        for statement in self._declarations(name):
            if scope_of(statement) is scope:
                return None if isinstance(scope, ast.Module) else statement
        return None

    def _declarations(self, name: str) -> list[ast.Global | ast.Nonlocal]:
        if name not in self._declared:
            self._declared[name] = list(self._find_declarations(name))
        return self._declared[name]

    def _find_declarations(self, name: str) -> Iterator[ast.Global | ast.Nonlocal]:
        for offset, words in self._declaring_lines.items():
            if name in words or self._tree.is_exhaustive:
                node = self._tree.node_at(offset, enters_strings=False)
                if isinstance(node, ast.Global | ast.Nonlocal) and name in node.names:
                    yield node

    @cached_property
    def _declaring_lines(self) -> dict[int, list[str]]:
        """The words of what looks like a `global` or `nonlocal` statement, by its offset."""
        outline, text = self._tree.outline, self._tree.text
        found = {}
        for offset in outline.occurrences("global") + outline.occurrences("nonlocal"):
            before = text[text.rfind("\n", 0, offset) + 1 : offset].rstrip()
            if before[-1:] in ("", ":", ";") and not outline.in_long_string(offset):
                line = _REST_OF_LINE.match(text, offset)
                assert line
                found[offset] = _WORD.findall(line[0])
        return found

    @cached_property
    def _star_imports(self) -> list[ast.AST]:
        """`from limits import *` may replace any name that is bound above it."""
        stars = (match.end() - 1 for match in _STAR_IMPORT.finditer(self._tree.text))
        found = (self._tree.node_at(offset, enters_strings=False) for offset in stars)
        return [node for node in found if isinstance(node, ast.alias)]

    def _runs_inline(self, use: ast.AST, scope: Scope) -> bool:
        """Whether `use` is evaluated as `scope` runs, and not at some later time."""
        inner = scope_of(use)
        while inner is not scope and isinstance(inner, nodes.Comprehension):
            # `sum(n for n in sizes)` runs at once; a generator that is stored does not.
            if isinstance(inner, ast.GeneratorExp) and not nodes.called_name(nodes.parent(inner)):
                return False
            inner = scope_of(inner)
        return inner is scope


def _is_plainly_read(text: str, offset: int, name: str) -> bool:
    if not _IS_READ.match(text, offset + len(name)):
        return False
    before = text[max(offset - 200, 0) : offset].rpartition("\n")[2]
    # `import a, \\` and `b.c` on the next line binds b. So does `def b(`.
    is_continued = text[offset - len(before) - 2 : offset - len(before)] == "\\\n"
    return not (is_continued or _DEFINES.search(before))


def _top_statement(node: ast.AST, scope: Scope) -> ast.stmt:
    while nodes.parent(node) is not scope:
        node = nodes.parent(node)
    assert isinstance(node, ast.stmt)
    return node
