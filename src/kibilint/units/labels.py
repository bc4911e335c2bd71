"""A unit as somebody wrote it, and how to write it with another prefix in the same style."""

from dataclasses import dataclass
from enum import Enum, Flag, auto
from fractions import Fraction

from kibilint.units.catalog import BIT, BYTE, Unit
from kibilint.units.language import Language
from kibilint.units.prefixes import PREFIXES, Prefix


class Topic(Flag):
    """What a rule looks for. The prefilter lets through what the running rules ask for."""

    NONE = 0
    DATA = auto()  # prefixed bits and bytes, and the other units of IEC 80000-13
    MISSPELLED = auto()  # other SI units with a flaw, and prefixes with no unit
    MEASURES = auto()  # other SI units, spelled correctly
    NAMES = auto()  # Python variables named after a data unit
    IGNORES = auto()  # ignore comments; such a rule is given those in place of quantities
    OPERANDS = auto()  # such names, where they meet a value that is in another prefix
    DURATIONS = auto()  # durations in text, where a value contradicts them
    TIME_OPERANDS = auto()  # names of time, where they meet a value that is in another unit
    PLAIN_SIZES = auto()  # defaults such as "512 bytes" or "50M", where a value contradicts them
    COUNTS = auto()  # defaults that have no unit, where a value contradicts them
    WATCHES = auto()  # `watch` comments that tie nothing; such a rule is given those


class Flaw(Enum):
    """What is wrong with a spelling, whatever the numbers say."""

    CASE = auto()
    CAPITAL_K = auto()  # on bytes, where it may be meant as Ki
    BARE = auto()
    SPLIT = auto()
    STACKED = auto()
    MISSPELLED = auto()
    OBSOLETE = auto()
    FORBIDDEN = auto()  # a prefix on kg, min, h or d
    MIXED_SCRIPT = auto()


class Guard(Enum):
    """What must be around a word before it counts as a unit."""

    NONE = auto()
    NUMBER = auto()
    NO_NOUN = auto()  # a number before it, and no noun after it that it could qualify
    SUBJECT = auto()  # a number before it, and a word of its field in the sentence
    LANGUAGE = auto()  # a number before it, and text in the language that has this symbol


@dataclass(frozen=True)
class Label:
    """A unit with its prefix, as written. `prefix` and `unit` are the likeliest reading."""

    text: str
    prefix: Prefix
    unit: Unit
    language: Language
    stem: str  # the unit's part, correctly spelled
    topic: Topic = Topic.NONE
    guard: Guard = Guard.NONE
    flaw: Flaw | None = None
    is_name: bool = False
    has_bare_b: bool = False  # as in `Mb`, which people also write for bytes
    is_certain: bool = True  # false where fixing the flaw takes a guess
    period: str = ""  # "s" for a rate per second; the word as written for other rates
    suffix: str = ""  # the `/s` of `MB/s`

    @property
    def is_data(self) -> bool:
        return self.unit is BYTE or self.unit is BIT

    @property
    def is_rate(self) -> bool:
        return bool(self.period)

    @property
    def is_per_second(self) -> bool:
        return self.period == "s"

    @property
    def size(self) -> Fraction:
        """One of this, as written, in its dimension's smallest unit (the bit, for data)."""
        return self.prefix.factor * self.unit.size

    def spell(self, prefix: Prefix | str | None = None, unit: Unit | None = None) -> str:
        """Write the label correctly, in its own language and style, with the parts given."""
        if isinstance(prefix, str):
            if prefix not in PREFIXES:
                raise ValueError(f'"{prefix}" is not the symbol of a prefix, as "k" and "Gi" are')
            prefix = PREFIXES[prefix]
        prefix, unit = prefix or self.prefix, unit or self.unit
        if self.is_name:
            return self._spell_name(prefix) + self.suffix
        return self.language.prefix_symbol(prefix.symbol) + self._symbol(prefix, unit) + self.suffix

    def _spell_name(self, prefix: Prefix) -> str:
        word = str(self.language.table("prefix_names").get(prefix.symbol, "")) + self.stem
        if self.text.removesuffix(self.suffix).isupper():
            return word.upper()
        return word[0].upper() + word[1:] if self.text[0].isupper() else word

    def _symbol(self, prefix: Prefix, unit: Unit) -> str:
        symbols = self.language.table("data_symbols")
        if not self.is_data or not self.stem:
            return self.stem
        standard = str(symbols["byte" if unit is BYTE else "bit"])
        if self.period and self.stem in symbols.get("per_second", {}).values():
            # `Mibps` is in no standard, so a binary rate is written out.
            if prefix.is_binary and not self.prefix.is_binary:
                return f"{standard}/s"
            return str(symbols["per_second"][unit.symbol])
        keeps_stem = unit is self.unit and prefix.is_binary == self.prefix.is_binary
        return self.stem if keeps_stem else standard


def likely_unit(label: Label) -> Unit:
    """`Mb` mostly means bytes in a size, and bits in a rate."""
    return BYTE if label.has_bare_b and not label.is_rate else label.unit
