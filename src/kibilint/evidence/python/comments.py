"""Links the sizes in a comment to the constants in the code that it is beside or above."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.analysis.constants import Found, sizes_in
from kibilint.analysis.program import Program
from kibilint.analysis.purpose import names_for
from kibilint.analysis.values import Constant
from kibilint.evidence.link import Link, Place, Strength
from kibilint.evidence.prose.stated import single_units
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented import Commented, commented_code
from kibilint.evidence.python.limits import limit_links
from kibilint.evidence.python.values import as_used, size_link
from kibilint.readers.texts import Comment


@provider(Comment)
def commented_constants(text: Comment, file: File) -> Iterator[Link]:
    """`LIMIT = 10 * 1024 * 1024  # 10 MB`"""
    sizes = text.sizes + single_units(text)
    if not sizes:
        return
    program = file.program
    code = program.once(commented_code, text.span)
    own = _own_sizes(program, code)
    stated = _only_size(own)
    others = [found for found in own if found is not stated] + sizes_in(program, code.adjacent)
    is_only_size = _count_sizes(text, file) == 1 and _is_closing_remark(text, file)
    for unit in sizes:
        if stated:
            link = size_link(program, unit, stated, Strength.STATED, code.place)
            yield replace(link, can_refute=is_only_size and _is_plain(stated))
        for found in others:
            yield size_link(program, unit, found, Strength.NEARBY, Place.ADJACENT)
        for link in limit_links(program, unit, code.own, code.place):
            yield replace(link, can_refute=link.can_refute and is_only_size)


def _own_sizes(program: Program, code: Commented) -> list[Found]:
    match code.own:
        # `LIMIT = 10  # 10 MB` is settled where LIMIT is used.
        case [
            ast.Assign(targets=[target], value=value) | ast.AnnAssign(target=target, value=value)
        ]:
            number = program.evaluate(value) if isinstance(value, ast.Constant) else None
            if value and isinstance(number, Constant) and not number.conversions:
                found = Found(value, number, names_for(value))
                uses = usage.uses_of(program, usage.reads_of(program, target))
                if (scaled := as_used(found, uses)) is not found:
                    return [scaled]
    own = sizes_in(program, code.own)
    # A comment above `with open(...)` is about what the block writes.
    if not own and isinstance(code.anchor, ast.With) and code.place is Place.ABOVE:
        return [found for found in sizes_in(program, code.anchor.body) if "written" in found.names]
    return own


def _only_size(found: list[Found]) -> Found | None:
    """The one size in some code. Beside `4 * 1024`, a 200 is taken for something else."""
    wholes = [each for each in found if each.is_whole]
    evident = [each for each in wholes if each.origin or each.value.number % 1024 == 0]
    candidates = evident or wholes
    return candidates[0] if len({each.value.number for each in candidates}) == 1 else None


def _is_plain(found: Found) -> bool:
    """False in `count * 2 > 4096`, where the limit on `count` is another."""
    others = usage.counterparts(found.node)
    return not any(_is_product(side) for side in others)


def _is_product(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and not isinstance(node.op, ast.Add | ast.Sub)


def _is_closing_remark(text: Comment, file: File) -> bool:
    """An item of a list, or a paragraph that others follow, is not about the next statement."""
    last = text.scan.passage.locate(0, len(text.scan.text))
    is_last = last is not None and "\n" not in file.reading.source[last.end : text.span.end]
    return is_last and not text.scan.text.startswith(("- ", "* "))


def _count_sizes(text: Comment, file: File) -> int:
    paragraphs = file.paragraphs_of(text)
    return sum(bool(unit.figure) for each in paragraphs for unit in each.scan.units)
