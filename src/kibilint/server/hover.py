"""Says how many bytes a data size is under each reading that its project allows."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from lsprotocol import types

from kibilint.model.finding import Range
from kibilint.model.quantity import Role
from kibilint.model.rule import Convention
from kibilint.readers.prose.passage import Occurrence, Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.reports.lsp import Positions
from kibilint.server.buffers import Buffer
from kibilint.units.catalog import BIT, BYTE
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Flaw, Label, Topic
from kibilint.units.numbers import write_exactly
from kibilint.units.prefixes import Prefix

_MARKUP = re.compile(r"[*`]|&nbsp;")
_SPECIAL_IN_MARKDOWN = re.compile(r"[\\*_`~^<>\[\]&$]")


def hover_at(
    buffer: Buffer, position: types.Position, convention: Convention, *, as_markdown: bool
) -> dict[str, Any] | None:
    """Only the cursor's line is read, as prose, so that `limit = "4 MB"` gets a hover too."""
    lines = buffer.lines.split("\n")
    if position.line >= len(lines):
        return None
    line, number = lines[position.line], position.line + 1
    unit = _size_at(line, buffer.index_in(line, position.character), buffer.text)
    if unit is None:
        return None
    where = Range(number, unit.figure_start + 1, number, unit.end + 1)
    return {
        "contents": _contents(unit, convention, as_markdown=as_markdown),
        "range": Positions({number: line}, buffer.encoding).range(where),
    }


def _size_at(line: str, cursor: int, document: str) -> Occurrence | None:
    plain = _MARKUP.sub(lambda mark: mark[0] if _is_power(line, mark) else " " * len(mark[0]), line)
    passage = Passage(plain, Role.PROSE, lambda start, end: None)
    for unit in Scan(passage, UnitFilter(Topic.DATA), FileLanguage(document)).units:
        label = unit.label
        if not (label and label.is_data and label.prefix.power and label.flaw is not Flaw.BARE):
            continue
        # With no number, `mb` is more often a variable.
        is_size = unit.figure or not label.text.islower() or label.is_name
        if is_size and unit.figure_start <= cursor <= unit.end:
            return unit
    return None


def _contents(unit: Occurrence, convention: Convention, *, as_markdown: bool) -> dict[str, str]:
    assert unit.label
    written, count = "1", Fraction(1)
    if unit.figure and unit.figure.value is not None:
        written, count = unit.figure.text, unit.figure.value
    size = f"{written} {unit.label.text}"
    kind, title = "plaintext", size
    if as_markdown:
        escaped = _SPECIAL_IN_MARKDOWN.sub(r"\\\g<0>", size)
        kind, title = "markdown", f"**{escaped}**"
    return {
        "kind": kind,
        "value": "\n".join([title, "", *_readings(unit.label, count, convention)]),
    }


def _is_power(line: str, mark: re.Match[str]) -> bool:
    """Whether an asterisk is part of a number, as in `2**20`, and so is not markup."""
    return bool(re.search(r"\d\*\*\d", line[max(mark.start() - 2, 0) : mark.end() + 2]))


def _prefixes_meant(label: Label, convention: Convention) -> list[Prefix]:
    if label.prefix.is_binary or convention == "decimal":
        return [label.prefix]
    # `100 Mbit/s` is usually decimal, even in a project whose sizes are binary.
    if convention == "unstated" or label.is_rate:
        return [label.prefix, label.prefix.binary]
    return [label.prefix.binary]


def _readings(label: Label, count: Fraction, convention: Convention) -> Iterator[str]:
    prefixes = _prefixes_meant(label, convention)
    is_by_convention = len(prefixes) == 1 and not label.prefix.is_binary
    per = " a second" if label.period == "s" else ""
    for unit in (BIT, BYTE) if label.has_bare_b else (label.unit,):
        for prefix in prefixes:
            amount = count * prefix.factor
            bits = f"{write_exactly(amount)} bits, or " if unit is BIT else ""
            base = "binary" if prefix.is_binary else "decimal"
            # A project that keeps its spelling is shown no other.
            symbol = "" if convention == "jedec" else f" ({label.spell(prefix, unit)})"
            reason = ", by this project's convention" if is_by_convention else ""
            in_bytes = write_exactly(amount * unit.size / 8)
            yield f"- {base}{symbol}{reason}: {bits}{in_bytes} bytes{per}"
