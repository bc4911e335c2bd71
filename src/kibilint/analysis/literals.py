"""Tells the expressions that are built from literals, without working out their values."""

import ast

from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.imports import imported_constant
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import CONSTANT_NAMES, NAMES
from kibilint.syntax import nodes

_CALLS = NAMES["makes_bytes"] | {"pow", "int", "float", "round", "chr", "len"}
# A constant may be defined by another, up to this many times over.
_MAX_NAMES = 8


def is_made_of_literals(program: Program, node: ast.AST, names_left: int = _MAX_NAMES) -> bool:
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
            # `chr(n) * 1024` has the same length, whatever `n` is.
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
    if imported_constant(program, node):
        return True
    scopes, members = program.scopes, program.members
    if isinstance(node, ast.Name):
        if not (scopes.is_local(node) or scopes.names.may_be_assigned(node.id)):
            return False
        return _gives_literals(program, scopes.variable(node.id, node).all_bindings, names_left)
    if members.class_of(node.value) is None:
        return False
    # Plain assignments are quicker to find than all the bindings, and mostly settle it.
    if not _gives_literals(program, members.assignments(node.attr), names_left):
        return False
    return _gives_literals(program, members.bindings(node), names_left)


def _gives_literals(program: Program, bindings: list[ast.AST], names_left: int) -> bool:
    values = filter(None, map(assigned_value, bindings))
    return any(is_made_of_literals(program, value, names_left) for value in values)


def is_class_variable(program: Program, attribute: ast.Attribute) -> bool:
    """Whether `self.LIMIT` or `Gate.LIMIT` is set in the body of that class."""
    owner = program.members.class_of(attribute.value)
    return owner is not None and program.scopes.owned(owner, attribute.attr) is not None
