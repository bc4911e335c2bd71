"""Finds the code that uses a literal, and picks the statements of it that matter.

The others need not be understood.
"""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from kibilint.analysis.bindings import scope_of
from kibilint.analysis.formatters.inputs import all_reads_of
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes, tree

MAX_STATEMENTS = 40
_MAX_NEIGHBOURS = 8
_MAX_HELPER_DEPTH = 2
# A list may be a row of a table, which is assigned to another name, and so on.
_MAX_HOPS = 3

_Jump = ast.Return | ast.Raise | ast.Break | ast.Continue
Loop = ast.For | ast.AsyncFor | ast.While


@dataclass(frozen=True)
class Slice:
    """A part of a function, or of the module around one statement."""

    owner: ast.AST
    body: tuple[ast.stmt, ...]
    kept: frozenset[ast.AST]
    focus: frozenset[ast.AST]  # the loops that may show the text


class Names(NamedTuple):
    """What a statement reads and writes, apart from its blocks. `self.size` is one name."""

    reads: frozenset[str]
    writes: frozenset[str]


def users_of(program: Program, literal: nodes.String) -> list[tuple[ast.AST, ast.stmt]]:
    """Each function or module-level statement that uses a literal, with the statement that does."""
    return list(dict.fromkeys(_users(program, literal, _MAX_HOPS)))


def _users(program: Program, use: ast.AST, hops: int) -> Iterator[tuple[ast.AST, ast.stmt]]:
    user = _code_around(use)
    statement = nodes.statement_of(use)
    yield user, statement
    if not hops or isinstance(user, ast.Lambda):
        return
    for target in nodes.targets_of(statement):
        if isinstance(target, ast.Name | ast.Attribute):
            for read in program.once(all_reads_of, target):
                if _code_around(read) is not user:
                    yield from _users(program, read, hops - 1)


def _code_around(node: ast.AST) -> ast.AST:
    """The function that a node is in or is a default of, or else its outermost statement."""
    found: ast.AST = nodes.statement_of(node)
    for outer in nodes.ancestors(node):
        if isinstance(outer, nodes.Function):
            return outer
        if isinstance(outer, ast.Lambda) and not isinstance(scope_of(outer), nodes.Function):
            return outer
        if isinstance(outer, ast.stmt) and not isinstance(outer, ast.ClassDef):
            found = outer
    return found


def slices_of(program: Program, use: tuple[ast.AST, ast.stmt]) -> list[Slice]:
    """What to run: all of a short function's arithmetic, or failing that what is near the use."""
    user, start = use
    if isinstance(user, ast.Lambda):
        return [Slice(user, (), frozenset(), frozenset())] if _divides(program, user) else []
    body = program.once(_body_of, user)
    statements = [each for top in body for each in with_inner(top)]
    if start not in statements:
        # The literal is in a default, as in `def pretty(n, units=("B", "KB"))`.
        choices = [(statements[:MAX_STATEMENTS], statements)]
    else:
        index = statements.index(start)
        near = statements[max(index - MAX_STATEMENTS // 2, 0) : index + MAX_STATEMENTS]
        choices = [(near, [start])]
        if len(statements) <= MAX_STATEMENTS:
            dividing = [each for each in statements if program.once(_divides, each)]
            choices = [(statements, [start, *dividing]), *choices] if dividing else []
    slices = [_slice(user, body, statements, near, seeds) for near, seeds in choices]
    return [part for part in slices if any(program.once(_divides, each) for each in part.kept)]


def _body_of(program: Program, user: ast.AST) -> tuple[ast.stmt, ...]:
    if isinstance(user, nodes.Function):
        return tuple(user.body)
    assert isinstance(user, ast.stmt)
    if nodes.targets_of(user) and not _divides(program, user):
        return (user,)
    first = [user, *islice(program.tree.statements_before(user), _MAX_NEIGHBOURS)][-1]
    following = islice(program.tree.statements_from(first), 2 * _MAX_NEIGHBOURS)
    body = tuple(takewhile(lambda each: not isinstance(each, nodes.Definition), following))
    return body if user in body else (user,)


def _divides(program: Program, code: ast.AST, depth: int = _MAX_HELPER_DEPTH) -> bool:
    """Whether a lambda or a statement's header divides, or calls a helper that does."""
    if isinstance(code, nodes.Definition):
        return False
    for node in _own_nodes(code):
        if isinstance(node, ast.BinOp | ast.AugAssign):
            is_path = isinstance(node, ast.BinOp) and nodes.is_string(node.right)
            if isinstance(node.op, ast.Div | ast.FloorDiv | ast.RShift) and not is_path:
                return True
        elif isinstance(node, ast.Call):
            if nodes.called_name(node) in NAMES["divides"]:
                return True
            helper = program.once(Program.helper_of, node) if depth else None
            if helper and program.once(_helper_divides, (helper, depth - 1)):
                return True
    return False


def _helper_divides(program: Program, key: tuple[ast.AST, int]) -> bool:
    helper, depth = key
    return any(_divides(program, each, depth) for each in (helper, *nodes.own_statements(helper)))


def _slice(
    owner: ast.AST,
    body: tuple[ast.stmt, ...],
    statements: list[ast.stmt],
    near: list[ast.stmt],
    seeds: list[ast.stmt],
) -> Slice:
    kept = _with_outer(_reached_from(seeds, near))
    focus = frozenset(each for each in kept if isinstance(each, Loop))
    while True:
        needed = {name for each in kept for name in names_of(each).reads}
        added = [each for each in near if not needed.isdisjoint(names_of(each).writes)]
        added += [each for each in statements if _is_needed_jump(each, kept, needed)]
        if kept.issuperset(added):
            return Slice(owner, body, kept, focus)
        kept |= _with_outer(added)


def _reached_from(seeds: list[ast.stmt], near: list[ast.stmt]) -> set[ast.stmt]:
    """The seeds, and the statements that use what those compute."""
    found = set(seeds).intersection(near)
    while True:
        carriers = {name for each in found for name in names_of(each).writes}
        added = [each for each in near if _reads_any(each, carriers)]
        if found.issuperset(added):
            return found
        found.update(added)


def _reads_any(statement: ast.stmt, names: set[str]) -> bool:
    reads = names_of(statement).reads
    return "locals" in reads or not names.isdisjoint(reads)


def _is_needed_jump(statement: ast.stmt, kept: frozenset[ast.AST], needed: set[str]) -> bool:
    if not isinstance(statement, _Jump):
        return False
    owner = nodes.parent(statement)
    if owner in kept or (isinstance(owner, ast.If) and needed & names_of(owner).reads):
        return True
    return any(isinstance(outer, Loop) and outer in kept for outer in nodes.ancestors(statement))


def _with_outer(statements: Iterable[ast.stmt]) -> frozenset[ast.AST]:
    found: set[ast.AST] = set()
    for statement in statements:
        outer = takewhile(_is_inside_code, nodes.ancestors(statement))
        found.update([statement, *outer])
    return frozenset(found)


def _is_inside_code(node: ast.AST) -> bool:
    return not isinstance(node, nodes.Definition | ast.Module)


def with_inner(statement: ast.AST) -> list[ast.stmt]:
    """A statement and those in its blocks."""
    found = [statement] if isinstance(statement, ast.stmt) else []
    if not isinstance(statement, nodes.Definition):
        found += nodes.own_statements(statement)
    return found


def names_of(statement: ast.AST) -> Names:
    notes = nodes.notes(statement)
    if "reads_and_writes" not in notes:
        notes["reads_and_writes"] = _find_names(statement)
    names: Names = notes["reads_and_writes"]
    return names


def all_names(program: Program, statement: ast.stmt) -> Names:
    """What a statement reads and writes, with its blocks."""
    names = [names_of(each) for each in with_inner(statement)]
    reads = frozenset(name for each in names for name in each.reads)
    return Names(reads, frozenset(name for each in names for name in each.writes))


def is_main_loop(program: Program, loop: ast.While) -> bool:
    """True for `while running:` around a formatter. A formatter's loop ends, and holds no other."""
    inner = list(nodes.own_statements(loop))
    if any(isinstance(each, Loop) for each in inner):
        return True
    if any(isinstance(each, ast.Break | ast.Return) for each in inner):
        return False
    return names_of(loop).reads.isdisjoint(all_names(program, loop).writes)


def _find_names(statement: ast.AST) -> Names:
    reads, writes = set(), set()
    if isinstance(statement, nodes.Definition):
        writes.add(statement.name)
    for node in _own_nodes(statement):
        if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
            is_read = isinstance(node.ctx, ast.Load)
            if is_read or isinstance(statement, ast.AugAssign):
                reads.add(place_of(node))
            if not is_read:
                writes.add(place_of(node))
            if isinstance(node, ast.Subscript) and not is_read:
                writes.add(place_of(node.value))
            if isinstance(node, ast.Attribute) and node.attr in NAMES["changes_container"]:
                writes.add(place_of(node.value))
    return Names(frozenset(reads - {""}), frozenset(writes - {""}))


def place_of(node: ast.AST) -> str:
    """A name for something that can be stored to: `n`, `self.n` or `row['n']`. Else nothing."""
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute() if owner := place_of(node.value):
            return f"{owner}.{node.attr}"
        case ast.Subscript(slice=index) if owner := place_of(node.value):
            key = repr(nodes.literal_text(index)) if nodes.is_string(index) else ast.dump(index)
            return f"{owner}[{key}]"
    return ""


def _own_nodes(code: ast.AST) -> Iterator[ast.AST]:
    """A statement and its expressions, with the fields of f-strings. A `def` includes its body."""
    yield code
    pending = tree.children(code)[:] if isinstance(code, nodes.Function) else nodes.header_of(code)
    while pending:
        yield (node := pending.pop())
        pending += tree.children(node)
