"""Links a name that ends in a unit to the arithmetic that gives it its value."""

import ast
from collections.abc import Iterator

from kibilint.analysis.bindings import assigned_value
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.evidence.python.values import scale_links
from kibilint.readers.text_kinds import Name


@provider(Name)
def named_variables(text: Name, file: File) -> Iterator[Link]:
    """`size_mb = size / 2**20`"""
    value = assigned_value(text.node)
    # In `size_mb = other_mb`, any mistake is in the other variable.
    if value and not isinstance(value, ast.Name | ast.Attribute):
        yield from scale_links(file.program, text.scan.units[0], value)
