"""Splits AsciiDoc into its blocks, and tells which of them are surely plain text.

No well-kept parser for Python keeps positions, so this goes line by line. It cannot know every
style and extension, so a block is plain only if no attribute list stands over it.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from kibilint.model.quantity import Span
from kibilint.readers.offsets import line_around

# Listings, literal blocks, passthroughs, comments, Markdown's fences, and tables of CSV.
_VERBATIM = re.compile(r"-{4,}|\.{4,}|\+{4,}|/{4,}|```.*|[,:!]={3,}")
_TABLE = re.compile(r"\|={3,}")
# These hold other blocks: examples, sidebars, quotations and open blocks.
_CONTAINER = re.compile(r"={4,}|\*{4,}|_{4,}|~{4}|--")
# A list's continuation, a rule, a page break, `[[anchor]]`, `:name: value` and `image::a.png[]`.
_OTHER_MARKUP = re.compile(r"\+|'''|<<<|\[\[.*\]\]|:!?[\w-]+!?:(?: .*)?|\w+::\S*\[.*\]")
_ATTRIBUTE_LIST = re.compile(r"\[(?!\[).*\]")
VERBATIM_STYLE = re.compile(
    r"""\[ *["']?(?:source|listing|literal|stem|latexmath|asciimath|pass|comment|,)"""
)
_HEADING = re.compile(r"(?:={1,6}|#{1,6}) +\S")
_UNDERLINE = re.compile(r"([-=~^+])\1+")
_BLOCK_TITLE = re.compile(r"\.[^\s.]")
_ITEM = re.compile(r"\s*(?:[*.]{1,5}|-|[0-9]+\.|<[0-9]+>) +\S|\S.*(?:::|;;)(?: |$)")


class Part(NamedTuple):
    kind: Literal["paragraph", "heading", "table", "verbatim"]
    span: Span
    is_plain: bool = False


def parts_of(text: str) -> Iterator[Part]:
    """The blocks that hold no other block. Each comment and line of markup is a verbatim one."""
    start = 0
    attributes: list[str] = []  # the attribute lists over the next block
    containers: list[tuple[str, bool]] = []  # each open one's delimiter, and whether it is plain
    is_in_styled_list = False
    while start < len(text):
        span = line_around(text, start)
        line = _text_of(text, span)
        is_plain = not attributes and all(plain for _, plain in containers)
        is_verbatim = any(map(VERBATIM_STYLE.match, attributes))
        is_block = bool(line)
        if _is_delimiter(line) or (is_verbatim and line == "--"):
            body, span = _delimited(text, span, line)
            yield Part("table" if line[0] == "|" else "verbatim", body, is_plain)
        elif _CONTAINER.fullmatch(line):
            if containers and containers[-1][0] == line:
                containers.pop()
            else:
                containers.append((line, is_plain))
            yield Part("verbatim", span)
        elif line.startswith("//") or _is_markup(line):
            attributes += [line] if _ATTRIBUTE_LIST.fullmatch(line) else []
            span, is_block = _with_continuations(text, span), False
            yield Part("verbatim", span)
        elif _HEADING.match(line):
            yield Part("heading", span)
        elif _BLOCK_TITLE.match(line):
            is_block = False
            yield Part("paragraph", span)
        elif not (containers or is_verbatim) and (underline := _underline_of(text, span)):
            yield Part("heading", span)
            span = underline
        elif line:
            is_item = _ITEM.match(line) is not None
            is_verbatim |= line[0].isspace() and not is_item
            is_in_styled_list = is_item and (is_in_styled_list or bool(attributes))
            span = Span(start, _paragraph_end(text, span, is_verbatim=is_verbatim))
            kind: Literal["verbatim", "paragraph"] = "verbatim" if is_verbatim else "paragraph"
            yield Part(kind, span, is_plain and not is_in_styled_list)
        attributes = [] if is_block else attributes
        start = span.end + 1


def _text_of(text: str, line: Span) -> str:
    return text[line.start : line.end].rstrip()


def _is_delimiter(line: str) -> bool:
    return bool(_VERBATIM.fullmatch(line) or _TABLE.fullmatch(line))


def _is_markup(line: str) -> bool:
    return bool(_OTHER_MARKUP.fullmatch(line) or _ATTRIBUTE_LIST.fullmatch(line))


def _delimited(text: str, opening: Span, line: str) -> tuple[Span, Span]:
    """The body of a delimited block, and the whole of it. One that is never closed has no end."""
    delimiter = line[:3] if line[0] == "`" else line
    closing = re.compile(rf"\n{re.escape(delimiter)}[ \t]*$", re.M).search(text, opening.end)
    body_end, end = closing.span() if closing else (len(text), len(text))
    return Span(opening.end, body_end), Span(opening.start, end)


def _with_continuations(text: str, span: Span) -> Span:
    """The value of `:name: value \\` goes on in the next line."""
    is_entry = text.startswith(":", span.start)
    while is_entry and span.end < len(text) and _text_of(text, span).endswith((" \\", " +")):
        span = Span(span.start, line_around(text, span.end + 1).end)
    return span


def _underline_of(text: str, title: Span) -> Span | None:
    """A line of dashes that is as long as the line above it, give or take one, makes a title."""
    if title.end >= len(text):
        return None
    below = line_around(text, title.end + 1)
    line, underline = _text_of(text, title), _text_of(text, below)
    is_as_long = abs(len(line) - len(underline)) <= 1 and any(map(str.isalnum, line))
    return below if is_as_long and _UNDERLINE.fullmatch(underline) else None


def _paragraph_end(text: str, span: Span, *, is_verbatim: bool) -> int:
    """Code that is a paragraph runs to a blank line, whatever its lines look like."""
    while span.end < len(text):
        following = line_around(text, span.end + 1)
        line = _text_of(text, following)
        if line in ("", "+") or _CONTAINER.fullmatch(line) or _is_delimiter(line):
            break
        if not is_verbatim and (_is_markup(line) or line.startswith("//") or _ITEM.match(line)):
            break
        span = following
    return span.end
