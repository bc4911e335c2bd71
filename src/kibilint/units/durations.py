"""The units of time in durations.toml. A label's `size` is in seconds, and its `stem` a name."""

import os
import tomllib
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

from kibilint.units.catalog import UNITS, Unit
from kibilint.units.labels import Label, Topic
from kibilint.units.language import english, entries
from kibilint.units.prefixes import NO_PREFIX

with open(os.path.join(os.path.dirname(__file__), "durations.toml"), "rb") as _file:
    _TABLES = tomllib.load(_file)

SECOND = UNITS["s"]


def _labels(column: str) -> dict[str, Label]:
    found = {}
    for name, row in _TABLES["units"].items():
        unit = Unit(name, "time", Fraction(row["seconds"]))
        for word in entries(row.get(column, "")):
            is_name = column == "words"
            found[word] = Label(
                word, NO_PREFIX, unit, english(), name, Topic.DURATIONS, is_name=is_name
            )
    return found


IN_TEXT = _labels("symbols") | _labels("words")
IN_NAMES = _labels("in_names")
# The name of each unit that code counts in, by its length in seconds.
SCALES = {label.size: label.stem for label in IN_NAMES.values()}
# 7 leads from weeks to days, but is more often just a number.
_FACTORS = {first / second for first, second in permutations(SCALES, 2)} - {7, Fraction(1, 7)}


def read(word: str) -> Label | None:
    """A word may have capitals. A short symbol may not: `5 M` is no duration, nor is `5 MS`."""
    label = IN_TEXT.get(word.lower())
    if label is None or word == label.text:
        return label
    return replace(label, text=word) if len(word) > 2 else None


def is_time_factor(factor: Fraction) -> bool:
    """True for 60, 1/1000 and 86400."""
    return factor in _FACTORS
