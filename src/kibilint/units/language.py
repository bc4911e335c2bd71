"""Loads the language files, and tells which language a text is in."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from kibilint.common.caching import cached_property

# The letters of scripts that put spaces between words. Chinese and Japanese stay out, so a unit
# inside such text has a word boundary on both sides.
LETTERS = "A-Za-zµÀ-ÖØ-öø-\u1fff\u2126"
IDEOGRAPHS = "\u3040-\u9fff"  # with Japanese kana
# Unicode has a second character for each of these letters.
VARIANT_LETTERS = {"µ": "\u03bc", "Ω": "\u2126"}
WORD = re.compile(f"[{LETTERS}]+")

_FOLDER = os.path.join(os.path.dirname(__file__), "languages")


def entries(listing: str) -> list[str]:
    """Split a comma-separated list, as in a language file or a flag."""
    return [entry.strip() for entry in listing.split(",") if entry.strip()]


@dataclass(frozen=True, eq=False)
class Language:
    """One language file. docs/languages.md describes its tables."""

    code: str
    tables: dict[str, Any] = field(repr=False)

    def table(self, name: str) -> dict[str, Any]:
        table: dict[str, Any] = self.tables.get(name, {})
        return table

    @property
    def decimal_mark(self) -> str:
        return str(self.table("numbers").get("decimal_mark", "."))

    @property
    def groups_with_spaces(self) -> bool:
        return bool(self.table("numbers").get("groups_with_spaces"))

    @property
    def spaces_units(self) -> bool:
        return bool(self.table("numbers").get("space_before_unit", True))

    @property
    def capitals_mark_names(self) -> bool:
        return not self.table("grammar").get("capitalises_nouns")

    def prefix_symbol(self, symbol: str) -> str:
        return str(self.table("prefix_symbols").get(symbol, symbol))

    @cached_property
    def common_words(self) -> frozenset[str]:
        return frozenset(entries(self.table("words").get("common", "")))


@cache
def languages() -> dict[str, Language]:
    """Every language by its code. English is first: it holds the international symbols."""
    codes = [name.removesuffix(".toml") for name in os.listdir(_FOLDER) if name.endswith(".toml")]
    loaded = {}
    for code in sorted(codes, key=lambda code: (code != "en", code)):
        with open(os.path.join(_FOLDER, f"{code}.toml"), "rb") as file:
            loaded[code] = Language(code, tomllib.load(file))
        for name in loaded[code].table("words").keys() - loaded["en"].table("words").keys():
            raise KeyError(f"{code}.toml has a word list that en.toml lacks: {name}")
    return loaded


def english() -> Language:
    return languages()["en"]


_NOT_A_LETTER = {code: " " for code in range(128) if not chr(code).isalpha()}
_WORD_OR_IDEOGRAPH = re.compile(f"[{LETTERS}]+|[{IDEOGRAPHS}]")


@cache
def _common_in_any_language() -> frozenset[str]:
    return frozenset(word for language in languages().values() for word in language.common_words)


def detect(text: str) -> tuple[Language | None, int]:
    """Return the language with the most common words in `text`, and its lead over the next."""
    text = text.lower()
    words = _common_in_any_language().intersection(
        text.translate(_NOT_A_LETTER).split()
        if text.isascii()
        else _WORD_OR_IDEOGRAPH.findall(text)
    )
    scores = [(len(words & language.common_words), language) for language in languages().values()]
    scores.sort(key=lambda score: -score[0])
    lead = scores[0][0] - scores[1][0]
    return (scores[0][1] if lead else None), lead
