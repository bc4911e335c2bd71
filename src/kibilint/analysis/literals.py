"""Tells the expressions that are built from literals, without working out their values."""

import ast
import re

from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import CONSTANT_NAMES, NAMES
from kibilint.syntax import nodes

_CALLS = NAMES["makes_bytes"] | {"pow", "int", "float", "round", "chr", "len"}
# A constant may be defined by another, up to this many times over.
_MOST_NAMES = 8
# What can follow a name that is assigned to: `= 1`, `: int = 1`, `:= 1`, or a comment in brackets.
_AFTER_ASSIGNED = re.compile(r"[\s\\)]*(?:=(?!=)|:(?!\n)|#)")


def is_made_of_literals(program: Program, node: ast.AST, names_left: int = _MOST_NAMES) -> bool:
    """True for `4 * 1024`, and for `4 * KB` if some assignment to KB is such an expression.

    Evaluating `total * 4` could lead through half the file, only to find that it is no constant.
    """
    match node:
        case ast.Constant():
            return True
        case ast.BinOp():
            parts = [node.left, node.right]
        case ast.UnaryOp():
            parts = [node.operand]
        case ast.Call(func=ast.Attribute(attr="encode", value=text)):
            parts = [text]
        case ast.Call() if nodes.called_name(node) in _CALLS and node.args:
            # One character has the same length, whichever it is.
            parts = [] if nodes.called_name(node) == "chr" else node.args
        case ast.Name() | ast.Attribute() if names_left:
            return program.once(_names_a_constant, (node, names_left - 1))
        case _:
            return False
    return all(is_made_of_literals(program, part, names_left) for part in parts)


def _names_a_constant(program: Program, key: tuple[ast.Name | ast.Attribute, int]) -> bool:
    node, names_left = key
    if nodes.name_of(node) in CONSTANT_NAMES:
        return True
    if isinstance(node, ast.Name):
        if program.scopes.is_global(node) and not program.once(_may_be_assigned, node.id):
            return False
        bindings = program.scopes.variable(node.id, node).all_bindings
    else:
        bindings = program.members.bindings(node)
    values = filter(None, map(assigned_value, bindings))
    return any(is_made_of_literals(program, value, names_left) for value in values)


def _may_be_assigned(program: Program, name: str) -> bool:
    """A test on the text, which spares the parser the imports and the definitions."""
    tree = program.tree
    ends = (offset + len(name) for offset in tree.outline.occurrences(name))
    return tree.is_exhaustive or any(_AFTER_ASSIGNED.match(tree.text, end) for end in ends)


def is_class_variable(program: Program, attribute: ast.Attribute) -> bool:
    """Whether `self.LIMIT` or `Gate.LIMIT` is set in the body of that class."""
    owner = program.members.class_of(attribute.value)
    return owner is not None and program.scopes.owned(owner, attribute.attr) is not None
