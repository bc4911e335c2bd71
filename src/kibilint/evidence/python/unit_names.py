"""Links a name that ends in a unit to the value that it is given, or that it meets."""

import ast
from collections.abc import Iterator
from fractions import Fraction

from kibilint.analysis import usage
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.dimensions import Dimension
from kibilint.analysis.inference import sources, uses
from kibilint.analysis.program import Program
from kibilint.evidence.duration_links import other_unit_link
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import scale_links
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.python.names import value_given_to
from kibilint.readers.text_kinds import Name, Operand
from kibilint.syntax import nodes


@provider(Name)
def named_variables(text: Name, file: File) -> Iterator[Link]:
    """`size_mb = size / 2**20`"""
    value = assigned_value(text.node)
    # In `size_mb = other_mb`, any mistake is in the other variable.
    if value and not isinstance(value, ast.Name | ast.Attribute):
        yield from scale_links(file.program, text.scan.units[0], value)


@provider(Operand)
def mismatched_names(text: Operand, file: File) -> Iterator[Link]:
    """`spare_gb = spare_mb * 1024`, `idle_s > limit_ms`, `time.sleep(pause_ms)`"""
    program, node, dimension, unit = file.program, text.node, text.dimension, text.scan.units[0]
    assert unit.label
    named = dimension.size_of(unit.label)
    if value := value_given_to(node):
        # `size_kb = size_kb * 1024` rescales in place, and is meant to.
        links = (
            [] if sources.rescales(node) else list(source_links(program, unit, value, dimension))
        )
        if links and not sources.holds_no_amount(program, node):
            yield from links
    elif isinstance(node, ast.expr):
        found = uses.uses_of(program, [node], dimension, goes_far=False)
        wrong = [each for each in found if each.contradicts(program, named, dimension)]
        wrong = [each for each in wrong if not _is_reported_there(program, each, dimension)]
        if wrong and sources.units_of(program, node, dimension) == (named,):
            size, step = note_on_use(program, wrong[0], named, dimension)
            yield other_unit_link(unit, size, step, dimension=dimension)


def _is_reported_there(program: Program, use: uses.Use, dimension: Dimension) -> bool:
    """`idle_s > limit_ms` or `wait_s = pause_ms` is one mistake, reported at the first name."""
    place = use.place
    if isinstance(place, ast.keyword) and use.is_known_function:
        return False
    is_named = dimension.named_size(nodes.name_of(place)) is not None
    if is_named and value_given_to(place) is not None:
        return True
    if use.is_known_function or not usage.counterparts(place):
        return False
    if not use.is_direct:
        # The other name looks back at the variable, unless that is a parameter or an attribute.
        return bool(sources.units_of(program, use.read, dimension))
    # A name that meets the value as it is tells more plainly what is wrong than a product does.
    is_first = nodes.span(place) < nodes.span(use.read)
    return is_named and (is_first or bool(use.products))


def source_links(
    program: Program, unit: Occurrence, value: ast.expr, dimension: Dimension
) -> Iterator[Link]:
    """A link if `value` is in another unit than `unit` says."""
    assert unit.label
    # A name in the same unit is either in that one or in none, and finding out which is costly.
    is_name = isinstance(value, ast.Name | ast.Attribute | ast.Subscript)
    if is_name and dimension.named_size(nodes.name_of(value)) == dimension.size_of(unit.label):
        return
    units = sources.units_of(program, value, dimension)
    if units and dimension.size_of(unit.label) not in units:
        step = program.step(value, dimension.describe(units[0]))
        yield other_unit_link(unit, units[0], step, dimension=dimension)


def note_on_use(
    program: Program, use: uses.Use, said: Fraction, dimension: Dimension
) -> tuple[Fraction, Step]:
    """The unit that a use takes a value to be in, and the step that shows it."""
    wanted = use.wanted[0]
    arriving = use.units_on_arrival(program, said, dimension)[0]
    is_argument = use.is_known_function and not usage.counterparts(use.place)
    note = dimension.describe(wanted)
    note = note.replace("in", "takes", 1) if is_argument else note
    return said * wanted / arriving, program.step(use.place, note)
