"""Finds what a docstring describes: a function, one of its parameters, or a variable."""

import ast
import re

from kibilint.analysis.program import Program
from kibilint.readers.python.roles import documented_by
from kibilint.readers.text_kinds import Docstring
from kibilint.syntax import nodes

# "size: ...", "size (int): ...", "size (default 4 MB) ..."
_LEADING_NAME = re.compile(r"[\s*-]*(\w+)\s*(?::|\(|--? )")


def documented_function(program: Program, string: nodes.String) -> nodes.Function | None:
    """The function whose parameters a docstring describes. For a class, that is `__init__`."""
    owner = documented_by(program.tree, string)
    if not isinstance(owner, ast.ClassDef):
        return owner
    initialiser = program.scopes.owned(owner, "__init__")
    bindings = initialiser.bindings if initialiser else []
    return next((binding for binding in bindings if isinstance(binding, nodes.Function)), None)


def described_name(text: Docstring) -> str | None:
    """The name that a paragraph starts with, as an entry in a list of parameters does."""
    leading = _LEADING_NAME.match(text.scan.text)
    return text.paragraph.parameter or (leading[1] if leading else None)


def binding_named(program: Program, string: nodes.String, name: str) -> ast.AST | None:
    """The parameter, or else the field of a class, that a docstring means by `name`."""
    function = documented_function(program, string)
    for parameter in nodes.parameters_of(function) if function else ():
        if parameter.arg == name:
            return parameter
    owner = documented_by(program.tree, string)
    field = program.scopes.owned(owner, name) if isinstance(owner, ast.ClassDef) else None
    if isinstance(owner, ast.ClassDef) and field is None and "_" in name:
        return _only_parameter(program, owner, name)
    bindings = field.bindings if field else []
    return next((binding for binding in bindings if isinstance(binding, ast.Name)), None)


def _only_parameter(program: Program, owner: ast.ClassDef, name: str) -> ast.arg | None:
    """A class may take its settings in a method other than `__init__`."""
    found = program.tree.names.mentions(name, owner)
    parameters = [node for node in found if isinstance(node, ast.arg)]
    return parameters[0] if len(parameters) == 1 else None


def statement_above(program: Program, string: nodes.String) -> ast.stmt | None:
    """The assignment that a string below it documents."""
    line = program.tree.layout.line_before(nodes.span(nodes.parent(string)).start)
    above = line.statement if line else None
    is_sibling = above and nodes.parent(above) is nodes.parent(nodes.parent(string))
    return above if above and is_sibling and nodes.targets_of(above) else None
