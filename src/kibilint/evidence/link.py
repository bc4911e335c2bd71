"""A link ties a unit in a text to a value. Providers make links, and the judge weighs them."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from fractions import Fraction

from kibilint.analysis.dimensions import Dimension
from kibilint.model.defaults import StaleDefault
from kibilint.model.quantity import Step
from kibilint.readers.prose.passage import Occurrence
from kibilint.units.labels import Label
from kibilint.units.numbers import Figure
from kibilint.units.scaling import Origin
from kibilint.units.verdicts import Fit


class Strength(IntEnum):
    NEARBY = 1  # the very same size is in reach: it can prove a base, and only by an exact match
    STATED = 2  # the text says that it is this value: it can prove anything


class Place(Enum):
    """Where a text is that does not name its value. The judge then checks the wording too."""

    BESIDE = auto()  # a comment after the code
    ABOVE = auto()  # a comment before the code
    GUARDED = auto()  # a message under a comparison with the value
    ADJACENT = auto()  # the value is one of several in the code that the text is about


@dataclass(frozen=True)
class Size:
    """The text's number and unit give this constant: `10 * 1024 * 1024` for "10 MB"."""

    number: Fraction
    factors: tuple[Fraction, ...] = ()  # as it is spelled
    origin: Origin | None = None  # what it is known to count
    words: frozenset[str] = frozenset()  # of its names
    is_whole: bool = True  # false for a part of a larger expression
    has_typo: bool = False  # written with `^` where `**` was meant
    is_named_as_size: bool = False
    is_named_as_rate: bool = False
    is_limit: bool = False  # named as one, or compared with something
    is_default: bool = False
    may_count_elements: bool = False  # it is named in the plural, or its file works with arrays


@dataclass(frozen=True)
class ScaledBefore:
    """The number was scaled before it was shown: `n / 1024` has `factors=(1/1024,)`."""

    factors: tuple[Fraction, ...]
    origin: Origin | None = None  # what the number counted before
    is_mixed: bool = False  # other unknown numbers went into it
    has_typo: bool = False


@dataclass(frozen=True)
class ScaledLater:
    """The unit is that of a number which the code goes on to multiply by `factor`."""

    factor: Fraction


@dataclass(frozen=True)
class Restated:
    """Other text gives the same amount in another way, and `fit` is how the two compare."""

    fit: Fit
    is_of_number: bool = True  # false if the fit gives the size of one MB, and not of "10 MB"
    shows_amount: bool = True  # false if the other text gives no count of bytes


@dataclass(frozen=True)
class Amount:
    """The text's number and unit give this constant. It can be wrong, but proves no base."""

    dimension: Dimension
    number: Fraction
    unit: Label | None  # what the constant counts, if that is known
    allows_only_rounding: bool = False  # false if the text may be a tenth off


LinkedValue = Size | Amount | ScaledBefore | ScaledLater | Restated


@dataclass(frozen=True)
class Link:
    unit: Occurrence
    value: LinkedValue
    strength: Strength
    steps: tuple[Step, ...]  # the places to show as proof
    place: Place | None = None  # None if the text names the value, as "defaults to" does
    can_refute: bool = True  # false if a mismatch may have a cause that the provider cannot see
    number: Figure | None = None  # the number that the unit goes with, if it is not right before it
    group: Hashable | None = None  # units whose proofs share a group are fixed together
    allows_safe_fix: bool = (
        True  # false if a fix would leave other text behind, so that it is unsafe
    )
    is_shown: bool = False  # a string that looked like a value is shown, so it is a message
    is_hearsay: bool = False  # the text reports what somebody assumes, so nothing is reported
    is_definition: bool = False  # the text says what one of the unit is
    stale_default: StaleDefault | None = (
        None  # such a link is weighed already, and beats all others
    )
