"""Links a documented default to its definition in Python. docs/proof.md gives the guards."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from kibilint.analysis import naming
from kibilint.analysis.dimensions import DATA, DIMENSIONS, TIME, Dimension
from kibilint.analysis.paths import is_dated, is_test_file
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.common import limits
from kibilint.evidence.link import Amount, Link, Size, Strength
from kibilint.evidence.providers import File
from kibilint.readers.prose.defaults import StatedDefault, names_in
from kibilint.readers.prose.passage import Occurrence, binary_size
from kibilint.readers.prose.scan import Scan
from kibilint.units.labels import Label
from kibilint.units.scaling import Origin
from kibilint.units.verdicts import is_within_drift

# A document that names no setting never loads the Python analysis.
if TYPE_CHECKING:
    from kibilint.analysis.defaults import Default

# "in seconds", "the number of bytes", "(ms)", and "Seconds to wait" at the start of a sentence.
_NAMED_UNIT = re.compile(
    rf"(?:\b(?i:{any_of('leads_to_unit')})\s+|[(\[]|(?:\A|[.:])\s*)[`*]*(?=([A-Za-z]{{2,}})\b(?![-_/(]))"
)


def own_subject(scan: Scan, stated: StatedDefault) -> str | None:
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


def only_name(scan: Scan, stated: StatedDefault) -> str:
    """The one name that a paragraph has before a default, if the paragraph is about that setting.

    That is so in "Set `PAUSE` to wait longer (default: 30)", but not in "Overrides `PAUSE`".
    """
    names = list(names_in(scan, max(stated.start - limits.ENTRY_ABOVE, 0), stated.start))
    if len({name[0] for name in names}) != 1:
        return ""
    start, _ = scan.sentence(
        Occurrence(names[0].start(), names[0].end(), None, None, names[0].start())
    )
    before = naming.words(scan.text[start : names[0].start()])
    is_introduced = not NAMES["introduces_setting"].isdisjoint(before[-4:])
    return names[0][0] if is_introduced or set(before) <= NAMES["around_default"] else ""


def named_default_links(
    file: File, scan: Scan, stated: StatedDefault, name: str, description: str
) -> Iterator[Link]:
    """Tie a default to the one definition of a name. `description` is all the text on it."""
    index = file.index
    if not index.has_project or is_dated(index.name) or is_test_file(index.name):
        return
    if len(naming.words(name.rpartition(".")[2])) < 2 or not stated.is_about(name):
        return
    if not dimension_of(stated, name, description):
        return
    from kibilint.analysis.defaults import default_named

    if default := default_named(index, name):
        yield from default_links(file, scan, stated, name, description, default)


def default_links(
    file: File, scan: Scan, stated: StatedDefault, name: str, description: str, default: "Default"
) -> Iterator[Link]:
    dimension = dimension_of(stated, name, description)
    if dimension is None or default.is_marker:
        return
    if default.suffix and not default.unit(dimension):
        return
    unit_in_text = dimension.unit_named(name) or _unit_described(description, dimension)
    unit_in_code = (
        default.unit(dimension)
        or dimension.unit_named(name)
        or _unit_described(default.help, dimension)
        or unit_in_text
    )
    size = next((unit for unit in scan.wanted if unit.start == stated.occurrence.start), None)
    if size and size.label and size.label.is_data and size.label.prefix.power:
        if not (size.is_value or default.suffix):
            yield _size_link(size, name, default, unit_in_code)
            return
    label = stated.written[1] if stated.written else unit_in_text
    if not stated.written:
        if _may_be_converted(stated, default, dimension) or (default.suffix and label is None):
            return
        # With no unit on either side, the two numbers are compared as they are.
        label = label or unit_in_code or dimension.plain_label
        unit_in_code = unit_in_code or label
    assert label
    unit = _as_occurrence(file, scan, stated, label, dimension)
    amount = Amount(dimension, default.value.number, unit_in_code, allows_only_rounding=True)
    yield Link(file.add_occurrence(scan, unit), amount, Strength.STATED, default.steps)


def dimension_of(stated: StatedDefault, name: str, description: str) -> Dimension | None:
    """None for a number of retries, a ratio or a port."""
    if stated.written:
        return stated.written[0]
    for dimension in DIMENSIONS:
        if dimension.unit_named(name):
            return dimension
    if naming.has_word(name, "not_time"):
        return None
    for dimension in DIMENSIONS:
        if _unit_described(description, dimension):
            return dimension
    # A `log_interval` may be a number of steps.
    is_counted = not NAMES["counted_in"].isdisjoint(naming.words(description))
    is_named_so = any(word in TIME.name_words for word in naming.words(name)[-2:])
    return TIME if is_named_so and not is_counted else None


def _unit_described(description: str, dimension: Dimension) -> Label | None:
    """The unit that a description gives, if it gives only one."""
    words = (
        word for word in _NAMED_UNIT.findall(description) if word.lower() not in NAMES["no_unit"]
    )
    labels = {
        dimension.sizes_of(label): label for label in filter(None, map(dimension.read, words))
    }
    return labels.popitem()[1] if len(labels) == 1 else None


def _may_be_converted(stated: StatedDefault, default: "Default", dimension: Dimension) -> bool:
    """As with "in MB, 4 by default", where the code has `4 * 1024**2`."""
    assert stated.occurrence.figure and stated.occurrence.figure.value
    return dimension.is_factor(default.value.number / stated.occurrence.figure.value)


def _as_occurrence(
    file: File, scan: Scan, stated: StatedDefault, label: Label, dimension: Dimension
) -> Occurrence:
    """The text to underline, as the label: the `s` of "30 s", but all of "900" or "512 bytes"."""
    value = stated.occurrence
    start, end = value.figure_start, value.figure_end
    if stated.written and dimension is TIME:
        start, end = value.start, value.end
    elif stated.written and (span := scan.passage.locate(start, value.end)):
        is_in_one_piece = file.reading.source[slice(*span)] == scan.text[start : value.end]
        end = value.end if is_in_one_piece else end
    label = replace(label, text=scan.text[start:end], topic=dimension.topic, flaw=None)
    return replace(value, start=start, end=end, label=label)


def _size_link(unit: Occurrence, name: str, default: "Default", unit_in_code: Label | None) -> Link:
    """A size with a prefix is judged as any other is, so the code can prove its base too."""
    from kibilint.analysis.constants import Found
    from kibilint.evidence.python.values import size_link

    found = Found(default.node, default.value, (name, *default.names))
    link = size_link(default.program, unit, found, Strength.STATED)
    size = link.value
    assert isinstance(size, Size) and unit.label and unit.figure and unit.figure.value
    origin = size.origin
    if origin is None and unit_in_code:
        power = unit_in_code.prefix.power
        origin = Origin(None, power) if power else Origin(DATA.base)
    elif origin is None and size.is_named_as_size and not default.value.conversions:
        # "20 MB" fits a default of 10 in no unit, and 5,000,000 in none either.
        if is_within_drift(size.number / unit.figure.value):
            origin = Origin(None, unit.label.prefix.power)
        elif size.number % 1024 and is_within_drift(size.number / binary_size(unit)):
            origin = Origin(DATA.base)
    return replace(link, value=replace(size, origin=origin, is_default=True), steps=default.steps)
