"""What a reader returns."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kibilint.model.quantity import Span

if TYPE_CHECKING:
    from kibilint.analysis.program import Program
    from kibilint.readers.texts import Table, Text

IGNORE_MARK = "kibilint:"
# What an ignore comment says, without the marks that make it a comment.
DIRECTIVE = re.compile(
    r"kibilint:[ \t]*(?P<verb>ignore-file|ignore|off|on)(?![\w-])(?:[ \t]*\[(?P<names>[^\]\n]*)\])?"
)


@dataclass(frozen=True)
class Directive:
    """An ignore comment. `covers` is the line or block that an `ignore` applies to."""

    verb: str
    names: tuple[str, ...]
    span: Span
    covers: Span

    @classmethod
    def from_match(cls, match: re.Match[str], covers: Span) -> "Directive":
        names = tuple(name for name in re.split(r"[,\s]+", match["names"] or "") if name)
        return cls(match["verb"], names, Span(*match.span()), covers)


@dataclass
class Reading:
    """The texts of one file that may hold a unit, and its ignore comments."""

    source: str
    texts: list["Text"] = field(default_factory=list)
    tables: list["Table"] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)
    program: "Program | None" = None  # the file's Python code


def line_around(text: str, offset: int) -> Span:
    """The line that holds `offset`, without its line feed."""
    end = text.find("\n", offset)
    return Span(text.rfind("\n", 0, offset) + 1, len(text) if end < 0 else end)
