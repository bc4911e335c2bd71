"""What a name says of its value. Its case and its underscores never matter."""

import re
from dataclasses import replace
from functools import lru_cache

from kibilint.analysis.values import Constant, Scaled, Value
from kibilint.analysis.vocabulary import NAMES
from kibilint.units import durations
from kibilint.units.catalog import BIT, BYTE
from kibilint.units.labels import Label
from kibilint.units.language import english
from kibilint.units.lexicon import lexicon
from kibilint.units.scaling import Origin

_WORD = re.compile(r"[KMGT]iB|kB(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_SYMBOL = re.compile("[kmgt]i?b")
# The longest comes first, so that `mb_per_sec` loses its "per" too.
_PER_SECOND = sorted((tuple(each.split()) for each in NAMES["per_second"]), key=len, reverse=True)


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """`("free", "gib")` for `freeGiB`, `free_gib` and `FREE_GIB`."""
    return tuple(word.lower() for word in _WORD.findall(name))


def has_word(name: str, list_name: str) -> bool:
    return not NAMES[list_name].isdisjoint(words(name))


def counts_items(name: str) -> bool:
    """True for `MAX_LINES` and `hidden_size`, and false for `line_size`."""
    name = _without_purpose(name)
    if "bytes" in words(name) and "per" not in words(name):
        return False
    is_size = words(name)[-1:] == ("size",)
    return has_word(name, "size_in_items" if is_size else "counts_items") and not origin_of(name)


def _without_purpose(name: str) -> str:
    """`max_size` for `MAX_SIZE_FOR_USERS`, where the users are not what is counted."""
    parts = words(name)
    for index in range(1, len(parts)):
        if parts[index] in ("for", "per") and parts[index - 1] in ("size", "bytes"):
            return "_".join(parts[:index])
    return name


def is_address(name: str) -> bool:
    """True for `base_address` and `start`, and false for `start_size` and `RANGE_START`."""
    if has_word(name, "size") or origin_of(name):
        return False
    is_place = has_word(name, "address") or name.lower() in NAMES["address_alone"]
    return is_place or has_word(name, "bit_field")


def is_unit_symbol(word: str) -> bool:
    """As the first word of `kb_mem` is."""
    return _SYMBOL.fullmatch(word) is not None


def is_ratio_or_size(name: str) -> bool:
    """True for `BYTES_IN_MB`, `price_gb` and `ONE_GB`, whose unit is not that of their value."""
    parts = words(name)
    units = [word for word in parts if _SYMBOL.fullmatch(word) or word.endswith("bytes")]
    is_function = len(units) == 2 and parts[0] in units and "to" in parts and name.islower()
    return (len(units) > 1 and not is_function) or has_word(name, "not_in_its_unit")


@lru_cache(maxsize=4096)
def unit_in(name: str) -> Label | None:
    """The prefixed unit that a name ends in: `size_mb`, `freeGiB`, `mb_per_sec`."""
    parts = _without_rate(words(name))
    # `bytes_per_mb` is a factor, and `test_10_mb` a size.
    if not parts or "per" in parts or (len(parts) > 1 and parts[-2].isdigit()):
        return None
    last = parts[-1]
    if _SYMBOL.fullmatch(last):
        last = last[0].upper() + last[1:-1] + "B"
    label = lexicon().read(last) if len(last) > 4 or last.endswith("B") else None
    return label if label and label.unit is BYTE and label.prefix.power else None


@lru_cache(maxsize=50_000)
def time_unit_in(name: str) -> Label | None:
    """The unit of time that a name ends in: `pause_ms`, `idleSeconds`, `TTL_IN_DAYS`."""
    parts = words(name)
    if len(parts) < 2 or parts[-1] not in durations.IN_NAMES or not name[-1].isalpha():
        return None
    *first, last = parts
    # `TTL_30_DAYS` and `SIX_HOURS` are named after their length.
    is_counted = first[-1] in NAMES["number_words"] or (
        f"_{first[-1]}" in name and first[-1].isdigit()
    )
    # `bytes_per_sec` and `SECONDS_TO_MS` are ratios.
    is_ratio = any(word in NAMES["not_in_its_time"] or word in durations.IN_NAMES for word in first)
    # `userIDs` and `DNS` end in no unit.
    is_set_off = name[-len(last) - 1] in "_-" or (len(last) > 1 and name.endswith(last.title()))
    return durations.IN_NAMES[last] if is_set_off and not (is_counted or is_ratio) else None


def spelled_duration(name: str) -> tuple[int, Label] | None:
    """3 and weeks for `THREE_WEEKS`, and for `THREE_WEEKS_IN_SECONDS`."""
    first, unit, *rest = (*words(name), "", "")[: max(len(words(name)), 2)]
    count = english().table("number_words").get(first)
    label = durations.IN_TEXT.get(unit)
    is_whole = all(word == "in" or word in durations.IN_NAMES for word in rest)
    is_constant = name.isupper() and is_whole
    return (count, label) if is_constant and count and label and label.is_name else None


@lru_cache(maxsize=4096)
def origin_of(name: str) -> Origin | None:
    """What a name says that its value counts."""
    if name.lower() in NAMES["bytes"]:
        return Origin(BYTE)
    has_several_words = len(words(name)) > 1
    if label := unit_in(name):
        # `mb` alone may be a factor or a mini-batch. `size_mb` may count bits or bytes.
        return Origin(None, label.prefix.power) if has_several_words else None
    parts = _without_rate(words(name))
    parts = parts[:-1] if len(parts) > 2 and parts[-1] == "default" else parts
    if parts == ("bytes",) and has_several_words:
        return Origin(BYTE)
    if len(parts) < 2 or "per" in parts or parts[-2] in NAMES["prefix_words"]:
        return None
    # `bytes_read` counts bytes, and `bytes_to_human` does not.
    if parts[-1] == "bytes" or (parts[0] == "bytes" and parts[1] not in NAMES["conversion_words"]):
        return Origin(BYTE)
    return Origin(BIT) if parts[-1] == "bits" else None


def _without_rate(parts: tuple[str, ...]) -> tuple[str, ...]:
    for ending in _PER_SECOND:
        if len(parts) > len(ending) and parts[-len(ending) :] == ending:
            return parts[: -len(ending)]
    return parts


def apply(name: str, value: Value, *, is_call: bool = False) -> Value:
    """Add what a name says to a value, where no arithmetic has said more."""
    if isinstance(value, Constant):
        return replace(value, is_count=True) if counts_items(name) else value
    if not isinstance(value, Scaled):
        return value
    origin = None if value.is_quotient or value.origin else origin_of(name)
    if origin and not value.conversions:
        return Scaled(origin)
    # `size_bytes = size * 1024` counts bytes from here on, whatever `size` counted.
    if origin and origin.unit is BYTE and min(value.conversions) > 1:
        return Scaled(origin, steps=value.steps)
    if has_word(name, "other_time"):
        return replace(value, is_seconds=False)
    is_seconds = name in NAMES["clocks"] if is_call else has_word(name, "seconds")
    return replace(value, is_seconds=True) if is_seconds and not value.factors else value
