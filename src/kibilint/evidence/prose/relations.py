"""Reads the words between two amounts, to tell how firmly they set the two equal."""

import re
from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise

from kibilint.evidence.prose.amounts import COUNTED_NOUN, SizeInText
from kibilint.readers.prose.mentions import is_own_term
from kibilint.readers.prose.passage import FIELD, Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.language import LETTERS, english

ARITHMETIC = re.compile(r"\s*(?:[-+−/÷^×*·]|x\s)\s*[(\d]")
_OPENING = re.compile(r"[(\[（]")
_CLOSING = re.compile(r"\s*[)\]）]")
_GOES_ON = re.compile(r"\s{0,3}[,;=≈]")
_FEW_WORDS = re.compile(rf"(?:[\s-]*[{LETTERS}]++){{0,3}}\s*")
_CLAUSE_END = re.compile(r"\s*(?:$|[.,;:!?)\]=≈(。，）])")
_CLAUSE_START = re.compile(r"[,;:(，：（](?!\d)")
_MAX_GAP_LENGTH = 60
_FILLERS = ("approximate", "exactly")


class Relation(IntEnum):
    """How firmly the text sets two amounts equal."""

    LOOSE = 1  # they may be equal: "4096 bytes, or 4 KiB"
    GLOSS = 2  # one explains the other: "4 KiB (4096 bytes)"
    EQUATION = 3  # they are said to be equal: "4 KiB = 4096 bytes"


Chain = list[tuple[Relation, SizeInText]]


def chains(scan: Scan, terms: list[SizeInText]) -> Iterator[Chain]:
    """Runs of amounts that are set equal, each with its relation to the one before."""
    chain = [(Relation.EQUATION, term) for term in terms[:1]]
    in_brackets = False
    for first, second in pairwise(terms):
        relation, in_brackets = _relation(scan, first, second, in_brackets)
        if relation is None:
            yield chain
            chain = []
        chain.append((relation or Relation.EQUATION, second))
    yield chain


def _relation(
    scan: Scan, first: SizeInText, second: SizeInText, in_brackets: bool
) -> tuple[Relation | None, bool]:
    """How `second` is related to `first`, and whether it is in the brackets of a gloss."""
    start, end = first.end, second.start
    if not 0 < end - start <= _MAX_GAP_LENGTH or scan.cues.has("contrast", start, end):
        return None, False
    if first.is_plain_count and second.figure.value == 1 and scan.cues.has("within", start, end):
        return _count_in_one(scan, first, second), False
    if not _are_single_numbers(first.occurrence, second.occurrence):
        return None, False
    if bracket := _OPENING.search(scan.text, start, end):
        gloss = _gloss(scan, first, second, bracket)
        # Other brackets hold a list, whose neighbours are not equal: "3 sizes (250 kB, 2 MB)".
        is_of_size = first.occurrence.label is not None or (first.figure.value or 0) >= 1000
        return gloss, gloss is not None and is_of_size
    if not first.occurrence.figure and not _is_one(scan, first.occurrence):
        return None, False
    # In "8 blocks * 512 bytes/block = 4 KiB", the noun is part of the product.
    if first.times != 1 and (noun := COUNTED_NOUN.match(scan.text, start, end)):
        start = noun.end()
    if _joins(scan, ("equals",), start, end, also=("is",), marks=",—–-"):
        return Relation.EQUATION, in_brackets
    if _joins(scan, ("is",), start, end):
        return (Relation.EQUATION if _opens_clause(scan, first) else Relation.LOOSE), False
    if in_brackets and scan.cues.cover(("loosely", *_FILLERS), start, end, ",;"):
        return _second_gloss(scan, first, second), True
    return _loose_relation(scan, start, end), False


def _joins(
    scan: Scan,
    lists: tuple[str, ...],
    start: int,
    end: int,
    also: tuple[str, ...] = (),
    marks: str = "",
) -> bool:
    """Whether a gap has a word from `lists`, and besides only `also`, `marks` and "about"."""
    has_word = any(scan.cues.has(name, start, end) for name in lists)
    return has_word and scan.cues.cover((*lists, *also, *_FILLERS), start, end, marks)


def _are_single_numbers(first: Occurrence, second: Occurrence) -> bool:
    is_range = first.range_start or second.range_start
    return second.figure is not None and not first.has_field and not is_range


def _count_in_one(scan: Scan, first: SizeInText, second: SizeInText) -> Relation | None:
    """As in "1024 bytes in a kibibyte"."""
    is_one = second.occurrence.figure or scan.cues.has("one", first.end, second.start)
    is_joined = scan.cues.cover(("within", "one"), first.end, second.start)
    return Relation.LOOSE if is_one and is_joined else None


def _gloss(
    scan: Scan, first: SizeInText, second: SizeInText, bracket: re.Match[str]
) -> Relation | None:
    text, cues = scan.text, scan.cues
    if not cues.cover(("equals", "loosely", *_FILLERS), bracket.end(), second.start, marks=",:"):
        return None
    if not _FEW_WORDS.fullmatch(text, first.end, bracket.start()):
        return None
    if not first.occurrence.figure:
        # In "the size in GB (default: 1024)", the number is no factor of the unit.
        is_default = cues.has("default", bracket.end(), second.start)
        return None if second.is_prefixed or is_default else Relation.LOOSE
    # In "3 MB index (24 bytes per entry)", a word separates the two, and more follow.
    is_direct = not text[first.end : bracket.start()].strip()
    is_whole = _CLOSING.match(text, second.end) or _GOES_ON.match(text, second.end)
    if not (is_direct and is_whole) or cues.has("default", bracket.end(), second.start):
        return Relation.LOOSE
    return Relation.EQUATION if cues.has("equals", bracket.end(), second.start) else Relation.GLOSS


def _second_gloss(scan: Scan, first: SizeInText, second: SizeInText) -> Relation:
    """As in "(1.47 MB, or 1.41 MiB)"."""
    is_restated = _CLOSING.match(scan.text, second.end) and first.is_prefixed and second.is_prefixed
    return Relation.GLOSS if is_restated else Relation.LOOSE


def _loose_relation(scan: Scan, start: int, end: int) -> Relation | None:
    """As in "4 KiB, so 4096 bytes" and "a 4 KiB page holds 4096 bytes"."""
    noun = COUNTED_NOUN.match(scan.text, start, end)
    starts = [start, noun.end()] if noun else [start]
    lists = ("loosely", "equals", "is")
    is_joined = any(_joins(scan, lists, place, end, marks=",") for place in starts)
    return Relation.LOOSE if is_joined else None


def _is_one(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "a megabyte is 1,048,576 bytes"."""
    article = scan.cues.before("one", occurrence.start)
    is_article = article is not None and scan.cues.before("per", occurrence.start) is None
    return is_article or is_own_term(scan, occurrence)


def _clause_start(scan: Scan, amount: SizeInText) -> int:
    start, _ = scan.sentence(amount.occurrence)
    for mark in _CLAUSE_START.finditer(scan.text, start, amount.start):
        start = mark.end()
    return start


def _opens_clause(scan: Scan, amount: SizeInText) -> bool:
    """Only then does "is" set two amounts equal: not in "the overhead for 1 MB is 16 bytes"."""
    start = _clause_start(scan, amount)
    return scan.cues.before("opens_clause", amount.start) is not None or scan.cues.cover(
        ("one",), start, amount.start
    )


def is_self_contained(scan: Scan, first: SizeInText, last: SizeInText) -> bool:
    """False for "1 MB = 1000 kB + 48 kB", where more arithmetic explains the difference."""
    before = scan.text[_clause_start(scan, first) : first.start]
    numbers = {*english().table("number_words"), *scan.language.table("number_words")}
    words = re.findall(r"\w+", before.lower())[-4:]
    if re.search(rf"[-+−/×*·{FIELD}]\s*$", before.lstrip(" \n-*")):
        return False
    if any(word in numbers or word[0].isdigit() for word in words):
        return False
    if ARITHMETIC.match(scan.text, last.end) or scan.cues.after("each", last.end):
        return False
    return bool(_CLAUSE_END.match(scan.text, last.end) or scan.cues.after("function", last.end))
