"""Makes links from what the analysis knows. The providers in this folder share it."""

import ast
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.analysis.arithmetic import operate
from kibilint.analysis.constants import Found
from kibilint.analysis.program import Program
from kibilint.analysis.values import (
    Constant,
    Number,
    Scaled,
    describe,
    describe_factor,
    one_for_each_place,
)
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.constants import only_size, size_of
from kibilint.evidence.link import Link, Place, ScaledBefore, ScaledLater, Strength
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.syntax import nodes
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin


def steps_to(node: ast.AST, value: Number) -> tuple[Step, ...]:
    """The steps that gave `node` its value, ending with the node itself."""
    own = Step(nodes.span(node), describe(value))
    return one_for_each_place((*value.steps, own))


def size_link(
    program: Program, unit: Occurrence, found: Found, strength: Strength, place: Place | None = None
) -> Link:
    """Link a number and its unit to a constant."""
    size = size_of(
        found,
        is_compared=isinstance(nodes.parent(found.node), ast.Compare),
        is_fallback=_is_fallback(found.node),
        has_arrays=program.once(_has_arrays, None),
    )
    return Link(unit, size, strength, steps_to(found.node, found.value), place)


def _is_fallback(node: ast.AST) -> bool:
    """As in `def f(size=4096)`, `size or 4096` and `options.get("size", 4096)`."""
    for owner in nodes.ancestors(node):
        if isinstance(owner, ast.arguments | ast.BoolOp):
            return True
        if nodes.called_name(owner) in NAMES["looks_up"]:
            return True
    return False


def _has_arrays(program: Program, _: None) -> bool:
    return any(map(program.tree.names.is_imported, NAMES["array_libraries"]))


def as_used(found: Found, uses: Sequence[usage.Use]) -> Found:
    """`LIMIT = 10` is 10 MiB if the code always multiplies it by 1024 × 1024."""
    conversions = [use for use in uses if isinstance(use, usage.Converted)]
    matches = {(use.value.origin, use.value.factors) for use in uses}
    if not conversions and matches == {(Origin(BYTE), ())} and found.origin is None:
        return replace(found, names=("bytes", *found.names))
    factors = {use.value.scale for use in conversions}
    if len(factors) != 1 or min(factors) < 1 or min(factors) % 1024:
        return found
    use = conversions[0]
    product = operate(
        ast.Mult(), found.value, Constant(use.value.scale, factors=(use.value.scale,))
    )
    if not isinstance(product, Constant) or use.value.is_mixed:
        return found
    steps = (Step(nodes.span(found.node), describe(found.value)),)
    # `LIMIT_GB * 1024` is not in GB, nor surely in bytes, so the name is dropped.
    return Found(use.node, replace(product, steps=steps), ("size",))


def scaled_before(value: Number) -> ScaledBefore | None:
    if isinstance(value, Scaled):
        return ScaledBefore(value.factors, value.origin, value.is_mixed, value.has_typo)
    # `4 * 1024` is a size, and its 1024 converts nothing. That of `4096 / 1024` does.
    is_divided = any(factor < 1 for factor in value.factors)
    return ScaledBefore(value.factors, has_typo=value.has_typo) if is_divided else None


def scale_links(
    program: Program,
    unit: Occurrence,
    node: ast.AST,
    strength: Strength = Strength.STATED,
    group: Hashable | None = None,
) -> Iterator[Link]:
    """Link a unit to the way in which `node` was scaled, if that is known."""
    value = program.evaluate(node)
    if isinstance(value, Number) and (scale := scaled_before(value)):
        yield Link(unit, scale, strength, steps_to(node, value), group=group)


def use_links(
    unit: Occurrence, uses: Iterable[usage.Use], group: Hashable | None = None
) -> Iterator[Link]:
    """Link a unit to what the code goes on to do with its number."""
    for use in uses:
        value, can_refute = use.value, not use.value.is_mixed
        if isinstance(use, usage.Converted):
            steps = (*value.steps, Step(nodes.span(use.node), describe_factor(value.scale)))
            factor = ScaledLater(value.scale)
            yield Link(unit, factor, Strength.STATED, steps, can_refute=can_refute, group=group)
        elif scale := scaled_before(value):
            yield Link(unit, scale, Strength.STATED, steps_to(use.node, value), group=group)


def adjacent_links(
    program: Program, unit: Occurrence, found: list[Found], place: Place | None, *, can_refute: bool
) -> Iterator[Link]:
    """The link is stated if the code has one size, and nearby for each of several."""
    only = only_size(found)
    for each in found:
        if each is only:
            link = size_link(program, unit, each, Strength.STATED, place)
            yield replace(link, can_refute=can_refute and not meets_a_product(each))
        else:
            yield size_link(program, unit, each, Strength.NEARBY, Place.ADJACENT)


def meets_a_product(found: Found) -> bool:
    """As in `count * 2 > 4096`, where the limit on `count` is another."""
    products = [side for side in usage.counterparts(found.node) if isinstance(side, ast.BinOp)]
    return any(not isinstance(side.op, ast.Add | ast.Sub) for side in products)
