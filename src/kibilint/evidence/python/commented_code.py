"""Finds the code that a comment is about, in a way that rewrapping the code does not change."""

import ast
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from kibilint.analysis.program import Program
from kibilint.evidence.link import Place
from kibilint.model.quantity import Span
from kibilint.readers.offsets import line_around
from kibilint.readers.text_kinds import COMMENT_REACH, Comment, Literal
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree, children


@dataclass(frozen=True)
class Commented:
    place: Place
    anchor: ast.AST | None  # a node in the comment's scope
    own: list[ast.AST]  # the code that it is beside, or directly above
    adjacent: list[ast.AST]  # the rest of what it may head or explain


def anchor_of(program: Program, text: Comment | Literal) -> ast.AST | None:
    """A node in the scope that a text is in."""
    if isinstance(text, Comment):
        return program.once(commented_code, text.span).anchor
    return text.string


def commented_code(program: Program, comment: Span) -> Commented:
    tree = program.tree
    follows_code = tree.layout.follows_code(comment)
    if tree.layout.line_at(comment.start) and (holder := _holder(tree, comment)):
        line_start = line_around(tree.text, comment.start).start
        return _within(program, holder, comment, line_start if follows_code else None)
    if follows_code:
        return _after_statement(tree, comment)
    return _above_statement(tree, comment)


def _holder(tree: Tree, comment: Span) -> ast.AST | None:
    """The innermost node whose brackets hold the comment."""
    node = tree.node_at(comment.start, enters_strings=False)
    return nodes.parent(node) if node and nodes.is_string(node) else node


def _within(program: Program, holder: ast.AST, comment: Span, line_start: int | None) -> Commented:
    """For a comment in brackets. `line_start` is None if it has its line to itself."""
    parts = program.once(_parts, holder)
    after = bisect_right(parts, comment.start, key=lambda part: nodes.span(part).start)
    if line_start is None:
        run = _run(program.tree, parts[after : after + COMMENT_REACH])
        return Commented(Place.ABOVE, holder, run[:1], run[1:])
    first = bisect_right(parts, line_start, key=lambda part: nodes.span(part).end)
    last = bisect_right(parts, comment.start, key=lambda part: nodes.span(part).end)
    # After an opening bracket, a comment is about all that the bracket holds.
    return Commented(Place.BESIDE, holder, parts[first:last] or parts[after:], [])


def _parts(program: Program, holder: ast.AST) -> list[ast.AST]:
    """The children, without those that come before the bracket and without blocks."""
    if isinstance(holder, nodes.Function):
        return children(holder.args)
    skipped = [getattr(holder, "func", None), *nodes.targets_of(holder)]
    header = set(nodes.header_of(holder))
    return [child for child in children(holder) if child in header and child not in skipped]


def _after_statement(tree: Tree, comment: Span) -> Commented:
    line = tree.layout.line_before(comment.start)
    statement = line.statement if line else None
    if line is None or statement is None:
        return Commented(Place.BESIDE, None, [], [])
    own = _code_from(statement, line.start)
    inner = line.next.statement if line.opens_block and line.next else None
    return Commented(Place.BESIDE, statement, own, _own_code(inner) if inner else [])


def _above_statement(tree: Tree, comment: Span) -> Commented:
    line = tree.layout.line_after(comment.end)
    statement = line.statement if line else None
    indent = comment.start - line_around(tree.text, comment.start).start
    if line is None or statement is None or line.indent < indent:
        # The comment ends a block.
        above = tree.layout.line_before(comment.start)
        return Commented(Place.ABOVE, above.statement if above else None, [], [])
    if tree.layout.has_blank_line(comment.end, line.start):
        return Commented(Place.ABOVE, nodes.parent(statement), [], [])
    following = list(islice(tree.statements_from(statement), COMMENT_REACH))
    adjacent = [each for each in _run(tree, following) if not _is_definition(each)]
    # A comment that opens a block may explain the condition above it.
    owner = nodes.parent(statement)
    if isinstance(owner, ast.If) and statement is owner.body[0]:
        adjacent.append(owner.test)
    own = _code_from(statement, line.start)
    return Commented(Place.ABOVE, statement, own, adjacent)


def _is_definition(node: ast.AST) -> bool:
    return isinstance(node, nodes.Definition)


def _own_code(statement: ast.stmt) -> list[ast.AST]:
    """A simple statement, or the header of a compound one."""
    is_compound = hasattr(statement, "body") or isinstance(statement, ast.Match)
    return nodes.header_of(statement) if is_compound else [statement]


def _code_from(statement: ast.stmt, start: int) -> list[ast.AST]:
    """`else:  # over 1 MB` is on the `if` statement, but not beside its test."""
    return [part for part in _own_code(statement) if nodes.span(part).end > start]


def _run(tree: Tree, following: Sequence[ast.AST]) -> list[ast.AST]:
    """The first few nodes, as far as the next blank line or comment."""
    run = list(following[:1])
    for node in following[1:COMMENT_REACH]:
        if tree.layout.are_set_apart(run[-1], node) or tree.layout.has_comment_after(node):
            break
        run.append(node)
    return run
