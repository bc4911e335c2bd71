"""Compares the piecewise parse of `Tree` with `ast.parse` and `tokenize` on the whole file.

Both sides give a sorted list of (start, end, kind, depth). An f-string counts as one node.
"""

import ast
import io
import tokenize
import warnings
from itertools import accumulate

from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree


def from_whole_file(text):
    """Raises SyntaxError if this Python cannot parse the text."""
    lines = text.split("\n")
    starts = [0, *accumulate(len(line) + 1 for line in lines)]

    def offset(line, column):
        return starts[line - 1] + len(lines[line - 1].encode()[:column].decode())

    with warnings.catch_warnings(action="ignore"):
        pending = [(statement, 0) for statement in ast.parse(text).body]
    found = []
    while pending:
        node, depth = pending.pop()
        if hasattr(node, "lineno"):
            start = offset(node.lineno, node.col_offset)
            for decorator in getattr(node, "decorator_list", [])[:1]:
                start = text.rindex("@", 0, offset(decorator.lineno, decorator.col_offset))
            end = offset(node.end_lineno, node.end_col_offset)
            found.append(_row(node, start, end, depth))
        if not isinstance(node, ast.JoinedStr):
            pending += [(child, depth + 1) for child in ast.iter_child_nodes(node)]
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        if token.type == tokenize.COMMENT:
            start = starts[token.start[0] - 1] + token.start[1]
            found.append((start, start + len(token.string), "comment", 0))
    return sorted(found)


def from_pieces(text):
    tree = Tree(text)
    seen = set()
    for line in tree.layout.lines():
        statement = line.statement
        # Only a line's first statement is at its start, and `a; b` has two.
        for each in tree.statements_from(statement) if statement not in seen else ():
            seen.update(nodes.walk(each))
    found = [
        _row(node, *nodes.span(node), len(list(nodes.ancestors(node))) - 1)
        for node in seen
        if hasattr(node, "lineno") or isinstance(node, nodes.Unparsed)
    ]
    return sorted(found + [(*comment, "comment", 0) for comment in tree.layout.comments()])


def _row(node, start, end, depth):
    # A class that is parsed in pieces runs up to the next statement, so its end is left out.
    return start, start if isinstance(node, ast.ClassDef) else end, type(node).__name__, depth
