"""What names in Python code say, from the lists in vocabulary.toml."""

import os
import re
import tomllib
from fractions import Fraction
from functools import lru_cache

from kibilint.units.catalog import BIT, BYTE
from kibilint.units.labels import Label
from kibilint.units.language import entries
from kibilint.units.lexicon import lexicon
from kibilint.units.scaling import Origin

with open(os.path.join(os.path.dirname(__file__), "vocabulary.toml"), "rb") as _file:
    _TABLES = tomllib.load(_file)

NAMES = {name: frozenset(entries(listing)) for name, listing in _TABLES["names"].items()}
CONSTANTS = {
    f"{module}.{name}": Fraction(base**exponent)
    for module, members in _TABLES["constants"].items()
    for name, (base, exponent) in members.items()
}

CONSTANT_NAMES = frozenset(name.rpartition(".")[2] for name in CONSTANTS)

_WORD = re.compile(r"[KMGT]iB|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_PER_SECOND = (("per", "second"), ("per", "sec"), ("per", "s"), ("s",), ("sec",))


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    return tuple(word.lower() for word in _WORD.findall(name))


def has_word(name: str, kind: str) -> bool:
    return not NAMES[kind].isdisjoint(words(name))


def counts_items(name: str) -> bool:
    kind = "counts_size" if words(name)[-1:] == ("size",) else "counts_items"
    return has_word(name, kind) and origin_of(name) is None


def is_seconds(name: str) -> bool:
    return has_word(name, "seconds") and not has_word(name, "other_time")


def unit_in(name: str) -> Label | None:
    """The prefixed unit that a name ends in: `size_mb`, `freeGiB`, `mb_per_sec`."""
    parts = _without_rate(words(name))
    # `bytes_per_mb` is a factor, and `test_10_mb` a size.
    if not parts or "per" in parts or (len(parts) > 1 and parts[-2].isdigit()):
        return None
    last = parts[-1]
    if re.fullmatch("[kmgt]i?b", last):
        last = last[0].upper() + last[1:-1] + "B"
    label = lexicon().read(last) if len(last) > 4 or last.endswith("B") else None
    return label if label and label.unit is BYTE and label.prefix.power else None


@lru_cache(maxsize=4096)
def origin_of(name: str) -> Origin | None:
    """What a name says that its value counts."""
    if name in NAMES["bytes"]:
        return Origin(BYTE)
    parts = _without_rate(words(name))
    if label := unit_in(name):
        # A bare `mb` is as often a factor or a mini-batch, and the b may be either unit.
        return Origin(None, label.prefix.power) if len(words(name)) > 1 else None
    if parts == ("bytes",) and len(words(name)) > 1:
        return Origin(BYTE)
    if len(parts) < 2 or "per" in parts:
        return None
    if parts[-2:-1] in (("k",), ("m",), ("g",), ("kilo",), ("mega",), ("giga",), ("tera",)):
        return None
    if parts[-1] == "bytes" or (parts[0] == "bytes" and parts[1] not in ("to", "2", "in", "as")):
        return Origin(BYTE)
    return Origin(BIT) if parts[-1] == "bits" else None


def _without_rate(parts: tuple[str, ...]) -> tuple[str, ...]:
    for ending in _PER_SECOND:
        if len(parts) > len(ending) and parts[-len(ending) :] == ending:
            return parts[: -len(ending)]
    return parts
