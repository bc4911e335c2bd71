"""Links units of time in comments, messages and names to the Python code that has them."""

import ast
from collections.abc import Iterator
from fractions import Fraction

from kibilint.analysis import usage
from kibilint.analysis.dimensions import TIME
from kibilint.analysis.literals import is_made_of_literals
from kibilint.analysis.program import Program
from kibilint.analysis.purpose import names_for
from kibilint.analysis.time_scales import (
    is_rescaled,
    library_name,
    named_scale,
    scale_of,
    timedelta_seconds,
)
from kibilint.analysis.values import Constant, constant, describe
from kibilint.evidence.durations import constant_links, other_unit_link
from kibilint.evidence.link import Link, Place
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.commented_code import commented_code
from kibilint.readers.prose.durations import durations_in, trailing_duration
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.python.names import value_given_to
from kibilint.readers.text_kinds import Comment, Message, TimeOperand
from kibilint.syntax import nodes
from kibilint.units import durations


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
    seconds = timedelta_seconds(program, node)
    if seconds is None and (_has_sum(node) or not is_made_of_literals(program, node)):
        return
    value = program.evaluate(node) if seconds is None else constant(seconds)
    name = next(iter(names_for(node)), "")
    # `SAMPLE_RATE * 60  # 1 minute` counts samples.
    has_names = any(isinstance(each, ast.Name | ast.Attribute) for each in nodes.walk(node))
    if isinstance(value, Constant) and (seconds or named_scale(name) or not has_names):
        known = TIME.plain_label if seconds else None
        step = program.step(node, describe(value))
        yield from constant_links(file, text.scan, unit, name, value, step, known)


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


@provider(Message, needs_unit=False)
def printed_durations(text: Message, file: File) -> Iterator[Link]:
    """`f"done after {time.monotonic() - began:.1f} ms"`"""
    for unit in durations_in(text.scan) if text.fields else ():
        field = text.fields.get(unit.figure_start) if unit.has_field else None
        if field and unit.label and not _may_be_other_word(text, unit):
            for link in _mismatch(file.program, unit, unit.label.size, field):
                file.add_occurrence(text.scan, unit)
                yield link


def _may_be_other_word(text: Message, unit: Occurrence) -> bool:
    """Beside "max", a short symbol may mean something else, as in "{n} min, {m} max"."""
    assert unit.label
    return unit.label.text in ("m", "min", "d", "w", "h") and "max" in text.scan.text


@provider(TimeOperand)
def mismatched_times(text: TimeOperand, file: File) -> Iterator[Link]:
    """`lap_ms = time.monotonic() - began`, `time.sleep(pause_ms)`, `idle_s > limit_ms`"""
    program, node, unit = file.program, text.node, text.scan.units[0]
    assert unit.label
    name, named = unit.label.text, unit.label.size
    if value := value_given_to(node):
        is_variable = not isinstance(node, ast.keyword | ast.Constant)
        # `pause_ms = pause_ms / 1000` rescales in place, and is meant to.
        if not (is_variable and is_rescaled(value, name)):
            yield from _mismatch(program, unit, named, value)
    elif scale_of(program, node) == named:
        yield from _against_argument(program, unit, node)
        for other in usage.counterparts(node):
            # `idle_s > limit_ms` is one mistake, so only the first name is reported.
            is_reported = nodes.span(other) < nodes.span(node) and named_scale(nodes.name_of(other))
            if not is_reported:
                yield from _mismatch(program, unit, named, other)


def _against_argument(program: Program, unit: Occurrence, node: ast.AST) -> Iterator[Link]:
    """For `sleep(pause_ms)` and `timedelta(seconds=pause_ms)`."""
    owner = nodes.parent(node)
    wanted, place = None, owner
    if isinstance(owner, ast.Call) and owner.args[:1] == [node]:
        wanted, place = durations.SLEEPS.get(library_name(program, owner.func)), owner.func
    elif isinstance(owner, ast.keyword) and nodes.called_name(nodes.parent(owner)) == "timedelta":
        label = durations.IN_NAMES.get(owner.arg or "")
        wanted = label.size if label else None
    assert unit.label
    if wanted and wanted != unit.label.size:
        step = program.step(place, f"takes {durations.SCALES[wanted]}")
        yield other_unit_link(unit, wanted, step)


def _mismatch(
    program: Program, unit: Occurrence, said: Fraction, value: ast.expr
) -> Iterator[Link]:
    scale = scale_of(program, value)
    if scale and scale != said:
        name = durations.SCALES.get(scale)
        note = f"in {name}" if name else "converted the wrong way"
        yield other_unit_link(unit, scale, program.step(value, note))
