"""Joins the lines of a comment into one text."""

import re

from kibilint.model.quantity import Span
from kibilint.readers.mapped import MappedText
from kibilint.readers.offsets import with_neighbours
from kibilint.syntax.tree import Tree

_COMMENT_MARK = re.compile(r"#+[:!]?")
# Comments for other tools, which may follow one for people.
_PRAGMA = re.compile(r"#\s*(?:noqa|type:|pragma:|pylint:|nosec|fmt:|kibilint:).*")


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
