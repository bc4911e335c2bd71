"""Weighs all the links of one unit. docs/proof.md gives the rules.

A stated link beats a nearby one. Links of one strength that disagree prove nothing. The order in
which they were found never matters.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kibilint.evidence.judge import claims, sizes
from kibilint.evidence.judge.fitting import fit_value, is_exact
from kibilint.evidence.judge.wording import is_anothers_limit
from kibilint.evidence.link import Amount, Link, LinkedValue, Restated, Size, Strength
from kibilint.model.quantity import Proof
from kibilint.readers.prose.scan import Scan
from kibilint.units.labels import Flaw
from kibilint.units.verdicts import Fit, Verdict


@dataclass(frozen=True)
class Ruling:
    proof: Proof
    link: Link  # the one that the proof shows
    groups: frozenset[Hashable]


class _Weighed(NamedTuple):
    link: Link
    fit: Fit


def judge(scan: Scan, links: Sequence[Link]) -> Ruling | None:
    """None if the links prove nothing."""
    # In "Default: 4 MiB (4194304 bytes)", the gloss is right, and the default may be stale.
    for link in links:
        if link.stale_default and (fit := fit_value(link.unit, link.value)):
            return _ruling(scan, [_Weighed(link, fit)])
    weighed = [_Weighed(link, fit) for link in links if (fit := _admit(scan, link, links))]
    for strength in (Strength.STATED, Strength.NEARBY):
        fits = [each.fit for each in weighed if each.link.strength is strength]
        verdicts = {fit.verdict for fit in fits}
        # `size_mb = 10` finds "10 MB" right on either base, so it agrees with a link for one.
        if all(fit.proves_base for fit in fits if fit.verdict):
            verdicts.discard(None)
        if len(verdicts) > 1:
            return None
        if verdicts:
            return _ruling(scan, [each for each in weighed if each.fit.verdict in verdicts])
    return None


def _admit(scan: Scan, link: Link, links: Sequence[Link]) -> Fit | None:
    """What one link shows, if it is good enough to show that."""
    if isinstance(link.value, Size) and sizes.counts_elements(scan, link.unit, link.value, links):
        return None
    if link.strength is Strength.NEARBY and isinstance(link.value, Size):
        return sizes.nearby_match(scan, link, links)
    fit = fit_value(link.unit, link.value)
    if isinstance(link.value, Size) and not (fit and fit.proves_base):
        # "1 MB + 1" and "4 x 20 GB" give a constant exactly, though it is not their size.
        if exact := sizes.worked_out_match(scan, link):
            return exact
    if fit is None:
        return None
    # `{n / 1e6}M` may count millions of anything, but nothing else is divided by 1024².
    if link.unit.label and link.unit.label.flaw is Flaw.BARE and link.unit.is_tentative:
        return fit if fit.verdict is Verdict.BINARY and is_exact(link.value, fit) else None
    if link.strength is Strength.NEARBY:
        return fit if fit.proves_base and is_exact(link.value, fit) else None
    if fit.verdict and not fit.proves_base and not link.can_refute:
        return None
    if fit.verdict and isinstance(link.value, Size):
        return fit if claims.supports(scan, link, fit, links) else None
    return fit


def _ruling(scan: Scan, agreeing: list[_Weighed]) -> Ruling:
    link, fit = min(agreeing, key=_rank)
    assert fit.verdict
    value = link.value
    is_of_number = isinstance(value, Size | Amount)
    if isinstance(value, Restated):
        is_of_number = value.is_of_number
    is_firm = all(each.link.allows_safe_fix for each in agreeing)
    # If a vendor's limit is 10 MB, then it is our constant that is wrong, not the comment.
    if isinstance(value, Size) and is_anothers_limit(scan, link.unit):
        is_firm = False
    if all(_may_hide_a_bug(scan, *each) for each in agreeing):
        is_firm = False
    proof = Proof(
        fit.verdict,
        fit.amount,
        fit.unit,
        link.steps,
        is_of_number,
        is_firm,
        _shows_amount(value, fit),
    )
    groups = frozenset(each.link.group for each in agreeing if each.link.group is not None)
    return Ruling(proof, link, groups)


def _may_hide_a_bug(scan: Scan, link: Link, fit: Fit) -> bool:
    """Whether the text may be right and the constant wrong, which a new label would cover up."""
    size = link.value
    if not isinstance(size, Size):
        return False
    return sizes.may_lack_a_factor(size, fit) or sizes.may_mix_bits(scan, link.unit, size, fit)


def _shows_amount(value: LinkedValue, fit: Fit) -> bool:
    """Whether the proof gives a count of bytes, as `n / 1024**2` labelled MB does.

    `memory_mb = 2048` gives none, and nor does `n / 1024` labelled MB.
    """
    if isinstance(value, Size):
        return fit.amount in (value.number, value.number * 8, value.number / 8)
    if isinstance(value, Restated):
        return value.shows_amount
    if isinstance(value, Amount):
        return value.unit is not None
    return not fit.proves_base or is_exact(value, fit)


def _rank(weighed: _Weighed) -> tuple[object, ...]:
    """Of links that agree, the best to show comes first."""
    link, fit = weighed
    # A flag changes what is reported: "Windows assumes 1 MB = ..." is hearsay, and stays silent.
    has_flag = link.is_hearsay or link.is_shown or link.is_definition
    # An equation in the text is the plainest proof. A repeated size only echoes another proof.
    is_text = isinstance(link.value, Restated)
    is_plainest = is_text if link.strength is Strength.STATED else not is_text
    is_part = isinstance(link.value, Size) and not link.value.is_whole
    is_adjacent = link.place is not None
    places = [(step.span, step.message) for step in reversed(link.steps)]
    return (
        not has_flag,
        -link.strength,
        not is_plainest,
        fit.closeness,
        not is_adjacent,
        is_part,
        places,
    )
