"""Reads ignore comments, in any language's comment syntax."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.model.quantity import Span
from kibilint.readers.comments.blocks import lines_of
from kibilint.readers.comments.commented_code import statement_around
from kibilint.readers.comments.lexing import Comments, Lexeme
from kibilint.readers.offsets import line_around
from kibilint.readers.reading import IGNORE_MARK, Directive, first_directive

# It may follow another comment on its line, but may not be in the middle of a sentence.
_LEAD = re.compile(rf"(?:^|//|/\*|#|\s;|\s--)[ \t]*(?={IGNORE_MARK})")


def directives_in(comments: Comments, block: list[Lexeme]) -> Iterator[Directive]:
    """At most one for each line."""
    text = comments.text
    for comment in block:
        for line in lines_of(text, [comment]):
            leads = _LEAD.finditer(text[line.start : line.end])
            starts = (line.start + lead.end() for lead in leads)
            if directive := first_directive(text, starts, line):
                yield replace(directive, covers=_covered(comments, comment))


def _covered(comments: Comments, comment: Lexeme) -> Span:
    """The comment's own lines. If they have no code, all up to the end of the next that has."""
    text = comments.text
    start = line_around(text, comment.start).start
    line = Span(start, line_around(text, comment.end).end)
    if comments.code(line).strip():
        return line
    while line.end < len(text):
        line = line_around(text, line.end + 1)
        if comments.code(line).strip():
            return Span(start, (statement_around(comments, line) or line).end)
    return Span(start, line.end)
