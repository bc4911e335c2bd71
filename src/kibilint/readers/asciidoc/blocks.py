"""Splits AsciiDoc into its blocks, and tells which of them are surely plain text.

No well-kept parser for Python keeps positions, so this goes line by line. It cannot know every
style and extension, so a block is plain only if no attribute list stands over it. Nor is any
block plain after a delimiter that Asciidoctor may pair differently.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from kibilint.common import limits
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
# `ifdef::name[text]` may stand for any line. With no text, it holds up to an `endif::[]`.
_CONDITIONAL_LINE = re.compile(r"ifn?def::[^\s\[]*\[.+\]")
_CONDITIONAL = re.compile(r"^(?:ifn?def::[^\s\[]*\[\]|ifeval::|(endif::))", re.MULTILINE)
VERBATIM_STYLE = re.compile(
    r"""\[ *["']?(?:source|listing|literal|stem|latexmath|asciimath|pass|comment|,)"""
)
_HEADING = re.compile(r"(?:={1,6}|#{1,6}) +\S")
_UNDERLINE = re.compile(r"([-=~^+])\1+")
_BLOCK_TITLE = re.compile(r"\.[^\s.]")
_ITEM = re.compile(r"(?:\s*(?:[*.]{1,5}|-|[0-9]+\.)|<[0-9]+>) +\S|\S.*(?:::|;;)(?: |$)")


class Part(NamedTuple):
    kind: Literal["paragraph", "heading", "table", "verbatim"]
    span: Span
    is_plain: bool = False


def parts_of(text: str, depth: int = 0) -> Iterator[Part]:
    """The blocks that hold no other block. Each comment and line of markup is a verbatim one."""
    start = 0
    has_attributes = has_verbatim_style = False  # over the next block
    is_sure = True  # of where blocks start and end
    is_in_styled_list = False
    # What stands above a line, with no blank line between, may go on in that line.
    above: Literal["", "plain", "styled", "code"] = ""
    while start < len(text):
        span = line_around(text, start)
        line = _text_of(text, span)
        is_plain = is_sure and not has_attributes and above in ("", "plain")
        is_verbatim = has_verbatim_style
        is_block = bool(line)
        if _is_delimiter(line) or _CONTAINER.fullmatch(line):
            body, span = _delimited(text, span, line)
            is_sure &= above != "code" and _has_whole_conditionals(text[body.start : body.end])
            is_plain &= is_sure
            if _is_delimiter(line) or (is_verbatim and line == "--") or depth > limits.NESTING:
                yield Part("table" if line[0] == "|" else "verbatim", body, is_plain)
            else:
                yield Part("verbatim", Span(start, body.start))
                for part in parts_of(text[body.start : body.end], depth + 1):
                    inner = Span(body.start + part.span.start, body.start + part.span.end)
                    yield Part(part.kind, inner, is_plain and part.is_plain)
        elif line.startswith("//") or _is_markup(line):
            if _ATTRIBUTE_LIST.fullmatch(line) or _CONDITIONAL_LINE.fullmatch(line):
                has_attributes = True
                has_verbatim_style |= VERBATIM_STYLE.match(line) is not None
            span, is_block = _with_continuations(text, span), False
            above = "plain" if line == "+" and above != "styled" else above
            yield Part("verbatim", span)
        elif _HEADING.match(line):
            above = "styled" if is_verbatim else above
            yield Part("heading", span)
        elif _BLOCK_TITLE.match(line):
            is_block = False
            yield Part("paragraph", span)
        elif not (depth or is_verbatim) and (underline := _underline_of(text, span)):
            is_sure &= not (above or line[0].isspace() or _ITEM.match(line))
            yield Part("heading", span)
            span = underline
        elif line:
            is_item = _ITEM.match(line) is not None
            is_sure &= not (has_attributes and _underline_of(text, span))
            is_verbatim |= line[0].isspace() and not is_item
            is_in_styled_list = is_item and (is_in_styled_list or has_attributes)
            span = Span(start, _paragraph_end(text, span, is_verbatim=is_verbatim))
            # A quotation in Markdown's manner holds blocks of its own.
            is_plain &= not (is_in_styled_list or line.startswith(">"))
            above = "code" if is_verbatim or above == "code" else "plain" if is_plain else "styled"
            yield Part("verbatim" if is_verbatim else "paragraph", span, is_plain)
            # An attribute list in a paragraph of code may end it, and belong to the next block.
            if is_verbatim and "\n[" in text[start : span.end]:
                has_attributes, has_verbatim_style, is_block = True, False, False
        else:
            above = ""
        if is_block:
            has_attributes = has_verbatim_style = False
        start = span.end + 1


def _has_whole_conditionals(body: str) -> bool:
    """False if a condition decides whether one of a block's delimiters is there."""
    depth = 0
    for directive in _CONDITIONAL.finditer(body):
        depth += -1 if directive[1] else 1
        if depth < 0:
            return False
    return depth == 0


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
