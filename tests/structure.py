"""What a fix must leave as it is, as told by parsers that the readers have not set up."""

import ast
import io

from docutils import nodes
from docutils.core import publish_doctree
from markdown_it import MarkdownIt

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


def rst_complaints(text):
    """The warnings and errors that docutils prints for a document."""
    stream = io.StringIO()
    publish_doctree(text, settings_overrides=_QUIET | {"report_level": 2, "warning_stream": stream})
    return stream.getvalue()


STRUCTURE = {"python": python_structure, "markdown": markdown_structure, "rst": rst_structure}
