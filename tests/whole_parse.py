"""Compares the Python reader's line-by-line trees with libcst's parse of the whole file."""

import re

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider

from kibilint.syntax.outline import Outline


class _Collector(cst.CSTVisitor):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, text):
        self.found, self._depth = [], 0
        self._starts = [0]
        for row in text.split("\n"):
            self._starts.append(self._starts[-1] + len(row) + 1)

    def _offset(self, node):
        start = self.get_metadata(PositionProvider, node).start
        return self._starts[start.line - 1] + start.column

    def on_visit(self, node):
        if isinstance(node, cst.Comment):
            self.found.append((self._offset(node), "comment", None))
        elif isinstance(node, cst.Integer | cst.Float | cst.Imaginary):
            self.found.append((self._offset(node), "number", self._depth))
        elif isinstance(node, cst.IndentedBlock | cst.Match):
            self._depth += 1
        elif isinstance(node, cst.SimpleString):
            self.found.append(
                (self._offset(node) + len(node.prefix + node.quote), "text", self._depth)
            )
        elif isinstance(node, cst.FormattedStringText | cst.TemplatedStringText):
            self.found.append((self._offset(node), "text", self._depth))
        elif isinstance(node, cst.FormattedStringExpression | cst.TemplatedStringExpression):
            # The reader has no use for what follows the colon.
            node.expression.visit(self)
            return False
        # Nor for patterns and the types of exceptions.
        elif isinstance(node, cst.MatchCase | cst.ExceptHandler | cst.ExceptStarHandler):
            for part in (*node.leading_lines, node.body):
                part.visit(self)
            return False
        return True

    def on_leave(self, node):
        self._depth -= isinstance(node, cst.IndentedBlock | cst.Match)


def from_whole_file(text):
    """The offset, kind and block depth of each comment, number and run of text in a string."""
    collector = _Collector(text)
    MetadataWrapper(cst.parse_module(text), unsafe_skip_copy=True).visit(collector)
    return sorted(collector.found)


def from_single_lines(text):
    outline = Outline(text)
    comments = {outline.comment_at(offset) for offset, mark in enumerate(text) if mark == "#"}
    found = [(comment.start, "comment", None) for comment in comments if comment]
    line = outline.line_after(0)
    while line:
        depth, header = 0, line.parent
        while header:
            depth, header = depth + 1, header.parent
        for node in line.nodes():
            if node.kind == "text":
                found.append((node.start, "text", depth))
            elif node.kind == "number":
                # Its span takes in any brackets around it.
                found.append(
                    (node.start + re.match(r"(?:[(\s]|#.*)*", node.source).end(), "number", depth)
                )
        line = line.next
    return sorted(found)
