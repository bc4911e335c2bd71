"""What the words around a size say of it. The word lists are in units/languages."""

import re
from bisect import bisect_left
from fractions import Fraction

from kibilint.evidence.prose.amounts import amounts
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan

_PUNCTUATION = ".,:;()#!"
_CLAUSE_MARK = re.compile(r"[,;](?!\d)|\s(?:[-–—]|--)\s")
_WORD = re.compile(r"[^\W\d]+")
# "GitHub", "gRPC", "S3", "GCS" and "Twilio". Whether a capital marks a name is decided later.
_CAPITALISED = re.compile(r"\b(?:[a-z]?[A-Z][A-Za-z0-9]+)\b(?![_(])")
_POSSESSIVE = re.compile(r"\b\w+['’]s\b", re.IGNORECASE)
# A word that is in one of these lists is no name, though it has a capital: "Max Upload Size".
_ORDINARY = ("gloss", "bytes", "memory", "disk", "exceeds", "sets_limit", "not_a_name", "function")
# The two words after a size, and the three before it, with no punctuation between.
_PHRASE_AFTER = re.compile(r"(?:\s+of)?(?:[\s-]+[^\W\d]+){1,2}")
_PHRASE_BEFORE = re.compile(r"(?:\b[^\W\d]+\s+){1,3}[(~]?\Z")
_OF_ANY_THING = ("gloss", "exceeds", "sets_limit", "memory")
_NO_THINGS = ("function", "joint", "approximate", "exactly", "narrates", "less_than", "generic")


def is_gloss(scan: Scan, unit: Occurrence) -> bool:
    """Whether the text does no more than give a size: "default: 10 MB", "1 MiB at a time"."""
    lists = ("gloss", "approximate")
    is_first = scan.cues.cover(lists, 0, unit.figure_start, _PUNCTUATION)
    return is_first and scan.cues.cover(lists, unit.end, len(scan.text), _PUNCTUATION)


def keeps_margin(scan: Scan, unit: Occurrence) -> bool:
    """As in "stay under 10 MB", where the value is rightly something less."""
    return scan.says("margin", unit) or scan.says("less_than", unit)


def is_one_byte_off(scan: Scan, unit: Occurrence) -> bool:
    """As in "1 MB + 1" and "one byte short of 2 GB"."""
    if end := scan.cues.after("one_off_after", unit.end):
        return not scan.text[end : end + 1].isalnum()
    return scan.cues.has("one_off", max(unit.figure_start - 30, 0), unit.figure_start)


def multipliers(scan: Scan, unit: Occurrence) -> list[Fraction]:
    """The 4 of "4 x 20 GB"."""
    factor = scan.once(_factors, None).get(unit)
    return [] if factor is None else [factor]


def _factors(scan: Scan, _: None) -> dict[Occurrence, Fraction]:
    return {amount.occurrence: amount.times for amount in amounts(scan)}


def claim(scan: Scan, unit: Occurrence) -> tuple[int, int]:
    """The sentence, up to the end of the size's clause. A reason that follows changes nothing."""
    start, end = scan.sentence(unit)
    mark = _CLAUSE_MARK.search(scan.text, unit.end, end)
    ends = [place for place, _ in scan.cues.spans("reason", unit.end, end)]
    return start, min([mark.start() if mark else end, *ends])


def clause_start(scan: Scan, unit: Occurrence) -> int:
    start, _ = scan.sentence(unit)
    marks = _CLAUSE_MARK.finditer(scan.text, start, unit.figure_start)
    return max((mark.end() for mark in marks), default=start)


def other_numbers(scan: Scan, unit: Occurrence) -> bool:
    """Whether the claim has another number, which this size may be worked out from."""
    start, end = claim(scan, unit)
    first = bisect_left(scan.terms, start, key=lambda term: term.figure_start)
    last = bisect_left(scan.terms, end, key=lambda term: term.figure_start)
    if any(term.figure and term is not unit for term in scan.terms[first:last]):
        return True
    number_words = scan.language.table("number_words")
    return any(word in number_words for word in words_in(scan, start, end))


def words_in(scan: Scan, start: int, end: int) -> list[str]:
    return _WORD.findall(scan.text[start:end].lower())


def thing_words(scan: Scan, unit: Occurrence) -> set[str]:
    """What a size is that of: "slab" in "the 46 KiB slab" and "the slab is 46 KiB"."""
    start, end = scan.sentence(unit)
    after = _PHRASE_AFTER.match(scan.text, unit.end, end)
    before = _PHRASE_BEFORE.search(scan.text, max(start, unit.figure_start - 60), unit.figure_start)
    for phrase in filter(None, (after, before)):
        words = _WORD.finditer(scan.text, *phrase.span())
        if nouns := {singular(word[0].lower()) for word in words if _may_be_noun(scan, word)}:
            return nouns
    return set()


def nouns_after(scan: Scan, unit: Occurrence) -> set[str]:
    """The "stick" of "the 20 GB stick". A word such as "limit" or "memory" could be any thing's."""
    phrase = _PHRASE_AFTER.match(scan.text, unit.end, scan.sentence(unit)[1])
    words = list(_WORD.finditer(scan.text, *phrase.span())) if phrase else []
    words = words[1:] if words and words[0][0] == "of" else words
    if not words or not _may_be_noun(scan, words[0]):
        return set()
    nouns = [word for word in words if _may_be_noun(scan, word)]
    if any(scan.cues.has(name, *word.span()) for name in _OF_ANY_THING for word in nouns):
        return set()
    return {singular(word[0].lower()) for word in nouns}


def _may_be_noun(scan: Scan, word: re.Match[str]) -> bool:
    start = word.start()
    if len(word[0]) < 3 or word[0].lower() in scan.language.common_words:
        return False
    return not any(scan.cues.has(name, start, start + 1) for name in _NO_THINGS)


def singular(word: str) -> str:
    return word.removesuffix("s")


def mentions_another(scan: Scan, unit: Occurrence) -> bool:
    """Whether the sentence names a product or a server. Its size may then be that one's."""
    start, end = scan.sentence(unit)
    owners = (word.start() for word in _POSSESSIVE.finditer(scan.text, start, end))
    has_owner = any(not scan.cues.has("contracted", place, place + 1) for place in owners)
    is_named = has_owner or _has_name(scan, unit)
    return is_named or scan.says("party", unit) or scan.says("imposes", unit)


def is_anothers_limit(scan: Scan, unit: Occurrence) -> bool:
    """As "30 MB (Twilio limit)" is. If it is decimal, our constant is wrong, not the comment.

    "Piece size when streaming to Safari (2 MB)" names a product, but the size is our own.
    """
    if scan.says("cites", unit):
        return True
    is_limit = scan.says("sets_limit", unit) or scan.says("imposes", unit)
    return is_limit and (scan.says("party", unit) or _has_name(scan, unit))


def _has_name(scan: Scan, unit: Occurrence) -> bool:
    start, end = scan.sentence(unit)
    words = _CAPITALISED.finditer(scan.text, start, end)
    return scan.language.capitals_mark_names and any(_is_name(scan, word, start) for word in words)


def _is_name(scan: Scan, word: re.Match[str], sentence_start: int) -> bool:
    start, end = word.span()
    earlier = bisect_left(scan.units, end, key=lambda unit: unit.start)
    if earlier and start < scan.units[earlier - 1].end:
        return False
    if any(scan.cues.has(name, start, end) for name in _ORDINARY):
        return False
    if scan.passage.is_code_at(start):
        return False
    is_first = not any(map(str.isalpha, scan.text[sentence_start:start]))
    if not (is_first and word[0].istitle() and word[0].isalpha()):
        return True
    # Any word may start a sentence. In "Twilio allows 30 MB", the next one shows a name.
    follows = (scan.cues.after(name, end) for name in ("imposes", "after_name"))
    return any(follows) or scan.text.startswith(("'s", "’s"), end)
