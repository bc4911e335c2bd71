"""Reads AsciiDoc: prose, headings and tables. Listings, literals and code spans are left alone.

No well-kept parser for Python keeps positions, and AsciiDoc's blocks can be told line by line.
"""

import re
from collections.abc import Iterator, Sequence
from html import unescape
from typing import Literal, NamedTuple

from kibilint.model.quantity import Role, Span
from kibilint.readers.directives import IGNORE_MARK, Directive
from kibilint.readers.document import Block, Document
from kibilint.readers.offsets import hits_in, line_around
from kibilint.readers.reading import Reading
from kibilint.units.filter import UnitFilter

# Listings, literal blocks, passthroughs, comments, Markdown's fences, and tables of CSV.
_VERBATIM = re.compile(r"-{4,}|\.{4,}|\+{4,}|/{4,}|```|[,:]={3,}")
_TABLE = re.compile(r"\|={3,}")
# These hold other blocks: examples, sidebars, quotations and open blocks.
_CONTAINER = re.compile(r"={4,}|\*{4,}|_{4,}|--|\+|'''|<<<")
# `[source,go]`, `[[anchor]]`, `:name: value` and `image::a.png[]`
_ATTRIBUTES = re.compile(r"\[.*\]|:!?[\w-]+!?:(?: .*)?|\w+::\S*\[.*\]")
_VERBATIM_STYLE = re.compile(
    r"\[(?:source|listing|literal|stem|latexmath|asciimath|pass|comment|,)"
)
_HEADING = re.compile(r"(?:={1,6}|#{1,6}) +\S")
_BLOCK_TITLE = re.compile(r"\.[^\s.]")
_ITEM = re.compile(
    r"\s*(?:[*.]{1,5}|-|[0-9]+\.|<[0-9]+>) +\S|\S.*(?:::|;;)(?: |$)|" + _BLOCK_TITLE.pattern
)
_COMMENT = re.compile(rf"//[ \t]*(?P<mark>(?={IGNORE_MARK}))?")

# A cell's bar, with its span or style: `|`, `2+|`, `a|`.
_CELL = re.compile(r"(?:(?<!\S)(?:[0-9.]+[+*])?[<^>.]*([adehlms])?)?(?<!\\)\|")
_INLINE = re.compile(
    r"(?P<code>``.+?``|`[^`]+`|(?<![\w+])\+{1,3}[^\s+][^+\n]*\+{1,3}(?!\w)|(?:pass|stem|kbd):\w*\[.*?\])"
    r"|(?P<space>\{(?:nbsp|sp|empty|zwsp|wj)\})|(?P<attribute>\{[\w-]+\}|<<[^<>,]*>>)"
    r"|(?P<note>footnote:[\w-]*\[[^\[\]a-zA-Z]*\])"
    # The markup around a link's text, and that for bold, italic and marked text.
    r"|\b(?:https?|link|xref|mailto|image):[^\s\[]*\[|<<[^<>,]*,|>>|(?<!\w)[*_#]{1,8}(?=\S)|(?<=\S)[*_#]{1,8}(?!\w)",
    re.DOTALL,
)
_ENTITY = re.compile(r"&#?\w+;")


class Part(NamedTuple):
    kind: Literal["paragraph", "heading", "table", "verbatim"]
    span: Span


def read(text: str, name: str, unit_filter: UnitFilter, hits: Sequence[int] | None) -> Reading:
    document = Document(text, unit_filter, hits)
    found = list(parts_of(text))
    for index, (kind, span) in enumerate(found):
        if not hits_in(hits, *span):
            continue
        if kind == "table":
            document.add_table(_rows(document.markers.mark(*span)))
        elif kind != "verbatim":
            role = Role.HEADING if kind == "heading" else Role.PROSE
            document.add_block(render(document.markers.mark(*span), role))
        elif (comment := _COMMENT.match(text, span.start)) and comment["mark"] is not None:
            following = (
                each.span for each in found[index + 1 : index + 9] if each.kind != "verbatim"
            )
            if directive := Directive.at(text, comment.end(), next(following, span)):
                document.directives.append(directive)
    return document.finish()


def parts_of(text: str) -> Iterator[Part]:
    """The blocks that hold no other block. Each comment and attribute line is a verbatim one."""
    start, is_verbatim = 0, False
    while start < len(text):
        span = line_around(text, start)
        line = text[span.start : span.end].rstrip()
        is_delimiter = _VERBATIM.fullmatch(line) or line.startswith("```")
        if is_delimiter or _TABLE.fullmatch(line) or (is_verbatim and line == "--"):
            closing = re.compile(
                rf"\n{re.escape(line[:3] if line[0] == '`' else line)}[ \t]*$", re.M
            )
            end = closing.search(text, span.end)
            body = Span(span.end, end.start() if end else len(text))
            yield Part("table" if line[0] == "|" else "verbatim", body)
            span, is_verbatim = Span(start, end.end() if end else len(text)), False
        elif line.startswith("//") or _ATTRIBUTES.fullmatch(line) or _CONTAINER.fullmatch(line):
            is_verbatim |= _VERBATIM_STYLE.match(line) is not None
            yield Part("verbatim", span)
        elif _HEADING.match(line):
            yield Part("heading", span)
        elif _BLOCK_TITLE.match(line):
            yield Part("paragraph", span)
        elif line:
            span = Span(start, _paragraph_end(text, span))
            is_indented = line[0].isspace() and not _ITEM.match(line)
            yield Part("verbatim" if is_verbatim or is_indented else "paragraph", span)
            is_verbatim = False
        start = span.end + 1


def _paragraph_end(text: str, span: Span) -> int:
    while span.end < len(text):
        following = line_around(text, span.end + 1)
        line = text[following.start : following.end].rstrip()
        is_markup = any(
            each.fullmatch(line) for each in (_VERBATIM, _TABLE, _CONTAINER, _ATTRIBUTES)
        )
        if not line or is_markup or line.startswith(("//", "```")) or _ITEM.match(line):
            break
        span = following
    return span.end


def render(marked: str, role: Role = Role.PROSE) -> Block:
    block, done = Block(role), 0
    for markup in _INLINE.finditer(marked):
        block.add(_unescaped(marked[done : markup.start()]))
        done = markup.end()
        if markup["space"]:
            block.add(" ")
        elif markup["code"] or markup["attribute"]:
            block.add(markup[0].strip("`+"), is_code=True)
    block.add(_unescaped(marked[done:]))
    return block


def _unescaped(text: str) -> str:
    return _ENTITY.sub(lambda entity: unescape(entity[0]), text)


def _rows(marked: str) -> list[list[Block]]:
    """Cells may each have a line. So the first row's length says where the other rows end."""
    bars = list(_CELL.finditer(marked))
    cells = []
    for bar, end in zip(bars, [*(each.start() for each in bars[1:]), len(marked)], strict=False):
        content = marked[bar.end() : end].strip()
        # A literal cell, a monospaced one, or one that holds a listing.
        if bar[1] in ("l", "m") or re.search(r"(?m)^(?:-{4,}|\.{4,}|```)", content):
            cells.append(Block())
            cells[-1].add(content, is_code=True)
        else:
            cells.append(render(content))
    first_row = marked.strip().partition("\n")[0]
    if len(_CELL.findall(first_row)) == 1:
        first_row = marked.strip().partition("\n\n")[0]
    width = max(len(_CELL.findall(first_row)), 1)
    return [cells[start : start + width] for start in range(0, len(cells), width)]
