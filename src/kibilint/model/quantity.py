"""What readers hand to rules: a unit in a file, with its role and the evidence on it."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from kibilint.model.defaults import StaleDefault
from kibilint.units.catalog import Unit
from kibilint.units.labels import Label
from kibilint.units.language import Language
from kibilint.units.numbers import Figure
from kibilint.units.verdicts import Verdict


class Span(NamedTuple):
    """Offsets into a file's text, in code points. The end is exclusive."""

    start: int
    end: int


class Role(Enum):
    """What the text around a unit is for, which decides whether it is reported and safely fixed."""

    PROSE = auto()
    HEADING = auto()
    MESSAGE = auto()
    VALUE = auto()  # rules see one only as a wrong row in a table of factors
    NAME = auto()  # part of a variable's name


class Subject(Enum):
    """What the words around a data size say that it measures."""

    MEMORY = auto()
    DISK = auto()
    BYTES = auto()  # something else that is counted in bytes, such as a file
    BITS = auto()  # a link or a chip


class OtherFile(NamedTuple):
    """A file of the project, other than the one that is checked."""

    path: str  # absolute
    text: str  # with line feeds


class Step(NamedTuple):
    """One place that a proof rests on. `span` is in `file`, or else in the checked file."""

    span: Span
    message: str
    file: OtherFile | None = None


@dataclass(frozen=True)
class Proof:
    """What the numbers say of a label.

    `amount` of `unit` is the true size: of "10 MB" if `is_of_figure`, and otherwise of one MB.
    """

    verdict: Verdict
    amount: Fraction
    unit: Unit
    steps: tuple[Step, ...]
    is_of_figure: bool
    is_firm: bool = True  # false where the text may be right and the code wrong
    shows_amount: bool = True  # false if the steps show only a base, or a count in a larger unit


@dataclass(frozen=True)
class Quantity:
    """A unit in a file. `span` is the unit as written; `figure` is the number before it."""

    label: Label
    span: Span
    role: Role
    language: Language
    figure: Figure | None = None
    figure_span: Span | None = None
    range_start: tuple[Figure, Span] | None = None  # the 2 of "2 to 4 GB"
    has_field: bool = False  # a format field takes the place of the number
    touches_figure: bool = False  # nothing separates the unit from its number or field
    proof: Proof | None = None
    subject: Subject | None = None
    sentence: str = ""
    in_python: bool = False
    is_quoted: bool = False
    is_fixable: bool = True  # false in gettext message ids, values and names
    group: Hashable | None = None  # quantities that share one are fixed together
    is_approximate: bool = False  # "about 5 MB", "a few MB"
    is_measured: bool = False  # "2.87 GB", "it peaked at 3 GB"
    is_example: bool = False  # "such as 128 MB"
    peers: tuple["Quantity", ...] = ()  # the other sizes of this unit in the sentence
    review_reason: str = ""  # why no fix is safe here, as in a link's label
    fits_decimal_nearby: bool = False  # "30 KB" near 30000, which hints but proves nothing
    is_foreign: bool = False  # not the project's to choose, as in "Gmail allows 25 MB"
    is_limit: bool = False  # stated as a limit, a default or a requirement
    # The sentence, row, comment or literal that is converted as a whole.
    conversion_scope: Hashable | None = None
    statements: tuple[Hashable, ...] = ()  # for a comment, its own and its neighbour
    stale_default: StaleDefault | None = None

    @property
    def lower_bound(self) -> Fraction | None:
        """The 2 of "2 to 4 GB"."""
        return self.range_start[0].value if self.range_start else None

    @property
    def lacks_space(self) -> bool:
        """Whether the unit touches its number in a language that puts a space between them."""
        return self.touches_figure and self.language.spaces_units


@dataclass(frozen=True)
class IgnoreComment:
    """An ignore comment, after every other rule has run."""

    span: Span
    names: tuple[str, ...]  # empty where it names no rule and so covers all
    unused: tuple[str, ...]  # the names whose rules ran and were not silenced
    unknown: dict[str, str | None]  # the names of no rule, each with the nearest that exists
    is_idle: bool  # it names no rule and silenced nothing, though the default rules all ran
    meant: str | None = None  # for a near miss such as `kibilint: disable`, the verb to write


@dataclass(frozen=True)
class WatchComment:
    """A `watch` comment that does not tie one number to one value."""

    span: Span
    name: str
    problem: str
