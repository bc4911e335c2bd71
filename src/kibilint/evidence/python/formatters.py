"""Links the suffixes of a size formatter to the numbers that it shows them with."""

import ast
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled
from kibilint.evidence.link import Link, ScaledBefore, ScaledLater, Strength
from kibilint.evidence.providers import File, provider
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.python.suffixes import suffixes_in
from kibilint.readers.text_kinds import Message, Suffix
from kibilint.syntax import nodes

if TYPE_CHECKING:
    from kibilint.analysis.formatters import Shown

_BYTES = re.compile(r"B(?:ytes?)?\b")


@provider(Suffix, Message)
def formatter_suffixes(text: Suffix | Message, file: File) -> Iterator[Link]:
    """`for suffix in ("B", "KB", "MB"): ... size /= 1024`"""
    units = [unit for unit in text.units if _may_be_suffix(file.program, text, unit)]
    if not units:
        return
    # Few files have a formatter, and the runner is slow to import.
    from kibilint.analysis.formatters import shown_by_users_of

    everything = shown_by_users_of(file.program, text.string)
    for unit in units:
        own = [shown for shown in everything if _is_unit_of(shown, text, unit)]
        # After `if convert: n /= 1024`, the number may have been converted in some other way.
        if len({shown.number.scale == 1 for shown in own}) > 1:
            continue
        for shown in own:
            number = shown.number
            if number.scale == 1 and number.origin is None:
                yield from _first_suffix_links(unit, shown, everything)
            else:
                yield _link(
                    unit, ScaledBefore(number.factors, number.origin, number.is_mixed), shown
                )


def _link(unit: Occurrence, value: ScaledBefore | ScaledLater, shown: "Shown") -> Link:
    steps = shown.number.steps
    return Link(unit, value, Strength.STATED, steps, group=shown.function, is_shown=True)


def _first_suffix_links(
    unit: Occurrence, first: "Shown", everything: list["Shown"]
) -> Iterator[Link]:
    """A list that starts at "KB" shows its input as it is. The step to "MB" gives its base."""
    later = [
        each for each in everything if each.function is first.function and each.number.scale < 1
    ]
    if later:
        second = max(later, key=lambda shown: shown.number.scale)
        yield _link(unit, ScaledLater(second.number.scale), second)


def _may_be_suffix(program: Program, text: Suffix | Message, unit: Occurrence) -> bool:
    """In a message, that is a unit whose field depends on how often a loop or a branch divided."""
    if isinstance(text, Suffix) or not unit.has_field:
        return isinstance(text, Suffix)
    field = text.fields.get(unit.figure_start)
    if field is None:
        # One of several templates, such as "%.1f KB".
        return bool(suffixes_in(text.string))
    names = [node for node in nodes.walk(field) if isinstance(node, ast.Name)]
    bindings = (each for name in names for each in program.scopes.reaching(name) or ())
    value = program.evaluate(field)
    is_known = isinstance(value, Constant) or (isinstance(value, Scaled) and value.conversions)
    return not is_known and any(map(_is_rescaled_in_place, bindings))


def _is_rescaled_in_place(binding: ast.AST) -> bool:
    """True for `size` in `size /= 1024` and in `size = size / 1024`."""
    statement = nodes.statement_of(binding)
    if isinstance(statement, ast.AugAssign):
        return not isinstance(statement.op, ast.Add | ast.Sub)
    read = nodes.walk(statement.value) if isinstance(statement, ast.Assign) else ()
    return any(isinstance(node, ast.Name) and node.id == nodes.name_of(binding) for node in read)


def _is_unit_of(shown: "Shown", text: Suffix | Message, unit: Occurrence) -> bool:
    """Whether this very unit is what was shown right after the number."""
    span = text.scan.passage.locate(unit.start, unit.end)
    start = len(shown.text) - len(shown.text.lstrip())
    if span is None or shown.offsets[start : start + 1] != (span.start,):
        return False
    # A bare "K" is a size only if the formatter adds the B.
    assert unit.label
    rest = shown.text[start + len(unit.label.text) :]
    return not rest[:1].isalpha() if unit.label.stem else bool(_BYTES.match(rest))
