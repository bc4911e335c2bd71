"""Finds the code that uses a string literal."""

import ast
from collections.abc import Iterator

from kibilint.analysis.bindings import scope_of
from kibilint.analysis.formatters.outside import all_reads_of
from kibilint.analysis.program import Program
from kibilint.syntax import nodes

# A list may be a row of a table, which is assigned to another name, and so on.
_MOST_HOPS = 3


def users_of(program: Program, literal: nodes.String) -> list[tuple[ast.AST, ast.stmt]]:
    """Each function or module-level statement that uses a literal, with the statement that does."""
    return list(dict.fromkeys(_users(program, literal, _MOST_HOPS)))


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
