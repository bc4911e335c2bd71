"""Finds the names in code that end in a data unit."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.powers import named_power
from kibilint.model.quantity import Span
from kibilint.syntax import nodes
from kibilint.units.labels import Label, Topic
from kibilint.units.lexicon import lexicon

_NAME = re.compile(r"[A-Za-z_]\w*")
_SCALES = re.compile(r"[\w)\]]\s*(?:\*|//?|<<|>>)=?\s*[\w(]")
_MAY_BE_NAMED = (ast.Name, ast.Attribute, ast.Subscript, ast.Call, ast.keyword, ast.Constant)

Named = tuple[ast.AST, Span, Label]


def assigned_names(statement: ast.stmt) -> Iterator[Named]:
    """Each variable with a prefixed unit in its name that a statement assigns to."""
    for target in nodes.targets_of(statement):
        name = nodes.name_of(target) if isinstance(target, ast.Name | ast.Attribute) else ""
        if label := naming.unit_in(name):
            yield _named(target, name, replace(label, topic=Topic.NAMES))


def may_disagree(statement: str) -> bool:
    """Whether a statement names a prefixed unit, and either converts or names another unit."""
    powers = set(map(named_power, set(_NAME.findall(statement)))) - {None}
    return any(powers) and (len(powers) > 1 or bool(_SCALES.search(statement)))


def operands_in(statement: ast.stmt) -> Iterator[Named]:
    """Each name with a unit that is given a value, compared or added, in a statement's header."""
    for node in (node for part in nodes.header_of(statement) for node in nodes.walk(part)):
        if not isinstance(node, _MAY_BE_NAMED):
            continue
        name = nodes.literal_text(node) or nodes.name_of(node)
        if named_power(name) is None:
            continue
        is_operand = isinstance(nodes.parent(node), ast.Compare | ast.BinOp | ast.AugAssign)
        if value_given_to(node) or (is_operand and not isinstance(node, ast.Constant)):
            label = naming.unit_in(name) or lexicon().read("B")
            assert label
            if name in nodes.source(node):
                yield _named(node, name, replace(label, topic=Topic.OPERANDS))


def value_given_to(node: ast.AST) -> ast.expr | None:
    """The value of a keyword, of a key in a dict display, or of an assignment's target."""
    owner = nodes.parent(node)
    if isinstance(node, ast.keyword):
        return node.value
    if isinstance(owner, ast.Dict):
        return dict[object, ast.expr](zip(owner.keys, owner.values, strict=True)).get(node)
    if isinstance(owner, ast.AugAssign) and isinstance(owner.op, ast.Add | ast.Sub):
        return owner.value if node is owner.target else None
    return getattr(owner, "value", None) if node in nodes.targets_of(owner) else None


def _named(node: ast.AST, name: str, label: Label) -> Named:
    source = nodes.source(node)
    is_first = isinstance(node, ast.keyword | ast.Call)
    start = nodes.span(node).start + (source.find(name) if is_first else source.rfind(name))
    return node, Span(start, start + len(name)), replace(label, text=name, flaw=None)
