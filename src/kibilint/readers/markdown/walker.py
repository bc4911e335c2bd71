"""Walks markdown-it-py's tokens, and tells prose from headings, code and comments."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

from markdown_it.common.utils import normalizeReference
from markdown_it.token import Token

from kibilint.common import limits
from kibilint.common.errors import nested_too_deeply
from kibilint.model.quantity import Role, Span
from kibilint.readers.directives import MARK, Directive
from kibilint.readers.document import Block, Document
from kibilint.readers.markdown import quarto
from kibilint.readers.markdown.blocks import Fence, defined_labels
from kibilint.readers.markdown.dialects import parser
from kibilint.readers.markdown.html import Tags, read_html
from kibilint.readers.markers import has_marker
from kibilint.readers.offsets import line_around
from kibilint.readers.sphinx import role_text

# `[text][label]`, `[label][]`, `[label]` and `[^note]`, which stay text unless the parser has
# seen their definition.
_BRACKETED = re.compile(r"(\])?\[(\^)?([^\[\]]{1,999})\](?!\[[^\]])")
# The parser would step through an image that is written into its address, byte by byte.
_IMAGE_DATA = re.compile(r";base64,[\w+/=\U000f0000-\U0010ffff]{100,}")
_GLOSSARY_TERM = re.compile(r"^[^\s:].*", re.MULTILINE)
_LEADING_NAME = re.compile(r"[-\w.]+")
# These are no text, and must not come between a size and its gloss.
_FOOTNOTE_MARK = re.compile(r"\[\^[\w-]+\]")
_HIGHLIGHT = re.compile(r"(?<![\w=])==(?=[^\s=])([^=]{1,500})(?<=\S)==(?![\w=])")
_JSX_SPACE = re.compile(r"""\{\s*(["'`])(?:\s|\\u00[aA]0)+\1\s*\}""")

# `[//]: # (` and MyST's `%` start a comment that takes the whole line.
_LINE_COMMENT = r"""(?:%|\[[\w/]+\]: *(?:#|<>) *[("'])"""
_OPENS_COMMENT = rf"(?:<!--|\{{/\*|{_LINE_COMMENT})"
_ONLY_CONTAINERS = re.compile(rf"[\s>]*(?:[-*+]\s+)?{_OPENS_COMMENT}\s*")
_COMMENT_START = re.compile(rf"{_OPENS_COMMENT}\s*\Z")
_COMMENTS_AFTER_ROW = re.compile(
    r"\|((?:\s*(?:<!--(?:(?!-->).)*-->|\{/\*(?:(?!\*/).)*\*/\}))+)[\s|]*\Z"
)


class Walker:
    """Parses pieces of one file into its document."""

    def __init__(self, document: Document, *, is_mdx: bool, is_quarto: bool) -> None:
        self._is_quarto = is_quarto
        self._document = document
        self._parser = parser(is_mdx=is_mdx)
        self._is_mdx = is_mdx
        self._labels: set[str] | None = None
        self._comments: list[int] = []
        # The first line and, negated, the end of each block: so the outermost sorts first.
        self._blocks: list[tuple[int, int]] = []

    def read(self, start: int, end: int) -> None:
        marked = self._document.markers.mark(start, end)
        if self._is_quarto:
            self._document.add_delicate(quarto.delicate_parts_of(marked))
            marked = quarto.without_code(marked)
        self._walk(marked, 0, 0, is_start_of_file=start == 0)
        if self._comments:
            self._add_directives()

    def _walk(
        self,
        marked: str,
        first_line: int,
        depth: int,
        *,
        is_start_of_file: bool = False,
        is_list_table: bool = False,
    ) -> None:
        tokens: list[Token] = []
        env: dict[str, Any] = {"is_start_of_file": is_start_of_file}
        self._parser.block.parse(marked.replace("\0", "\ufffd"), self._parser, env, tokens)
        # The markers have changed the labels, so `_reference_labels` deals with all of them.
        env.pop("references", None)
        if is_list_table:
            self._take_list_table(tokens, env)
        role = Role.PROSE
        rows: list[list[str]] | None = None
        # The parser drops what follows a row's last cell, so comments there are read from the line.
        lines = marked.split("\n") if "<!--" in marked or "{/*" in marked else []
        for token in tokens:
            if token.level + depth > 2 * limits.NESTING:
                raise nested_too_deeply("blocks")
            if token.map and token.nesting >= 0:
                self._blocks.append((first_line + token.map[0], -first_line - token.map[1]))
            if token.type in ("heading_open", "heading_close"):
                role = Role.HEADING if token.nesting > 0 else Role.PROSE
            elif token.type == "table_open":
                rows = []
            elif token.type == "tr_open" and rows is not None:
                rows.append([])
                if (
                    lines
                    and token.map
                    and (after := _COMMENTS_AFTER_ROW.search(lines[token.map[0]]))
                ):
                    self._comments += self._document.markers.offsets(after[1])
            elif token.type == "table_close" and rows is not None:
                self._add_table(rows, env)
                rows = None
            elif token.type == "inline" and rows:
                rows[-1].append(token.content)
            elif token.type == "inline" and has_marker(token.content):
                self._document.add_block(self._render(token.content, env, role))
            elif token.type == "html_block" and has_marker(token.content):
                read_html(token.content, self._document, self._note_comment)
            elif token.type == "hidden":
                self._note_comment(token.content)
            elif token.type == "code_block" and has_marker(token.content):
                self._document.add_code(token.content, "")
            elif token.type == "fence" and token.map and has_marker(token.info + token.content):
                fence = Fence.of(token, is_quarto=self._is_quarto)
                self._fence(fence, first_line + token.map[0] + 1, depth + token.level + 2)

    def _take_list_table(self, tokens: list[Token], env: dict[str, Any]) -> None:
        """Each inner item is a cell, whose text is its first paragraph. The rest is read later."""
        rows: list[list[str]] = []
        for index, token in enumerate(tokens):
            if token.type == "list_item_open" and token.level == 1:
                rows.append([])
            elif token.type == "list_item_open" and token.level == 3 and rows:
                rows[-1].append("")
                if tokens[index + 1].type == "paragraph_open":
                    rows[-1][-1], tokens[index + 2].content = tokens[index + 2].content, ""
        if rows := list(filter(None, rows)):
            self._add_table(rows, env)

    def _add_table(self, rows: list[list[str]], env: dict[str, Any]) -> None:
        in_header = any(map(has_marker, rows[0]))
        self._document.add_table(
            [
                [self._render(cell, env, Role.PROSE) for cell in row]
                for row in rows
                if in_header or row is rows[0] or any(map(has_marker, row))
            ]
        )

    def _fence(self, fence: Fence, first_line: int, depth: int) -> None:
        """Read a code block, or the prose or code in a MyST directive."""
        if fence.language is not None:
            is_example = fence.directive != "eval-rst"
            self._document.add_code(fence.body, fence.language, is_example=is_example)
            return
        self._document.add_block(self._render(fence.title, {}, Role.PROSE))
        if fence.directive == "glossary":
            self._document.add_delicate(_GLOSSARY_TERM.findall(fence.body))
        self._walk(fence.body, first_line, depth, is_list_table=fence.directive == "list-table")

    def _render(self, marked: str, env: dict[str, Any], role: Role) -> Block:
        block, tags, in_address = Block(role), Tags(), False
        tokens: list[Token] = []
        marked = _HIGHLIGHT.sub(r"\1", _IMAGE_DATA.sub(";base64,", marked))
        self._parser.inline.parse(marked, self._parser, env, tokens)
        for token in _flatten(tokens):
            if token.type in ("text", "text_special"):
                text = _FOOTNOTE_MARK.sub("", token.content)
                block.add(text, is_code=in_address or tags.in_code)
            elif token.type == "template" and _JSX_SPACE.fullmatch(token.content):
                block.add(" ")
            elif token.type in ("softbreak", "hardbreak"):
                block.add("\n")
            elif token.type in ("link_open", "link_close"):
                in_address = token.markup == "autolink" and token.nesting > 0
            elif token.type in ("html_inline", "template") and token.content.startswith(
                ("<!--", "{/*")
            ):
                self._note_comment(token.content)
            elif token.type == "html_inline":
                tags.feed(token.content, block)
            elif token.type == "myst_role":
                text, is_code = role_text(token.meta["name"], token.content)
                block.add(text, is_code=is_code)
            elif token.content:
                block.add(token.content, is_code=True)
        name = _LEADING_NAME.match(block.text)
        block.parameter = name[0] if name else None
        block.code += self._reference_labels(block.text)
        return block

    def _reference_labels(self, marked: str) -> list[tuple[int, int]]:
        """The brackets whose words name a link's target, which a fix would cut it off from."""
        found = []
        for match in _BRACKETED.finditer(marked):
            if not has_marker(match[3]):
                continue
            if self._labels is None:
                self._labels = defined_labels(self._document.source, is_mdx=self._is_mdx)
            label = normalizeReference(self._document.markers.restore(match[3])[0])
            if match[1] or match[2] or label in self._labels:
                found.append(match.span())
        return found

    def _note_comment(self, comment: str) -> None:
        self._comments += self._document.markers.offsets(comment)[:1]

    def _add_directives(self) -> None:
        source = self._document.source
        line_starts = [0, *(match.end() for match in re.finditer("\n", source)), len(source)]
        self._blocks.sort()
        for offset in sorted(set(self._comments)):
            if not MARK.match(source, offset):
                continue
            covers = line_around(source, offset)
            rest = re.sub(r".*?(?:-->|\*/\})", "", source[offset : covers.end], count=1)
            is_alone = not rest.strip() or re.search(_LINE_COMMENT, source[covers.start : offset])
            if _ONLY_CONTAINERS.fullmatch(source, covers.start, offset) and is_alone:
                covers = self._next_block(bisect_right(line_starts, offset) - 1, line_starts)
            directive = Directive.at(source, offset, covers)
            starts_comment = _COMMENT_START.search(source, max(offset - 80, 0), offset)
            if directive and (starts_comment or not directive.is_near_miss):
                self._document.directives.append(directive)

    def _next_block(self, line: int, line_starts: list[int]) -> Span:
        blocks = self._blocks
        place = bisect_left(blocks, (line + 1,))
        first, last = blocks[place] if place < len(blocks) else (line, -line)
        # In MDX a comment is part of the paragraph that follows it directly.
        for start, end in blocks[bisect_left(blocks, (line,)) : place]:
            if self._is_mdx and -end > line + 1:
                first, last = start + 1, end
        return Span(line_starts[first], line_starts[min(-last, len(line_starts) - 1)])


def _flatten(tokens: Sequence[Token]) -> list[Token]:
    """An image's description is prose like any other."""
    flat: list[Token] = []
    for token in tokens:
        flat += _flatten(token.children or []) if token.type == "image" else [token]
    return flat
