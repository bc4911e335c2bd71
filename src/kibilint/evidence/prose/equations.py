"""Finds the amounts that a passage sets equal: glosses in brackets, equations and products."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from kibilint.evidence.prose.comparison import Amount, Outcome, Relation, compare, holds
from kibilint.readers.prose.mentions import defines_for_another, is_own_term, is_reported_speech
from kibilint.readers.prose.passage import FIELD, Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.language import LETTERS, english
from kibilint.units.numbers import NUMERAL, read_number, write_as_power
from kibilint.units.scaling import fit_factor
from kibilint.units.verdicts import Closeness

_OPENING = re.compile(r"[(\[（]")
_CLOSING = re.compile(r"\s*[)\]）]")
_FEW_WORDS = re.compile(rf"(?:[\s-]*[{LETTERS}]++){{0,3}}\s*")
# The noun after a factor: "256 pages × ...", "512 bytes/block × ...".
_COUNTED_NOUN = re.compile(rf"(?:\s*/\s*|\s+)[{LETTERS}]{{2,}}(?:/[{LETTERS}]+)?")
_CLAUSE_END = re.compile(r"\s*(?:$|[.,;:!?)\]=≈(。，）])")
_CLAUSE_START = re.compile(r"[,;:(，：（](?!\d)")
_ARITHMETIC = re.compile(r"\s*(?:[-+−/÷^×*·]|x\s)\s*[(\d]")
_QUOTIENT = re.compile(r"\s*\([0-9][0-9,. ]*[/÷]\s*")
_LONGEST_LINK = 60


def prove_equations(scan: Scan) -> None:
    if len(scan.terms) < 2:
        return
    for chain in _chains(scan, amounts(scan)):
        if len(chain) > 1:
            _weigh_chain(scan, chain)
    for occurrence in scan.wanted:
        _prove_by_divisor(scan, occurrence)


def amounts(scan: Scan) -> list[Amount]:
    """The terms of a passage, with each product joined into one."""
    found: list[Amount] = []
    for term in scan.terms:
        amount = Amount(term, term.figure_start, term.end, scan.step)
        previous = found[-1] if found else None
        if previous and _is_product(scan, previous, amount):
            kept, factor = (previous, amount) if term.label is None else (amount, previous)
            assert factor.figure.value is not None
            times = kept.times * factor.figure.value
            found[-1] = replace(kept, start=previous.start, end=amount.end, times=times)
        else:
            found.append(amount)
    return found


def _is_product(scan: Scan, first: Amount, second: Amount) -> bool:
    if not (first.occurrence.figure and second.occurrence.figure):
        return False
    if (first.occurrence.label and second.occurrence.label) or second.start - first.end > 30:
        return False
    if None in (first.figure.value, second.figure.value) or first.times > 2**200:
        return False
    noun = _COUNTED_NOUN.match(scan.text, first.end, second.start)
    return any(
        scan.cues.has("times", start, second.start)
        and scan.cues.cover(("times",), start, second.start)
        for start in ([first.end, noun.end()] if noun else [first.end])
    )


def _chains(scan: Scan, terms: list[Amount]) -> Iterator[list[tuple[Relation, Amount]]]:
    """Runs of terms that are tied together, each with its tie to the one before."""
    if not terms:
        return
    chain, in_gloss = [(Relation.EQUATION, terms[0])], False
    for first, second in pairwise(terms):
        relation, in_gloss = _relation(scan, first, second, in_gloss)
        if relation is None:
            yield chain
            chain = []
        chain.append((relation or Relation.EQUATION, second))
    yield chain


def _relation(
    scan: Scan, first: Amount, second: Amount, in_gloss: bool
) -> tuple[Relation | None, bool]:
    """How `second` is tied to `first`, and whether it stands in a gloss's brackets."""
    text, cues, start, end = scan.text, scan.cues, first.end, second.start
    if not 0 < end - start <= _LONGEST_LINK or cues.has("contrast", start, end):
        return None, False
    # `1024 bytes in a kilobyte`
    if _is_plain_count(first) and second.figure.value == 1 and cues.has("within", start, end):
        is_counted = second.occurrence.figure or cues.has("one", start, end)
        return (
            Relation.LOOSE if is_counted and cues.cover(("within", "one"), start, end) else None
        ), False
    if not second.occurrence.figure:
        return None, False
    if first.occurrence.has_field or first.occurrence.range_start or second.occurrence.range_start:
        return None, False
    if bracket := _OPENING.search(text, start, end):
        return _gloss_relation(scan, first, second, bracket), True
    if not first.occurrence.figure and not _is_one(scan, first.occurrence):
        return None, False
    fillers = ("approximate", "exactly")
    if cues.has("equals", start, end) and cues.cover(
        ("equals", "is", *fillers), start, end, ",—–-"
    ):
        return Relation.EQUATION, in_gloss
    if cues.has("is", start, end) and cues.cover(("is", *fillers), start, end):
        return (Relation.EQUATION if _opens_clause(scan, first) else Relation.LOOSE), False
    if in_gloss and cues.cover(("loosely", *fillers), start, end, ",;"):
        is_restated = _CLOSING.match(text, second.end) and first.is_prefixed and second.is_prefixed
        return (Relation.GLOSS if is_restated else Relation.LOOSE), True
    noun = _COUNTED_NOUN.match(text, start, end)
    for link in [start, noun.end()] if noun else [start]:
        names = ("loosely", "equals", "is")
        if any(cues.has(name, link, end) for name in names):
            if cues.cover((*names, *fillers), link, end, ","):
                return Relation.LOOSE, False
    return None, False


def _gloss_relation(
    scan: Scan, first: Amount, second: Amount, bracket: re.Match[str]
) -> Relation | None:
    text, cues = scan.text, scan.cues
    lead = ("equals", "approximate", "exactly", "loosely")
    if not cues.cover(lead, bracket.end(), second.start, marks=",:"):
        return None
    if not _FEW_WORDS.fullmatch(text, first.end, bracket.start()):
        return None
    if not first.occurrence.figure and second.is_prefixed:
        return None
    is_direct = not text[first.end : bracket.start()].strip()
    is_whole = _CLOSING.match(text, second.end) or re.match(r"\s*[,;=≈]", text[second.end :][:4])
    is_default = cues.has("default", bracket.end(), second.start)
    if not (is_direct and is_whole and first.occurrence.figure) or is_default:
        return Relation.LOOSE
    return Relation.EQUATION if cues.has("equals", bracket.end(), second.start) else Relation.GLOSS


def _is_one(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "a megabyte is 1,048,576 bytes"."""
    article = scan.cues.before("one", occurrence.start)
    is_article = article is not None and scan.cues.before("per", occurrence.start) is None
    return is_article or is_own_term(scan, occurrence)


def _clause_start(scan: Scan, amount: Amount) -> int:
    start, _ = scan.sentence(amount.occurrence)
    for mark in _CLAUSE_START.finditer(scan.text, start, amount.start):
        start = mark.end()
    return start


def _opens_clause(scan: Scan, amount: Amount) -> bool:
    """Only then does "is" set two amounts equal: not in "the overhead for 1 MB is 16 bytes"."""
    start = _clause_start(scan, amount)
    return scan.cues.before("opens_clause", amount.start) is not None or scan.cues.cover(
        ("one",), start, amount.start
    )


def _stands_alone(scan: Scan, first: Amount, last: Amount) -> bool:
    """Whether no arithmetic that went unread could account for a difference between the sides."""
    before = scan.text[_clause_start(scan, first) : first.start]
    numbers = {*english().table("number_words"), *scan.language.table("number_words")}
    words = re.findall(r"\w+", before.lower())[-4:]
    if re.search(rf"[-+−/×*·{FIELD}]\s*$", before.lstrip(" \n-*")):
        return False
    if any(word in numbers or word[0].isdigit() for word in words):
        return False
    if _ARITHMETIC.match(scan.text, last.end) or scan.cues.after("each", last.end):
        return False
    return bool(_CLAUSE_END.match(scan.text, last.end) or scan.cues.after("function", last.end))


def _weigh_chain(scan: Scan, chain: list[tuple[Relation, Amount]]) -> None:
    terms = [amount for _, amount in chain]
    is_reported = is_reported_speech(scan, terms[0].occurrence)
    # A plain count is the surest reference, wherever in a short chain it stands.
    plain = next((i for i, term in enumerate(terms[:4]) if _is_plain_count(term)), None)
    pairs = list(pairwise(range(len(terms))))
    if plain is not None:
        pairs = [
            (min(i, plain), max(i, plain)) for i in range(min(len(terms), 4)) if i != plain
        ] + pairs[3:]
    for left, right in pairs:
        outcome = compare(terms[left], terms[right])
        if outcome is None:
            continue
        relation = min(relation for relation, _ in chain[left + 1 : right + 1])
        may_accuse = _stands_alone(scan, terms[0], terms[right])
        if not holds(outcome, relation, may_accuse=may_accuse):
            continue
        defines = _is_definition(outcome, relation) and outcome.subject is terms[left]
        if is_reported or (defines and defines_for_another(scan, terms[0].occurrence)):
            terms[left].occurrence.is_mention = terms[right].occurrence.is_mention = True
            continue
        outcome.record()
        if defines:
            outcome.subject.occurrence.is_definition = True
            outcome.reference.occurrence.is_definition = outcome.reference.is_prefixed


def _is_definition(outcome: Outcome, relation: Relation) -> bool:
    """Whether the text says what one of a unit is, rather than what some size is."""
    subject = outcome.subject
    is_stated = relation is Relation.EQUATION or subject.occurrence.figure is None
    is_of_one = subject.figure.value == 1 and outcome.reference.occurrence.label is not None
    return is_stated and is_of_one and outcome.fit.closeness is Closeness.EXACT


def _is_plain_count(amount: Amount) -> bool:
    label = amount.occurrence.label
    return bool(label and label.is_data and not amount.is_prefixed)


def _prove_by_divisor(scan: Scan, occurrence: Occurrence) -> None:
    """A figure that shows its working: `6.1 GB (6,400,000,000 / 1,048,576,000)`."""
    quotient = _QUOTIENT.match(scan.text, occurrence.end, occurrence.end + _LONGEST_LINK)
    divisor = NUMERAL.match(scan.text, quotient.end()) if quotient else None
    if not (divisor and occurrence.label and occurrence.figure) or is_reported_speech(
        scan, occurrence
    ):
        return
    value = read_number(divisor, scan.known_language, whole=True).value
    if value and not _ARITHMETIC.match(scan.text, divisor.end()):
        steps = scan.step(*divisor.span(), f"÷ {write_as_power(value)}")
        occurrence.prove(fit_factor(occurrence.label, value), steps, is_of_figure=False)
