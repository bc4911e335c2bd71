"""Joins the comments on neighbouring lines into one text, without their marks and margins."""

import re
from collections.abc import Iterator
from functools import partial

from kibilint.model.quantity import Span
from kibilint.readers.comments.lexing import Comments, Lexeme
from kibilint.readers.comments.syntaxes import is_on_long_line
from kibilint.readers.mapped import MappedText
from kibilint.readers.offsets import with_neighbours

# The rest of a mark such as `///`, `//!`, `/**<`, `##` or `;;`.
_REST_OF_MARK = re.compile(r"[/*#;%]*!?<?(?!\w+>)|")
_MARGIN = re.compile(r"[ \t]*\*+(?=\s|$)|")
# Comments for tools, which may follow one for people.
_PRAGMA = re.compile(
    r"""(?:^|\s(?://|\#|/\*))\s*
    (?: kibilint: | noqa | NOLINT | nolint | NOSONAR | nosec | eslint- | @ts- | prettier-ignore
      | shellcheck\s | yamllint\s | hadolint\s | clang-format\s | go:[a-z] | \+[a-z][\w-]*[:=]
      | (?:syntax|escape)= | SBATCH\s | PBS\s | BSUB\s | \$\s+- | cgo\s | vim?: | -\*- ).*""",
    re.VERBOSE,
)


def block_around(comments: Comments, comment: Lexeme) -> list[Lexeme]:
    return with_neighbours(comments.text, comment, partial(_whole_line_comment, comments))


def _whole_line_comment(comments: Comments, line: Span) -> Lexeme | None:
    """A line comment, or a block comment of one line, with nothing else on the line."""
    found = comments.between(*line)
    if len(found) != 1 or found[0].start < line.start or found[0].end > line.end:
        return None
    return None if comments.code(line).strip() else found[0]


def lines_of(source: str, block: list[Lexeme]) -> Iterator[Span]:
    """What is written on each line, after its mark or its margin of stars."""
    for comment in block:
        start, limit = comment.inside
        lead = _REST_OF_MARK
        while start <= limit:
            feed = source.find("\n", start, limit)
            end = limit if feed < 0 else feed
            mark = lead.match(source, start, end)
            if not is_on_long_line(source, start):
                yield Span(mark.end() if mark else start, end)
            start, lead = end + 1, _MARGIN


def block_text(source: str, block: list[Lexeme]) -> MappedText:
    text = MappedText()
    for start, end in lines_of(source, block):
        written = _PRAGMA.sub("", source[start:end])
        text.add(written, Span(start, start + len(written)))
        text.add("\n", Span(end, end + 1))
    return text


def written_span(source: str, block: list[Lexeme]) -> Span:
    """From the first mark to the last word, and so without a `*/` on a line of its own."""
    start, end = block[0].start, block[-1].inside.end
    return Span(start, start + len(source[start:end].rstrip("* \t\n")))
