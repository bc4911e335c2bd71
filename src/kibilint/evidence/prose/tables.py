"""Weighs the cells of a table row against each other."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from kibilint.evidence.prose.comparison import Amount, Outcome, compare
from kibilint.evidence.prose.equations import amounts
from kibilint.readers.prose.scan import Scan
from kibilint.units.catalog import BYTE
from kibilint.units.numbers import NUMERAL, read_number
from kibilint.units.verdicts import Closeness, Verdict

_MOST_COLUMNS = 12


@dataclass(frozen=True)
class _Cell:
    amount: Amount
    is_plain: bool  # the cell holds the amount and nothing else


def prove_table(rows: Sequence[Sequence[Scan]]) -> None:
    """`rows` starts with the header."""
    header, *body = rows
    outcomes: dict[tuple[int, int], list[tuple[Outcome, bool]]] = defaultdict(list)
    for row in body:
        cells = [
            (column, cell)
            for column, (scan, title) in enumerate(zip(row[:_MOST_COLUMNS], header, strict=False))
            if (cell := _read_cell(scan, title))
        ]
        for (left, first), (right, second) in combinations(cells, 2):
            if outcome := compare(first.amount, second.amount):
                if (first if outcome.reference is first.amount else second).is_plain:
                    outcomes[left, right].append((outcome, first.is_plain and second.is_plain))
    for (left, right), found in outcomes.items():
        is_default = any(_says(header[column], "default") for column in (left, right))
        _weigh_columns(found, header, is_default=is_default)


def _says(title: Scan, name: str) -> bool:
    return title.cues.has(name, 0, len(title.text))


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
    is_plain = scan.cues.cover(("approximate",), 0, amount.start) and not scan.text[
        amount.end :
    ].strip(" .")
    if amount.occurrence.label or not is_plain:
        return _Cell(amount, is_plain) if amount.occurrence.label else None
    heading = [unit for unit in title.wanted if not unit.is_counted]
    if len(heading) == 1:
        occurrence = replace(amount.occurrence, label=heading[0].label)
    elif _says(title, "byte_column"):
        label = title.unit_filter.lexicon.read(BYTE.symbol)
        numeral = NUMERAL.match(scan.text, amount.occurrence.figure_start)
        figure = read_number(numeral, None, whole=True) if numeral else None
        occurrence = replace(amount.occurrence, label=label, figure=figure)
    else:
        # A bare number under "Rows" or "Threads" counts items.
        return _Cell(amount, is_plain) if _says(title, "size_column") else None
    return _Cell(replace(amount, occurrence=occurrence), is_plain)


def _weigh_columns(
    found: list[tuple[Outcome, bool]], header: Sequence[Scan], *, is_default: bool
) -> None:
    """Two columns restate each other if most of their rows do."""
    fitting = [outcome for outcome, _ in found if outcome.fit.closeness <= Closeness.ROUNDED]
    exact = [outcome for outcome in fitting if outcome.fit.closeness is Closeness.EXACT]
    restates = 2 * len(fitting) > len(found) and (len(fitting) > 1 or bool(exact))
    # RAM in MB and disk in GB can agree by chance, but not twice.
    if len(fitting) < 2 and any(outcome.reference.is_prefixed for outcome in fitting):
        restates = False
    verdicts = {outcome.fit.verdict for outcome in fitting if outcome.fit.proves_base}
    for outcome, is_plain in found:
        fit = outcome.fit
        is_exact = fit.closeness is Closeness.EXACT
        if restates and is_plain and len(fitting) > 1:
            outcome.record()
        elif is_exact and (restates or is_default):
            outcome.record()
        else:
            continue
        if len(verdicts) == 1 and fit.proves_base:
            _prove_header(outcome, header)


def _prove_header(outcome: Outcome, header: Sequence[Scan]) -> None:
    """Pass a cell's proof on to the unit in its column's header."""
    for side in (outcome.subject, outcome.reference):
        label, proof = side.occurrence.label, side.occurrence.proof
        if label is None or proof is None:
            continue
        prefix = label.prefix.binary if proof.verdict is Verdict.BINARY else label.prefix.decimal
        for unit in (unit for title in header for unit in title.wanted):
            if unit.label is label and unit.proof is None:
                unit.proof = replace(proof, amount=prefix.factor, is_of_figure=False)
