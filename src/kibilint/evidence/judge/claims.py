"""Whether a comment or a message really gives a constant's size, or speaks of something else.

The further the text is from the constant, the more it takes: an exact fit nearly speaks for
itself, but text is called wrong only if it plainly names the value.
"""

import re
from collections.abc import Sequence
from fractions import Fraction

from kibilint.evidence.judge import sizes, wording
from kibilint.evidence.judge.wording import mentions_another
from kibilint.evidence.link import Link, Place, Size
from kibilint.readers.prose.passage import Occurrence, binary_size, number_of
from kibilint.readers.prose.scan import Scan
from kibilint.units.verdicts import Closeness, Fit, Verdict, is_within_drift

# Base64 makes four bytes of three, so a limit on the one is not a wrong limit on the other.
_BASE64 = (Fraction(4, 3), Fraction(3, 4))
# A longer remark has room for things other than the value.
_MAX_WORDS = 9
_SETS_OFF = re.compile(r"(?:[(:=]|\s[-–—]+)\s*\Z")
_CLAUSE_END = re.compile(r"\s*(?:[).,;]|\Z)")


def supports(scan: Scan, link: Link, fit: Fit, links: Sequence[Link]) -> bool:
    """Whether a stated link to a constant is good enough for what its fit shows."""
    unit, size = link.unit, link.value
    assert unit.label and isinstance(size, Size)
    # The text names the constant, or is nothing but a size beside it.
    is_direct = link.place is None or wording.is_gloss(scan, unit)
    if unit.label.is_rate and not (is_direct or size.is_named_as_rate):
        return False
    is_exact = fit.closeness is Closeness.EXACT
    if is_exact and fit.verdict is Verdict.BINARY and fit.amount == size.number:
        return True
    if _keeps_margin(scan, link):
        return False
    is_size = is_direct or size.is_named_as_size or size.origin is not None
    if fit.proves_base:
        return is_size and (is_exact or is_direct)
    if fit.closeness in (Closeness.EXACT_HYBRID, Closeness.TYPO):
        is_own = not (wording.other_numbers(scan, unit) or mentions_another(scan, unit))
        return is_size and is_own
    if fit.verdict is not Verdict.BIT_BYTE and not sizes.is_known_size(unit, size):
        return False
    if _differs_by_design(scan, link, size) or _names_another_constant(link, links, is_direct):
        return False
    return is_direct or _names_the_value(scan, link, size, fit)


def _keeps_margin(scan: Scan, link: Link) -> bool:
    if link.place is None:
        return False
    # "must be less than 10 MB" is how a message states its limit.
    if link.place is Place.GUARDED:
        return scan.says("margin", link.unit)
    return wording.keeps_margin(scan, link.unit)


def _differs_by_design(scan: Scan, link: Link, size: Size) -> bool:
    """Whether there is a reason why the constant is not the size in the text."""
    unit = link.unit
    # A value may override the default that its comment gives.
    if link.place and scan.says("default", unit) and not size.is_default:
        return True
    claimed = binary_size(unit)
    return size.number / claimed in _BASE64 and link.place is Place.GUARDED


def _names_another_constant(link: Link, links: Sequence[Link], is_direct: bool) -> bool:
    """Whether the text would be right for another constant that it may be about."""
    for other in links:
        # `f(4096, 8192)  # 4 KB` ties the text to both alike. The judge then proves nothing.
        is_equal = (other.strength, other.place) == (link.strength, link.place)
        if is_equal or not isinstance(other.value, Size):
            continue
        if other.place is None:
            # A bare size beside the code is about that code, whatever else the function holds.
            if not is_direct and sizes.could_be(link.unit, other.value):
                return True
        elif sizes.could_be(link.unit, other.value):
            return True
    return False


def _names_the_value(scan: Scan, link: Link, size: Size, fit: Fit) -> bool:
    """For a text that says more than the size: "50 MB per file", "go for tiles of 2 MiB"."""
    unit = link.unit
    if unit.range_start or unit.is_quoted or number_of(unit).is_hedged:
        return False
    start, end = wording.claim(scan, unit)
    if scan.cues.has("elsewhere", start, end) or mentions_another(scan, unit):
        return False
    if _is_a_part(scan, unit, size, fit):
        return False
    if link.place is Place.GUARDED:
        states_limit = scan.says("exceeds", unit) or scan.says("less_than", unit)
        return states_limit and wording.multipliers(scan, unit) == [1]
    if wording.other_numbers(scan, unit) or not _is_plausibly_stale(unit, fit):
        return False
    if _is_set_off(scan, unit) or (size.is_limit and scan.cues.has("exceeds", start, end)):
        return True
    start = wording.clause_start(scan, unit)
    # In "38 GB, no new checkpoint", the next clause is what is said of the size.
    if not scan.text[unit.end : end].strip() and not scan.text[start : unit.figure_start].strip():
        _, end = scan.sentence(unit)
    is_short = len(wording.words_in(scan, start, end)) <= _MAX_WORDS
    return is_short and not scan.cues.has("narrates", start, end)


def _is_a_part(scan: Scan, unit: Occurrence, size: Size, fit: Fit) -> bool:
    """`TOTAL = 40 * MB  # 10 MB each` gives a part. `MAX_SIZE = ...  # 50 MB per file` does not."""
    if not scan.says("each", unit) or size.is_limit:
        return False
    claimed = binary_size(unit)
    named = set(wording.words_in(scan, *scan.sentence(unit))) & size.words
    return fit.amount % claimed == 0 or not (named or scan.cues.after("each", unit.end))


def _is_plausibly_stale(unit: Occurrence, fit: Fit) -> bool:
    """Beside "10 MB", 50 MiB may be a stale number and 10 GiB a wrong prefix. 7 KiB is neither."""
    number = number_of(unit).value
    assert number
    ratio = fit.amount / binary_size(unit)
    is_wrong_prefix = any(fit.amount == number * 1024**power for power in range(1, 6))
    return is_wrong_prefix or is_within_drift(ratio)


def _is_set_off(scan: Scan, unit: Occurrence) -> bool:
    """As in "Size of each piece that is sent to the other side (5 MB)"."""
    is_led = _SETS_OFF.search(scan.text, 0, unit.figure_start)
    return bool(is_led and _CLAUSE_END.match(scan.text, unit.end))
