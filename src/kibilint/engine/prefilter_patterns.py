"""The prefilter's patterns, for PCRE2 on UTF-8 bytes. Each match ends where a candidate does.

Each pattern starts at a byte that is rare in text, a digit or the `b` of `kB`, and looks behind
for the rest. PCRE2 finds such a byte many times faster than the start of a word.

Matching time is linear. No repeat gives back what it took, no lookbehind is longer than a word,
and `(*SKIP)` keeps a run of markup from being read again from each number in it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import pcre2

from kibilint.common.scanning import advance
from kibilint.units.families import Family, Lead, families
from kibilint.units.language import VARIANT_LETTERS, entries, languages
from kibilint.units.numbers import SUPERSCRIPTS
from kibilint.units.spellings import bare_prefixes

PLACEHOLDER = r"%(?:\(\w++\))?[-+#0-9.*]*+l?[sdifgru]"
ESCAPE = r"\\[nt]|\\x[aA]0|\\u[0-9a-fA-F]{4}"
# The first digit of `64`, `4x64`, `1e3` or `\n64`, but not that of `sha256`.
_FIRST_DIGIT = (
    r"[0-9](?:(?<![A-Za-z0-9].)|(?<=[xX].)(?<![A-Za-z]..)"
    r"|(?<=[0-9][eE].|\\[nt].|\\x[aA].|\\u[0-9a-fA-F]{0,4}.))"
)
_NUMBER = rf"(?:{_FIRST_DIGIT}[0-9]*+|\}}|{PLACEHOLDER}|{'|'.join(SUPERSCRIPTS)})"
_WIDE_SPACES = "\u00a0|\u2009|\u202f|\u2011"  # and the hyphen that does not break
_STRING_JOINT = r"""["']\s++[fr]?["']"""
# White space and markup between a number and its unit, or a comment's margin.
GAP = (
    rf"(?:\n[ \t]*+[/;%!]++|{ESCAPE}|[ *_`~>#$-]++|[\s\\]|{_WIDE_SPACES}"
    rf"|\](?:\([^)\s]{{0,2000}}+\))?|&#?\w++;|</?\w++>|{_STRING_JOINT}"
    r"|\|\w{1,8}+\||\{\w{2,5}+\}|==|:abbr:|\[\^[^\]\s]{1,40}+\])*+"
)
_SPACING = rf"(?:[\s*_`>#|]++|{_WIDE_SPACES}|\\n|{_STRING_JOINT})*+"
# A string that is printed after a number, or added to one.
STRING_START = r"""[+,][\s(]*+(?:["']|\w++\([fu]?["']|[fu]["']) ?"""

# The bytes that start one of `LETTERS`.
_LETTER = r"[A-Za-z\xc4-\xe1]|\xc2\xb5|\xc3[^\x97\xb7]|\xe2\x84\xa6"
WORD_END = rf"(?!{_LETTER}|[0-9]|_++\w)"
_WORD_STARTS = {
    Lead.SPACE: r"(?<![^\s(\[>*`])",
    # Not the end of `size_MB`, but `_MB_` is emphasis.
    Lead.NOTHING: rf"(?:(?<![A-Za-z]|[A-Za-z0-9][_|]|[A-Za-z0-9]__)|(?<={ESCAPE}))",
}
_CYRILLIC = r"(?:[\xd0-\xd3].)"
_MIXED_SCRIPT = rf"[A-Za-z]{{1,2}}{_CYRILLIC}{{1,4}}|{_CYRILLIC}{{1,2}}[A-Za-z]{{1,3}}"

# A formatter's list of bare prefixes, with any brackets and comments between them.
_TO_NEXT_STRING = r"""["'][\s)]*+,(?:[\s(]|#[^\n]*+)*+["']"""
PREFIX_LIST = rf"""["'][kK]i?{_TO_NEXT_STRING}Mi?{_TO_NEXT_STRING}Gi?(?=["'])"""

_B_OR_BYTES = r"(?i:b(?:ytes?)?)"
_NAMED_PREFIX = r"[a-z]{2}[lgrb][oai]bytes?"
# The end of `size_mb`, `freeGiB` or `total_megabytes`.
_ENDS_NAME = (
    rf"(?<=(?i:_[kmgt]i?b)|(?i:_{_NAMED_PREFIX})|[a-z][KMGT]i?[Bb]|[a-z][KMGT][a-z]{{3}}bytes?)"
)
_SECOND = r"(?i:(?:per_?)?s(?:ec(?:ond)?)?)"
# Such a name, or a rate such as `mb_per_sec`.
OPERAND = (
    rf"{_B_OR_BYTES}(?=_|\b|[pPsS])"
    rf"(?:{_ENDS_NAME}(?:_?{_SECOND})?|(?<=\b(?i:[kmgt]i?b))_{_SECOND})\b"
)
# A name with a unit in it, up to the `=` that assigns to it.
ASSIGNED_NAME = (
    rf"{_B_OR_BYTES}(?i)(?<=[kmgt]i?b|{_NAMED_PREFIX})"
    r"(?:_\w{0,200}+)?\s*+(?::[^=\n]{0,500}+)?="
)


@cache
def compiled(source: str) -> Any:
    try:
        return pcre2.compile(source.encode(), pcre2.DOTALL)
    except pcre2.LibraryError:
        # The JIT needs executable memory, which systemd's `MemoryDenyWriteExecute` denies.
        return pcre2.compile(source.encode(), pcre2.DOTALL, jit=False)


def ends_of(pattern: Any, data: bytes, position: int = 0) -> Iterator[int]:
    while match := pattern.search(data, position):
        position = advance(position, match.end())
        yield position


def counted_words(own_spellings: Sequence[str]) -> str:
    """Units after a number, at the start of a string that follows one, and in brackets."""
    words = _words_by_lead()
    in_strings = [*words[Lead.NUMBER_OR_STRING], *map(_literal, own_spellings)]
    after_numbers = [*in_strings, *words[Lead.NUMBER], _MIXED_SCRIPT, *_bare_prefixes()]
    starts_word = _first_bytes(own_spellings)
    leads = [
        rf"{_NUMBER}{GAP}(*SKIP){starts_word}{_either(after_numbers)}{WORD_END}",
        rf"{STRING_START}{starts_word}{_either(in_strings)}{WORD_END}",
        rf"[(\[](?=[A-Z]){_either(words[Lead.BRACKET])}{WORD_END}",
    ]
    return _either(leads)


def lone_words() -> dict[str, str]:
    """Units that need no number, by the letter that their stem starts with: `b` for `MB`."""
    stems: dict[str, set[str]] = defaultdict(set)
    words: dict[str, list[str]] = defaultdict(list)
    for family in _families():
        for letter in {stem[0].lower() for stem in family.stems if family.lead in _WORD_STARTS}:
            own = tuple(stem for stem in family.stems if stem[0].lower() == letter)
            stems[letter] |= {_caseless(stem.lower()) for stem in own}
            words[letter].append(_WORD_STARTS[family.lead] + _family(family._replace(stems=own)))
    return {
        letter: rf"(?i:{_either(stems[letter])}){WORD_END}(?<={'|'.join(words[letter])})"
        for letter in stems
    }


def noun_before_prefix() -> str:
    """A bare prefix at the end, with what makes it a size: `heap size is 8G`, or `{n}G`."""
    links = _entries("size_of_link", "approximate")
    number = rf"(?:[0-9][0-9.,]*+|{PLACEHOLDER}|\{{[^{{}}]*+\}})"
    named = rf"{_entries('size_of')}(?:{_SPACING}{links}){{0,4}}{_SPACING}{number}{GAP}"
    return rf"(?:{named}{_either(_bare_prefixes())}|(?:\}}|{PLACEHOLDER})[KMGT])\z"


def noun_after_prefix() -> str:
    """What makes a size of a bare prefix before it: the ` of RAM` of `8G of RAM`."""
    links = rf"(?:{_SPACING}{_entries('sized_link')}){{0,4}}"
    return rf"{links}{_SPACING}{_entries('sized')}{WORD_END}"


def _first_bytes(own_spellings: Sequence[str]) -> str:
    """A quick test that spares trying every spelling after every number."""
    words = {(head or stem) for each in _families() for head in each.heads for stem in each.stems}
    letters = {word[0] for word in (*words, *own_spellings) if word[0].isascii()}
    # A word of two scripts may start with any letter.
    return (
        rf"(?=(?i:[{re.escape(''.join(sorted(letters)))}])|[\x80-\xff]|[A-Za-z]{{1,2}}[\xd0-\xd3])"
    )


@cache
def _families() -> list[Family]:
    """Stems that share their heads go together, which keeps the patterns small."""
    stems: dict[Family, list[str]] = defaultdict(list)
    for family in families():
        stems[family._replace(stems=())] += family.stems
    return [family._replace(stems=tuple(found)) for family, found in stems.items()]


def _words_by_lead() -> dict[Lead, list[str]]:
    words: dict[Lead, list[str]] = defaultdict(list)
    for family in _families():
        words[family.lead].append(_family(family))
    return words


def _family(family: Family) -> str:
    spell = _literal if family.exact_case else _caseless
    heads = _either(spell(head) for head in family.heads if head)
    gap = "[- ]?" if family.may_split else ""
    source = f"(?:{heads}{gap}){'?' * ('' in family.heads)}{_either(map(spell, family.stems))}"
    return source if family.exact_case else f"(?i:{source})"


def _bare_prefixes() -> set[str]:
    with_symbols = (each for each in languages().values() if each.table("data_symbols"))
    return {_literal(head) for each in with_symbols for head in bare_prefixes(each)}


def _entries(*names: str) -> str:
    """Any entry of some word lists, in any language."""
    lists = (each.table("words").get(name, "") for each in languages().values() for name in names)
    found = {entry for listing in lists for entry in entries(listing)}
    spelled = (_SPACING.join(map(_caseless, entry.split())) for entry in found)
    return f"(?i:{_either(spelled)})"


def _caseless(text: str) -> str:
    """On bytes, `(?i)` knows only the ASCII letters, so both cases of the others are spelled."""
    if text.isascii():
        return _literal(text)
    forms = ({each.lower(), each.upper(), each, VARIANT_LETTERS.get(each, each)} for each in text)
    return "".join(_either(map(_literal, each)) for each in forms)


def _literal(text: str) -> str:
    return text if text.isalnum() else re.escape(text)


def _either(choices: Iterable[str]) -> str:
    return f"(?:{'|'.join(sorted(choices))})"
