"""Walks a docutils tree, and tells prose from titles, code and comments."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from docutils import nodes

from kibilint.common import limits
from kibilint.common.caching import cached_property
from kibilint.common.errors import nested_too_deeply
from kibilint.model.quantity import Role, Span
from kibilint.readers.directives import MARK, Directive
from kibilint.readers.document import Block, Document
from kibilint.readers.markers import has_marker
from kibilint.readers.offsets import line_around
from kibilint.readers.rst.parser import DirectiveBody, parse
from kibilint.readers.sphinx import DEFAULT_OPTION, SPACE_NAMES

_NOT_PROSE = (
    nodes.FixedTextElement,
    nodes.system_message,
    nodes.target,
    nodes.label,
    nodes.option_group,
    nodes.field_name,
)
_TEXT_STYLES = (nodes.emphasis, nodes.strong, nodes.inline, nodes.paragraph, nodes.line)
_HIGHLIGHT = re.compile(r"\.\. highlight:: *(\S+)")
_ITEM = re.compile(r"[-*+] |[0-9#]+[.)] |:\w[^:\n]*: ")


class Walker:
    """Adds parsed pieces of one file to its document."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def read(self, tree: nodes.document) -> None:
        self._document.add_delicate(self._names_in(tree))
        self.walk(tree)

    def _names_in(self, tree: nodes.document) -> Iterator[str]:
        """A glossary's terms, and the text of each link that is referred to again by that text."""
        for directive in tree.findall(DirectiveBody):
            yield from directive.get("terms", ())
        for link in tree.findall(nodes.reference):
            text = link.astext()
            # "`the 16 MB limit <url>`_" is a target too. With two underscores it is not.
            if has_marker(text) and link.rawsource.endswith(">`_"):
                name = nodes.fully_normalize_name(self._document.markers.restore(text)[0])
                if self._is_referred_to(name):
                    yield text

    def _is_referred_to(self, name: str) -> bool:
        # Most files are spared a whole parse: a reference ends in "name`_", "name_>" or "name_".
        last_word = name.split()[-1]
        is_possible = f"{last_word}`_" in self._lower_case or f"{last_word}_" in self._lower_case
        return is_possible and name in self._names_referred_to

    @cached_property
    def _lower_case(self) -> str:
        return self._document.source.lower()

    @cached_property
    def _names_referred_to(self) -> set[str]:
        """From the whole file, since a piece holds only a part of it."""
        references = parse(self._document.source).findall(nodes.Element)
        return {each["refname"] for each in references if "refname" in each}

    def walk(self, node: nodes.Element, parameter: str | None = None, depth: int = 0) -> None:
        # Each level of a list is two levels of nodes.
        if depth > 2 * limits.NESTING + 2:
            raise nested_too_deeply("blocks")
        if isinstance(node, nodes.comment):
            self._comment(node)
        elif isinstance(node, nodes.literal_block | nodes.doctest_block):
            self._code(node)
        elif isinstance(node, _NOT_PROSE):
            return
        elif isinstance(node, nodes.TextElement) and not isinstance(
            node, nodes.substitution_definition
        ):
            block = Block(Role.HEADING if isinstance(node, nodes.title) else Role.PROSE, parameter)
            _render(node, block)
            self._document.add_block(block)
        elif _is_broken_line(node):
            block = Block(Role.PROSE, parameter)
            _render(node[0], block)
            block.add("\n")
            _render(node.children[-1].children[0], block)
            self._document.add_block(block)
        elif _is_default_field(node):
            block = Block()
            block.add(f"{node[0].astext()}: ")
            _render(node.children[1].children[0], block)
            self._document.add_block(block)
        elif isinstance(node, nodes.table):
            self._table([list(row.children) for row in _rows(node)], depth)
        elif isinstance(node, DirectiveBody) and node["name"] in ("list-table", "csv-table"):
            self._list_table(node, depth)
        else:
            if isinstance(node, nodes.field):
                parameter = node[0].astext().split()[-1]
            for child in node.children:
                if isinstance(child, nodes.Element):
                    self.walk(child, parameter, depth + 1)

    def _list_table(self, node: DirectiveBody, depth: int) -> None:
        for child in node.children:
            rows = child.children if isinstance(child, nodes.bullet_list) else ()
            if rows and all(
                [type(part) for part in row.children] == [nodes.bullet_list] for row in rows
            ):
                self._table([list(row.children[0].children) for row in rows], depth)
            elif isinstance(child, nodes.Element):
                self.walk(child, None, depth + 1)

    def _table(self, rows: list[list[nodes.Node]], depth: int) -> None:
        """A cell's text is its first paragraph. Whatever follows is read on its own."""
        table = []
        for row in rows:
            cells = []
            for cell in row:
                block, rest = Block(), list(cell.children)
                if rest and isinstance(rest[0], nodes.paragraph):
                    _render(rest.pop(0), block)
                # Later cells stay under their own headers.
                spanned = cell.get("morecols", 0) if isinstance(cell, nodes.entry) else 0
                cells += [block, *(Block() for _ in range(spanned))]
                for child in rest:
                    if isinstance(child, nodes.Element):
                        self.walk(child, None, depth + 2)
            table.append(cells)
        self._document.add_table(table)

    def _code(self, node: nodes.literal_block | nodes.doctest_block) -> None:
        language = node.get("language", "")
        offsets = self._document.markers.offsets(node.rawsource)
        if offsets and not language and isinstance(node, nodes.literal_block):
            # `.. highlight:: c` declares the language of the plain blocks after it.
            place = bisect_left(self._highlights, (offsets[0], ""))
            language = self._highlights[place - 1][1] if place else ""
        self._document.add_code(node.rawsource, language)

    @cached_property
    def _highlights(self) -> list[tuple[int, str]]:
        found = _HIGHLIGHT.finditer(self._document.source)
        return [(directive.start(), directive[1].lower()) for directive in found]

    def _comment(self, node: nodes.comment) -> None:
        source = self._document.source
        for offset in self._document.markers.offsets(node.astext()[:1]):
            if MARK.match(source, offset):
                covers = _next_block(source, line_around(source, offset).end)
                if directive := Directive.at(source, offset, covers):
                    self._document.directives.append(directive)


def _is_broken_line(node: nodes.Element) -> bool:
    """Uneven indentation makes a term and its definition of a sentence, here after a number."""
    if not isinstance(node, nodes.definition_list_item) or len(node.children) != 2:
        return False
    term, definition = node.children
    is_paragraph = [type(child) for child in definition.children] == [nodes.paragraph]
    return is_paragraph and term.astext()[-1:].isdigit()


def _is_default_field(node: nodes.Element) -> bool:
    """`:default: 30` is read as the sentence "default: 30"."""
    if not (isinstance(node, nodes.field) and DEFAULT_OPTION.match(f":{node[0].astext()}: ")):
        return False
    return [type(child) for child in node.children[1].children] == [nodes.paragraph]


def _rows(table: nodes.table) -> list[nodes.Node]:
    parts = [part for group in table.children for part in group.children]
    return [row for part in parts for row in part.children if isinstance(row, nodes.row)]


def _render(node: nodes.Node, block: Block) -> None:
    for child in node.children:
        if isinstance(child, nodes.Text):
            block.add(child.astext())
        elif isinstance(child, _TEXT_STYLES):
            _render(child, block)
        elif isinstance(child, nodes.reference):
            # Without an address of its own, a link's text is the name of its target.
            is_name = not re.search(r"<[^<>]+>`_", child.rawsource)
            block.add(child.astext(), is_code=is_name)
        elif isinstance(child, nodes.substitution_reference) and child.astext() in SPACE_NAMES:
            block.add(" ")
        elif not isinstance(child, nodes.footnote_reference):
            block.add(child.astext(), is_code=True)


def _next_block(source: str, offset: int) -> Span:
    """The block after a comment: a paragraph, a list or a table, with all that is under it."""
    start = None
    indent, is_list, in_table, after_blank = 0, False, False, False
    while offset < len(source):
        line = line_around(source, offset + 1)
        text = source[line.start : line.end]
        depth, text = len(text) - len(text.lstrip()), text.strip()
        if text and start is None:
            start, indent, is_list = line.start, depth, bool(_ITEM.match(text))
        elif text and after_blank and not in_table:
            if depth < indent or (depth == indent and not (is_list and _ITEM.match(text))):
                break
        if re.fullmatch("=+( +=+)+", text):
            in_table = line.start == start or source[line.end : line.end + 2].strip() != ""
        after_blank, offset = not text, line.end
    return Span(offset if start is None else start, offset)
