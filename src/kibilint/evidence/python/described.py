"""Links the description of a value, such as a parameter or an option, to the code that has it."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from kibilint.analysis import naming, usage
from kibilint.analysis.constants import Found
from kibilint.analysis.program import Program
from kibilint.analysis.values import Constant, Scaled, describe
from kibilint.common.caching import cached_property
from kibilint.evidence.link import Link, Restated, ScaledBefore, Size, Strength
from kibilint.evidence.prose.stated import is_given_as_default, named_as_unit
from kibilint.evidence.python.values import as_used, size_link, steps_to, use_links
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.text_kinds import Text
from kibilint.syntax import nodes
from kibilint.units.catalog import BYTE
from kibilint.units.scaling import Origin
from kibilint.units.verdicts import wrong_fit

_ENDS_PHRASE = re.compile(r"\s*(?:[)\].,;](?!\d)|\Z)")


@dataclass
class Described:
    """A value that a text describes."""

    program: Program
    name: str
    declaration: ast.AST
    defaults: list[ast.expr]
    find_reads: Callable[[], list[ast.expr]]

    @cached_property
    def uses(self) -> list[usage.Use]:
        return usage.uses_of(self.program, self.find_reads())


def described_links(text: Text, value: Described) -> Iterator[Link]:
    # If "in MB (default: 50)" has the wrong default, report that, and not whether MB means MiB.
    stale = list(_bare_default_links(text, value))
    yield from stale or _unit_links(text, value)
    yield from _default_links(text, value)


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


def _unit_links(text: Text, value: Described) -> Iterator[Link]:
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


def _default_links(text: Text, value: Described) -> Iterator[Link]:
    stated = [unit for unit in text.sizes if is_given_as_default(text.scan, unit)]
    for default in value.defaults if stated else ():
        number = value.program.evaluate(default)
        # A default of 0 or -1 means "work it out".
        if not isinstance(number, Constant) or number.number <= 0:
            continue
        written = Found(default, number, (value.name,))
        found = written if number.conversions else as_used(written, value.uses)
        for unit in stated if not written.is_no_size else ():
            link = size_link(value.program, unit, found, Strength.STATED)
            assert isinstance(link.value, Size)
            origin = link.value.origin or (_stated_origin(text) if found is written else None)
            size = replace(link.value, origin=origin)
            yield replace(link, value=size, can_refute=len(stated) == 1)


def _bare_default_links(text: Text, value: Described) -> Iterator[Link]:
    """For "in MB (default: 50)", where the default is 100."""
    named = _named_units(text) if not text.sizes and not _speaks_of_bytes(text) else []
    terms = text.scan.terms if named and len(value.defaults) == 1 else []
    stated = [term for term in terms if not term.label and is_given_as_default(text.scan, term)]
    if len(stated) != 1 or not _ENDS_PHRASE.match(text.scan.text, stated[0].end):
        return
    unit, claimed, default = named[0], stated[0].figure, value.program.evaluate(value.defaults[0])
    if not (unit.label and claimed and claimed.value and isinstance(default, Constant)):
        return
    # A default that is spelled in bytes, or is 0 for "work it out", is not in the text's unit.
    is_in_unit = default.number > 0 and not default.conversions
    if is_in_unit and Fraction(1, 100) < default.number / claimed.value < 100:
        if default.number != claimed.value:
            amount = default.number * unit.label.prefix.factor
            fit = wrong_fit(amount, unit.label.unit)
            steps = steps_to(value.defaults[0], default)
            yield Link(
                unit, Restated(fit, shows_amount=False), Strength.STATED, steps, number=claimed
            )


def _stated_origin(text: Text) -> Origin | None:
    """What the text says that the value counts: "in bytes", "in MB"."""
    named = _named_units(text)
    if named and named[0].label and not _speaks_of_bytes(text):
        return Origin(None, named[0].label.prefix.power)
    is_in_bytes = text.scan.cues.anywhere("in_bytes")
    return Origin(BYTE) if is_in_bytes and not named else None
