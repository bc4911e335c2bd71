"""The spellings of the language files in the compact form that the prefilter searches for."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from kibilint.units.catalog import BIT, BYTE, INFORMATION_SCIENCE, UNITS
from kibilint.units.language import Language, entries, languages
from kibilint.units.spellings import (
    RONNA,
    TERA,
    data_heads,
    data_stems,
    measure_heads,
    name_heads,
    own_language_symbols,
)


class Lead(Enum):
    """What must come before a word for it to be a unit."""

    NOTHING = auto()
    SPACE = auto()
    BRACKET = auto()
    NUMBER = auto()
    NUMBER_OR_STRING = auto()


class Family(NamedTuple):
    """The words made of one of `heads` and one of `stems`."""

    heads: tuple[str, ...]
    stems: tuple[str, ...]
    lead: Lead
    may_split: bool = False
    exact_case: bool = False


def families() -> Iterator[Family]:
    for language in languages().values():
        if language.table("data_symbols").get("only_in_this_language"):
            symbols = tuple(own_language_symbols(language))
            yield Family(("",), symbols, Lead.NUMBER_OR_STRING, exact_case=True)
            yield Family(("",), tuple(filter(str.istitle, symbols)), Lead.BRACKET, exact_case=True)
        elif language.table("data_symbols"):
            yield from _data_symbols(language)
        for symbol, listing in language.table("unit_names").items():
            is_data = UNITS[symbol] in (BIT, BYTE)
            # Without a prefix, a name is worth a look only as a unit of information: "2 nats".
            is_checked_alone = UNITS[symbol].dimension in INFORMATION_SCIENCE and not is_data
            heads = tuple(name_heads(language, UNITS[symbol]))[not is_checked_alone :]
            if heads:
                yield Family(
                    heads,
                    tuple(entries(listing)),
                    Lead.NOTHING if is_data else Lead.NUMBER_OR_STRING,
                    may_split=True,
                )
        for stem in language.table("unit_symbols"):
            heads = tuple(head for head in measure_heads(language, stem) if len(head + stem) > 1)
            yield Family(heads, (stem,), Lead.NUMBER_OR_STRING, may_split=len(stem) > 1)
        if malformed := tuple(language.table("malformed")):
            yield Family(("",), malformed, Lead.NUMBER_OR_STRING)


def _data_symbols(language: Language) -> Iterator[Family]:
    heads, stems = data_heads(language), tuple(data_stems(language))

    def within(first: int, last: int) -> tuple[str, ...]:
        return tuple(head for head, prefix in heads.items() if first <= prefix.power < last)

    capitals = tuple({*stems, *map(str.capitalize, stems)})
    yield Family(tuple(heads), stems, Lead.NUMBER, may_split=True)
    yield Family(within(1, TERA - 1), stems, Lead.NOTHING)
    # `gb` is also a file type and a country.
    yield Family(within(TERA - 1, TERA), stems, Lead.SPACE)
    yield Family(within(TERA - 1, RONNA), capitals, Lead.NOTHING, exact_case=True)
    yield Family(within(TERA - 1, TERA + 1), stems, Lead.NUMBER_OR_STRING)
