"""How firmly a comment or a message claims to state a constant's size."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from kibilint.analysis import vocabulary
from kibilint.evidence.python.constants import (
    Constant,
    exact_match,
    may_be_wrong,
    weigh_constant,
)
from kibilint.evidence.python.usage import Evidence, steps_to
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.verdicts import Closeness, Verdict

# A possessive, or a name in the middle of a sentence: "GitHub's limit", "as in S3".
_SOMEBODY_ELSE = re.compile(
    r"\w['’]s\b|\b[A-Z][a-z]+[A-Z][a-z]|\b[a-z][A-Z]{2,}|(?<=[A-Za-z,] )[A-Z][a-z]{2,}"
    r"|\b[A-Z]\d\b|\b[A-Z]{2,} (?:has|limit)\b"
)
# Base64 makes four bytes of three, so a limit on the one is not a wrong limit on the other.
_BASE64 = (Fraction(4, 3), Fraction(3, 4))


def prove_figure(
    scan: Scan, occurrence: Occurrence, beside: list[Constant], near: list[Constant]
) -> None:
    """Weigh a figure against the constants that its text stands `beside`, and others `near` it."""
    assert occurrence.label
    keeps_distance = scan.says("margin", occurrence)
    candidates = [found for found in beside + near if found.is_whole or not keeps_distance]
    evidence = exact_match(occurrence, candidates)
    wholes = [found for found in beside if found.is_whole]
    if evidence is None and len(wholes) == 1 and not keeps_distance and not wholes[0].counts_items:
        is_alone = not any(found.is_whole and found.number != wholes[0].number for found in near)
        evidence = _as_named(scan, occurrence, wholes[0], is_alone)
    if (
        evidence
        and occurrence.prove(*evidence, is_of_figure=True)
        and is_attributed(scan, occurrence)
    ):
        assert occurrence.proof
        occurrence.proof = replace(occurrence.proof, is_firm=False)


def _as_named(
    scan: Scan, occurrence: Occurrence, found: Constant, is_alone: bool
) -> Evidence | None:
    fit = weigh_constant(occurrence, found)
    if fit is None or fit.verdict is None:
        return None
    is_gloss = _is_gloss(scan, occurrence)
    is_only_figure = len(list(islice((term for term in scan.terms if term.figure), 2))) == 1
    is_sized = is_gloss or found.origin is not None or vocabulary.has_word(found.name, "size")
    if fit.proves_base:
        is_exact = fit.closeness is Closeness.EXACT
        holds = is_sized and (is_exact or is_gloss)
    elif fit.closeness in (Closeness.EXACT_HYBRID, Closeness.TYPO):
        holds = is_sized and is_only_figure and not is_attributed(scan, occurrence)
    else:
        is_stated = is_gloss or (is_only_figure and _states_limit(scan, occurrence, found))
        is_known = fit.verdict is Verdict.BIT_BYTE or may_be_wrong(occurrence, found)
        holds = (
            is_alone and is_stated and is_known and not _differs_by_design(scan, occurrence, found)
        )
    return (fit, steps_to(found.node, found.value)) if holds else None


def _differs_by_design(scan: Scan, occurrence: Occurrence, found: Constant) -> bool:
    """Whether the code gives a reason why its constant is not the figure."""
    label, figure, parent = occurrence.label, occurrence.figure, found.node.parent
    assert label and figure and figure.value
    # A value may override the default that its comment names.
    is_default = parent.kind == "default" or found.name.lower().startswith(("default", "get"))
    if scan.says("default", occurrence) and not is_default:
        return True
    others = [side for side in parent.children if side is not found.node]
    if parent.kind == "compare" and any(
        side.kind == "binary" and side.value != "+" for side in others
    ):
        return True
    return found.number / (figure.value * label.prefix.binary.factor) in _BASE64


def _is_gloss(scan: Scan, occurrence: Occurrence) -> bool:
    """Whether the text does no more than give a size: `default: 10 MB`, `1 MiB at a time`."""
    names, marks, text = ("gloss", "approximate"), ".,:;()#!", scan.text
    return scan.cues.cover(names, 0, occurrence.figure_start, marks) and scan.cues.cover(
        names, occurrence.end, len(text), marks
    )


def _states_limit(scan: Scan, occurrence: Occurrence, found: Constant) -> bool:
    """Whether the text gives an upper limit as its own, and the constant is that limit."""
    is_limit = vocabulary.has_word(found.name, "limit") or found.node.parent.kind == "compare"
    is_qualified = any(scan.cues.has(name, 0, len(scan.text)) for name in ("each", "elsewhere"))
    return (
        is_limit
        and scan.says("exceeds", occurrence)
        and not (is_qualified or is_attributed(scan, occurrence))
    )


def is_attributed(scan: Scan, occurrence: Occurrence) -> bool:
    """Whether the figure is given as somebody else's, so that the code may be what is wrong."""
    start, end = scan.sentence(occurrence)
    words = scan.text[start : occurrence.figure_start] + " " + scan.text[occurrence.end : end]
    return scan.says("attribution", occurrence) or bool(_SOMEBODY_ELSE.search(words))
