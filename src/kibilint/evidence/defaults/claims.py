"""A stated default, with the setting that it is about."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kibilint.analysis import naming
from kibilint.analysis.dimensions import COUNT, DIMENSIONS, TIME, Dimension
from kibilint.analysis.vocabulary import NAMES
from kibilint.common import limits
from kibilint.readers.prose.defaults import StatedDefault, gloss_of, names_in
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.stated_units import unit_described

if TYPE_CHECKING:
    import ast

    from kibilint.analysis.defaults.definitions import Definition


@dataclass(frozen=True)
class Claim:
    scan: Scan
    stated: StatedDefault
    name: str  # empty if the text names no one setting
    description: str  # all the text on the setting, which may give its unit
    own: "Sequence[Definition]" = ()  # those that the text stands at; any of them may be meant
    find_reads: "Callable[[], list[ast.expr]] | None" = None  # of an own definition's value
    is_row: bool = False  # of a table, which may list one name for several things
    is_entry: bool = False  # in Python, it stands under its name, as in a module's usage text
    is_watched: bool = False  # a `watch` comment gives the name

    @property
    def dimension(self) -> Dimension:
        """What kind of quantity the default is. A number of retries or a port is a count."""
        if self.stated.written:
            return self.stated.written[0]
        if (gloss := gloss_of(self.scan, self.stated)) and gloss.written:
            return gloss.written[0]
        name = self.name.rpartition(".")[2]
        for dimension in DIMENSIONS:
            if dimension.unit_named(name):
                return dimension
        if naming.has_word(name, "not_time"):
            return COUNT
        for dimension in DIMENSIONS:
            if unit_described(self.description, dimension):
                return dimension
        # A `log_interval` may be a number of steps.
        is_counted = not NAMES["counted_in"].isdisjoint(naming.words(self.description))
        is_named_so = any(word in TIME.name_words for word in naming.words(name)[-2:])
        return TIME if is_named_so and not is_counted else COUNT


def name_beside(scan: Scan, stated: StatedDefault) -> str | None:
    """The name that a statement has right beside it: "`pause` defaults to 30".

    None if it has no name beside it, and empty if it has several.
    """
    start, _ = scan.sentence(stated.occurrence)
    names = list(names_in(scan, start, stated.occurrence.figure_start))
    if not names:
        return None
    last = names[-1]
    # As in "`pause` (int, default 30)" and "the default of `pause` is 30".
    between = set(naming.words(scan.text[last.end() : stated.start]))
    if not between <= NAMES["around_default"] | NAMES["no_setting"]:
        return None
    # In "`hot` and `cold` default to 30", both are meant.
    joint = scan.text[names[-2].end() : last.start()].strip() if len(names) > 1 else "."
    return "" if joint in ("and", "or", ",", ", and", "/") else last[0]


def name_of_paragraph(scan: Scan, stated: StatedDefault) -> str:
    """The one name that a paragraph has before a default, if the paragraph is about that setting.

    That is so in "Set `PAUSE` to wait longer (default: 30)", but not in "Overrides `PAUSE`".
    """
    names = list(names_in(scan, max(stated.start - limits.ENTRY_ABOVE, 0), stated.start))
    if len({name[0] for name in names}) != 1:
        return ""
    first = names[0]
    start, _ = scan.sentence(Occurrence(first.start(), first.end(), None, None, first.start()))
    before = naming.words(scan.text[start : first.start()])
    is_introduced = not NAMES["introduces_setting"].isdisjoint(before[-4:])
    return first[0] if is_introduced or set(before) <= NAMES["around_default"] else ""
