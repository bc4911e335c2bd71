"""Links a comment that is only a duration to the constant that it stands beside."""

import ast
from collections.abc import Iterator

from kibilint.analysis.defaults import values
from kibilint.analysis.dimensions import TIME
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.purpose import names_for
from kibilint.analysis.values import Constant, describe
from kibilint.evidence.duration_links import constant_links
from kibilint.evidence.link import Link, Place
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented_code import commented_code
from kibilint.readers.prose.written_durations import trailing_duration
from kibilint.readers.text_kinds import Comment
from kibilint.syntax import nodes


@provider(Comment, needs_unit=False)
def commented_durations(text: Comment, file: File) -> Iterator[Link]:
    """`HOLD_MS = 7500  # 4 seconds`"""
    unit = trailing_duration(text.scan)
    if unit is None:
        return
    program = file.program
    code = program.once(commented_code, text.span)
    node = _named_value(code.own) if code.place is Place.BESIDE else None
    if node is None:
        return
    name = next(iter(names_for(node)), "")
    if nodes.called_name(node) == "timedelta":
        if span := values.read(program, node):
            step = program.step(node, describe(span.value))
            yield from constant_links(
                file, text.scan, unit, name, span.value, step, TIME.plain_label
            )
    elif not _has_sum(node) and is_made_of_literals(program, node):
        value = program.evaluate(node)
        # `SAMPLE_RATE * 60  # 1 minute` counts samples.
        has_names = any(isinstance(each, ast.Name | ast.Attribute) for each in nodes.walk(node))
        if isinstance(value, Constant) and (TIME.unit_named(name) or not has_names):
            step = program.step(node, describe(value))
            yield from constant_links(file, text.scan, unit, name, value, step)


def _named_value(code: list[ast.AST]) -> ast.expr | None:
    """The value of an assignment, a keyword, a key or a parameter that has its line to itself."""
    match code:
        case [ast.Assign(value=value) | ast.AnnAssign(value=value) | ast.keyword(value=value)]:
            return value
        case [ast.Constant(value=str()) | ast.arg(), ast.expr() as value]:
            return value if isinstance(nodes.parent(value), ast.Dict | ast.arguments) else None
    return None


def _has_sum(node: ast.expr) -> bool:
    """The comment on `SOFT_STOP + 120` may give the sum, or only what is added."""
    operators = (each.op for each in nodes.walk(node) if isinstance(each, ast.BinOp))
    return any(isinstance(operator, ast.Add | ast.Sub) for operator in operators)
