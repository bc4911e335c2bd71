"""Links a name that ends in a unit to the value that it is given, or that it meets."""

import ast
from collections.abc import Iterator
from fractions import Fraction

from kibilint.analysis import usage
from kibilint.analysis.bindings import assigned_value
from kibilint.analysis.powers import named_power, power_of
from kibilint.analysis.program import Program
from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import scale_links
from kibilint.model.quantity import Step
from kibilint.readers.python.names import value_given_to
from kibilint.readers.text_kinds import Name, Operand
from kibilint.syntax import nodes
from kibilint.units.catalog import BYTE
from kibilint.units.prefixes import DECIMAL
from kibilint.units.verdicts import wrong_fit


@provider(Name)
def named_variables(text: Name, file: File) -> Iterator[Link]:
    """`size_mb = size / 2**20`"""
    value = assigned_value(text.node)
    # In `size_mb = other_mb`, any mistake is in the other variable.
    if value and not isinstance(value, ast.Name | ast.Attribute):
        yield from scale_links(file.program, text.scan.units[0], value)


@provider(Operand)
def mismatched_names(text: Operand, file: File) -> Iterator[Link]:
    """`spare_gb = spare_mb * 1024`, `used_mb > quota_gb`"""
    program, unit = file.program, text.scan.units[0]
    assert unit.label
    for other in _values_met(program, text.node, unit.label.text):
        power = power_of(program, other)
        if power is not None and power != unit.label.prefix.power:
            fit = wrong_fit(Fraction(1024) ** power, BYTE)
            steps = (Step(nodes.span(other), _describe(power)),)
            yield Link(unit, Restated(fit, is_of_number=False), Strength.STATED, steps)


def _values_met(program: Program, node: ast.AST, name: str) -> list[ast.expr]:
    """The values that must be in the unit of this name."""
    if value := value_given_to(node):
        # `size_kb = size_kb * 1024` rescales in place, and is meant to.
        is_in_place = any(nodes.name_of(each) == name for each in nodes.walk(value))
        is_variable = not isinstance(node, ast.keyword | ast.Constant)
        return [] if is_in_place and is_variable else [value]
    if power_of(program, node) != named_power(name):
        return []
    others = usage.counterparts(node)
    # `used_mb > quota_gb` is one mistake, so only the first name is reported.
    start = nodes.span(node).start
    return [each for each in others if nodes.span(each).start > start or not _is_named(each)]


def _is_named(node: ast.expr) -> bool:
    return named_power(nodes.name_of(node)) is not None


def _describe(power: int) -> str:
    if power < 0:
        return "bytes, multiplied again"
    if 0 < power < len(DECIMAL):
        prefix = DECIMAL[power]
        return f"in {prefix.symbol}B or {prefix.binary.symbol}B"
    return "in bytes" if power == 0 else "divided too often"
