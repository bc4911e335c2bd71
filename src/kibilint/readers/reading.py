"""What a reader returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kibilint.analysis.index import Index
from kibilint.readers.directives import Directive
from kibilint.readers.mapped import Embedded
from kibilint.readers.text_kinds import Table, Text
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Topic

# A run over documents alone never loads the Python analysis.
if TYPE_CHECKING:
    from kibilint.analysis.program import Program


@dataclass
class Reading:
    """The texts of one file that may hold a unit, and its ignore comments."""

    source: str
    texts: list[Text] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)
    embedded: list[Embedded] = field(default_factory=list)
    program: "Program | None" = None  # the file's Python code
    index: Index = field(default_factory=Index)  # the project's
    unit_filter: UnitFilter = field(default_factory=lambda: UnitFilter(Topic.NONE))
