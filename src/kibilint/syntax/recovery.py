"""Parses code that `ast` refuses as a whole, by rebuilding it from its logical lines.

A line that cannot be rewritten to parse becomes an `Unparsed` statement, and the rest is kept.
"""

import ast
import re
from collections.abc import Iterator, Sequence

from kibilint.common import limits
from kibilint.common.errors import nested_too_deeply
from kibilint.model.quantity import Span
from kibilint.syntax import lexer, nodes, rewriting
from kibilint.syntax.outline import Line
from kibilint.syntax.parsing import parse_expression, parse_segments
from kibilint.syntax.positions import Positions, Segment

_HEADER = re.compile(
    r"(?:async\s+)?(if|elif|else|while|for|try|except|finally|with|def|class)\b"
    r"|(match|case)\b.*:\Z",
    re.DOTALL,
)
_DEFINED_NAME = re.compile(r"(?:async\s+)?(?:def|class)\s+([A-Za-z_]\w*)")
# What a header needs around it to parse alone.
_CONTEXTS = {
    "elif": "if 1: pass\n{} pass",
    "else": "if 1: pass\n{} pass",
    "try": "{} pass\nfinally: pass",
    "except": "try: pass\n{} pass",
    "finally": "try: pass\n{} pass",
    "match": "{}\n case 1: pass",
    "case": "match 1:\n {} pass",
}
# This replaces a header that does not parse. A loop may run never or often, so it proves nothing.
_ANY_BLOCK = "while ...:"
_SUBSTITUTES = {"if": "if ...:", "elif": "elif ...:", "except": "except:"}


def recover(text: str, lines: Sequence[Line]) -> list[ast.stmt]:
    """The statements of some logical lines, of which the first is the least indented."""
    for keeps_clauses in (True, False):
        builder = _Builder(text, keeps_clauses=keeps_clauses)
        for line in lines:
            builder.add(line)
        statements = parse_segments(text, builder.finish())
        if statements is not None:
            _mark_unparsed(text, statements, builder.unparsed)
            return statements
    return [_unparsed(text, Span(lines[0].start, lines[-1].end))]


class _Builder:
    """Writes the lines out again with regular indentation.

    Without `keeps_clauses`, no line depends on another as `else` does on `if`.
    """

    def __init__(self, text: str, *, keeps_clauses: bool) -> None:
        self.unparsed: set[Span] = set()
        self._text = text
        self._keeps_clauses = keeps_clauses
        self._segments: list[Segment] = []
        self._open_blocks: list[Line] = []
        self._is_block_empty = False

    def add(self, line: Line) -> None:
        while self._open_blocks and self._open_blocks[-1].indent >= line.indent:
            self._close_block()
        code = rewriting.blank_formatted_strings(line.source.rstrip())
        if header := _HEADER.match(code):
            self._add_header(line, code, header[1] or header[2])
        elif code.startswith("@") and self._keeps_clauses and _parses(f"{code}\ndef f(): pass"):
            self._write(code, line.start)
        else:
            self._add_statement(code, line.start)

    def finish(self) -> list[Segment]:
        while self._open_blocks:
            self._close_block()
        return self._segments

    def _add_header(self, line: Line, code: str, keyword: str) -> None:
        end = _header_end(code)
        header = rewriting.blank_type_parameters(code[:end])
        is_allowed = self._keeps_clauses or keyword not in _CONTEXTS
        is_kept = is_allowed and _parses(_CONTEXTS.get(keyword, "{} pass").format(header))
        if is_kept:
            self._write(header, line.start)
        else:
            self._write(self._substitute(keyword, code), line.start, Span(line.start, line.start))
        self._open_blocks.append(line)
        self._is_block_empty = True
        if not is_kept:
            self._write_unparsed(Span(line.start, line.start + end))
        if rest := code[end:].lstrip():
            self._add_statement(rest, line.start + len(code) - len(rest))

    def _substitute(self, keyword: str, code: str) -> str:
        defined = _DEFINED_NAME.match(code)
        if defined and _parses(f"def {defined[1]}(): pass"):
            return f"{keyword} {defined[1]}():"
        return _SUBSTITUTES.get(keyword, _ANY_BLOCK) if self._keeps_clauses else _ANY_BLOCK

    def _add_statement(self, code: str, start: int) -> None:
        for attempt in (code, rewriting.from_python_2(code)):
            if _parses(attempt):
                self._write(attempt, start)
                return
        _check_nesting(code)
        self._write_unparsed(Span(start, start + len(code)))

    def _close_block(self) -> None:
        if self._is_block_empty:
            end = self._open_blocks[-1].end
            self._write("pass", end, Span(end, end))
        self._open_blocks.pop()

    def _write_unparsed(self, span: Span) -> None:
        self.unparsed.add(span)
        self._write("pass", span.start, span)

    def _write(self, code: str, start: int, replaces: Span | None = None) -> None:
        self._segments.append(Segment(" " * len(self._open_blocks), code, start, replaces))
        self._is_block_empty = False


def _parses(code: str) -> bool:
    return bool(parse_segments(code, [Segment("", code, 0)]))


def _header_end(code: str) -> int:
    """The index after the colon that ends a header, or the end of the code if there is none."""
    if code.endswith(":"):
        return len(code)
    for (start, end), depth in _with_depths(code):
        if code[start] == ":" and depth == 0 and not code.startswith(":=", start):
            return end
    return len(code)


def _check_nesting(code: str) -> None:
    if any(depth > limits.NESTING for _, depth in _with_depths(code)):
        raise nested_too_deeply("brackets")


def _with_depths(code: str) -> Iterator[tuple[Span, int]]:
    """Each token, with the number of brackets that are open after it."""
    depth = 0
    for token in lexer.tokens(code, 0, len(code)):
        depth += (code[token.start] in "([{") - (code[token.start] in ")]}")
        yield token, depth


def _mark_unparsed(text: str, statements: list[ast.stmt], spans: set[Span]) -> None:
    """Replace each `pass` that was written for a line that does not parse."""
    for index, statement in enumerate(statements):
        if isinstance(statement, ast.Pass) and nodes.span(statement) in spans:
            statements[index] = _unparsed(text, nodes.span(statement))
            nodes.attach(statements[index], nodes.parent(statement))
        for node in (
            statement,
            *getattr(statement, "handlers", ()),
            *getattr(statement, "cases", ()),
        ):
            for field in ("body", "orelse", "finalbody"):
                _mark_unparsed(text, getattr(node, field, []), spans)


def _unparsed(text: str, span: Span) -> nodes.Unparsed:
    statement = nodes.Unparsed(strings=[])  # type: ignore[call-arg]
    nodes.link(statement, Positions(text, []))
    nodes.notes(statement)["span"] = span
    for literal in lexer.string_literals(text, span.start, span.end):
        if string := parse_expression(text, literal):
            nodes.attach(string, statement)
            statement.strings.append(string)
    return statement
