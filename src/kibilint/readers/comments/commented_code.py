"""Finds the code that a comment is about, by its lines alone."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.model.quantity import Span
from kibilint.readers.comments.lexing import Comments, Lexeme
from kibilint.readers.offsets import line_around
from kibilint.readers.text_kinds import COMMENT_REACH, CommentedCode, Statement

# How many lines a statement can be wrapped over.
_MAX_LINES = 5
_MAX_LINE_LENGTH = 500
# A statement goes on after a line that ends in an operator, or before one that starts with one.
_GOES_ON = re.compile(r"(?:[=*+(\\?]|\s[-/]|<<|\|\||&&)\s*\Z")
_CONTINUES = re.compile(r"\s*(?:[-*+/?:] |<<|\|\||&&|=)")
_OPENS_GROUP = ("const (", "var (")  # these brackets hold statements
# What follows a comment that comes at the end of its statement.
_NOTHING_MORE = re.compile(r"[\s;,)\\]*")
_STRING = re.compile(r""""[^"\n]*"|'[^'\n]*'|`[^`]*`""")
# How far from its comment the bracket of a literal is looked for, in lines.
_MAX_ROWS = 100
_MAX_HEADER_DISTANCE = 8


def commented_code(comments: Comments, block: list[Lexeme]) -> CommentedCode:
    code = _placed(comments, block)
    if code.own is None and not code.adjacent:
        return code
    own = code.own or code.adjacent[0]
    opening = _opening_line(comments, own)
    is_in_call = opening is not None and comments.code(opening).rstrip().endswith("(")
    rows = _rows_under(comments, opening) if opening and is_in_call else []
    above = _code_line(comments, line_around(comments.text, own.offset).start - 1)
    rows += [comments.code(above)] if above else []
    strings = _STRING.findall("\n".join([own.code, *rows, *_headers(comments, own)]))
    return replace(code, literal=None if is_in_call else opening, strings=tuple(strings))


def _opening_line(comments: Comments, row: Statement) -> Span | None:
    """The nearest line above that is indented less, if it opens a list of rows with commas."""
    line = line_around(comments.text, row.offset)
    indent = _indent(comments.text, line)
    has_comma = row.code.rstrip().endswith(",")
    for _ in range(_MAX_ROWS):
        if line.start == 0:
            break
        line = line_around(comments.text, line.start - 1)
        code = comments.code(line).rstrip()
        if code and _indent(comments.text, line) < indent:
            return line if has_comma and code.endswith(("(", "[", "{")) else None
        # The last row may have no comma. Then the one before it has.
        if code and not (has_comma or code.endswith(",")):
            break
        has_comma = has_comma or bool(code)
    return None


def _headers(comments: Comments, statement: Statement) -> Iterator[str]:
    """The lines in sight that open the blocks around a statement: `test("takes 3 GB", () => {`."""
    line = line_around(comments.text, statement.offset)
    indent = _indent(comments.text, line)
    for _ in range(_MAX_HEADER_DISTANCE):
        if line.start == 0 or indent == 0:
            break
        line = line_around(comments.text, line.start - 1)
        code = comments.code(line)
        if code.strip() and _indent(comments.text, line) < indent:
            indent = _indent(comments.text, line)
            yield code


def _rows_under(comments: Comments, opening: Span) -> list[str]:
    rows: list[str] = []
    line = opening
    while len(rows) < _MAX_ROWS and line.end < len(comments.text):
        line = line_around(comments.text, line.end + 1)
        if _indent(comments.text, line) <= _indent(comments.text, opening):
            break
        rows.append(comments.code(line))
    return rows


def _placed(comments: Comments, block: list[Lexeme]) -> CommentedCode:
    first = line_around(comments.text, block[0].start)
    last = line_around(comments.text, block[-1].end)
    if max(block[0].start - first.start, last.end - block[-1].end) > _MAX_LINE_LENGTH:
        return CommentedCode(comments.syntax.dialect)
    if comments.code(Span(first.start, block[0].start)).strip():
        return _beside(comments, block[0], first)
    if comments.code(Span(block[-1].end, last.end)).strip():
        return _beside(comments, block[-1], last)
    return _above(comments, block, indent=block[0].start - first.start)


def _beside(comments: Comments, comment: Lexeme, line: Span) -> CommentedCode:
    dialect = comments.syntax.dialect
    span = statement_around(comments, line)
    if span and len(comments.between(*span)) == 1:
        rest = comments.code(Span(min(comment.end, span.end), span.end))
        if _NOTHING_MORE.fullmatch(rest):
            return CommentedCode(dialect, True, _statement(comments, span))
    # In `f(n /* 4 KB */, 8192)`, or on one line of a long sum, it is about a part.
    spans = dict.fromkeys((line, span or line))
    return CommentedCode(dialect, True, None, tuple(_statement(comments, each) for each in spans))


def _above(comments: Comments, block: list[Lexeme], indent: int) -> CommentedCode:
    dialect = comments.syntax.dialect
    line = _code_line(comments, line_around(comments.text, block[-1].end).end + 1)
    # Doxygen's `///<` is about the code before it.
    points_back = "<" in comments.text[block[0].start : block[0].start + 4][1:]
    # A comment that is indented further ends a block, or goes on from one beside the line above.
    if line is None or points_back or _indent(comments.text, line) < indent:
        return CommentedCode(dialect)
    spans: list[Span] = []
    while line and len(spans) < COMMENT_REACH and (span := statement_around(comments, line)):
        if spans and comments.between(*span):
            break
        spans.append(span)
        line = _code_line(comments, span.end + 1)
    statements = tuple(_statement(comments, span) for span in spans)
    if not spans or spans[0].start < block[0].start:
        return CommentedCode(dialect, adjacent=statements)
    return CommentedCode(dialect, False, statements[0], statements[1:])


def statement_around(comments: Comments, line: Span) -> Span | None:
    """A line, with those that an operator joins it to. None if there are too many."""
    first = last = line
    for _ in range(_MAX_LINES):
        above = _code_line(comments, first.start - 1, step=-1)
        below = _code_line(comments, last.end + 1, step=1)
        if above and _are_joined(comments, above, first):
            first = above
        elif below and _are_joined(comments, last, below):
            last = below
        else:
            return Span(first.start, last.end)
    return None


def _are_joined(comments: Comments, upper: Span, lower: Span) -> bool:
    above, below = comments.code(upper).rstrip(), comments.code(lower)
    if comments.syntax.dialect.has_long_keys:
        # In a file of settings, `name =` gives an empty value.
        return above.endswith(("\\", "(", " *", " +"))
    if above.endswith((";", "{", "}", "++")) or above.strip() in _OPENS_GROUP:
        return False
    return bool(_GOES_ON.search(above) or _CONTINUES.match(below))


def _code_line(comments: Comments, offset: int, step: int = 0) -> Span | None:
    """The line at an offset, if it has code. A `step` of 1 or -1 passes a few comment lines."""
    for _ in range(_MAX_LINES if step else 1):
        if not 0 <= offset < len(comments.text):
            break
        line = line_around(comments.text, offset)
        if line.end - line.start > _MAX_LINE_LENGTH or not comments.text[slice(*line)].strip():
            break
        if comments.code(line).strip():
            return line
        offset = line.end + 1 if step > 0 else line.start - 1
    return None


def _statement(comments: Comments, span: Span) -> Statement:
    return Statement(comments.code(span), span.start)


def _indent(text: str, line: Span) -> int:
    written = text[line.start : line.end]
    return len(written) - len(written.lstrip())
