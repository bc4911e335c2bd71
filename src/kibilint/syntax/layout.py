"""What `ast` leaves out: a file's comments, its blank lines, and its logical lines."""

import ast
import re
from collections.abc import Iterable, Iterator

from kibilint.common.caching import cached_property
from kibilint.model.quantity import Span
from kibilint.syntax import lexer, nodes
from kibilint.syntax.outline import Line, Outline

_BLANK_LINE = re.compile(r"\n[ \t]*\n")
_BLANK_OR_COMMENT_LINE = re.compile(r"\n[ \t]*[\n#]")
_COMMENT_AFTER = re.compile(r"[ \t,]*#")
_CLOSING_BRACKET = re.compile(r"\s*\)")
_BEFORE_STATEMENT = re.compile(r"[:;][\s\\]*")
_MAX_MARGIN = 200

_WORD = re.compile(r"[A-Za-z_]\w*")
_KEYWORD = re.compile(r"\b(\w++)\s*=")
_CALLED = re.compile(r"\b(\w++)[\s)]*\(")
# `"text"`, `x = 1; "text"` and `def f(): "text"`
_STRING_STATEMENT = re.compile(
    r"""(?:\A|;|\A(?:async|def|class)\b.*:)[\s(]*\w{0,2}["']""", re.DOTALL
)


class LogicalLine:
    """A simple statement, or the header of a compound one, on however many lines it is."""

    def __init__(self, line: Line, node_at: nodes.Finder) -> None:
        self._line = line
        self._node_at = node_at
        self.start, self.end, self.indent = line.start, line.end, line.indent

    @property
    def statement(self) -> ast.stmt | None:
        """For an `else`, this is its `if`."""
        node = self._node_at(self.start, enters_strings=False)
        return nodes.statement_of(node) if node else None

    @cached_property
    def statements(self) -> list[ast.stmt]:
        """Those that start on it: three in `if a: b = 1; c = 2`, and none in `else:`."""
        first = self.statement
        found = [first] if first and not self.is_clause else []
        is_simple = (
            first is not None and nodes.span(first).end == self.end and not hasattr(first, "body")
        )
        if is_simple or self.opens_block:
            return found
        for mark in _BEFORE_STATEMENT.finditer(self._line.outline.text, self.start, self.end):
            node = self._node_at(mark.end(), enters_strings=False)
            statement = nodes.statement_of(node) if node else None
            if statement and nodes.span(statement).start == mark.end():
                found.append(statement)
        return found

    @property
    def is_clause(self) -> bool:
        """Whether it goes on with a statement that an earlier line starts, as `else:` does."""
        return self._line.keyword in ("else", "except", "finally", "case")

    @property
    def is_decorator(self) -> bool:
        return self._line.keyword == "@"

    @property
    def opens_block(self) -> bool:
        return self._line.source.rstrip().endswith(":")

    @property
    def previous(self) -> "LogicalLine | None":
        return _logical(self._line.previous, self._node_at)

    @property
    def next(self) -> "LogicalLine | None":
        return _logical(self._line.next, self._node_at)

    @property
    def block_end(self) -> int:
        """The end of the block that it opens, or else its own end."""
        line = self._line
        return (line.outline.line_before(line.block_end) or line).end

    def strings(self, offsets: Iterable[int] | None = None) -> list[nodes.String]:
        """Its string literals, or only those that hold one of some rising offsets."""
        text = self._line.outline.text
        if offsets is None:
            literals = lexer.string_literals(text, self.start, self.end)
        else:
            literals = lexer.strings_at(text, self.start, offsets)
        found = (self._node_at(span.end - 1, enters_strings=False) for span in literals)
        return [node for node in found if nodes.is_string(node)]

    # The rest is much quicker than asking for a node, and serves to skip lines. It may claim too
    # much, but never too little.

    @cached_property
    def _code(self) -> str:
        return lexer.without_wording(self._line.source)

    @cached_property
    def possible_names(self) -> set[str]:
        """Python's keywords count as names, and so do keys."""
        return set(_WORD.findall(self._code))

    @property
    def possible_keywords(self) -> list[str]:
        """`help` for `f(help="...")`."""
        return _KEYWORD.findall(self._line.source)

    @property
    def possible_callees(self) -> set[str]:
        """`info` for `log.info("...")`."""
        return set(_CALLED.findall(self._line.source))

    @property
    def may_have_docstring(self) -> bool:
        return bool(_STRING_STATEMENT.search(self._line.source))

    @property
    def may_assert_with_message(self) -> bool:
        return self.may_have_name("assert") and "," in self._line.source

    @property
    def may_multiply_or_divide(self) -> bool:
        """A shift counts too."""
        return any(operator in self._code for operator in ("*", "/", "<<", ">>"))

    def may_have_name(self, name: str) -> bool:
        return name in self._line.source and name in self.possible_names


def _logical(line: Line | None, node_at: nodes.Finder) -> LogicalLine | None:
    return LogicalLine(line, node_at) if line else None


class Layout:
    """A comment is given as its span, from its `#` to the end of its line."""

    def __init__(self, outline: Outline, node_at: nodes.Finder) -> None:
        self._outline = outline
        self._text = outline.text
        self._node_at = node_at

    @property
    def has_open_string(self) -> bool:
        """With three quotes left open, code and docstrings may have changed places."""
        return self._outline.has_open_string

    def comments(self) -> list[Span]:
        marks = (mark.start() for mark in re.finditer("#", self._text))
        return list(dict.fromkeys(filter(None, map(self._outline.comment_at, marks))))

    def lines(self) -> Iterator[LogicalLine]:
        line = self.line_after(0)
        while line:
            yield line
            line = line.next

    def around(self, offsets: Iterable[int]) -> tuple[list[Span], list[LogicalLine]]:
        """The comments that hold some of these offsets, and the lines that hold the others."""
        comments = []
        lines: dict[Line, None] = {}
        for offset in offsets:
            if comment := self._outline.comment_at(offset):
                comments.append(comment)
            elif line := self._outline.line_at(offset):
                lines[line] = None
        return comments, [LogicalLine(line, self._node_at) for line in lines]

    def line_at(self, offset: int) -> LogicalLine | None:
        """A comment is part of a line only if it is within brackets."""
        return _logical(self._outline.line_at(offset), self._node_at)

    def line_before(self, offset: int) -> LogicalLine | None:
        """The last line that starts before `offset`."""
        return _logical(self._outline.line_before(offset), self._node_at)

    def line_after(self, offset: int) -> LogicalLine | None:
        """The first line that starts at or after `offset`."""
        return _logical(self._outline.line_after(offset), self._node_at)

    def comment_alone_on(self, physical_line: Span) -> Span | None:
        start, end = physical_line
        source = self._text[start:end].lstrip()
        comment = self._outline.comment_at(end - 1) if source.startswith("#") else None
        return comment if comment and comment.start == end - len(source) else None

    def follows_code(self, comment: Span) -> bool:
        """False for a comment that has its line to itself."""
        line_start = self._text.rfind("\n", 0, comment.start) + 1
        return bool(self._text[line_start : comment.start].strip())

    def has_blank_line(self, start: int, end: int) -> bool:
        return bool(_BLANK_LINE.search(self._text, start, end))

    def are_set_apart(self, first: ast.AST, second: ast.AST) -> bool:
        """Whether there is a blank line or a line of comment between two nodes."""
        start, end = nodes.span(first).end, nodes.span(second).start
        return bool(_BLANK_OR_COMMENT_LINE.search(self._text, start, end))

    def has_comment_after(self, node: ast.AST) -> bool:
        """As the 5 has in `5,  # MB` and in `(5),  # MB`, but not in `f(4, 5)  # MB`."""
        text, (start, end) = self._text, nodes.span(node)
        before = text[max(start - _MAX_MARGIN, 0) : start].rstrip()
        while before.endswith("(") and (closing := _CLOSING_BRACKET.match(text, end)):
            before, end = before[:-1].rstrip(), closing.end()
        return bool(_COMMENT_AFTER.match(text, end))
