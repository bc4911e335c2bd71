"""What can be told of a constant: whether it is the very size in the text, or a size at all."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from kibilint.analysis import naming
from kibilint.analysis.vocabulary import NAMES
from kibilint.evidence.judge import wording
from kibilint.evidence.link import Link, Size
from kibilint.model.quantity import Subject
from kibilint.readers.prose.passage import Occurrence, binary_size, number_of
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.subjects import subject_of
from kibilint.units.catalog import BIT, BYTE
from kibilint.units.cues import Cues
from kibilint.units.labels import Flaw
from kibilint.units.scaling import is_prefix_factor
from kibilint.units.verdicts import ELEMENT_SIZES, Closeness, Fit, Verdict, fit_number

_BLOCK_SIZES = (512, 4096)  # of sectors and pages
# A constant that is less than a sixteenth of its text may well count something larger than bytes.
_MAX_SHORTFALL = 16


def nearby_match(scan: Scan, link: Link, links: Sequence[Link]) -> Fit | None:
    """The fit, if a constant is this very size on the binary base. Chance seldom gives that."""
    unit, size = link.unit, link.value
    assert unit.label and isinstance(size, Size)
    fit = _exact_binary_fit(scan, unit, size)
    if link.place is None and _is_another_thing(scan, unit, size):
        return None
    if fit is None or (unit.label.is_rate and not size.is_named_as_rate):
        return None
    # With 3,000,000 in reach as well, "3 MB" may be either.
    decimal = (number_of(unit).value or 0) * unit.label.prefix.decimal.factor
    if any(isinstance(each.value, Size) and each.value.number == decimal for each in links):
        return None
    is_margin = wording.keeps_margin(scan, unit) and not wording.is_one_byte_off(scan, unit)
    return None if is_margin and not size.is_whole else fit


def counts_elements(scan: Scan, unit: Occurrence, size: Size, links: Sequence[Link]) -> bool:
    """`{4096, 512}  // 32 KB, then 4 KB` counts 8-byte words: the match is by chance."""
    constants = {each.value.number for each in links if isinstance(each.value, Size)}
    others = [each for each in scan.around(unit, 3) if each is not unit and each.figure]
    unmatched = set(map(binary_size, others)) - constants
    return any(
        size.number * width in unmatched and size.number / width in constants
        for width in ELEMENT_SIZES
    )


def _is_another_thing(scan: Scan, unit: Occurrence, size: Size) -> bool:
    """As `# a 2 GB download` is, in a function that has `ceiling = 2 * 1024**3`."""
    if not size.words or size.words & set(wording.words_in(scan, *scan.sentence(unit))):
        return False
    things = " ".join(wording.thing_words(scan, unit))
    is_from_outside = Cues(things, scan.language).anywhere("outside_thing")
    return is_from_outside and size.is_limit and not scan.says("states_limit", unit)


def worked_out_match(scan: Scan, link: Link) -> Fit | None:
    assert isinstance(link.value, Size)
    is_worked_out = wording.is_one_byte_off(scan, link.unit) or (
        link.unit.figure and wording.multipliers(scan, link.unit) not in ([], [1])
    )
    return _exact_binary_fit(scan, link.unit, link.value) if is_worked_out else None


def _exact_binary_fit(scan: Scan, unit: Occurrence, size: Size) -> Fit | None:
    label, number = unit.label, number_of(unit)
    assert label and number.value
    claimed = number.value * label.prefix.binary.factor
    amount = size.number
    if size.origin and size.origin.power and amount != claimed:
        # `memory_mb = 2048` shows the base of a size in GB, but not of one in MB.
        if size.origin.power >= label.prefix.power:
            return None
        amount *= 1024**size.origin.power
    elif abs(amount - claimed) == 1 and wording.is_one_byte_off(scan, unit):
        amount = claimed
    elif amount % claimed == 0 and amount / claimed in wording.multipliers(scan, unit):
        amount = claimed
    if amount not in (claimed, claimed * 8, claimed / 8):
        return None
    # `about 3 KB` is neither decimal nor binary, and `3 * 1024` shows which is meant.
    if label.flaw is Flaw.CAPITAL_K and number.value in size.factors:
        number = replace(number, is_hedged=False)
    fit = fit_number(label, number, amount, size.origin.unit if size.origin else None)
    is_exact = fit and fit.verdict is Verdict.BINARY and fit.closeness is Closeness.EXACT
    return fit if is_exact else None


def may_lack_a_factor(size: Size, fit: Fit) -> bool:
    """`LIMIT = 5 * 1024  # 5 MB` counts KiB, or else lacks a factor. `limit_kb` would tell."""
    is_named = size.origin is not None or any(map(naming.is_unit_symbol, size.words))
    return not is_named and fit.amount >= 1000 * size.number


def may_mix_bits(scan: Scan, unit: Occurrence, size: Size, fit: Fit) -> bool:
    """`1 << 30  # 1 Gbit` is 8 times too much if it counts bytes, as most constants do."""
    label = unit.label
    assert label
    if label.unit is not BIT and not label.has_bare_b:
        return False
    is_explained = size.origin is not None or fit.amount != size.number
    if not label.has_bare_b:
        return not is_explained
    subject = scan.once(subject_of, unit)
    if subject is Subject.BITS or not size.words.isdisjoint(NAMES["chip"]):
        return True
    # `32kb` and `4mb` are loose spellings of bytes. `256 Mb` is how bits are written.
    is_loose = label.flaw is not None or label.prefix.power == 1 or subject is Subject.BYTES
    is_gloss_of_size = size.is_named_as_size and wording.is_gloss(scan, unit)
    return not (is_explained or is_loose or is_gloss_of_size)


def could_be(unit: Occurrence, size: Size) -> bool:
    """Whether the text would be a fair name for this constant, as a count of bytes."""
    assert unit.label
    fit = fit_number(unit.label, replace(number_of(unit), is_hedged=False), size.number, None)
    return bool(fit and fit.closeness <= Closeness.ROUNDED)


def is_known_size(unit: Occurrence, size: Size) -> bool:
    """Whether a constant surely counts bytes, though it is far from its text.

    `500 * 1024 * 1024  # 50 MB` does. `2048  # 1 MB` may count sectors.
    """
    label, number = unit.label, number_of(unit)
    assert label and number.value
    if size.origin or size.has_typo:
        return True
    if label.unit is not BYTE and not label.has_bare_b:
        return False
    factors = (label.prefix.binary.factor, label.prefix.decimal.factor)
    ratios = _ratios(unit, size)
    return not may_count_larger_things(unit, size) and _is_spelled_as_size(size, factors, ratios)


def may_count_larger_things(unit: Occurrence, size: Size) -> bool:
    """`2048  # 1 MB` is right for sectors, and `count = 2**20  # 8 MB` for an array of doubles."""
    ratios = _ratios(unit, size)
    may_be_array = size.may_count_elements or not size.is_named_as_size
    widths = (*_BLOCK_SIZES, *(ELEMENT_SIZES if may_be_array else ()))
    return size.origin is None and not ratios.isdisjoint(widths)


def _ratios(unit: Occurrence, size: Size) -> set[Fraction]:
    """How many times as large as the constant the text's size is, on each base."""
    assert unit.label
    prefixes = (unit.label.prefix.binary, unit.label.prefix.decimal)
    return {(number_of(unit).value or 0) * prefix.factor / size.number for prefix in prefixes}


def _is_spelled_as_size(size: Size, factors: Sequence[Fraction], ratios: set[Fraction]) -> bool:
    """`300 * 1024 * 1024` is spelled as so many MiB, and `10e6` for "1 MB" has a zero too many."""
    conversions = prod(filter(is_prefix_factor, size.factors), start=Fraction(1))
    is_binary = size.number % 1024 == 0
    if any(size.number % factor == 0 for factor in factors):
        is_off_by_zeros = not ratios.isdisjoint((10, Fraction(1, 10), Fraction(1, 100)))
        return conversions > 1 or is_binary or is_off_by_zeros
    # `piece_size = 512 * 1024` is no whole number of MiB, but is close enough to be in bytes.
    return is_binary and size.is_named_as_size and min(ratios) <= _MAX_SHORTFALL
