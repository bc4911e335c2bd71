"""Finds the names in code that end in a unit of data or of time."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import replace

from kibilint.analysis import naming
from kibilint.analysis.powers import named_power
from kibilint.model.quantity import Span
from kibilint.syntax import nodes
from kibilint.syntax.layout import LogicalLine
from kibilint.units.labels import Label, Topic
from kibilint.units.lexicon import lexicon

_SCALES = ast.Mult | ast.Div | ast.FloorDiv | ast.LShift | ast.RShift
_USES = ast.Compare | ast.BinOp | ast.AugAssign | ast.Call | ast.keyword
_MAY_BE_NAMED = (ast.Name, ast.Attribute, ast.Subscript, ast.Call, ast.keyword, ast.Constant)

Named = tuple[ast.AST, Span, Label]


def assigned_names(statement: ast.stmt) -> Iterator[Named]:
    """Each variable with a prefixed unit in its name that a statement assigns to."""
    for target in nodes.targets_of(statement):
        name = nodes.name_of(target) if isinstance(target, ast.Name | ast.Attribute) else ""
        if label := naming.unit_in(name):
            yield from _named(target, label, Topic.NAMES)


def may_disagree(line: LogicalLine) -> bool:
    """False if `operands_in` surely finds nothing on this line."""
    return _mixes_units(line.possible_names, is_scaled=line.may_multiply_or_divide)


def _mixes_units(names: Iterable[str], *, is_scaled: bool) -> bool:
    """Whether code names a prefixed unit, and either converts or names another unit."""
    powers = set(map(named_power, names)) - {None}
    return any(powers) and (len(powers) > 1 or is_scaled)


def operands_in(statement: ast.stmt) -> Iterator[Named]:
    """Each name with a unit that is given a value, compared or added, in a statement's header."""
    header = [node for part in nodes.header_of(statement) for node in nodes.walk(part)]
    names = filter(str.isidentifier, map(_name_or_key, header))
    operators = (getattr(node, "op", None) for node in (statement, *header))
    if not _mixes_units(names, is_scaled=any(isinstance(each, _SCALES) for each in operators)):
        return
    for node in header:
        if not isinstance(node, _MAY_BE_NAMED):
            continue
        name = _name_or_key(node)
        if named_power(name) is None:
            continue
        is_operand = isinstance(nodes.parent(node), ast.Compare | ast.BinOp | ast.AugAssign)
        if value_given_to(node) or (is_operand and not isinstance(node, ast.Constant)):
            label = naming.unit_in(name) or lexicon().read("B")
            assert label
            yield from _named(node, label, Topic.OPERANDS)


def has_time_name(line: LogicalLine) -> bool:
    """False if `time_operands_in` surely finds nothing on this line."""
    return any(naming.time_unit_in(name) for name in line.possible_names if name[-1] in "sScC")


def time_operands_in(statement: ast.stmt) -> Iterator[Named]:
    """Each name of time in a statement's header that is assigned, compared, added or passed."""
    for node in (node for part in nodes.header_of(statement) for node in nodes.walk(part)):
        name = _name_or_key(node) if isinstance(node, _MAY_BE_NAMED) else ""
        label = naming.time_unit_in(name) if name.isidentifier() else None
        is_used = isinstance(nodes.parent(node), _USES) and not isinstance(node, ast.Constant)
        if label and (value_given_to(node) or is_used):
            yield from _named(node, label, Topic.TIME_OPERANDS)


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


def _name_or_key(node: ast.AST) -> str:
    return nodes.literal_text(node) or nodes.name_of(node)


def _named(node: ast.AST, label: Label, topic: Topic) -> Iterator[Named]:
    """Nothing if the name is not written as it is, as the key `"size" "_mb"` is not."""
    if span := nodes.name_span(node):
        yield node, span, replace(label, text=_name_or_key(node), flaw=None, topic=topic)
