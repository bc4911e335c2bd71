"""The parts that a language's units are spelled with: prefixes ("heads") and units ("stems")."""

from functools import cache

from kibilint.units.catalog import BIT, BYTE, UNITS, Unit
from kibilint.units.labels import Flaw
from kibilint.units.language import Language, entries
from kibilint.units.prefixes import BINARY, DECIMAL, NO_PREFIX, PREFIXES, Prefix

# From this power up, a miscased symbol is more often a word (tb, Pb, Eb, rb) than a unit.
TERA = 4
# From this power up, so is a correct one (RB, QB).
RONNA = 9


def data_heads(language: Language) -> dict[str, Prefix]:
    return {language.prefix_symbol(prefix.symbol): prefix for prefix in (*DECIMAL[1:], *BINARY[1:])}


def data_stems(language: Language) -> dict[str, Unit]:
    symbols = language.table("data_symbols")
    stems = {symbols["byte"]: BYTE, symbols["bit"]: BIT}
    stems |= dict.fromkeys(entries(symbols.get("byte_words", "")), BYTE)
    stems |= dict.fromkeys(entries(symbols.get("bit_words", "")), BIT)
    return stems | {stem: UNITS[unit] for unit, stem in symbols.get("per_second", {}).items()}


def bare_prefixes(language: Language) -> dict[str, Prefix]:
    """The prefixes that people write alone for a data size. A small k counts things."""
    return {
        head.capitalize(): prefix
        for head, prefix in data_heads(language).items()
        if prefix.power <= TERA
    }


@cache
def own_language_symbols(language: Language) -> frozenset[str]:
    """French `Mo` and `Go` are words elsewhere, so only their usual letter cases count."""
    byte, found = language.table("data_symbols")["byte"], set()
    for head, prefix in data_heads(language).items():
        if prefix.power <= TERA + 1:
            found |= {head + byte, head.capitalize() + byte}
        if prefix.power < TERA:
            found.add(head.lower() + byte)
        # `KO` and `TO` are words even in French.
        if 1 < prefix.power < TERA:
            found.add((head + byte).upper())
    return frozenset(found)


def name_heads(language: Language, unit: Unit) -> dict[str, tuple[Prefix, Flaw | None]]:
    """The prefix names, right and wrong, that go with a unit's name. The first is empty."""
    heads: dict[str, tuple[Prefix, Flaw | None]] = {"": (NO_PREFIX, None)}
    heads |= {
        name: (PREFIXES[symbol], None) for symbol, name in language.table("prefix_names").items()
    }
    for flaw, table in ((Flaw.MISSPELLED, "misspelled"), (Flaw.STACKED, "stacked")):
        for symbol, listing in language.table("grammar").get(table, {}).items():
            heads |= dict.fromkeys(entries(listing), (PREFIXES[symbol], flaw))
    # Nobody divides a byte, and "decibit" or "nanobyte" is a joke or a brand.
    return {
        head: reading
        for head, reading in heads.items()
        if unit not in (BIT, BYTE) or not head or reading[0].power
    }


def measure_heads(language: Language, stem: str) -> dict[str, Prefix]:
    symbols = language.table("unit_symbols")[stem]["prefixes"].replace("-", "").split(" ")
    return {language.prefix_symbol(symbol): PREFIXES[symbol] for symbol in symbols}
