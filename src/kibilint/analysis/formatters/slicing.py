"""Picks the statements that matter to a formatter, so that the others need not be understood."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes, tree

MOST_STATEMENTS = 40
_MODULE_REACH = 8
_HELPER_DEPTH = 2
_MAY_DIVIDE = re.compile(r"[/(]|>>")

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


def slices_of(program: Program, use: tuple[ast.AST, ast.stmt]) -> list[Slice]:
    """What to run: all of a short function's arithmetic, or failing that what is near the use."""
    return list(_slices(program, *use))


def _slices(program: Program, user: ast.AST, start: ast.stmt) -> Iterator[Slice]:
    if isinstance(user, ast.Lambda):
        if _divides(program, user):
            yield Slice(user, (), frozenset(), frozenset())
        return
    body = program.once(_body_of, user)
    statements = [each for top in body for each in with_inner(top)]
    if start not in statements:
        # A default is used wherever its parameter is.
        if any(_dividing(program, statements)):
            yield _slice(user, body, statements, statements[:MOST_STATEMENTS], statements)
        return
    if len(statements) <= MOST_STATEMENTS:
        dividing = list(_dividing(program, statements))
        if not dividing:
            return
        yield _slice(user, body, statements, statements, [start, *dividing])
    index = statements.index(start)
    near = statements[max(index - MOST_STATEMENTS // 2, 0) : index + MOST_STATEMENTS]
    narrow = _slice(user, body, statements, near, [start])
    if any(_dividing(program, (each for each in statements if each in narrow.kept))):
        yield narrow


def _body_of(program: Program, user: ast.AST) -> tuple[ast.stmt, ...]:
    if isinstance(user, nodes.Function):
        return tuple(user.body)
    assert isinstance(user, ast.stmt)
    if nodes.targets_of(user) and not _divides(program, user):
        return (user,)
    line = program.tree.outline.line_at(nodes.span(user).start)
    for _ in range(_MODULE_REACH):
        earlier = line.previous_sibling if line else None
        if earlier and earlier.keyword not in ("def", "class", "@"):
            line = earlier
    first = program.tree.statement_on(line) or user
    following = islice(program.tree.statements_from(first), 2 * _MODULE_REACH)
    body = tuple(takewhile(lambda each: not isinstance(each, nodes.Definition), following))
    return body if user in body else (user,)


def _dividing(program: Program, statements: Iterable[ast.stmt]) -> Iterator[ast.stmt]:
    """One at a time, since telling may mean parsing each helper that a statement calls."""
    return (each for each in statements if program.once(_statement_divides, each))


def _statement_divides(program: Program, statement: ast.stmt) -> bool:
    if isinstance(statement, nodes.Definition):
        return False
    return any(_divides(program, part) for part in _own_parts(statement))


def _own_parts(statement: ast.stmt) -> list[ast.AST]:
    return [statement] if isinstance(statement, ast.AugAssign) else nodes.header_of(statement)


def _divides(program: Program, root: ast.AST, depth: int = _HELPER_DEPTH) -> bool:
    for node in nodes.walk(root):
        if isinstance(node, ast.JoinedStr):
            # Reading the fields is slow, and most hold neither an operator nor a call.
            if _MAY_DIVIDE.search(nodes.source(node)):
                if any(_divides(program, field, depth) for field in tree.children(node)):
                    return True
        elif isinstance(node, ast.BinOp | ast.AugAssign):
            is_path = isinstance(node, ast.BinOp) and nodes.is_string(node.right)
            if isinstance(node.op, ast.Div | ast.FloorDiv | ast.RShift) and not is_path:
                return True
        elif isinstance(node, ast.Call):
            if nodes.called_name(node) in NAMES["divides"]:
                return True
            helper = program.helper_of(node) if depth else None
            if helper and program.once(_helper_divides, (helper, depth - 1)):
                return True
    return False


def _helper_divides(program: Program, key: tuple[ast.AST, int]) -> bool:
    return _divides(program, *key)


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


def _find_names(statement: ast.AST) -> Names:
    reads, writes = set(), set()
    if isinstance(statement, nodes.Definition):
        writes.add(statement.name)
    parts = [statement] if isinstance(statement, nodes.Function) else nodes.header_of(statement)
    for node in (each for part in parts for each in _walk(part)):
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


def _walk(root: ast.AST) -> Iterator[ast.AST]:
    """`root` and all under it, with the fields of f-strings."""
    for node in nodes.walk(root):
        yield node
        if isinstance(node, ast.JoinedStr):
            for field in tree.children(node):
                yield from _walk(field)
