"""A run of text with its markup taken out, and the units found in it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction

from kibilint.model.quantity import Role, Span
from kibilint.units.catalog import BYTE
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure

# Takes the place of a format field in a passage.
FIELD = "\ufffc"
_ONE = Figure("1", Fraction(1))
# Tells where a part of a text is in the source, if it is there.
Locate = Callable[[int, int], Span | None]


def shifted(locate: Locate, shift: int) -> Locate:
    """The same function, for the part of its text that starts at `shift`."""
    return lambda start, end: locate(start + shift, end + shift)


@dataclass
class Passage:
    """A paragraph, a table cell, a comment or a string. Positions are indexes into `text`."""

    text: str
    role: Role
    locate: Locate
    code: list[tuple[int, int]] = field(default_factory=list)  # values, whose numbers still count
    caption: str = ""  # the headers of a table cell
    introduction: str = ""  # the paragraph before a cell's table
    in_python: bool = False
    describes_parser: bool = False  # it is in the docstring of a function such as `parse_size`
    is_fixable: bool = True
    in_other_language: bool = False  # it is a comment in a language other than Python
    # Where a fix needs a review: a link's label, or what may be a string and not a comment.
    delicate: list[tuple[int, int]] = field(default_factory=list)

    @classmethod
    def of_source(
        cls, source: str, span: Span, role: Role, *, text: str | None = None
    ) -> "Passage":
        """A part of a file, as it is written. `text` is the same with some characters blanked."""

        def locate(start: int, end: int) -> Span:
            return Span(span.start + start, span.start + end)

        return cls(source[span.start : span.end] if text is None else text, role, locate)

    @property
    def in_source_code(self) -> bool:
        return self.in_python or self.in_other_language

    def is_code_at(self, index: int) -> bool:
        return any(start <= index < end for start, end in self.code)

    def is_delicate_at(self, index: int) -> bool:
        return any(start <= index < end for start, end in self.delicate)


@dataclass(eq=False)
class Occurrence:
    """A unit, or a number with no unit, at a place in a passage."""

    start: int
    end: int
    label: Label | None
    figure: Figure | None = None
    figure_start: int = 0  # where the number or the field is; `start` if there is neither
    figure_end: int = 0
    range_start: "Occurrence | None" = None
    has_field: bool = False
    is_value: bool = False
    is_mention: bool = False
    is_tentative: bool = False  # it is a unit only if numbers prove it
    is_quoted: bool = False

    @property
    def is_counted(self) -> bool:
        return self.figure is not None or self.has_field


def number_of(unit: Occurrence) -> Figure:
    """The number is 1 for a unit that has none, as in "a megabyte"."""
    return unit.figure or _ONE


def binary_size(unit: Occurrence) -> Fraction:
    """4096 for "4 KB"."""
    assert unit.label
    return (number_of(unit).value or 0) * unit.label.prefix.binary.factor


def kind_of(unit: Occurrence) -> Hashable:
    """The same for `KB`, `kb` and `kilobytes`."""
    label = unit.label
    assert label
    return label.prefix, BYTE if label.has_bare_b else label.unit, label.period
