"""Reads the comments of any language that Pygments knows."""

from collections.abc import Sequence

from kibilint.readers.comments.syntaxes import may_be_in_comment, syntax_of
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter

# With more hits than this, searching back from each could cost more than lexing.
_MAX_SEARCHES = 2000


def read(text: str, language: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    """Pygments is not imported if no hit can be in a comment."""
    syntax = syntax_of(language)
    if hits is not None and len(hits) <= _MAX_SEARCHES:
        hits = [hit for hit in hits if may_be_in_comment(text, hit, syntax)]
    if hits == [] or not (syntax.line_marks or syntax.blocks):
        return Reading(text)
    from kibilint.readers.comments.lexing import Comments
    from kibilint.readers.comments.reader import read_comments

    return read_comments(Comments(text, language, syntax), unit_filter, hits)
