"""Splits a comment, a docstring or a long message into paragraphs, leaving out the code in it.

Docstrings mix reStructuredText, Markdown and house styles, so no one parser fits them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kibilint.analysis.vocabulary import any_of
from kibilint.readers.code_blocks import DOCTEST, language_in
from kibilint.readers.plain.output import pasted_lines
from kibilint.readers.sphinx import DIRECTIVE_OPTION, code_language, holds_code
from kibilint.readers.text_kinds import Paragraph

_FENCE = re.compile(r"```+|~~~+(?=\s*\w)")
_DIRECTIVE = re.compile(r"\.\. ([\w:-]+)::(.*)")
_FIELD = re.compile(
    r"[:@](?:param|parameter|arg|argument|keyword|ivar|var)\s+(?:[^:]*\s)?(\w+)\s*:"
)
_RETURN_FIELD = re.compile(r"[:@](?:returns?|yields?)\s*:|(?:Returns?|Yields?):")
_OTHER_FIELD = re.compile(r"[:@]\w+[\w .\[\]]*:(?: |$)")
_ENTRY = re.compile(r"[-*]?\s*\*{0,2}`*(\w+)`*\s*(?:\([^()]*\))?\s*(?::|--?)(?:\s|$)")
_SECTION = re.compile(rf"({any_of('sections')}|{any_of('section_starts')} \w+)\s*:?")
_BULLET = re.compile(r"[-*+•] |\d+[.)] ")
_UNDERLINE = re.compile(r"([-=~^])\1{2,}")
_SHELL = re.compile(r"\$ \w|(?:python3?|pip|docker|sudo) \S")
_CODE_START = re.compile(
    r"""[\w.\[\]"']+ (?:,\s*[\w.]+)* \s* (?:[-+*/]|//)?= \s*\S    # an assignment
      | [\w.]+\(                                                  # a call
      | (?:print|return|raise|assert) \s+ (?:[rf]?["'] | [\w.]+[(\[] | [\w.]+\s*[-+*/%<>=,])
      | (?:if|elif|while|for) \s .*:\s* (?:\#|$)
      | [rbf]?["'{\[] .* [,\\)\]}]$ | [rbf]["'] | ["'][^"']*["']\s*:  # a line in brackets
    """,
    re.VERBOSE,
)
_STRING_OR_COMMENT = re.compile(r"""(?<![a-eg-qs-z])(?:"[^"]*"|'[^']*')|#.*""")
_PROSE = re.compile(
    r"(?<![\w.])(?:[\d.]+ ?|(?:[^\W\d]+ ){2})"
    r"(?!(?:if|else|for|in|not|and|or|is|e\d*)\b)[^\W\d_]{2,}"
)
_CODE_SPAN = re.compile(r"(?::[\w:]{1,60}:)?(`{1,8})(?:(?!\1).){1,300}\1", re.DOTALL)
_KEYWORDS = re.compile(r"\b(?:if|else|for|in|not|and|or|is|return|print|assert|raise)\b")


@dataclass(eq=False)
class Block:
    """A code block or a doctest."""

    language: str


class TextLine(NamedTuple):
    """A line, without the white space around it."""

    start: int
    indent: int
    text: str
    is_prose: bool
    block: Block | None  # the block whose code or output it is


def is_code(line: str) -> bool:
    """Commented-out code starts like a statement, and has no run of words outside its strings."""
    if not _CODE_START.match(line):
        return False
    return not _PROSE.search(_KEYWORDS.sub("+", _STRING_OR_COMMENT.sub('""', line)))


def blank_code_spans(text: str) -> tuple[str, list[tuple[int, int]]]:
    """Turn backticks into spaces, and return the spans that they held."""
    spans = []

    def blank(match: re.Match[str]) -> str:
        spans.append(match.span())
        opening = match.end(1) - match.start()
        return (" " * opening + match[0][opening : -len(match[1])]).ljust(len(match[0]))

    return (_CODE_SPAN.sub(blank, text) if "`" in text else text), spans


def paragraphs(text: str, *, has_code: bool = True) -> list[Paragraph]:
    """`has_code` is false for a message, which may well start `name = value`."""
    found: list[Paragraph] = []
    section, section_indent, entry_indent, is_open = "", 0, -1, False
    lines = [
        (each.start, each.indent, each.text if each.is_prose else None) for each in lines_of(text)
    ]
    pasted = pasted_lines([(indent, line or "") for _, indent, line in lines]) if has_code else ()
    for index, (start, indent, line) in enumerate(lines):
        if line is None or index in pasted or (has_code and is_code(line)):
            is_open = False
        elif _UNDERLINE.fullmatch(line):
            if is_open:
                found[-1].is_heading = True
            is_open = False
        elif header := _SECTION.fullmatch(line):
            section, section_indent, entry_indent, is_open = header[1], indent, -1, False
        else:
            if indent < section_indent:
                section = ""
            if (
                section.startswith(("Example", "Sample", "Usage", "Output"))
                and indent > section_indent
            ):
                if len(line.split()) < 6:
                    is_open = False
                    continue
            field = _FIELD.match(line)
            takes_entries = section.startswith(("Arg", "Param", "Keyword", "Attr"))
            if takes_entries and not field and (entry_indent < 0 or indent <= entry_indent):
                field = _ENTRY.match(line)
                entry_indent = indent if field else entry_indent
            is_return = bool(_RETURN_FIELD.match(line))
            if field or is_return or not is_open or _OTHER_FIELD.match(line) or _BULLET.match(line):
                is_return = is_return or (section.startswith(("Return", "Yield")) and not field)
                name = field[1] if field else None
                # "Default is 30.", in a paragraph of its own under a parameter.
                if (
                    found
                    and line.startswith("Default")
                    and takes_entries
                    and indent > entry_indent >= 0
                ):
                    name = name or found[-1].parameter
                found.append(Paragraph(start, start, name, is_return))
            found[-1].end, is_open = start + len(line), True
    return found


def lines_of(text: str) -> Iterator[TextLine]:
    """Tell the lines of prose from those of fences, doctests and indented blocks."""
    fence, in_session, literal_indent = "", False, None
    block: Block | None = None
    for start, indent, line in _stripped_lines(text):
        is_prose = is_inside = False
        if fence:
            is_inside = not line.startswith(fence)
            fence = fence if is_inside else ""
        elif not line:
            in_session, is_inside = False, True
        elif in_session:
            is_inside = True
        elif literal_indent is not None and indent > literal_indent:
            is_inside = not DIRECTIVE_OPTION.match(line)
        elif (opening := _FENCE.match(line)) and opening[0] not in line[opening.end() :]:
            fence, literal_indent = opening[0], None
            block = Block(language_in(line[opening.end() :]))
        elif line.startswith(">>>") or _SHELL.match(line):
            in_session, is_inside, literal_indent = True, True, None
            block = Block(DOCTEST) if line.startswith(">>>") else None
        elif directive := _DIRECTIVE.match(line):
            is_prose = not holds_code(directive[1])
            literal_indent = None if is_prose else indent
            language = code_language(directive[1], directive[2])
            block = None if language is None else Block(language)
        else:
            is_prose, literal_indent = True, indent if line.endswith("::") else None
            block = None if literal_indent is None else Block("")
        yield TextLine(start, indent, line, is_prose, block if is_inside else None)


def _stripped_lines(text: str) -> Iterator[tuple[int, int, str]]:
    """Each line's start, indentation and text."""
    lines = text.split("\n")
    # A docstring's first line starts right after the quotes, wherever the others do.
    margin = min((len(line) - len(line.lstrip()) for line in lines[1:] if line.strip()), default=0)
    offset = 0
    for number, line in enumerate(lines):
        indent = len(line) - len(line.lstrip())
        yield offset + indent, indent if number or indent else margin, line.strip()
        offset += len(line) + 1
