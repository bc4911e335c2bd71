"""The rows of known.toml. The prefilter reads them too, so this imports no analysis."""

import os
import tomllib
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from kibilint.units import durations
from kibilint.units.language import entries

with open(os.path.join(os.path.dirname(__file__), "known.toml"), "rb") as _file:
    _TABLES = tomllib.load(_file)


class Parameter(NamedTuple):
    keyword: str
    position: int | None  # None if it is given only by its keyword
    unit: Fraction


def _expanded(name: str) -> list[str]:
    """`a.b` and `a.c` for `a.{b,c}`."""
    before, _, rest = name.partition("{")
    choices, _, after = rest.partition("}")
    return [f"{before}{choice}{after}" for choice in choices.split(",")]


def _parameters() -> dict[str, list[Parameter]]:
    found = defaultdict(list)
    for symbol, rows in _TABLES["takes"].items():
        unit = durations.IN_TEXT[symbol].size
        for names, listing in rows.items():
            for keyword, _, place in (each.partition("@") for each in entries(listing)):
                for name in _expanded(names):
                    found[name].append(Parameter(keyword, int(place) if place else None, unit))
    return dict(found)


GIVES = {
    name: durations.IN_TEXT[symbol].size
    for symbol, listing in _TABLES["gives"].items()
    for name in entries(listing)
}
TAKES = _parameters()
MAKES: dict[str, str] = {
    name: made for names, made in _TABLES["makes"].items() for name in _expanded(names)
}


def _units_by_word() -> dict[str, set[Fraction]]:
    found: dict[str, set[Fraction]] = defaultdict(set, total_seconds={Fraction(1)})
    for name, unit in GIVES.items():
        found[name.rpartition(".")[2]].add(unit)
    for name, parameters in TAKES.items():
        found[name.rpartition(".")[2]].update(each.unit for each in parameters)
    return dict(found)


# The units that a function may take or give, by the last word of its name.
UNITS_BY_WORD = _units_by_word()


def _modules_by_word() -> dict[str, set[str]]:
    # These two are known by their own names, wherever they come from.
    found = defaultdict(set, {name: {name} for name in ("timedelta", "total_seconds")})
    for name in (*GIVES, *TAKES):
        found[name.rpartition(".")[2]].add(name.partition(".")[0])
    return dict(found)


# The libraries that have a known function, by the last word of its name.
MODULES_BY_WORD = _modules_by_word()
