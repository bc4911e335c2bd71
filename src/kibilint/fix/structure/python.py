"""The parts of a Python program: its syntax tree, or its tokens if it does not parse here."""

import ast
import warnings
from collections.abc import Iterator

from kibilint.fix.structure.parts import STRING, WORDS, Part, joined


def parts(text: str) -> list[Part]:
    try:
        # The parser warns of escapes such as "\d" in the checked code.
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return joined(_from_tokens(text))
    return list(_from_tree(tree))


def _from_tree(tree: ast.AST) -> Iterator[Part]:
    """`ast.dump` recurses, so it fails on a tree that is very deep."""
    waiting: list[object] = [tree]
    while waiting:
        match item := waiting.pop():
            case ast.Expr(value=ast.Constant(value=str(docstring))):
                yield Part("a docstring", docstring, "docstring")
            case ast.Constant(value=str(string)):
                yield Part("a string", string, STRING)
            case ast.AST():
                yield Part("code", type(item).__name__)
                waiting += [value for _, value in ast.iter_fields(item)]
            case list():
                yield Part("code", str(len(item)))
                waiting += item
            case int():
                # Python refuses to write a very long number in decimal.
                yield Part("code", hex(item))
            case _:
                yield Part("code", repr(item))


def _from_tokens(text: str) -> Iterator[Part]:
    """Pygments reads Python 2, syntax newer than this interpreter's, and IPython's magics."""
    from pygments.token import Comment, String

    from kibilint.fix.structure.comments import tokens

    for kind, value in tokens(text, "python"):
        if kind in Comment:
            yield Part("a comment", value, WORDS)
        elif kind in String.Doc:
            yield Part("a docstring", value.strip("\"'"), "docstring")
        elif kind in String and kind not in String.Interpol and value.strip("\"'"):
            yield Part("a string", value, STRING)
        else:
            yield Part("code", value)
