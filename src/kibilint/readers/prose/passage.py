"""A run of text with its markup taken out, and the units found in it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from kibilint.model.quantity import Proof, Role, Span, Step
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure
from kibilint.units.verdicts import Fit

# Stands for a format field in a passage.
FIELD = "\ufffc"


@dataclass
class Passage:
    """A paragraph, a table cell, a comment or a string. Positions are indexes into `text`."""

    text: str
    role: Role
    locate: Callable[[int, int], Span | None]
    code: list[tuple[int, int]] = field(default_factory=list)  # values, whose numbers still count
    caption: str = ""  # the headers of a table cell
    parameter: str | None = None  # the parameter or setting that the text describes
    in_python: bool = False
    is_fixable: bool = True


@dataclass(eq=False)
class Occurrence:
    """A unit, or a number with no unit, at a place in a passage."""

    start: int
    end: int
    label: Label | None
    figure: Figure | None = None
    figure_start: int = 0  # where the figure or the field is; `start` if there is neither
    figure_end: int = 0
    range_start: "Occurrence | None" = None
    has_field: bool = False
    is_value: bool = False
    is_mention: bool = False
    is_tentative: bool = False  # it is a unit only if numbers prove it
    is_quoted: bool = False
    is_definition: bool = False
    proof: Proof | None = None
    group: Hashable | None = None

    @property
    def is_counted(self) -> bool:
        return self.figure is not None or self.has_field

    def prove(self, fit: Fit | None, steps: tuple[Step, ...], *, is_of_figure: bool) -> bool:
        """Keep `fit` as the proof, if it has a verdict and this has no proof yet."""
        if fit is None or fit.verdict is None or self.proof is not None:
            return False
        self.proof = Proof(fit.verdict, fit.amount, fit.unit, steps, is_of_figure)
        return True
