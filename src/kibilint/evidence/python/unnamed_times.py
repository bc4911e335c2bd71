"""Links a constant that has no unit in its name to the known functions that it meets."""

import ast
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from kibilint.analysis import naming, usage
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.dimensions import TIME
from kibilint.analysis.inference import uses
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, describe
from kibilint.evidence.duration_links import other_unit_link
from kibilint.evidence.link import Amount, Link, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.unit_names import note_on_use
from kibilint.model.quantity import Role
from kibilint.readers.prose.passage import Occurrence, Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.text_kinds import Argument, SpelledAmount, Text
from kibilint.syntax import nodes
from kibilint.units import durations
from kibilint.units.labels import Topic


@provider(SpelledAmount)
def spelled_amounts(text: SpelledAmount, file: File) -> Iterator[Link]:
    """`THREE_WEEKS = 3 * 24 * 60 * 60`, which is added to `time.time()`."""
    program, node = file.program, assigned_value(text.node)
    value = program.evaluate(node) if node else None
    if node is None or not isinstance(value, Constant):
        return
    # `ONE_SECOND = 16000` may count samples.
    found = uses.uses_of(program, usage.reads_of(program, text.node), TIME)
    if any(each.is_known_function and not each.products for each in found):
        step = program.step(node, describe(value))
        yield Link(text.scan.units[0], Amount(TIME, value.number, None), Strength.STATED, (step,))


@provider(Argument, needs_unit=False)
def twice_used_values(text: Argument, file: File) -> Iterator[Link]:
    """`timedelta(milliseconds=GAP)`, and later `time.sleep(GAP)`."""
    program = file.program
    reads = _reads_of_one_time(program, text.node)
    found = [each for each in uses.uses_of(program, reads, TIME) if each.read in reads]
    first = next((each for each in found if not each.products), None)
    if first is None:
        return
    unit = first.wanted[0]
    for use in found:
        has_known_function = first.is_known_function or use.is_known_function
        if has_known_function and use.contradicts(program, unit, TIME) and _both_run(first, use):
            earlier, later = sorted((first, use), key=lambda each: nodes.span(each.read))
            yield from _link(file, later, earlier)


def _reads_of_one_time(program: Program, read: ast.expr) -> list[ast.expr]:
    """The reads of a value that is one span of time. The `n` of a loop may count anything."""
    name = nodes.name_of(read)
    number = program.constant(read)
    is_constant = name.isupper() and number is not None and number > 1
    if not (is_constant or naming.has_word(name, "time")) or naming.has_word(name, "not_time"):
        return []
    if isinstance(read, ast.Name):
        binding = program.scopes.only_binding(read)
        return usage.reads_of(program, binding) if binding else []
    shape = ast.dump(read)
    return [each for each in program.attributes(name) if ast.dump(each) == shape]


def _both_run(first: uses.Use, second: uses.Use) -> bool:
    """In `if unit == "h": timedelta(hours=wait)`, a branch chooses what a variable counts."""
    if nodes.name_of(first.read).isupper():
        return True
    kinds = ast.If | ast.IfExp | ast.match_case | ast.Dict
    first_branches, second_branches = (
        [each for each in nodes.ancestors(use.read) if isinstance(each, kinds)]
        for use in (first, second)
    )
    return not (first_branches and second_branches)


def _link(file: File, later: uses.Use, earlier: uses.Use) -> Iterator[Link]:
    program, span = file.program, nodes.name_span(later.read)
    fitting = (each for each in durations.SCALES if _fits(program, earlier, each))
    unit = next(fitting, None)
    if span is None or unit is None or not later.contradicts(program, unit, TIME):
        return
    name = nodes.name_of(later.read)
    label = durations.IN_NAMES[durations.SCALES[unit]]
    # Its unit comes from another use, and not from its name.
    label = replace(label, text=name, topic=Topic.TIME_OPERANDS, is_certain=False)
    occurrence = Occurrence(0, len(name), label)
    passage = Passage.of_source(file.reading.source, span, Role.NAME)
    passage.in_python = True
    scan = Scan(passage, file.reading.unit_filter, FileLanguage(""), [])
    file.reading.texts.append(Text(scan))
    size, step = note_on_use(program, later, unit, TIME)
    first_step = program.step(earlier.place, TIME.describe(earlier.wanted[0]))
    yield other_unit_link(file.add_occurrence(scan, occurrence), size, first_step, step)


def _fits(program: Program, use: uses.Use, unit: Fraction) -> bool:
    return use.units_on_arrival(program, unit, TIME)[:1] == use.wanted[:1]
