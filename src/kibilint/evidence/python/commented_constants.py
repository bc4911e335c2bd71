"""Links the sizes in a comment to the constants in the code that it is beside or above."""

import ast
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis import usage
from kibilint.analysis.constants import Found, sizes_in
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.purpose import names_for
from kibilint.analysis.values import Constant
from kibilint.evidence.constants import gives_one_size
from kibilint.evidence.link import Link, Place, Strength
from kibilint.evidence.prose.stated import single_units
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented_code import Commented, commented_code
from kibilint.evidence.python.limits import limit_links
from kibilint.evidence.python.values import adjacent_links, as_used, size_link
from kibilint.readers.prose.passage import binary_size
from kibilint.readers.text_kinds import Comment


@provider(Comment)
def commented_constants(text: Comment, file: File) -> Iterator[Link]:
    """`LIMIT = 10 * 1024 * 1024  # 10 MB`"""
    sizes = text.sizes + single_units(text)
    if not sizes:
        return
    program = file.program
    code = program.once(commented_code, text.span)
    own = _own_sizes(program, code, largest=max(map(binary_size, sizes)))
    adjacent = sizes_in(program, code.adjacent)
    is_only_size = gives_one_size(text, file)
    for unit in sizes:
        yield from adjacent_links(program, unit, own, code.place, can_refute=is_only_size)
        for found in adjacent:
            yield size_link(program, unit, found, Strength.NEARBY, Place.ADJACENT)
        for link in limit_links(program, unit, code.own, code.place):
            yield replace(link, can_refute=link.can_refute and is_only_size)


def _own_sizes(program: Program, code: Commented, largest: Fraction) -> list[Found]:
    own = sizes_in(program, code.own)
    match code.own:
        case [
            ast.Assign(targets=[target], value=value) | ast.AnnAssign(target=target, value=value)
        ]:
            if value and (used := _as_it_is_used(program, target, value, largest)):
                return [used if found.node is value else found for found in own] or [used]
    # A comment above `with open(...)` is about what the block writes.
    if not own and isinstance(code.anchor, ast.With) and code.place is Place.ABOVE:
        return [found for found in sizes_in(program, code.anchor.body) if "written" in found.names]
    return own


def _as_it_is_used(
    program: Program, target: ast.expr, value: ast.expr, largest: Fraction
) -> Found | None:
    """`LIMIT = 10  # 10 MB` and `LIMIT = 10 * 1024  # 10 MB` are settled where LIMIT is used."""
    number = program.evaluate(value) if is_made_of_literals(program, value) else None
    if not isinstance(number, Constant) or number.number <= 0:
        return None
    # `10 * 2**20` counts bytes however it is used, unless the comment says "10 GB".
    if number.number >= max(Fraction(2**20), largest / 1000):
        return None
    found = Found(value, number, names_for(value))
    if found.is_no_size or (found.origin and not found.origin.power):
        return None
    used = as_used(found, usage.uses_of(program, usage.reads_of(program, target)))
    return None if used is found else used
