"""Links the cells of a table row that give one size in two ways."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from kibilint.evidence.link import Link, Restated, Strength
from kibilint.evidence.prose.amounts import SizeInText, amounts
from kibilint.evidence.prose.comparison import Comparison, compare
from kibilint.evidence.providers import File, provider
from kibilint.readers.prose.scan import Scan
from kibilint.readers.text_kinds import Table
from kibilint.units.catalog import BYTE
from kibilint.units.numbers import NUMERAL, read_number
from kibilint.units.verdicts import Closeness, base_fit

_MAX_COLUMNS = 12


@dataclass(frozen=True)
class _Cell:
    amount: SizeInText
    is_plain: bool  # the cell holds the amount and nothing else


# The comparison of two cells of one row, and whether both are plain.
_Row = tuple[Comparison, bool]


@provider(Table)
def table_rows(table: Table, file: File) -> Iterator[Link]:
    """`4,096` beside `4 KB`, or beside a `4` under `Size (KB)`."""
    for columns, rows in _compare_columns(table).items():
        titles = [table.header[column] for column in columns]
        is_default = any(title.cues.anywhere("default") for title in titles)
        for comparison in _restatements(rows, is_default=is_default):
            for link in comparison.links(Strength.STATED, group=comparison.subject.occurrence):
                yield link
                yield from _header_links(link, titles)


def _compare_columns(table: Table) -> dict[tuple[int, int], list[_Row]]:
    found: dict[tuple[int, int], list[_Row]] = defaultdict(list)
    for row in table.rows:
        cells = map(_read_cell, row[:_MAX_COLUMNS], table.header)
        numbered = [(column, cell) for column, cell in enumerate(cells) if cell]
        for (left, first), (right, second) in combinations(numbered, 2):
            if comparison := compare(first.amount, second.amount):
                reference = first if comparison.reference is first.amount else second
                if reference.is_plain:
                    found[left, right].append((comparison, first.is_plain and second.is_plain))
    return found


def _read_cell(scan: Scan, title: Scan) -> _Cell | None:
    if not scan.units and not scan.text.strip(" ~").rstrip(" .")[-1:].isdigit():
        return None
    found = [amount for amount in amounts(scan) if amount.occurrence.figure]
    labelled = [amount for amount in found if amount.occurrence.label]
    if len(labelled or found) != 1:
        return None
    amount = (labelled or found)[0]
    if amount.occurrence.range_start:
        return None
    is_first = scan.cues.cover(("approximate",), 0, amount.start)
    is_plain = is_first and not scan.text[amount.end :].strip(" .")
    if amount.occurrence.label or not is_plain:
        return _Cell(amount, is_plain) if amount.occurrence.label else None
    heading = [unit for unit in title.wanted if not unit.is_counted]
    if len(heading) == 1:
        occurrence = replace(amount.occurrence, label=heading[0].label)
    elif title.cues.anywhere("byte_column"):
        label = title.unit_filter.lexicon.read(BYTE.symbol)
        numeral = NUMERAL.match(scan.text, amount.occurrence.figure_start)
        figure = read_number(numeral, None, whole=True) if numeral else None
        occurrence = replace(amount.occurrence, label=label, figure=figure)
    else:
        # A bare number under "Rows" or "Threads" counts items.
        return _Cell(amount, is_plain) if title.cues.anywhere("size_column") else None
    return _Cell(replace(amount, occurrence=occurrence), is_plain)


def _restatements(rows: list[_Row], *, is_default: bool) -> Iterator[Comparison]:
    """Two columns give the same sizes, as "Size" and "Bytes" do, if most of their rows fit."""
    fitting = [each for each, _ in rows if each.fit.closeness <= Closeness.ROUNDED]
    is_majority = 2 * len(fitting) > len(rows)
    is_pattern = is_majority and len(fitting) > 1
    # RAM in MB and disk in GB can agree by chance in one row, but a count of bytes cannot.
    trusts_exact = is_pattern or (is_majority and not fitting[0].reference.is_prefixed)
    for comparison, is_plain in rows:
        is_exact = comparison.fit.closeness is Closeness.EXACT
        if (is_pattern and is_plain) or (is_exact and (trusts_exact or is_default)):
            yield comparison


def _header_links(link: Link, titles: Sequence[Scan]) -> Iterator[Link]:
    """A cell that takes its unit from the header passes its base on to that unit."""
    assert isinstance(link.value, Restated)
    label, fit = link.unit.label, link.value.fit
    for unit in (unit for title in titles for unit in title.wanted):
        if label and unit.label is label and fit.verdict and fit.proves_base:
            value = Restated(base_fit(label, fit.verdict, fit.unit), is_of_number=False)
            yield Link(unit, value, Strength.STATED, link.steps)
