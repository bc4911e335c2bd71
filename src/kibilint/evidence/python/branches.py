"""Links a unit that a branch picks for a message to the number that the same branch converts."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.evidence.link import Link, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import scale_links
from kibilint.readers.python.roles import reads_as_sentence
from kibilint.readers.text_kinds import Suffix
from kibilint.syntax import nodes, strings

# A longer branch does other things too.
_LONGEST_BRANCH = 5


@provider(Suffix)
def branch_units(text: Suffix, file: File) -> Iterator[Link]:
    """`unit = "MB/s"` beside `limit = rate / 2**20`, where `unit` ends up in a message."""
    assignment, unit = nodes.parent(text.string), text.scan.units[0]
    if not isinstance(assignment, ast.Assign) or not isinstance(nodes.parent(assignment), ast.If):
        return
    branch = nodes.block_of(assignment)
    if len(branch) > _LONGEST_BRANCH:
        return
    if any(map(_is_formatted, usage.reads_of(file.program, assignment.targets[0]))):
        group = nodes.function_of(assignment)
        for statement in branch:
            if isinstance(statement, ast.Assign):
                for link in scale_links(file.program, unit, statement.value, Strength.NEARBY):
                    yield replace(link, is_shown=True, group=group)


def _is_formatted(read: ast.expr) -> bool:
    """Whether a variable fills a field of a text that has words in it."""
    for owner in nodes.ancestors(read):
        is_template = isinstance(owner, ast.BinOp) and isinstance(owner.op, ast.Mod)
        if is_template or isinstance(owner, ast.JoinedStr) or nodes.called_name(owner) == "format":
            templates = filter(nodes.is_string, nodes.walk(owner))
            return any(reads_as_sentence(strings.wording(each)) for each in templates)
    return False
