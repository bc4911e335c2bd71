"""Finds the names in code that end in a unit of data or of time."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import naming, usage
from kibilint.analysis.dimensions import TIME, Dimension
from kibilint.model.quantity import Span
from kibilint.syntax import nodes
from kibilint.units import durations
from kibilint.units.labels import Label, Topic

_MAY_BE_NAMED = (ast.Name, ast.Attribute, ast.Subscript, ast.Call, ast.keyword, ast.Constant)

Named = tuple[ast.AST, Span, Label]


def assigned_names(statement: ast.stmt) -> Iterator[Named]:
    """Each variable with a prefixed unit in its name that a statement assigns to."""
    for target in nodes.targets_of(statement):
        name = nodes.name_of(target) if isinstance(target, ast.Name | ast.Attribute) else ""
        if label := naming.unit_in(name):
            yield from _named(target, label, Topic.NAMES)


def operands_in(statement: ast.stmt, dimension: Dimension) -> Iterator[Named]:
    """Each name with a unit in a statement's header, where it gets a value or is read."""
    for node in _header_nodes(statement):
        name = _name_or_key(node) if isinstance(node, _MAY_BE_NAMED) else ""
        label = dimension.unit_named(name) if name.isidentifier() else None
        is_called = getattr(nodes.parent(node), "func", None) is node
        is_read = not (is_called or isinstance(node, ast.Constant))
        if label and (is_read or value_given_to(node)):
            yield from _named(node, label, dimension.operand_topic)


def may_give_time(word: str) -> bool:
    """False if a line's word can lead neither to a spelled amount nor to a timed argument."""
    return bool(
        word in durations.IN_NAMES or TIME.unit_named(word) or naming.spelled_duration(word)
    )


def spelled_amounts_in(statement: ast.stmt) -> Iterator[tuple[Named, int]]:
    """Each constant such as `THREE_WEEKS` that a statement assigns to, with its number."""
    for target in nodes.targets_of(statement):
        if isinstance(target, ast.Name) and (spelled := naming.spelled_duration(target.id)):
            count, label = spelled
            yield from ((each, count) for each in _named(target, label, Topic.TIME_OPERANDS))


def timed_arguments_in(statement: ast.stmt) -> Iterator[ast.expr]:
    """The `GAP` of `timedelta(minutes=GAP)` and of `wait(gap_ms=GAP)`."""
    for node in _header_nodes(statement):
        if isinstance(node, ast.keyword):
            keyword = node.arg or ""
            unit = durations.IN_NAMES.get(keyword) or TIME.unit_named(keyword)
            # Of two uses that differ, at least one is not in seconds.
            if unit and unit.size != 1:
                reads = _reads_in(node.value)
                yield from (each for each in reads if not TIME.unit_named(nodes.name_of(each)))


def _reads_in(value: ast.expr) -> Iterator[ast.expr]:
    """Finds the `GAP` of `GAP`, `int(GAP)` and `max(GAP, 1)`."""
    if isinstance(value, ast.Name | ast.Attribute):
        yield value
    for part in usage.passed_through(value):
        yield from _reads_in(part)


def _header_nodes(statement: ast.stmt) -> Iterator[ast.AST]:
    return (node for part in nodes.header_of(statement) for node in nodes.walk(part))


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
