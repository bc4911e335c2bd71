"""Links the unit that a text gives to a value, and what else tells that value's unit.

WAIT = 350  # milliseconds      help="the pause, in minutes"      f"took {elapsed:.1f} ms"
"""

import ast
from collections.abc import Iterator
from fractions import Fraction

from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.dimensions import DIMENSIONS, TIME, Dimension
from kibilint.analysis.inference import sources, uses
from kibilint.evidence.duration_links import other_unit_link
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.defaults import NEXT_ENTRY
from kibilint.evidence.python.described import Described, described_variable
from kibilint.evidence.python.parameters import documented_function
from kibilint.evidence.python.subjects import subject_of
from kibilint.evidence.python.unit_names import note_on_use, source_links
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.stated_units import only_unit, stated_unit, unit_after
from kibilint.readers.prose.written_durations import durations_in
from kibilint.readers.text_kinds import Comment, Docstring, Message, Text
from kibilint.syntax import nodes

_PRODUCTS = ast.Mult | ast.Div | ast.FloorDiv | ast.LShift | ast.RShift
# Only the first paragraphs of a docstring say what the function does with its parameters.
_MAX_EARLIER = 8


@provider(Comment, Docstring, Message, needs_unit=False)
def described_units(text: Comment | Docstring | Message, file: File) -> Iterator[Link]:
    """`pause_ms: How long to wait, in seconds.`"""
    for dimension in DIMENSIONS:
        for unit, value in _units_given(file, text, dimension):
            assert unit.label
            said = dimension.size_of(unit.label)
            if other := next(_other_units(file, text, value, said, dimension), None):
                unit = file.add_occurrence(text.scan, unit) if dimension is TIME else unit
                yield other_unit_link(unit, *other, dimension=dimension)


def _units_given(
    file: File, text: Text, dimension: Dimension
) -> list[tuple[Occurrence, Described]]:
    """Each unit that a text gives to a value, with that value."""
    return file.once(_find_units, (text, dimension))


def _find_units(file: File, key: tuple[Text, Dimension]) -> list[tuple[Occurrence, Described]]:
    text, dimension = key
    scan, program = text.scan, file.program
    if not (durations_in(scan) if dimension is TIME else text.units):
        return []
    unit = (only_unit if isinstance(text, Comment) else stated_unit)(scan, dimension)
    value = subject_of(file, text) if unit else None
    if unit and value and not NEXT_ENTRY.search(scan.text, 0, unit.start):
        return [(unit, value)]
    function = documented_function(program, text.string) if isinstance(text, Docstring) else None
    return [
        (unit, described_variable(program, parameter))
        for parameter in (nodes.parameters_of(function) if function else ())
        if parameter.arg in scan.text and (unit := unit_after(scan, parameter.arg, dimension))
    ]


def _other_units(
    file: File, text: Text, value: Described, said: Fraction, dimension: Dimension
) -> Iterator[tuple[Fraction, Step]]:
    """What contradicts a text: the name, or else an earlier text, the value or a use."""
    program = value.program
    if sources.holds_no_amount(program, value.declaration):
        return
    if named := dimension.named_size(value.name):
        # In `wait_ms = wait * 1000  # seconds`, the comment may be about the operand.
        if named != said and not _is_computed(value):
            yield named, program.step(value.declaration, dimension.describe(named))
        return
    yield from _in_earlier_paragraphs(file, text, value, said, dimension)
    assigned = assigned_value(value.declaration)
    if _is_computed(value):
        return
    units = sources.units_of(program, assigned, dimension) if assigned else ()
    if assigned and units and said not in units:
        yield units[0], program.step(assigned, dimension.describe(units[0]))
    for use in uses.uses_of(program, value.find_reads(), dimension):
        if use.contradicts(program, said, dimension):
            yield note_on_use(program, use, said, dimension)


def _is_computed(value: Described) -> bool:
    """Whether a variable is given a product of something that is not a plain number."""
    assigned = assigned_value(value.declaration)
    parts = list(nodes.walk(assigned)) if assigned else []
    has_product = any(isinstance(getattr(each, "op", None), _PRODUCTS) for each in parts)
    return has_product and any(isinstance(each, ast.Name) for each in parts)


def _in_earlier_paragraphs(
    file: File, text: Text, value: Described, said: Fraction, dimension: Dimension
) -> Iterator[tuple[Fraction, Step]]:
    paragraphs = file.paragraphs_of(text) if isinstance(text, Docstring) else [text]
    for earlier in paragraphs[: paragraphs.index(text)][:_MAX_EARLIER]:
        for unit, other in _units_given(file, earlier, dimension):
            size = dimension.size_of(unit.label) if unit.label else said
            is_same = other.declaration is value.declaration and other.name == value.name
            if is_same and size != said:
                steps = earlier.scan.step(unit.start, unit.end, dimension.describe(size))
                yield from ((size, step) for step in steps)


@provider(Message, needs_unit=False)
def printed_durations(text: Message, file: File) -> Iterator[Link]:
    """`f"done after {time.monotonic() - began:.1f} ms"`"""
    for unit in durations_in(text.scan) if text.fields else ():
        field = text.fields.get(unit.figure_start) if unit.has_field else None
        if field and unit.label and not _may_be_other_word(text, unit):
            for link in source_links(file.program, unit, field, TIME):
                file.add_occurrence(text.scan, unit)
                yield link


def _may_be_other_word(text: Message, unit: Occurrence) -> bool:
    """Beside "max", a short symbol may mean something else, as in "{n} min, {m} max"."""
    assert unit.label
    return unit.label.text in ("m", "min", "d", "w", "h") and "max" in text.scan.text
