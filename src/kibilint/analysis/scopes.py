"""Resolves names as Python does: which variable a name is, and which bindings reach it."""

import ast
from dataclasses import dataclass, field

from kibilint.analysis.bindings import (
    Scope,
    always_binds,
    binds,
    declares,
    is_walrus_target,
    scope_of,
)
from kibilint.analysis.flow import FlowGraph, Reaching
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree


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
    """The variables of one file, each found when it is first asked for."""

    def __init__(self, tree: Tree) -> None:
        self.names = tree.names
        self._module = tree.module
        self._variables: dict[tuple[Scope, str], Variable | None] = {}
        self._reaching: dict[ast.Name, list[ast.AST] | None] = {}
        self._graphs: dict[object, FlowGraph] = {}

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
            bindings += self._lookup(use.id, self._module).all_bindings
        elif found.may_be_unbound and variable.bindings and variable.scope is self._module:
            stars = self.names.star_imports
            bindings += [star for star in stars if nodes.span(star) < nodes.span(use)]
        # A later `print LIMIT +` does not parse, so it may be no binding, and LIMIT may be global.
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
        mentions = self.names.mentions(variable.name, variable.scope)
        reads = (node for node in mentions if isinstance(node, ast.Name) and nodes.is_read(node))
        return [read for read in reads if self.variable(read.id, read) is variable]

    def has_unparsed_use(self, variable: Variable) -> bool:
        """Whether a statement that does not parse may do something with a variable."""
        mentions = self.names.mentions(variable.name, variable.scope)
        return any(isinstance(node, nodes.Unparsed) for node in mentions)

    def _lookup(self, name: str, innermost: Scope) -> Variable:
        variable = self._lookup_local(name, innermost) or self.owned(self._module, name)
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
        candidates = self.names.possible_bindings(name, scope)
        found = [node for node in candidates if binds(node, name)]
        own = [node for node in found if scope_of(node) is scope]
        is_declared = any(declares(node, name) and scope_of(node) is scope for node in candidates)
        if not (own or is_declared or is_module):
            return None
        variable = self._variables[scope, name] = Variable(name, scope)
        for node in own:
            # `later = ((n := 1) for _ in items)` binds n only when `later` is iterated.
            is_delayed = is_walrus_target(node) and not self._runs_inline(nodes.parent(node), scope)
            (variable.remote_bindings if is_delayed else variable.bindings).append(node)
        if is_module and own:
            # `from limits import *` may replace any name that is bound above it. One that comes
            # first still gives the value if the bindings below it may be passed over.
            stars = self.names.star_imports
            if stars and always_binds(own):
                stars = [star for star in stars if nodes.span(star) > nodes.span(own[0])]
            variable.bindings += stars
        for node in found:
            inner = scope_of(node)
            if inner is not scope and self._declaration(inner, name):
                if self._lookup(name, inner) is variable:
                    variable.remote_bindings.append(node)
        return variable

    def _declaration(self, scope: Scope, name: str) -> ast.Global | ast.Nonlocal | None:
        for statement in self.names.declarations(name):
            if scope_of(statement) is scope:
                return None if isinstance(scope, ast.Module) else statement
        return None

    def _runs_inline(self, use: ast.AST, scope: Scope) -> bool:
        """Whether `use` is evaluated as `scope` runs, and not at some later time."""
        inner = scope_of(use)
        while inner is not scope and isinstance(inner, nodes.Comprehension):
            # `sum(n for n in sizes)` runs at once; a generator that is stored does not.
            if isinstance(inner, ast.GeneratorExp) and not nodes.called_name(nodes.parent(inner)):
                return False
            inner = scope_of(inner)
        return inner is scope


def _top_statement(node: ast.AST, scope: Scope) -> ast.stmt:
    while nodes.parent(node) is not scope:
        node = nodes.parent(node)
    assert isinstance(node, ast.stmt)
    return node
