"""Links the unit that a comment or a docstring gives to a variable, and the variable's default."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis import usage
from kibilint.analysis.constants import sizes_in
from kibilint.evidence.link import Link, Place, Strength
from kibilint.evidence.prose.stated import named_as_unit
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented import commented_code
from kibilint.evidence.python.conversions import is_about_another_variable
from kibilint.evidence.python.documented import statement_above
from kibilint.evidence.python.values import size_link, use_links
from kibilint.readers.texts import Comment, Docstring
from kibilint.syntax import nodes


@provider(Comment)
def commented_variables(text: Comment, file: File) -> Iterator[Link]:
    """`LIMIT = 10  # in MB` is settled where LIMIT is used."""
    named = named_as_unit(text)
    if len(named) != 1:
        return
    program = file.program
    for statement in program.once(commented_code, text.span).own[:1]:
        targets = nodes.targets_of(statement)
        is_converted = any(isinstance(node, ast.BinOp) for node in nodes.walk(statement))
        if len(targets) == 1 and not is_converted:
            if not is_about_another_variable(text, named[0], statement):
                uses = usage.uses_of(program, usage.reads_of(program, targets[0]))
                for link in use_links(named[0], uses):
                    yield replace(link, can_refute=False)


@provider(Docstring)
def documented_variables(text: Docstring, file: File) -> Iterator[Link]:
    """A string below `LIMIT = 4 * 1024` that says "4 KB"."""
    statement = statement_above(file.program, text.string) if text.sizes else None
    for found in sizes_in(file.program, [statement]) if statement else ():
        for unit in text.sizes:
            yield size_link(file.program, unit, found, Strength.NEARBY, Place.ADJACENT)
