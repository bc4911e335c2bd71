"""Joins the lines of a comment into one text, and tells what an ignore comment covers."""

import re
from dataclasses import replace

from kibilint.analysis.vocabulary import any_of
from kibilint.model.quantity import Span
from kibilint.readers.directives import IGNORE_MARK, Directive, first_directive
from kibilint.readers.mapped import MappedText
from kibilint.readers.offsets import line_around, with_neighbours
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree

_COMMENT_MARK = re.compile(r"#+[:!]?")
# What is for a tool, as the end of `# 4 MB  # type: ignore` is.
_PRAGMA = re.compile(rf"#\s*(?:{any_of('pragmas')}|{IGNORE_MARK}:).*")
# An ignore comment starts right after a `#`, though that need not be the first on its line.
_LEAD = re.compile(rf"#[ \t]*(?={IGNORE_MARK})")


def comment_block(tree: Tree, comment: Span) -> list[Span]:
    return with_neighbours(tree.text, comment, tree.layout.comment_alone_on)


def comment_text(source: str, block: list[Span]) -> MappedText:
    text = MappedText()
    for span in block:
        written = _PRAGMA.sub("", source[span.start : span.end])
        mark = _COMMENT_MARK.match(written)
        start = span.start + (mark.end() if mark else 0)
        end = span.start + len(written)
        text.add(source[start:end], Span(start, end))
        text.add("\n", Span(span.end, span.end + 1))
    return text


def directive_in(tree: Tree, comment: Span) -> Directive | None:
    leads = _LEAD.finditer(tree.text, comment.start, comment.end)
    directive = first_directive(tree.text, map(re.Match.end, leads), comment)
    return replace(directive, covers=_covered(tree, comment)) if directive else None


def _covered(tree: Tree, comment: Span) -> Span:
    layout, text = tree.layout, tree.text
    own_line = line_around(text, comment.start)
    if layout.follows_code(comment):
        return _with_strings(tree, own_line)
    # Within brackets, it covers the next line. Above a statement, it covers all of that.
    if layout.line_at(comment.start):
        return _with_strings(tree, Span(own_line.start, line_around(text, own_line.end + 1).end))
    line = layout.line_after(comment.end)
    while line and line.is_decorator and line.next:
        line = line.next
    return Span(own_line.start, line_around(text, line.block_end).end) if line else own_line


def _with_strings(tree: Tree, lines: Span) -> Span:
    """Widen some lines to the whole of each string that ends in them, or starts after the first.

    A comment cannot be put inside a long string, so one after its closing quotes covers all of it.
    """
    line = tree.layout.line_before(lines.end)
    statement = line.statement if line else None
    start, end = lines
    first_line_end = line_around(tree.text, lines.start).end
    for string in filter(nodes.is_string, nodes.walk(statement) if statement else ()):
        span = nodes.span(string)
        if lines.start < span.end <= lines.end or first_line_end < span.start < lines.end:
            start, end = min(start, span.start), max(end, span.end)
    return Span(start, end)
