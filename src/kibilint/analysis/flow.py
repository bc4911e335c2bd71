"""The control-flow graph of a block of statements, and which bindings reach a place in it."""

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from kibilint.analysis.bindings import is_walrus_target
from kibilint.syntax import nodes

# A search that has to look at more points than this gives up.
_MAX_POINTS = 3000


@dataclass(eq=False)
class _Point:
    """A simple statement or a part of a header, with the points that can run right before it."""

    predecessors: list["_Point"]


@dataclass
class _Loop:
    breaks: list[_Point] = field(default_factory=list)
    continues: list[_Point] = field(default_factory=list)


class Reaching(NamedTuple):
    bindings: list[ast.AST]
    may_be_unbound: bool  # some path from the start passes none of the bindings


class FlowGraph:
    """The graph may hold paths that never run, but it lacks none that does."""

    def __init__(self, statements: Sequence[ast.stmt], parameters: ast.AST | None = None) -> None:
        self._points: dict[ast.AST, _Point] = {}
        self._in_order: list[_Point] = []
        self._loops: list[_Loop] = []
        self._placed: dict[tuple[ast.AST, ...], dict[_Point, list[ast.AST]]] = {}
        self._start = _Point([])
        self._block(
            statements, self._add(parameters, [self._start]) if parameters else [self._start]
        )

    def reaching(self, use: ast.AST, bindings: Iterable[ast.AST]) -> Reaching | None:
        """Which of a variable's bindings can be the last before `use`. None if that is too far."""
        by_point = self._by_point(tuple(bindings))
        here = self._point_of(use)
        # In `index = table[index] = 0`, the second target sees the first.
        is_late = any(map(_is_target, nodes.ancestors(use)))
        found = {each for each in by_point.get(here, ()) if is_late or is_walrus_target(each)}
        pending, seen = list(here.predecessors), set()
        while pending:
            point = pending.pop()
            if point in seen:
                continue
            seen.add(point)
            if len(seen) > _MAX_POINTS:
                return None
            bound_here = by_point.get(point, ())
            found.update(bound_here)
            if not any(map(_always_binds, bound_here)):
                pending += point.predecessors
        return Reaching(sorted(found, key=nodes.span), self._start in seen)

    def _by_point(self, bindings: tuple[ast.AST, ...]) -> dict[_Point, list[ast.AST]]:
        """Each use of a variable asks for the same bindings, so they are placed only once."""
        placed = self._placed.setdefault(bindings, {})
        if not placed:
            for binding in bindings:
                placed.setdefault(self._point_of(binding), []).append(binding)
        return placed

    def _point_of(self, node: ast.AST) -> _Point:
        for outer in chain([node], nodes.ancestors(node)):
            if outer in self._points:
                return self._points[outer]
        return self._start

    # Each method takes the points that lead to a statement, and returns those that lead on.

    def _add(self, node: ast.AST, before: list[_Point]) -> list[_Point]:
        point = self._points[node] = _Point(list(before))
        self._in_order.append(point)
        return [point]

    def _block(self, statements: Sequence[ast.stmt], before: list[_Point]) -> list[_Point]:
        for statement in statements:
            before = self._statement(statement, before)
        return before

    def _statement(self, statement: ast.stmt, before: list[_Point]) -> list[_Point]:
        match statement:
            case ast.If():
                test = self._add(statement, before)
                return self._block(statement.body, test) + self._block(statement.orelse, test)
            case ast.While() | ast.For() | ast.AsyncFor():
                return self._loop(statement, before)
            case ast.Try() | ast.TryStar():
                return self._try(statement, before)
            case ast.With() | ast.AsyncWith():
                return self._with(statement, before)
            case ast.Match():
                return self._match(statement, before)
        after = self._add(statement, before)
        if isinstance(statement, ast.Break) and self._loops:
            self._loops[-1].breaks += after
        elif isinstance(statement, ast.Continue) and self._loops:
            self._loops[-1].continues += after
        leaves = isinstance(statement, ast.Return | ast.Raise | ast.Break | ast.Continue)
        return [] if leaves else after

    def _loop(self, loop: ast.While | ast.For | ast.AsyncFor, before: list[_Point]) -> list[_Point]:
        if isinstance(loop, ast.While):
            head = entry = self._add(loop, before)
            is_endless = isinstance(loop.test, ast.Constant) and loop.test.value in (True, 1)
        else:
            head = self._add(loop, self._add(loop.iter, before))
            entry = self._add(loop.target, head)
            is_endless = False
        self._loops.append(_Loop())
        end = self._block(loop.body, entry)
        jumps = self._loops.pop()
        head[0].predecessors += end + jumps.continues
        return self._block(loop.orelse, [] if is_endless else head) + jumps.breaks

    def _try(self, statement: ast.Try | ast.TryStar, before: list[_Point]) -> list[_Point]:
        first = len(self._in_order)
        end = self._block(statement.body, self._add(statement, before))
        # An exception can leave the body at any point.
        raised = self._in_order[first:]
        after = self._block(statement.orelse, end)
        for handler in statement.handlers:
            handled = self._block(handler.body, self._add(handler, raised))
            after = after + handled
            if isinstance(statement, ast.TryStar):
                raised = self._in_order[first:]  # several `except*` clauses can run
        if not statement.finalbody:
            return after
        after = self._block(statement.finalbody, self._in_order[first:])
        # A `break` or `continue` in the statement runs the `finally` block on its way.
        for loop in self._loops[-1:]:
            loop.breaks += after if loop.breaks else []
            loop.continues += after if loop.continues else []
        return after

    def _with(self, statement: ast.With | ast.AsyncWith, before: list[_Point]) -> list[_Point]:
        first = len(self._in_order)
        if isinstance(statement.items[0].optional_vars, ast.Tuple | ast.List):
            before = self._add(statement, before)  # the unpacking can fail, and be swallowed
        for item in statement.items:
            before = self._add(item, before)
        self._block(statement.body, before)
        # A context manager may swallow an exception from any point.
        return self._in_order[first:]

    def _match(self, statement: ast.Match, before: list[_Point]) -> list[_Point]:
        unmatched = self._add(statement, before)
        after: list[_Point] = []
        for case in statement.cases:
            matched = self._add(case.pattern, unmatched)
            if case.guard:
                matched = self._add(case.guard, matched)
            after += self._block(case.body, matched)
            # A case that fails may have bound its names all the same.
            unmatched = unmatched + matched
        return after + unmatched


def _is_target(node: ast.AST) -> bool:
    """Whether this is one of several things that a statement stores to."""
    owner = nodes.parent(node)
    is_one_of_several = isinstance(owner, ast.Tuple | ast.List) or len(nodes.targets_of(owner)) > 1
    return is_one_of_several and isinstance(getattr(node, "ctx", None), ast.Store)


def _always_binds(binding: ast.AST) -> bool:
    """False for the `n` in `ready and (n := count())`, which may keep its old value."""
    if not is_walrus_target(binding):
        return True
    for outer in nodes.ancestors(binding):
        if isinstance(outer, ast.stmt):
            return not isinstance(outer, ast.Assert)
        is_chain = isinstance(outer, ast.Compare) and len(outer.ops) > 1
        if is_chain or isinstance(outer, ast.BoolOp | ast.IfExp | nodes.Comprehension):
            break
    return False
