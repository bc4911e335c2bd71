"""The syntax tree of one file, parsed piece by piece as it is asked for.

A piece is a whole function, or a whole statement of the module or of a class. A class's header
is a piece of its own, so the module and such classes have an empty `body`: use `node_at`.

`Tree.names` finds nodes by name, and `Tree.layout` finds comments and logical lines.
"""

import ast
import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from kibilint.common import limits
from kibilint.model.quantity import Span
from kibilint.syntax import nodes, strings
from kibilint.syntax.layout import Layout
from kibilint.syntax.names import Names
from kibilint.syntax.outline import Line, Outline
from kibilint.syntax.parsing import parse_statements
from kibilint.syntax.positions import Positions
from kibilint.syntax.recovery import recover

_CLAUSES = ("elif", "else", "except", "finally")
# Up to the second statement of `a = 1; b = 2`.
_SEMICOLON = re.compile(r"(?:[ \t]|\\\n)*;(?:[ \t]|\\\n)*(?=[^\s#\\])")
# Only in these, and in a function's header, can the fields be out of the source's order.
_OUT_OF_ORDER = (ast.Call, ast.ClassDef, ast.Dict, ast.IfExp, ast.MatchMapping, ast.arguments)


class _Piece(NamedTuple):
    span: Span
    statements: list[ast.stmt]


class Tree:
    """With `is_exhaustive`, searches take no shortcut. That must change no finding."""

    def __init__(self, text: str, *, is_exhaustive: bool = False) -> None:
        self.text = text
        self._outline = Outline(text)
        self.names = Names(self._outline, self.node_at, is_exhaustive=is_exhaustive)
        self.layout = Layout(self._outline, self.node_at)
        self.module = ast.Module([], [])
        nodes.link(self.module, Positions(text, []))
        nodes.notes(self.module)["span"] = Span(0, len(text))
        self._pieces: list[_Piece] = []
        self._piece_starts: list[int] = []
        self._nodes_at: dict[int, ast.AST | None] = {}

    def node_at(self, offset: int, *, enters_strings: bool = True) -> ast.AST | None:
        """The innermost node at an offset. None outside every function and statement."""
        if offset not in self._nodes_at:
            piece = self._piece_at(offset)
            statement = _containing(piece.statements, offset) if piece else None
            self._nodes_at[offset] = _innermost(statement, offset) if statement else None
        node = self._nodes_at[offset]
        while enters_strings and isinstance(node, ast.JoinedStr):
            field = _containing(children(node), offset)
            if field is None:
                break
            node = _innermost(field, offset)
        return node

    def is_first_in_block(self, statement: ast.stmt) -> bool:
        """Whether a statement is the first of its function, its class or the module."""
        if body := getattr(nodes.parent(statement), "body", None):
            return body[0] is statement
        start = nodes.span(statement).start
        line = self._outline.line_at(start)
        return line is not None and line.start == start and line.previous is line.parent

    def statements_from(self, first: ast.stmt) -> Iterator[ast.stmt]:
        """A statement and those that follow it in its block."""
        statement: ast.stmt | None = first
        while statement and nodes.parent(statement) is nodes.parent(first):
            yield statement
            following = self._statement_after(statement)
            is_later = following and nodes.span(following).start > nodes.span(statement).start
            statement = following if is_later else None

    def statements_before(self, last: ast.stmt) -> Iterator[ast.stmt]:
        """The statements before one in its block, nearest first, back to a `def` or `class`.

        Of `a = 1; b = 2`, only the first is given.
        """
        line = self._outline.line_at(nodes.span(last).start)
        while (
            line and (line := line.previous_sibling) and line.keyword not in ("def", "class", "@")
        ):
            statement = None if line.keyword in _CLAUSES else self._statement_on(line)
            if isinstance(statement, nodes.Definition):  # an `async def`
                return
            if statement:
                yield statement

    def _statement_on(self, line: Line | None) -> ast.stmt | None:
        """The statement that a logical line starts. For an `else`, that is its `if`."""
        node = self.node_at(line.start, enters_strings=False) if line else None
        return nodes.statement_of(node) if node else None

    def _statement_after(self, statement: ast.stmt) -> ast.stmt | None:
        end = nodes.span(statement).end
        if semicolon := _SEMICOLON.match(self.text, end):
            node = self.node_at(semicolon.end(), enters_strings=False)
            return nodes.statement_of(node) if node else None
        return self._statement_on(self._outline.line_after(end))

    def _piece_at(self, offset: int) -> _Piece | None:
        index = bisect_right(self._piece_starts, offset) - 1
        if index >= 0 and offset < self._pieces[index].span.end:
            return self._pieces[index]
        line = self._outline.line_before(offset + 1)
        if line is None:
            return None
        first = _first_line_of_piece(line)
        index = bisect_right(self._piece_starts, first.start) - 1
        if index >= 0 and first.start < self._pieces[index].span.end:
            return self._pieces[index]
        piece = self._parse_piece(first)
        index = bisect_right(self._piece_starts, piece.span.start)
        self._pieces.insert(index, piece)
        self._piece_starts.insert(index, piece.span.start)
        return piece

    def _parse_piece(self, first: Line) -> _Piece:
        header = _after_decorators(first)
        if _opens_class(header):
            span = Span(first.start, header.end)
            statements = [self._parse_class_header(span, header)]
        else:
            span = Span(first.start, _end_of_statement(header))
            statements = parse_statements(self.text, span) or self._recover(first, span.end)
        owner = self._class_opened_by(first.parent) if first.parent else self.module
        for statement in statements:
            nodes.attach(statement, owner)
        return _Piece(span, statements)

    def _parse_class_header(self, span: Span, header: Line) -> ast.stmt:
        parsed = parse_statements(self.text, span, added=" pass") or self._recover(header, span.end)
        statement = parsed[-1]
        if isinstance(statement, ast.ClassDef):
            statement.body = []
        nodes.notes(statement)["span"] = Span(span.start, header.block_end)
        return statement

    def _class_opened_by(self, header: Line) -> ast.AST:
        piece = self._piece_at(header.start)
        return piece.statements[-1] if piece else self.module

    def _recover(self, first: Line, end: int) -> list[ast.stmt]:
        lines = [first]
        while (line := lines[-1].next) and line.start < end:
            lines.append(line)
        return recover(self.text, lines)


def children(node: ast.AST) -> list[ast.AST]:
    """In the order of the source, and with the fields of an f-string."""
    notes = nodes.notes(node)
    if "children" not in notes:
        if isinstance(node, ast.JoinedStr):
            notes["children"] = strings.fields_of(node)
        elif isinstance(node, nodes.Function):
            notes["children"] = [*sorted(nodes.header_of(node), key=nodes.span), *node.body]
        elif isinstance(node, _OUT_OF_ORDER):
            notes["children"] = sorted(nodes.direct_children(node), key=nodes.span)
        else:
            notes["children"] = nodes.direct_children(node)
    found: list[ast.AST] = notes["children"]
    return found


def _innermost(node: ast.AST, offset: int) -> ast.AST:
    """The innermost node at an offset within `node`. An f-string is not entered."""
    while not isinstance(node, ast.JoinedStr):
        # Most offsets are in a function's body, and then its parameters need no spans.
        inner = _containing(node.body, offset) if isinstance(node, nodes.Function) else None
        inner = inner or _containing(children(node), offset)
        if inner is None:
            break
        node = inner
    return node


def _containing(ordered: list[ast.AST] | list[ast.stmt], offset: int) -> ast.AST | None:
    # The last node that starts at or before the offset.
    index = bisect_right(ordered, Span(offset + 1, 0), key=nodes.span) - 1
    if index >= 0 and offset < nodes.span(ordered[index]).end:
        return ordered[index]
    return None


def _opens_class(line: Line) -> bool:
    """Whether a class is parsed in pieces. That recurses, so a deeply nested one is not."""
    is_header = line.keyword == "class" and line.source.rstrip().endswith(":")
    return is_header and line.indent < limits.NESTING


def _first_line_of_piece(line: Line) -> Line:
    first, outer = line, line.parent
    while outer:
        if not _opens_class(outer):
            first = outer
        outer = outer.parent
    while first.keyword in _CLAUSES and (earlier := first.previous_sibling):
        first = earlier
    while first.keyword in ("def", "class", "@") and (decorator := first.decorator):
        first = decorator
    return first


def _after_decorators(line: Line) -> Line:
    while line.keyword == "@" and (following := line.next) and following.indent == line.indent:
        if following.keyword not in ("def", "class", "@"):
            break
        line = following
    return line


def _end_of_statement(header: Line) -> int:
    """The end of a statement with all its clauses."""
    outline = header.outline
    while outline.keyword_at(header.block_end) in _CLAUSES:
        clause = outline.line_after(header.block_end)
        if clause is None or clause.indent != header.indent:
            break
        header = clause
    return header.block_end
