"""What a fix must leave as it is, as told by parsers that the readers have not set up."""

import ast
import re
from itertools import pairwise

from docutils import nodes
from docutils.core import publish_doctree
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors.index import slugify, unique_slug

_QUIET = {"report_level": 5, "halt_level": 5, "file_insertion_enabled": False, "raw_enabled": False}
_MARKDOWN = MarkdownIt("commonmark").enable("table")


def python_structure(text):
    """The syntax tree, without its docstrings."""
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
            node.value.value = ""
    return ast.dump(tree)


def markdown_structure(text):
    """The tokens, with the content of code and the targets of links."""
    tokens = [each for token in _MARKDOWN.parse(text) for each in (token, *(token.children or ()))]
    return [(each.type, each.attrs, each.content * (each.type == "code_inline")) for each in tokens]


def rst_structure(text):
    """The elements, with the content of inline literals and the names that links refer to."""
    elements = publish_doctree(text, settings_overrides=_QUIET).findall(nodes.Element)
    return [
        (each.tagname, each.get("refname"), each.astext() * (each.tagname == "literal"))
        for each in elements
    ]


def markdown_links(text):
    """The tokens, and where each link leads: an address, or the number of a heading."""
    blocks = _MARKDOWN.parse(text)
    anchors = []
    for opening, inline in pairwise(blocks):
        if opening.type == "heading_open":
            anchors.append(unique_slug(slugify(inline.content), set(anchors)))
    found = []
    for token in (each for block in blocks for each in (block, *(block.children or ()))):
        in_html = re.findall('href="(.*?)"', token.content) if token.type == "html_inline" else []
        address = token.attrs.get("href") or token.attrs.get("src") or "".join(in_html)
        leads_to = anchors.index(address[1:]) if address[1:] in anchors else address
        found.append((token.type, leads_to, token.content * (token.type == "code_inline")))
    return found


def rst_links(text):
    """The elements, and where each link leads: an address, or the number of an element."""
    elements = list(publish_doctree(text, settings_overrides=_QUIET).findall(nodes.Element))
    numbers = {each: number for number, element in enumerate(elements) for each in element["ids"]}
    return [(each.tagname, each.get("refuri"), numbers.get(each.get("refid"))) for each in elements]


LINKS = {"markdown": markdown_links, "rst": rst_links}
STRUCTURE = {"python": python_structure, "markdown": markdown_structure, "rst": rst_structure}
