"""Links a size to each constant in reach, in case one of them is that very size."""

import ast
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from kibilint.analysis.constants import Found, sizes_in, sizes_in_function
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.judge import Ruling
from kibilint.evidence.link import Link, Strength
from kibilint.evidence.prose.stated import single_units
from kibilint.evidence.providers import File, Round, provider
from kibilint.evidence.python.commented_code import anchor_of
from kibilint.evidence.python.parameters import documented_function
from kibilint.evidence.python.values import size_link
from kibilint.readers.prose.passage import Occurrence, binary_size
from kibilint.readers.text_kinds import Comment, Docstring, Literal, Message, Text
from kibilint.syntax import nodes
from kibilint.units.verdicts import Verdict

# In a long function, a constant that is further from a text may have its size by chance.
_MAX_STATEMENTS_AWAY = 15


@provider(Comment, Docstring, Message, in_round=Round.SEARCH)
def constants_in_reach(text: Comment | Docstring | Message, file: File) -> Iterator[Link]:
    """`# Ask for 3 GB`, and `allocate(3 << 30)` further down the function."""
    ordinals = [unit for unit in single_units(text) if text.scan.says("ordinal", unit)]
    sizes = [unit for unit in text.sizes + ordinals if _is_open(unit, file.rulings.get(unit))]
    found = _in_reach(text, file) if sizes else []
    near = {each.value.number for each in found if not _is_far(file, text, each)}
    for unit in sizes:
        for each in found:
            link = size_link(file.program, unit, each, Strength.NEARBY)
            is_weak = each.value.number not in near or _tests_a_limit(text, unit, file, found)
            yield replace(link, allows_safe_fix=not is_weak)


def _tests_a_limit(text: Text, unit: Occurrence, file: File, found: list[Found]) -> bool:
    """True for "the limit of 1 MB" atop a test that sends 2**20 + 1, which exceeds either base."""
    owner = documented_function(file.program, text.string) if isinstance(text, Docstring) else None
    if not (owner and owner.name.startswith("test") and unit.figure):
        return False
    is_over = any(each.value.number == binary_size(unit) + 1 for each in found)
    return is_over and text.scan.says("sets_limit", unit)


def _is_far(file: File, text: Comment | Literal, found: Found) -> bool:
    """Whether many statements of their function stand between a text and a constant."""
    function = nodes.function_of(found.node)
    if function is None:
        return False
    own = text.span if isinstance(text, Comment) else nodes.span(text.string)
    starts = file.program.once(_statement_starts, function)
    first, last = (bisect_right(starts, each.start) for each in (own, nodes.span(found.node)))
    return abs(last - first) > _MAX_STATEMENTS_AWAY


def _statement_starts(program: Program, function: ast.AST) -> list[int]:
    statements = (each for each in nodes.walk(function) if isinstance(each, ast.stmt))
    return sorted(nodes.span(each).start for each in statements)


def _is_open(unit: Occurrence, ruling: Ruling | None) -> bool:
    """Whether a constant in reach could prove something, or put a ruling in doubt."""
    label = unit.label
    assert label
    if ruling is None:
        return not label.prefix.is_binary or label.has_bare_b or label.flaw is not None
    is_base = ruling.proof.verdict in (Verdict.BINARY, Verdict.DECIMAL)
    return not (is_base and ruling.link.strength is Strength.STATED)


def _in_reach(text: Comment | Literal, file: File) -> list[Found]:
    program = file.program
    anchor = anchor_of(program, text)
    if isinstance(text, Docstring):
        anchor = documented_function(program, text.string) or anchor
    if anchor is None:
        return []
    function = anchor if isinstance(anchor, nodes.Function) else nodes.function_of(anchor)
    if function:
        found = program.once(sizes_in_function, function)
        own = _option_around(anchor if isinstance(text, Comment) else text.string)
        # One option's range says nothing of another's help.
        return [each for each in found if not own or _option_around(each.node) in (None, own)]
    # Outside functions, a comment is about the code next to it, which `commented_constants` links.
    return [] if isinstance(text, Comment) else sizes_in(program, _around(text))


def _around(text: Literal) -> list[ast.AST]:
    """Outside functions, a string's reach is the call that it is an argument of."""
    calls = (outer for outer in nodes.ancestors(text.string) if isinstance(outer, ast.Call))
    return list(islice((call for call in calls if len(call.args) + len(call.keywords) > 1), 1))


def _option_around(node: ast.AST) -> ast.AST | None:
    """The call that declares an option, if a node is part of one."""
    for outer in (node, *nodes.ancestors(node)):
        if nodes.called_name(outer) in NAMES["declares_option"]:
            return outer
    return None
