"""Links a size to the constants in the one piece of code that its text is about."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.analysis.constants import Found
from kibilint.analysis.program import Program
from kibilint.evidence.constants import only_size
from kibilint.evidence.link import Link, Place, Strength
from kibilint.evidence.python.values import size_link
from kibilint.readers.prose.passage import Occurrence


def adjacent_links(
    program: Program, unit: Occurrence, found: list[Found], place: Place, *, can_refute: bool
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
