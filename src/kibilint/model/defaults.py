"""What a check finds out about documented defaults."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from kibilint.units.labels import Label
from kibilint.units.numbers import Figure

if TYPE_CHECKING:
    from kibilint.model.quantity import Span, Step

Status = Literal["right", "wrong", "unwatched"]


class WrittenAmount(NamedTuple):
    """A number in a text. `label_span` is None if its unit is not written after it."""

    figure: Figure
    figure_span: "Span"
    label: Label
    label_span: "Span | None"


@dataclass(frozen=True)
class StaleDefault:
    """A documented default that the code contradicts, with what an update needs to know."""

    amount: Fraction | None  # the true one, in bytes or seconds; None if that is not certain
    writings: tuple[WrittenAmount, ...] = ()  # the default, and any gloss in brackets after it
    has_base: bool = True  # false for `size_mb = 5`, which does not say what MB is


@dataclass(frozen=True)
class CheckedDefault:
    """A documented default, and what came of tying it to the code."""

    span: "Span"
    name: str | None
    status: Status
    fact: str  # as in "is 45, not 30"
    advice: str = ""  # what would get it watched
    definitions: tuple["Step", ...] = ()


class DefaultRow(NamedTuple):
    """A row of `--show-defaults`. A definition's path is None if it is in the same file."""

    line: int
    column: int
    name: str | None
    status: Status
    fact: str
    advice: str
    definitions: tuple[tuple[str | None, int], ...]
