"""Finds the other places that say what a text says. A fix to only one would make them disagree."""

import ast
from collections.abc import Iterator

from kibilint.analysis.program import Program
from kibilint.analysis.purpose import unwrapped
from kibilint.evidence.providers import File
from kibilint.evidence.python.commented_code import anchor_of, commented_code
from kibilint.readers.plain.paragraphs import lines_of
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Comment, Docstring, Literal, Message, Text
from kibilint.syntax import nodes, strings
from kibilint.syntax.layout import LogicalLine

_HAS_ROWS = ast.List | ast.Tuple | ast.Set | ast.Dict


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


def literal_around(file: File, text: Comment) -> ast.AST | None:
    """The list or dictionary whose rows a comment is among."""
    anchor = file.program.once(commented_code, text.span).anchor
    return anchor if isinstance(anchor, _HAS_ROWS) else None


def function_around(file: File, text: Text) -> ast.AST | None:
    """The function that a comment, a docstring or a message is in."""
    if isinstance(text, Literal):
        return nodes.function_of(text.string)
    anchor = anchor_of(file.program, text) if isinstance(text, Comment) else None
    return nodes.function_of(anchor) if anchor else None


def is_module_docstring(file: File, text: Text) -> bool:
    if not isinstance(text, Docstring):
        return False
    statement = nodes.statement_of(text.string)
    is_at_top = isinstance(nodes.parent(statement), ast.Module)
    return is_at_top and file.program.tree.is_first_in_block(statement)


def line_of(file: File, text: Comment) -> LogicalLine | None:
    """The logical line that a comment is beside or above."""
    own = file.program.once(commented_code, text.span).own
    return file.program.tree.layout.line_at(nodes.span(own[0]).start) if own else None


def strings_beside(file: File, text: Comment) -> tuple[str, ...]:
    """The strings in the code that a comment is about: its whole call, or what its `if` guards."""
    code = file.program.once(commented_code, text.span)
    parts = list(code.own)
    if isinstance(code.anchor, ast.Call):
        parts = [code.anchor]
    elif isinstance(code.anchor, ast.If):
        parts.append(code.anchor.body[0])
    return tuple(each for part in parts for each in file.program.once(_strings_in, part))


def _strings_in(program: Program, node: ast.AST) -> list[str]:
    return [strings.wording(each) for each in strings.walk(node) if nodes.is_string(each)]


def doctest_output(program: Program, _: None) -> str:
    """The lines of output that the file's doctests expect."""
    holders = dict.fromkeys(program.tree.names.mentions(">>>"))
    docstrings = filter(None, map(nodes.literal_text, holders))
    lines = (line for docstring in docstrings for line in lines_of(docstring))
    in_doctests = (line.text for line in lines if line.block and not line.is_prose)
    return "\n".join(text for text in in_doctests if not text.startswith((">>>", "... ")))
