"""Finds the comments that repeat a string. A fix to only one would make them disagree."""

import ast
import re
from collections.abc import Iterator

from kibilint.analysis.purpose import unwrapped
from kibilint.evidence.providers import File
from kibilint.evidence.python.commented_code import commented_code
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Comment, Message
from kibilint.syntax import nodes, strings


def printed_variables(file: File) -> Iterator[tuple[Occurrence, ast.AST]]:
    """Each proven unit of a comment on a variable, or of a message that prints it as it is."""
    program = file.program
    for text in file.reading.texts:
        for unit in filter(file.rulings.__contains__, text.units):
            if isinstance(text, Comment):
                for statement in program.once(commented_code, text.span).own:
                    yield from ((unit, target) for target in nodes.targets_of(statement))
                    if isinstance(statement, ast.AugAssign):
                        yield unit, statement.target
            elif isinstance(text, Message) and unit.has_field:
                field = text.fields.get(unit.figure_start)
                variable = unwrapped(field) if field else None
                if isinstance(variable, ast.Name):
                    yield from ((unit, each) for each in program.scopes.reaching(variable) or ())
                elif isinstance(variable, ast.Attribute):
                    yield from ((unit, each) for each in program.members.bindings(variable))


def repeats_a_string(file: File, text: Comment, unit: Occurrence) -> bool:
    """As in `assert show(7168) == "7.0 KiB"  # 7.0 KiB`."""
    assert unit.label and unit.figure
    size = re.compile(rf"(?<![\d.]){re.escape(unit.figure.text)}\s*{re.escape(unit.label.text)}")
    code = file.program.once(commented_code, text.span).own
    inner = (node for part in code for node in strings.walk(part))
    return any(size.search(strings.wording(each)) for each in filter(nodes.is_string, inner))
