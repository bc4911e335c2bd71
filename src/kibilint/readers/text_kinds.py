"""The kinds of text that readers find. Each kind has its own providers of evidence."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from kibilint.common.caching import cached_property
from kibilint.model.quantity import Span
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan

# A run over documents alone never loads the analysis of code.
if TYPE_CHECKING:
    import ast

    from kibilint.analysis.dimensions import Dimension
    from kibilint.analysis.other.tokens import Dialect
    from kibilint.syntax import nodes

# How many of the statements or elements below it a comment can be about.
COMMENT_REACH = 4


@dataclass(eq=False)
class Text:
    """A paragraph, a table cell or a string, with the units in it."""

    scan: Scan

    @property
    def whole(self) -> Hashable:
        """The same for all the paragraphs of one comment, one string or one document."""
        return None

    @cached_property
    def units(self) -> list[Occurrence]:
        """The data units that are in use here, and so are worth seeking evidence for."""
        return [
            unit
            for unit in self.scan.wanted
            if unit.label and unit.label.is_data and not (unit.is_value or unit.is_mention)
        ]

    @cached_property
    def sizes(self) -> list[Occurrence]:
        """The units that have a number: `10 MB`."""
        return [unit for unit in self.units if unit.figure and unit.figure.value]


@dataclass(eq=False)
class Prose(Text):
    """A paragraph, a heading or a cell of a document."""

    parameter: str | None = None  # the parameter or setting that it describes
    row: Hashable | None = None  # the same for the cells of one row of a table


@dataclass(eq=False)
class Table:
    """A table of a document, with the rows that hold a unit. Each cell is also `Prose`."""

    header: Sequence[Scan]
    rows: Sequence[Sequence[Scan]]


@dataclass(eq=False)
class Comment(Text):
    """A paragraph of a Python comment."""

    span: Span  # of the whole comment, with all its lines

    @property
    def whole(self) -> Hashable:
        return self.span


class Statement(NamedTuple):
    code: str  # with spaces in place of comments
    offset: int


@dataclass(frozen=True)
class CommentedCode:
    dialect: "Dialect"
    is_beside: bool = False
    own: Statement | None = None  # the code that it is beside, or directly above
    adjacent: tuple[Statement, ...] = ()  # the rest of what it may be about
    literal: Span | None = None  # the line that opens the list whose rows it is among
    strings: tuple[str, ...] = ()  # of its code, the line above, its call and its blocks' headers


@dataclass(eq=False)
class OtherComment(Comment):
    """A paragraph of a comment in another language. Python's providers are not given it."""

    code: CommentedCode


@dataclass(eq=False)
class Literal(Text):
    """Text in a Python string."""

    string: "nodes.String"

    @property
    def whole(self) -> Hashable:
        return self.string


@dataclass
class Paragraph:
    start: int
    end: int
    parameter: str | None = None
    is_return: bool = False
    is_heading: bool = False


@dataclass(eq=False)
class Docstring(Literal):
    """A paragraph of a docstring."""

    paragraph: Paragraph


@dataclass(eq=False)
class Message(Literal):
    """A paragraph of a string that people read at run time."""

    fields: Mapping[int, "ast.expr | None"]  # what fills each field, by its index in the text


@dataclass(eq=False)
class Suffix(Literal):
    """A string that holds nothing but units, such as "KB". It is a value unless it is shown."""


@dataclass(eq=False)
class Name(Text):
    """A variable that is named after a unit, such as `size_mb`, where it is assigned."""

    node: "ast.AST"


@dataclass(eq=False)
class Operand(Text):
    """A name that ends in a unit of data or of time, where it is given a value or used."""

    node: "ast.AST"
    dimension: "Dimension"


@dataclass(eq=False)
class SpelledAmount(Text):
    """A constant whose name spells a duration, as `THREE_WEEKS` does, where it is assigned."""

    node: "ast.AST"


@dataclass(eq=False)
class Argument(Text):
    """A name with no unit, where `timedelta` or a keyword such as `wait_ms` takes it."""

    node: "ast.expr"


@dataclass(eq=False)
class Signature(Text):
    """A parameter's default in the signature of a Sphinx directive. The text is only the number."""

    function: str
    parameter: str
