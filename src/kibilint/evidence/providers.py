"""Finds the providers of evidence, and gives each the texts of its kind.

A provider is a function in any module of `prose/`, `python/` or `other/`, marked with `@provider`.
"""

import pkgutil
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from kibilint.analysis.index import Index
from kibilint.common.caching import Memo, cached_property
from kibilint.evidence.judge import Ruling
from kibilint.evidence.link import Link
from kibilint.model.defaults import CheckedDefault
from kibilint.model.quantity import Span, WatchComment
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import OtherComment, Text

if TYPE_CHECKING:
    from kibilint.analysis.program import Program


@dataclass
class File(Memo):
    """What a provider may consult besides its text."""

    reading: Reading
    rulings: dict[Occurrence, Ruling] = field(default_factory=dict)  # those of earlier rounds
    links: dict[Occurrence, list[Link]] = field(default_factory=lambda: defaultdict(list))
    defaults: list[CheckedDefault] = field(default_factory=list)
    watched: set[Span] = field(default_factory=set)  # the numbers that a `watch` comment ties
    broken_watches: list[WatchComment] = field(default_factory=list)

    @cached_property
    def scans(self) -> dict[Occurrence, Scan]:
        """Each unit that the running rules ask for, with the scan that it is in."""
        return {unit: text.scan for text in self.reading.texts for unit in text.scan.wanted}

    def add_occurrence(self, scan: Scan, unit: Occurrence) -> Occurrence:
        """Add one that the reader did not list, as `30 s`. It reaches rules only if it is wrong."""
        unit.is_tentative = True
        if unit.label and scan.unit_filter.wants(unit.label) and unit not in self.scans:
            scan.added.append(unit)
            self.scans[unit] = scan
        return unit

    @property
    def program(self) -> "Program":
        assert self.reading.program
        return self.reading.program

    @property
    def index(self) -> Index:
        """The Python code of the whole project."""
        return self.reading.index

    def paragraphs_of(self, text: Text) -> list[Text]:
        """The paragraphs of a text's comment or string that hold a unit."""
        return self._paragraphs[text.whole]

    @cached_property
    def _paragraphs(self) -> dict[Hashable, list[Text]]:
        found = defaultdict(list)
        for text in self.reading.texts:
            found[text.whole].append(text)
        return found


class Round(Enum):
    """The judge rules after each round, and later providers can see those rulings."""

    BY_HAND = auto()  # for what the user has tied, which no guess may tie again
    FIRST = auto()
    SEARCH = auto()  # for the units that the first round did not settle
    PASS_ON = auto()  # from the units that are proven to others
    LAST = auto()  # from all that is proven by then


_Function = Callable[[Any, File], Iterable[Link]]
_Provider = TypeVar("_Provider", bound=_Function)
_PROVIDERS: dict[tuple[Round, type], list[tuple[_Function, bool]]] = defaultdict(list)


def provider(
    *kinds: type, in_round: Round = Round.FIRST, needs_unit: bool = True
) -> Callable[[_Provider], _Provider]:
    """Have a function called with each text of these kinds, or once with the whole `Reading`.

    With `needs_unit`, it is spared the texts in which the reader found no unit, but no table.
    """

    def register(function: _Provider) -> _Provider:
        for kind in kinds:
            _PROVIDERS[in_round, kind].append((function, needs_unit))
        return function

    return register


def links_in_round(file: File, current: Round) -> Iterator[Link]:
    reading = file.reading
    _import_all("prose")
    # A run over documents alone never loads the Python analysis.
    if reading.program:
        _import_all("python")
    if any(isinstance(text, OtherComment) for text in reading.texts):
        _import_all("other")
    for text in (*reading.texts, *reading.tables, reading):
        has_unit = not isinstance(text, Text) or bool(text.scan.wanted)
        for function, needs_unit in _PROVIDERS[current, type(text)]:
            if has_unit or not needs_unit:
                yield from function(text, file)


@cache
def _import_all(folder: str) -> None:
    package = import_module(f"{__package__}.{folder}")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
