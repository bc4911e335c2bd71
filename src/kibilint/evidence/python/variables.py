"""Links the unit that a comment or a docstring gives to a variable, and the variable's default."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.constants import sizes_in
from kibilint.analysis.program import Program
from kibilint.analysis.values import Scaled
from kibilint.evidence.link import Link, Place
from kibilint.evidence.prose.stated import named_as_unit
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented_code import commented_code
from kibilint.evidence.python.conversions import is_about_another_variable
from kibilint.evidence.python.values import adjacent_links, scale_links, use_links
from kibilint.readers.prose.defaults import is_given_as_default
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Comment, Docstring
from kibilint.syntax import nodes


@provider(Comment)
def commented_variables(text: Comment, file: File) -> Iterator[Link]:
    """`LIMIT = 10  # in MB` is settled where LIMIT is used."""
    named = named_as_unit(text)
    if len(named) != 1:
        return
    program = file.program
    code = program.once(commented_code, text.span)
    for statement in code.own[:1]:
        targets = nodes.targets_of(statement)
        if len(targets) != 1 or is_about_another_variable(text, named[0], statement):
            continue
        if code.place is Place.BESIDE and _only_gives_the_unit(text, named[0]):
            yield from _known_unit_links(program, named[0], targets[0])
        if not any(isinstance(node, ast.BinOp) for node in nodes.walk(statement)):
            uses = usage.uses_of(program, usage.reads_of(program, targets[0]))
            for link in use_links(named[0], uses):
                yield replace(link, can_refute=False)


def _only_gives_the_unit(text: Comment, unit: Occurrence) -> bool:
    """As "MB", "in MB" and "size in MB" do."""
    scan = text.scan
    is_first = scan.cues.cover(("gloss", "bytes", "in"), 0, unit.start, "(")
    return is_first and scan.cues.cover((), unit.end, len(scan.text), ").")


def _known_unit_links(program: Program, unit: Occurrence, target: ast.expr) -> Iterator[Link]:
    """`size = os.path.getsize(path)  # in MB`"""
    node = assigned_value(target)
    value = program.evaluate(node) if node else None
    # In `size_mb * 1024**2  # in MB`, the comment may be about the operand.
    if node and isinstance(value, Scaled) and value.origin and value.scale <= 1:
        yield from scale_links(program, unit, node)


@provider(Docstring)
def documented_variables(text: Docstring, file: File) -> Iterator[Link]:
    """A string below `LIMIT = 4 * 1024` that says "4 KB"."""
    statement = statement_above(file.program, text.string) if text.sizes else None
    found = sizes_in(file.program, [statement]) if statement else []
    is_only_size = sum(len(each.sizes) for each in file.paragraphs_of(text)) == 1
    for unit in text.sizes:
        # "200 MiB by default" names the value. Any other size is only next to it.
        place = None if is_given_as_default(text.scan, unit) else Place.ABOVE
        yield from adjacent_links(file.program, unit, found, place, can_refute=is_only_size)


def statement_above(program: Program, string: nodes.String) -> ast.stmt | None:
    """The assignment that a string below it documents."""
    line = program.tree.layout.line_before(nodes.span(nodes.parent(string)).start)
    above = line.statement if line else None
    is_sibling = above and nodes.parent(above) is nodes.parent(nodes.parent(string))
    return above if above and is_sibling and nodes.targets_of(above) else None
