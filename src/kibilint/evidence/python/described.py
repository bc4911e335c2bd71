"""Links the description of a value, such as a parameter or an option, to the code that has it."""

import ast
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from kibilint.analysis import naming, usage
from kibilint.analysis.defaults.definitions import Definition, definitions_at
from kibilint.analysis.program import Program
from kibilint.analysis.values import Scaled, describe
from kibilint.common.caching import cached_property
from kibilint.evidence.link import Link, ScaledBefore, Strength
from kibilint.evidence.prose.stated import named_as_unit
from kibilint.evidence.python.values import use_links
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Text
from kibilint.syntax import nodes


@dataclass
class Described:
    """A value that a text describes."""

    program: Program
    name: str
    declaration: ast.AST
    definitions: list[Definition]  # of its default; empty if it has none, or only None
    find_reads: Callable[[], list[ast.expr]]

    @cached_property
    def uses(self) -> list[usage.Use]:
        return usage.uses_of(self.program, self.find_reads())


def described_variable(program: Program, binding: ast.AST) -> Described:
    """A parameter, a field or a variable."""
    definitions = definitions_at(program, binding)
    reads = partial(usage.reads_of, program, binding)
    return Described(program, nodes.name_of(binding), binding, definitions, reads)


def _named_units(text: Text) -> list[Occurrence]:
    """The unit that the text gives to the value: "in MB", or "how many megabytes"."""
    names = [
        unit for unit in text.units if not unit.is_counted and unit.label and unit.label.is_name
    ]
    named = named_as_unit(text) or names
    return named if len(set(map(_kind, named))) == 1 else []


def _kind(unit: Occurrence) -> object:
    assert unit.label
    return unit.label.prefix, unit.label.unit


def _speaks_of_bytes(text: Text) -> bool:
    """True for "in bytes or MB", and false for "max_bytes, in MB"."""
    words = text.scan.text
    spans = text.scan.cues.spans("byte_column", 0, len(words))
    return any("_" not in words[max(start - 1, 0) : end + 1] for start, end in spans)


def described_links(text: Text, value: Described) -> Iterator[Link]:
    """For "in MB, at most 10 MB": the sizes in that unit are on its base too."""
    named = _named_units(text)
    for unit in text.units if named else ():
        if _kind(unit) == _kind(named[0]):
            # With "in bytes, or in MB if it is small", no use of the value can show MB to be wrong.
            can_refute = unit in named and not _speaks_of_bytes(text)
            for link in use_links(unit, value.uses, group=text):
                yield replace(link, can_refute=link.can_refute and can_refute)
            # `max_bytes: the limit in MB` disagrees with its own name, unless it is converted.
            origin = naming.origin_of(value.name) if can_refute and not value.uses else None
            if origin and not naming.is_ratio_or_size(value.name):
                step = Step(nodes.span(value.declaration), describe(Scaled(origin)))
                yield Link(unit, ScaledBefore((), origin), Strength.STATED, (step,))
