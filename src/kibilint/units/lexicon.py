"""Reads a word as a unit, from the spellings in the language files."""

import re
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

from kibilint.units.catalog import BIT, BYTE, INFORMATION_SCIENCE, UNITS, Unit
from kibilint.units.labels import Flaw, Guard, Label, Topic
from kibilint.units.language import VARIANT_LETTERS, WORD, Language, english, entries, languages
from kibilint.units.prefixes import DECIMAL, NO_PREFIX, PREFIXES, Prefix
from kibilint.units.spellings import (
    RONNA,
    TERA,
    bare_prefixes,
    data_heads,
    data_stems,
    measure_heads,
    name_heads,
    own_language_symbols,
)

_TO_USUAL_LETTERS = str.maketrans({variant: usual for usual, variant in VARIANT_LETTERS.items()})


class _Entry(NamedTuple):
    language: Language
    head: str
    prefix: Prefix
    stem: str
    unit: Unit
    flaw: Flaw | None = None

    def label(self, text: str, topic: Topic, guard: Guard, flaw: Flaw | None = None) -> Label:
        return Label(text, self.prefix, self.unit, self.language, self.stem, topic, guard, flaw)


def _fold(word: str) -> str:
    return word.lower().translate(_TO_USUAL_LETTERS)


class Lexicon:
    """Every spelling that is read as a unit: those of the languages, and the rules' own."""

    def __init__(self, own_units: tuple[Unit, ...] = ()) -> None:
        self._exact: dict[str, Label] = {}
        self._data: dict[str, _Entry] = {}
        self._names: dict[str, _Entry] = {}
        self._measures: dict[str, list[_Entry]] = {}
        self.prefix_words: set[str] = set()  # in lower case; each may start a split label
        self._twins: list[dict[int, int]] = []
        self._known: dict[str, Label | None] = {}
        for language in languages().values():
            self._add_data_symbols(language)
            self._add_names(language)
            self._add_measures(language)
            self._add_malformed(language)
        self._folded_words = {
            *map(str.lower, self._exact),
            *self._data,
            *self._names,
            *self._measures,
        }
        # Chinese and Japanese names, like a rule's `m/s`, are not runs of LETTERS.
        ideographic = [word for word in self._names if word > "\u3000"]
        self.own = {
            word: Label(word, NO_PREFIX, unit, english(), unit.symbol, guard=Guard.NUMBER)
            for unit in own_units
            for word in unit.spellings
        }
        self.irregular = (*ideographic, *(word for word in self.own if not WORD.fullmatch(word)))

    def read(self, word: str) -> Label | None:
        """The label that `word` is, if its guard is met. A split prefix comes with its gap."""
        try:
            return self._known[word]
        except KeyError:
            if len(self._known) > 50_000:
                self._known.clear()
            label = self._known[word] = self._read(word)
            return label

    def _read(self, word: str) -> Label | None:
        if word.isascii() and word.isalpha() and word.lower() not in self._folded_words:
            return None
        standard = word.translate(_TO_USUAL_LETTERS)
        if standard in self._exact:
            return replace(self._exact[standard], text=word)
        folded = _fold(word)
        if folded in self._data:
            return _data_symbol(word, self._data[folded])
        if folded in self._names:
            return _name(word, self._names[folded])
        if folded in self._measures:
            return _measure(word, self._measures[folded])
        if word.isalpha():
            return None if word.isascii() else self.read_mixed_script(word)
        return self._read_split(word)

    def _read_split(self, phrase: str) -> Label | None:
        parts = re.split("[- ]", phrase)
        label = self.read("".join(parts)) if len(parts) == 2 else None
        if label is None or label.prefix is NO_PREFIX:
            return None
        head, stem = parts
        if _fold(stem) != _fold(label.stem):
            return None
        topic = _topic(label.unit, Flaw.SPLIT)
        if not label.is_name:
            if len(stem) < 2 or "-" in phrase or (label.flaw and not label.is_data):
                return None
            return replace(label, text=phrase, flaw=Flaw.SPLIT, guard=Guard.NUMBER, topic=topic)
        hyphenated = entries(label.language.table("grammar").get("hyphen_before", ""))
        if "-" in phrase and stem.lower() in hyphenated:
            return replace(label, text=phrase, stem=phrase[len(head) :])
        return replace(label, text=phrase, stem=stem.lower(), flaw=Flaw.SPLIT, topic=topic)

    def read_mixed_script(self, word: str, *, as_latin: bool = False) -> Label | None:
        """Read a word of two scripts as if it were all in one."""
        if not any(letter.isascii() for letter in word):
            return None
        for twins in reversed(self._twins) if as_latin else self._twins:
            twin = word.translate(twins)
            label = self.read(twin) if len({letter.isascii() for letter in twin}) == 1 else None
            if label and label.prefix is not NO_PREFIX:
                return replace(
                    label,
                    text=word,
                    topic=_topic(label.unit, Flaw.MIXED_SCRIPT),
                    guard=Guard.NUMBER,
                    flaw=Flaw.MIXED_SCRIPT,
                    is_certain=label.is_certain and label.flaw is not Flaw.CAPITAL_K,
                )
        return None

    def _add_data_symbols(self, language: Language) -> None:
        symbols = language.table("data_symbols")
        if not symbols:
            return
        stems = data_stems(language)
        for (head, prefix), (stem, unit) in product(data_heads(language).items(), stems.items()):
            self._data.setdefault(_fold(head + stem), _Entry(language, head, prefix, stem, unit))
        for stem in (symbols["byte"], *symbols.get("per_second", {}).values()):
            label = Label(stem, NO_PREFIX, stems[stem], language, stem, guard=Guard.NUMBER)
            self._exact[stem] = replace(label, period="" if stem == symbols["byte"] else "s")
        for head, prefix in bare_prefixes(language).items():
            entry = _Entry(language, head, prefix, symbols["byte"], BYTE)
            self._exact.setdefault(
                head, entry.label(head, Topic.MISSPELLED, Guard.SUBJECT, Flaw.BARE)
            )
        grammar = language.table("grammar")
        self._twins += [
            str.maketrans(*grammar[key]) for key in ("to_local", "to_latin") if key in grammar
        ]

    def _add_names(self, language: Language) -> None:
        for symbol, listing in language.table("unit_names").items():
            unit, stems = UNITS[symbol], entries(listing)
            for head, (prefix, flaw) in name_heads(language, unit).items():
                self.prefix_words.add(head)
                for stem in stems:
                    self._names.setdefault(
                        head + stem, _Entry(language, head, prefix, stem, unit, flaw)
                    )

    def _add_measures(self, language: Language) -> None:
        for stem, row in language.table("unit_symbols").items():
            for head, prefix in measure_heads(language, stem).items():
                self.prefix_words.add(head.lower())
                entry = _Entry(language, head, prefix, stem, UNITS[row.get("unit", stem)])
                self._measures.setdefault(_fold(head + stem), []).append(entry)

    def _add_malformed(self, language: Language) -> None:
        rows = language.table("malformed")
        for text, row in rows.items():
            unit = UNITS[row["unit"]]
            self._exact[text] = Label(
                text,
                PREFIXES[row.get("prefix", "")],
                unit,
                language,
                row.get("stem", unit.symbol),
                Topic.MISSPELLED,
                Guard[row.get("guard", "number").upper()],
                Flaw[row["flaw"].upper()],
                is_certain=row.get("certain", True),
            )


def _data_symbol(word: str, entry: _Entry) -> Label | None:
    """Read `MB`, `kiB`, `Mbit`, `gbps` and their like, in any letter case."""
    symbols = entry.language.table("data_symbols")
    head, stem = word[: len(entry.head)], word[len(entry.head) :]
    unit, right_stem, per_second = entry.unit, entry.stem, symbols.get("per_second", {})
    bare_b = stem == symbols.get("bare_b")
    period = "s" if entry.stem in per_second.values() else ""
    if bare_b and symbols.get("bare_b_is_bit"):
        unit, right_stem = BIT, stem
    elif period:
        unit = BYTE if stem == per_second["B"] else BIT
        right_stem = per_second[unit.symbol]
    elif len(stem) > 1 and stem == entry.stem.capitalize():
        right_stem = stem  # MByte and MBit are everyday forms.

    flaw = None
    if head != entry.head or stem != right_stem:
        capital_k = entry.prefix is DECIMAL[1] and head.isupper() and stem == right_stem
        flaw = Flaw.CAPITAL_K if capital_k and unit is BYTE else Flaw.CASE

    guard = Guard.NONE
    if symbols.get("only_in_this_language") and entry.unit is BYTE:
        if word not in own_language_symbols(entry.language):
            return None
        guard = Guard.LANGUAGE
    elif entry.prefix.power >= (TERA + 1 if flaw or bare_b else RONNA):
        guard = Guard.SUBJECT if flaw or bare_b else Guard.NUMBER
    elif entry.prefix.power == TERA and (flaw or bare_b):
        guard = Guard.NUMBER
    label = Label(word, entry.prefix, unit, entry.language, right_stem, Topic.DATA, guard, flaw)
    certain = not bare_b and not (period and stem.isupper())
    return replace(label, has_bare_b=bare_b, is_certain=certain, period=period)


def _name(word: str, entry: _Entry) -> Label:
    """Read `megabytes`, `Kilobit`, `mibibyte` and their like."""
    flaw = entry.flaw
    if entry.prefix is not NO_PREFIX and entry.unit.symbol in ("min", "h", "d"):
        flaw = Flaw.FORBIDDEN
    if entry.unit in (BIT, BYTE):
        topic, guard = (Topic.DATA, Guard.NONE) if entry.head else (Topic.NONE, Guard.NUMBER)
    elif entry.head or entry.unit.dimension in INFORMATION_SCIENCE:
        topic, guard = _topic(entry.unit, flaw), Guard.NUMBER
    else:
        topic, guard = Topic.NONE, Guard.NUMBER
    label = entry.label(word, topic, guard, flaw)
    return replace(label, stem=word[len(entry.head) :], is_name=True)


def _measure(word: str, readings: list[_Entry]) -> Label | None:
    """Read the symbol of any other unit. `readings` differ in case alone, as mW and MW do."""
    for entry in readings:
        if word.translate(_TO_USUAL_LETTERS) == entry.head + entry.stem:
            topic = _topic(entry.unit, None) if len(word) > 1 else Topic.NONE
            return entry.label(word, topic, Guard.NUMBER)
    matching = [entry for entry in readings if entry.head[:1] == word[:1] != word.lower()[:1]]
    entry = (matching or readings)[-1]
    row = entry.language.table("unit_symbols")[entry.stem]
    if word in entries(row.get("not", "")):
        return None
    if row.get("distinct"):
        guard = Guard.NUMBER
    elif entry.prefix is DECIMAL[1] and word[1:] == entry.stem:
        guard = Guard.NO_NOUN
    elif entry.head and row.get("any_case"):
        guard = Guard.SUBJECT
    else:
        return None
    label = entry.label(word, _topic(entry.unit, Flaw.CASE), guard, Flaw.CASE)
    # A lower-case m may be milli or mega, and so may the M of a word in capitals.
    certain = len(readings) == 1 or bool(matching and (not word.isupper() or row.get("distinct")))
    return replace(label, is_certain=certain)


def _topic(unit: Unit, flaw: Flaw | None) -> Topic:
    if unit.dimension in INFORMATION_SCIENCE:
        return Topic.DATA
    return Topic.MISSPELLED if flaw else Topic.MEASURES


@cache
def lexicon(own_units: tuple[Unit, ...] = ()) -> Lexicon:
    return Lexicon(own_units)
