"""Reads the HTML in Markdown: the text between tags is prose, the tags are not."""

import re
from collections.abc import Callable
from html import unescape

from kibilint.common.scanning import possessive
from kibilint.model.quantity import Role
from kibilint.readers.document import Block, Document

CODE_TAGS = frozenset(
    {"code", "pre", "kbd", "samp", "tt", "var", "script", "style", "textarea", "math", "svg"}
)
_INLINE_TAGS = frozenset("a b i u em strong span sub sup small abbr mark nobr font".split())
_TAG = "</?[A-Za-z]" + possessive(r"""[^<>"']|"[^"]*"|'[^']*'""") + ">"
_COMMENT = r"<!--.*?(?:-->|\Z)|<[?!][^>]*>"
_CODE_OR_TEMPLATE = r"`[^`\n]+`|\{\{[^{}]*\}\}|\{%[^{}]*%\}"
_MARKUP = re.compile(f"{_COMMENT}|{_TAG}|{_CODE_OR_TEMPLATE}", re.DOTALL)
_TAG_NAME = re.compile(r"<(/?)([A-Za-z][\w.:-]*)")


class Tags:
    """Follows the tags that change what the text after them is."""

    def __init__(self) -> None:
        self._open_code = 0

    @property
    def in_code(self) -> bool:
        return self._open_code > 0

    def feed(self, tag: str, block: Block) -> str:
        """Note a tag in `block`, and return its name, with a slash if it closes."""
        match = _TAG_NAME.match(tag)
        if match is None:
            return ""
        name = match[2].lower()
        if name in CODE_TAGS and not tag.endswith("/>"):
            self._open_code = max(self._open_code + (-1 if match[1] else 1), 0)
        elif name == "sup" and not match[1]:
            block.add("^")
        elif name not in _INLINE_TAGS:
            block.add(" ")
        if re.fullmatch("h[1-6]", name) and not match[1]:
            block.role = Role.HEADING
        return match[1] + name


def read_html(html: str, document: Document, on_comment: Callable[[str], None]) -> None:
    """Add each element of an HTML block as a block of its own, and each table as a table."""
    tags, block, done = Tags(), Block(), 0
    rows: list[list[Block]] = []
    for markup in _MARKUP.finditer(html):
        block.add(unescape(html[done : markup.start()]), is_code=tags.in_code)
        done = markup.end()
        if markup[0].startswith("<!--"):
            on_comment(markup[0])
        elif not markup[0].startswith("<"):
            block.add(markup[0].strip("`"), is_code=True)
        elif _ends_block(markup[0]):
            if markup[0][:4].lower() in ("</td", "</th") and markup[0][4] in " >" and rows:
                rows[-1].append(block)
            else:
                document.add_block(block)
            block = Block()
        if markup[0].startswith("<") and tags.feed(markup[0], block) == "tr":
            rows.append([])
    block.add(unescape(html[done:]), is_code=tags.in_code)
    document.add_block(block)
    document.add_table([row for row in rows if row])


def _ends_block(tag: str) -> bool:
    match = _TAG_NAME.match(tag)
    return match is not None and match[2].lower() not in _INLINE_TAGS | CODE_TAGS | {"br"}
