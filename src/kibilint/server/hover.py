"""Says how many bytes a data size is under each reading."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from lsprotocol import types

from kibilint.model.finding import Range
from kibilint.model.quantity import Role
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.reports.lsp import Positions
from kibilint.server.buffers import Buffer
from kibilint.units.catalog import BIT, BYTE
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Flaw, Label, Topic
from kibilint.units.numbers import write_exactly

_MARKUP = re.compile(r"[*`]|&nbsp;")


def hover_at(
    buffer: Buffer, position: types.Position, *, as_markdown: bool
) -> dict[str, Any] | None:
    """Sizes in code and values get one too, so only the row is read, whatever its role."""
    rows = buffer.lines.split("\n")
    if position.line >= len(rows):
        return None
    row, line = rows[position.line], position.line + 1
    cursor = buffer.index_in(row, position.character)
    plain = _MARKUP.sub(lambda mark: mark[0] if _is_power(row, mark) else " " * len(mark[0]), row)
    scan = Scan(
        Passage(plain, Role.PROSE, lambda start, end: None),
        UnitFilter(Topic.DATA),
        FileLanguage(buffer.text),
    )
    for unit in scan.units:
        label, figure = unit.label, unit.figure
        if not (label and label.is_data and label.prefix.power and label.flaw is not Flaw.BARE):
            continue
        if unit.figure_start <= cursor <= unit.end and (
            figure or not label.text.islower() or label.is_name
        ):
            number = (
                (figure.text, figure.value)
                if figure and figure.value is not None
                else ("1", Fraction(1))
            )
            size = f"{number[0]} {label.text}"
            kind, title = ("markdown", f"**{size}**") if as_markdown else ("plaintext", size)
            value = "\n".join([title, "", *_readings(label, number[1])])
            where = Positions({line: row}, buffer.encoding).range(
                Range(line, unit.figure_start + 1, line, unit.end + 1)
            )
            return {"contents": {"kind": kind, "value": value}, "range": where}
    return None


def _is_power(row: str, mark: re.Match[str]) -> bool:
    return bool(re.search(r"\d\*\*\d", row[max(mark.start() - 2, 0) : mark.end() + 2]))


def _readings(label: Label, count: Fraction) -> Iterator[str]:
    prefixes = [label.prefix] if label.prefix.is_binary else [label.prefix, label.prefix.binary]
    per = " a second" if label.period == "s" else ""
    for unit in (BIT, BYTE) if label.has_bare_b else (label.unit,):
        for prefix in prefixes:
            amount = count * prefix.factor
            bits = f"{write_exactly(amount)} bits, or " if unit is BIT else ""
            base = "binary" if prefix.is_binary else "decimal"
            yield (
                f"- {base} ({label.spell(prefix, unit)}): "
                f"{bits}{write_exactly(amount * unit.size / 8)} bytes{per}"
            )
