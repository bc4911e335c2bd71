"""Finds the variables that are named after a data unit."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.model.quantity import Span
from kibilint.syntax import nodes
from kibilint.units.labels import Label, Topic


def names_in(statement: ast.stmt) -> Iterator[tuple[ast.AST, Span, Label]]:
    """Each such name that a statement assigns to, with its place and its unit."""
    for target in nodes.targets_of(statement):
        name = nodes.name_of(target) if isinstance(target, ast.Name | ast.Attribute) else ""
        if label := naming.unit_in(name):
            end = nodes.span(target).end
            label = replace(label, text=name, topic=Topic.NAMES, flaw=None)
            yield target, Span(end - len(name), end), label
