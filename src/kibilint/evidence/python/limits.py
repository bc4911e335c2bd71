"""Links a size in a message to the limit that the code has just compared something with."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from kibilint.analysis.constants import Found, sizes_in
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled
from kibilint.evidence.link import Link, Place, Size, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import meets_a_product, scale_links, size_link
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Message
from kibilint.syntax import nodes
from kibilint.units.scaling import Origin, as_powers


@provider(Message)
def guarded_messages(text: Message, file: File) -> Iterator[Link]:
    """`if size > LIMIT: raise ValueError("larger than 10 MB")`"""
    program = file.program
    statement = nodes.statement_of(text.string)
    guard = _guard_of(statement) if text.sizes else None
    if guard is None:
        return
    found = sizes_in(program, [guard])
    limits = [each for each in found if each.is_whole and _is_compared_as_is(each)]
    # `raise Error("over 10 MB")` quotes the limit. `warn("close to 10 MB")` need not.
    can_refute = len(text.sizes) == 1 and _refuses(program, statement)
    is_only_limit = len({each.value.number for each in limits}) == 1
    for unit in text.sizes:
        for each in found:
            if is_only_limit and each in limits:
                link = size_link(program, unit, each, Strength.STATED, Place.GUARDED)
                yield replace(link, can_refute=can_refute)
            else:
                yield size_link(program, unit, each, Strength.NEARBY, Place.ADJACENT)
        for link in limit_links(program, unit, [guard], Place.GUARDED):
            yield replace(link, can_refute=link.can_refute and can_refute)


def _guard_of(statement: ast.stmt) -> ast.expr | None:
    if isinstance(statement, ast.Assert):
        return statement.test
    owner = nodes.parent(statement)
    # After `if size < 10: ... elif size < 20: ...`, an `else` is not about the 20 alone.
    if not isinstance(owner, ast.If) or (statement in owner.orelse and _is_elif(owner)):
        return None
    return owner.test


def _is_elif(branch: ast.If) -> bool:
    outer = nodes.parent(branch)
    return isinstance(outer, ast.If) and outer.orelse == [branch]


def _refuses(program: Program, statement: ast.stmt) -> bool:
    leaves = ast.Raise | ast.Assert | ast.Return
    return any(
        isinstance(each, leaves) for each in islice(program.tree.statements_from(statement), 2)
    )


def _is_compared_as_is(found: Found) -> bool:
    return isinstance(nodes.parent(found.node), ast.Compare) and not meets_a_product(found)


def limit_links(
    program: Program, unit: Occurrence, code: Iterable[ast.AST], place: Place
) -> Iterator[Link]:
    """`size / 2**20 > 10` is a limit of 10 MiB."""
    assert unit.label
    scaled = [pair for root in code for pair in _scaled_limits(program, root)]
    for limit, measured in scaled:
        number, value = program.evaluate(limit), program.evaluate(measured)
        assert isinstance(number, Constant) and isinstance(value, Scaled)
        if unit.figure and number.number == unit.figure.value:
            for link in scale_links(program, unit, measured):
                yield replace(link, can_refute=False)
        elif len(scaled) == 1 and _power_of(value) == unit.label.prefix.power:
            link = size_link(program, unit, Found(limit, number, ()), Strength.STATED, place)
            assert isinstance(link.value, Size)
            origin = Origin(None, unit.label.prefix.power)
            yield replace(link, value=replace(link.value, origin=origin))


def _scaled_limits(program: Program, root: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    """Each constant that is compared with a converted number, and that number."""
    for node in nodes.walk(root):
        match node:
            case ast.Compare(left=left, comparators=[right]):
                for limit, measured in ((left, right), (right, left)):
                    is_number = is_made_of_literals(program, limit)
                    if is_number and (program.constant(limit) or 0) > 0:
                        value = program.evaluate(measured)
                        if isinstance(value, Scaled) and value.conversions:
                            yield limit, measured


def _power_of(value: Scaled) -> int | None:
    """2 for a number that was divided by 1024 twice, unless it counted KiB before."""
    powers = as_powers(value.scale)
    if powers is None or value.is_mixed or value.conversions != value.factors:
        return None
    return (value.origin.power if value.origin else 0) - powers.prefixes
