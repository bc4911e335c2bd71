"""What the text and the code around a unit mean for its fix. docs/fixes.md gives the rules."""

import re
from collections.abc import Hashable
from fractions import Fraction
from itertools import pairwise
from math import prod

from kibilint.common import limits
from kibilint.evidence.judge import Ruling, wording
from kibilint.evidence.link import Size
from kibilint.evidence.providers import File
from kibilint.model.quantity import Span
from kibilint.readers.entries import entry_around
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.text_kinds import (
    Comment,
    Docstring,
    Message,
    OtherComment,
    Prose,
    Suffix,
    Text,
)
from kibilint.units.catalog import BIT
from kibilint.units.labels import Flaw
from kibilint.units.numbers import looks_chosen
from kibilint.units.verdicts import Verdict

# A docstring of up to this many lines is read at a glance.
_MAX_SHORT_DOCSTRING_LINES = 12
# A number within this many characters of a size may hint at its base.
_NEARBY = 1500
_NUMBER = r"[0-9]{1,15}(?:[_,][0-9]{3}){0,5}(?:e[0-9])?"
_PRODUCT = re.compile(rf"(?<![\w.]){_NUMBER}(?:\){{0,3}} ?\* ?{_NUMBER}){{0,4}}(?!\w)")


def conversion_scope_of(file: File, text: Text, unit: Occurrence) -> Hashable:
    """The same for the units that a reader takes in together."""
    if isinstance(text, OtherComment):
        return text.code.literal or text.span
    if isinstance(text, Comment):
        from kibilint.evidence.python.echoes import literal_around

        return literal_around(file, text) or text.span
    if isinstance(text, Docstring):
        lines = (text.string.end_lineno or 0) - text.string.lineno + 1
        if lines <= _MAX_SHORT_DOCSTRING_LINES:
            return text.string
    if isinstance(text, Prose) and text.row is not None:
        return text.row
    return id(text), text.scan.sentence_number(unit)


def statements_near(file: File, text: Text) -> tuple[int, ...]:
    """Where a comment's statement starts and, in Python, the statement before that."""
    if isinstance(text, OtherComment):
        return (text.code.own.offset,) if text.code.own else ()
    if not isinstance(text, Comment):
        return ()
    from kibilint.evidence.python.echoes import line_of

    line = line_of(file, text)
    return tuple(each.start for each in (line, line and line.previous) if each)


def is_foreign(scan: Scan, unit: Occurrence) -> bool:
    """Whether a size is a fact that the project only reports, so that no convention covers it."""
    number = unit.figure.value if unit.figure else None
    if number is not None and not looks_chosen(number):
        return True
    is_download = scan.says("download", unit) and not scan.says("sets_limit", unit)
    return is_download or wording.mentions_another(scan, unit)


def review_reason(file: File, text: Text, unit: Occurrence) -> str:
    """Why no fix of a unit is safe, though its meaning may be certain. Otherwise empty."""
    if text.scan.passage.is_delicate_at(unit.start):
        return "this may not be plain text, or a link may depend on it"
    ruling = file.rulings.get(unit)
    if ruling is None:
        return "a constant nearby is binary" if _may_be_binary(file, unit) else ""
    if ruling.proof.verdict is not Verdict.BINARY or not unit.label or unit.label.prefix.is_binary:
        return ""
    if unit.label.is_rate and ruling.proof.unit is BIT:
        return "a link's speed is decimal by custom, so the code may be what is wrong"
    # "IOPS per GB" echoes a name such as `max_iops_per_gb`.
    is_per_unit = not unit.is_counted and text.scan.cues.before("per", unit.start) is not None
    if is_per_unit or _spells_out_a_name(unit, ruling):
        return "the text echoes a name in the code"
    if _is_beside_a_hidden_size(text.scan, unit):
        return "it would leave a size beside it in the old unit"
    if file.once(_declines_binary_prefixes, None):
        return "this file says that it avoids binary prefixes"
    return ""


def fits_decimal_nearby(file: File, unit: Occurrence, span: Span) -> bool:
    """True for "30 KB" if 30000 is near it, and 30720 is not. It may count anything."""
    label, number = unit.label, unit.figure.value if unit.figure else None
    if not (label and number and label.prefix.power and not label.prefix.is_binary):
        return False
    start, end = max(span.start - _NEARBY, 0), span.end + _NEARBY
    products = _PRODUCT.findall(file.reading.source, start, end)
    near = {prod(map(_number_in, each.split("*"))) for each in products}
    near |= {link.value.number for link in file.links.get(unit, ()) if isinstance(link.value, Size)}
    return number * label.prefix.factor in near and number * label.prefix.binary.factor not in near


def _number_in(digits: str) -> Fraction:
    return Fraction(re.sub("[ _,)]", "", digits))


def says_bytes(file: File, text: Text, unit: Occurrence, span: Span) -> bool:
    """Whether the `128K` of `131072 (128K)` counts bytes, going by a name or the words near it."""
    value = file.rulings[unit].link.value
    if isinstance(value, Size) and not value.words.isdisjoint(("byte", "bytes")):
        return True
    reach = limits.BYTES_NEAR_A_PREFIX
    entry = entry_around(file.reading.source, span.start) if isinstance(text, Prose) else None
    above = (
        file.reading.source[max(entry.span.start, span.start - reach) : span.end] if entry else ""
    )
    around = text.scan.text[max(unit.start - reach, 0) : unit.end + reach]
    return "byte" in f"{above} {around}".lower()


def _spells_out_a_name(unit: Occurrence, ruling: Ruling) -> bool:
    """As the comment does in `MB = 1024 * 1024  # a megabyte`."""
    assert unit.label
    symbol = f"{unit.label.prefix.symbol}b".lower()
    size = ruling.link.value
    return unit.label.is_name and isinstance(size, Size) and size.words == {symbol}


def _is_beside_a_hidden_size(scan: Scan, unit: Occurrence) -> bool:
    """Whether the text has a size with this prefix that no rule is asked about, and so stays.

    Those are the second in `1 GB, before the '2GB' limit`, in `5 KB, and each is 1K` and in
    `a 16 GB laptop that holds several GB`.
    """
    assert unit.label
    for other in scan.around(unit, 3):
        if other is unit or not other.label or other.label.prefix is not unit.label.prefix:
            continue
        is_vague = scan.cues.before("vague", other.start) is not None
        if other.is_tentative and is_vague:
            return True
        if other.figure and other.is_quoted and other.is_mention:
            return True
    bare = re.compile(rf"\b[0-9]+{unit.label.prefix.symbol.upper()}(?:[.,;)]|\Z)")
    others = bare.finditer(scan.text, *scan.sentence(unit))
    return any(each.start() != unit.figure_start for each in others)


def _may_be_binary(file: File, unit: Occurrence) -> bool:
    """`64 Kbit` near `64 * 1024` is not proven, but `64 kbit` would be the wrong correction."""
    label, number = unit.label, unit.figure.value if unit.figure else None
    if not (label and number and label.is_data and label.flaw) or label.prefix.is_binary:
        return False
    size = number * label.prefix.binary.factor
    values = (link.value for link in file.links.get(unit, ()))
    return any(isinstance(each, Size) and each.number in (size, size / 8) for each in values)


def _declines_binary_prefixes(file: File, _: None) -> bool:
    """Whether the file says "we do not write MiB" or "we avoid IEC prefixes"."""
    for scan in (text.scan for text in file.reading.texts if text.scan.wanted):
        if any(_is_preferred(scan, *pair) for pair in pairwise(scan.units)):
            return True
        binary = (unit for unit in scan.units if unit.label and unit.label.prefix.is_binary)
        starts = [unit.start for unit in binary if not unit.is_counted]
        starts += [start for start, _ in scan.cues.spans("binary_prefixes", 0, len(scan.text))]
        for start in starts:
            refusals = scan.cues.spans("declines", start - 40, start)
            if any(scan.cues.cover(("declines_link",), end, start, "\"'“‘") for _, end in refusals):
                return True
    return False


def _is_preferred(scan: Scan, first: Occurrence, second: Occurrence) -> bool:
    """True for "we write MB rather than MiB", and false for "in MiB rather than KiB"."""
    assert first.label and second.label
    prefix = first.label.prefix
    if prefix.is_binary or second.label.prefix is not prefix.binary or second.is_counted:
        return False
    is_contrasted = scan.cues.has("contrast", first.end, second.start)
    return is_contrasted and second.start - first.end < 20 and scan.says("ourselves", first)


def repeats_a_string(file: File, text: Text, unit: Occurrence) -> bool:
    """As the comment does in `assert show(7168) == "7.0 KB"  # 7 KB`."""
    if not (isinstance(text, Comment) and unit.label and unit.figure):
        return False
    if isinstance(text, OtherComment):
        strings = text.code.strings
    else:
        from kibilint.evidence.python.echoes import strings_beside

        strings = strings_beside(file, text)
    return any(map(_size_pattern(unit).search, strings))


def is_in_a_doctest(file: File, text: Text, unit: Occurrence) -> bool:
    """Whether a doctest expects the unit of a message, and so would fail after a fix."""
    if not isinstance(text, Message | Suffix):
        return False
    from kibilint.evidence.python.echoes import doctest_output

    return _size_pattern(unit).search(file.program.once(doctest_output, None)) is not None


def _size_pattern(unit: Occurrence) -> re.Pattern[str]:
    """Matches "3GB" and "3.0 GB" for `3 GB`, and any number of GB for `{n} GB`."""
    assert unit.label
    label = re.escape(unit.label.text.removesuffix(unit.label.suffix))
    if unit.figure is None:
        return re.compile(rf"(?<![^\W\d]){label}")
    digits = re.escape(re.sub(r"\.0+$", "", unit.figure.text))
    return re.compile(rf"(?<![\d.]){digits}(?:\.0+)?\s*{label}", re.IGNORECASE)


def is_part_of_a_name(file: File, text: Text, unit: Occurrence) -> bool:
    """In a file that has `SIX_GIB`, the `GIB` of a comment is that word, and no misspelling."""
    label = unit.label
    if not (label and label.flaw is Flaw.CASE and label.text.isupper() and label.prefix.is_binary):
        return False
    if isinstance(text, OtherComment):
        return re.search(rf"_{label.text}\b|\b{label.text}_", file.reading.source) is not None
    program = file.reading.program
    return program is not None and program.tree.names.has_part(label.text)
