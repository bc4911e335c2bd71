"""Links the unit in the label of an axis to the numbers that are plotted along it."""

import ast
from collections.abc import Iterator
from dataclasses import replace

from kibilint.analysis.bindings import scope_of
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.link import Link
from kibilint.evidence.prose.stated import named_as_unit
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import scale_links
from kibilint.readers.text_kinds import Message
from kibilint.syntax import nodes

# The place of each axis among the arguments of `plot`.
_AXES = {"xlabel": 0, "set_xlabel": 0, "ylabel": 1, "set_ylabel": 1}
_MAX_STATEMENTS = 12


@provider(Message)
def axis_labels(text: Message, file: File) -> Iterator[Link]:
    """`plt.plot(lengths, heights)` and `plt.ylabel("Cache (GB)")`"""
    call, named = nodes.parent(text.string), named_as_unit(text)
    axis = _AXES.get(nodes.called_name(call))
    if axis is None or len(named) != 1 or not isinstance(call, ast.Call):
        return
    for plot in _plots_above(file.program, call):
        if len(plot.args) > 1:
            for link in scale_links(file.program, named[0], plot.args[axis]):
                yield replace(link, can_refute=False)


def _plots_above(program: Program, label: ast.Call) -> Iterator[ast.Call]:
    """The calls that draw on the same axes, back to where the figure starts."""
    line = program.tree.layout.line_at(nodes.span(label).start)
    for _ in range(_MAX_STATEMENTS):
        line = line.previous if line else None
        statement = line.statement if line else None
        if statement is None or scope_of(statement) is not scope_of(label):
            return
        call = getattr(statement, "value", None)
        if not isinstance(call, ast.Call):
            continue
        name = nodes.called_name(call)
        if name in NAMES["starts_figure"] or name == nodes.called_name(label):
            return
        if name in NAMES["plots"] and _receiver(call) == _receiver(label):
            yield call


def _receiver(call: ast.Call) -> str:
    return ast.dump(call.func.value) if isinstance(call.func, ast.Attribute) else ""
