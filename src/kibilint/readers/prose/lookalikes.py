"""Tells units from what only looks like them: names, paths, ordinary words, other fields' units."""

import re
from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate

from kibilint.readers.prose.passage import FIELD, Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.labels import Flaw, Guard, Label
from kibilint.units.language import LETTERS

_ADDRESS = re.compile(r"(?:\b[a-z][a-z0-9+]{1,9}://|\bwww\.|\bmailto:)[^\s<>\u3000-\u9fff]+")
_IN_NAME_BEFORE = re.compile(
    rf"""(?: [{LETTERS}_\\@$%&|]          # sample_10mb, 7c512eb, gi|123|gb
       | \w[.]                              # v1.2GB, self.kb
       | [{LETTERS}]\w*[-:]                 # A100-80GB, 1a2b:64eb
       | (?<![\w)])--?[{LETTERS}][\w-]*[ =] # --memory 96mb
       | (?:[/~.]\w*|[{LETTERS}]{{4}})/     # /probes/100mb
       | (?<!\S)/
    )\Z""",
    re.VERBOSE,
)
_ASSIGNED = re.compile(rf"(?:[{LETTERS}_]\w*(?:=|[<>]=?)|[a-z]_[a-z]+(?::| =) )\Z")
_PROGRESS_BAR = re.compile("[█▉░━]{3}")
_TIMES_BEFORE = re.compile(r"(?:[0-9]|(?<!\w))[xX]\Z")
_MODEL_BEFORE = re.compile(r"\b[A-Z]{1,3}[0-9]{2,}[A-Z]{0,3} \Z")
# The start of a terminal's escape sequence, whose last letter is no prefix: `\033[36mB`.
_ESCAPE_BEFORE = re.compile(
    rf"(?:\x1b|\\(?:0?33|x1b|u001b|e)|\^\[|\bESC ?)\[[0-9;?{FIELD}]*\Z", re.IGNORECASE
)
# The same where the escape character comes from elsewhere: `f"{ESC}[1;36mB"`.
_COLOUR_BEFORE = re.compile(rf"(?:{FIELD}\[|\[[0-9;]+;)[0-9{FIELD}]+\Z")
_IN_NAME_AFTER = re.compile(
    rf"[0-9_\\@]|[.][{LETTERS}]|\((?!s\)|!)[^\s0-9~]*\)"  # 64kb2, 10mb.bin, mb(x)
    rf"|[=|][^\s0-9]|-[0-9]+(?![0-9.]| ?[{LETTERS}])|/\w+[-./]\w"  # gb|x, mb-5, 1GB/a.txt
)
_ENDS_A_REMARK = re.compile(r"\s*(?:[.)]|\Z)| default")
_CLAUSE_END = re.compile(r"\s*(?:[.,;:)!?]|$)")
_NEXT_WORD = re.compile(f"[ \n-]+[{LETTERS}]")


def screen(scan: Scan) -> None:
    """Drop what is no unit. Mark the values, and the units that need numbers to prove them."""
    if not scan.units:
        return
    if not scan.text.isascii() and _PROGRESS_BAR.search(scan.text):
        scan.passage.code.append((0, len(scan.text)))
    code = sorted(scan.passage.code + _addresses(scan.text))
    starts = [start for start, _ in code]
    reach = list(accumulate((end for _, end in code), max, initial=0))
    for occurrence in scan.units:
        occurrence.is_value = reach[bisect_right(starts, occurrence.start)] > occurrence.start
    strays = {occurrence for occurrence in scan.units if not _may_be_unit(scan, occurrence)}
    scan.units = [occurrence for occurrence in scan.units if occurrence not in strays]


def _addresses(text: str) -> list[tuple[int, int]]:
    has_any = "://" in text or "www." in text or "mailto:" in text
    return [match.span() for match in _ADDRESS.finditer(text)] if has_any else []


def _may_be_unit(scan: Scan, occurrence: Occurrence) -> bool:
    label = occurrence.label
    assert label
    if _ends_an_escape(scan.text, occurrence):
        return False
    if _is_part_of_name(scan.text, occurrence) and not _ends_a_range(scan, occurrence):
        return False
    if label.guard is Guard.LANGUAGE:
        if scan.known_language is label.language:
            occurrence.is_tentative = not occurrence.is_counted
            return occurrence.is_counted or scan.text[: occurrence.start].endswith(("(", "["))
        occurrence.is_tentative = True
        return occurrence.is_counted and label.is_data
    if label.guard is not Guard.NONE and not _has_digits(occurrence):
        return False
    if occurrence.is_value or not scan.unit_filter.wants(label):
        return True
    if label.flaw is Flaw.BARE:
        if _is_bare_data_size(scan, occurrence):
            return True
        occurrence.is_tentative = True
        return _may_be_bare_size_of_field(scan, occurrence) or _may_be_gloss(scan, occurrence)
    if label.is_data:
        return _may_be_data(scan, occurrence, label)
    return _may_be_measure(scan, occurrence, label)


def _has_digits(occurrence: Occurrence) -> bool:
    return occurrence.has_field or bool(occurrence.figure and not occurrence.figure.text.isalpha())


def _noun_follows(scan: Scan, end: int) -> bool:
    """True for the "accesses" of "1M accesses", and false for a word such as "of"."""
    return bool(_NEXT_WORD.match(scan.text, end)) and not scan.cues.after("function", end)


def _ends_phrase(scan: Scan, end: int) -> bool:
    """Whether punctuation follows, or a word such as "of"."""
    return bool(_CLAUSE_END.match(scan.text, end) or scan.cues.after("function", end))


def _ends_an_escape(text: str, occurrence: Occurrence) -> bool:
    start = occurrence.start
    before = text[max(start - 32, 0) : start]
    if "[" not in before:
        return False
    return bool(
        _ESCAPE_BEFORE.search(before) or (text[start] == "m" and _COLOUR_BEFORE.search(before))
    )


def _is_part_of_model(before: str, label: Label | None) -> bool:
    """`A100 80GB` is a product's name. The `24Ghz` of `XR100 24Ghz` only describes one."""
    is_capacity = label and label.is_data and not (label.is_rate or label.prefix.is_binary)
    return bool(is_capacity and _MODEL_BEFORE.search(before))


def _ends_a_range(scan: Scan, occurrence: Occurrence) -> bool:
    """As `9MB` does in `3MB-9MB`, and `80GB` does not in `A100-80GB`."""
    low = scan.around(occurrence, 1)[0]
    if not (low.figure and low.label and low.label.is_data and occurrence.figure):
        return False
    is_joined = scan.text[low.end : occurrence.figure_start] == "-"
    goes_on = _IN_NAME_AFTER.match(scan.text, occurrence.end)
    return is_joined and not goes_on and not _is_part_of_name(scan.text, low)


def _is_part_of_name(text: str, occurrence: Occurrence) -> bool:
    if _IN_NAME_AFTER.match(text, occurrence.end):
        return True
    if occurrence.has_field:
        return False
    start = (occurrence.range_start or occurrence).figure_start
    before = text[max(start - 24, 0) : start]
    if not occurrence.figure:
        return bool(_IN_NAME_BEFORE.search(before) or before.endswith("="))
    if _TIMES_BEFORE.search(before):
        return False
    is_joined = occurrence.figure_end == occurrence.start
    if is_joined and (_ASSIGNED.search(before) or _is_part_of_model(before, occurrence.label)):
        return True
    name = _IN_NAME_BEFORE.search(before)
    # `Limit:64 KB` has only lost a space.
    return bool(name) and (is_joined or not before.endswith((":", "|", " ", "/")))


def _may_be_data(scan: Scan, occurrence: Occurrence, label: Label) -> bool:
    if label.is_name:
        return True
    is_short = len(label.stem) == 1 and not label.is_rate
    if is_short and (label.has_bare_b or label.flaw or not occurrence.is_counted):
        if scan.says("not_data", occurrence) or scan.cues.after("not_data_after", occurrence.end):
            return False
    # A paragraph on genes has said so once, and then goes on about `2 Kb`.
    if is_short and label.has_bare_b and scan.cues.anywhere("genetics"):
        return False
    if is_short and scan.cues.after("not_counted_after", occurrence.end):
        return False
    if label.guard is Guard.SUBJECT:
        occurrence.is_tentative = True
    elif (
        not occurrence.is_counted
        and not label.text.endswith("iB")
        and (is_short or label.text.islower())
    ):
        occurrence.is_tentative = not _is_given_as_unit(scan, occurrence)
        # A lone `mb` is often a variable's name, whose b may be bits or bytes.
        occurrence.label = replace(label, is_certain=label.is_certain and not label.text.islower())
    return True


def _is_given_as_unit(scan: Scan, occurrence: Occurrence) -> bool:
    """As in `the size in KB` or `Size (KB)`, where there is no number to show it."""
    text, start, end = scan.text, occurrence.start, occurrence.end
    is_bracketed = text[start - 1 : start] + text[end : end + 1] in ("()", "[]")
    if not is_bracketed and scan.cues.before("measured_in", start) is None:
        return False
    if not is_bracketed and _noun_follows(scan, end):
        return False
    is_rate = bool(occurrence.label and occurrence.label.is_rate)
    if not is_bracketed and text[start:end].upper() == "KB" and not is_rate:
        return _is_plainly_size(scan, occurrence)
    return (
        is_rate
        or FIELD in text[end : end + 6]
        or any(scan.says(name, occurrence) for name in ("bytes", "memory", "disk"))
    )


def _is_plainly_size(scan: Scan, occurrence: Occurrence) -> bool:
    """Tells "a few KB" and "the size in KB" from a knowledge base: "the files in KB"."""
    cues, start = scan.cues, occurrence.start
    if any(cues.before(name, start) is not None for name in ("vague", "rounds_to")):
        return True
    if cues.before("converted_to", start) is not None:
        return scan.says("byte_column", occurrence)
    return cues.before("in", start) is not None and scan.says("amount", occurrence)


def _may_be_measure(scan: Scan, occurrence: Occurrence, label: Label) -> bool:
    if label.guard not in (Guard.NO_NOUN, Guard.SUBJECT):
        return True
    if scan.says("not_measure", occurrence):
        return False
    if scan.says(label.unit.dimension, occurrence):
        return True
    if label.guard is Guard.SUBJECT or scan.cues.has(
        "needs_subject", occurrence.start, occurrence.end
    ):
        return False
    # "Kg" and "KPa" abbreviate nothing else; "KV" and "KW" do.
    if not label.text.isupper():
        return True
    # In code, and after a power of two, KV is keys and values.
    value = occurrence.figure.value if occurrence.figure else None
    if scan.passage.in_source_code or not value or value % 64 == 0:
        return False
    return _ends_phrase(scan, occurrence.end)


def _may_be_bare_size_of_field(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "memory use went past {}M, stopping", if the field was divided by 1024²."""
    is_joined = occurrence.has_field and occurrence.figure_end == occurrence.start
    if not is_joined or scan.text[occurrence.start : occurrence.end] not in "KMGT":
        return False
    if not _ends_phrase(scan, occurrence.end):
        return False
    return any(scan.says(name, occurrence) for name in ("memory", "disk", "size_of"))


def _may_be_gloss(scan: Scan, occurrence: Occurrence) -> bool:
    """As in "131072 (128K)" and `# 128K`, which the number that they stand at may prove a size."""
    is_joined = occurrence.figure is not None and occurrence.figure_end == occurrence.start
    if not is_joined or scan.text[occurrence.start : occurrence.end] not in "KMG":
        return False
    before, after = scan.text[: occurrence.figure_start], scan.text[occurrence.end :]
    is_bracketed = before.endswith("(") and after.startswith(")")
    return is_bracketed or (scan.passage.in_source_code and bool(_ENDS_A_REMARK.match(after)))


def _is_bare_data_size(scan: Scan, occurrence: Occurrence) -> bool:
    """Whether a lone prefix is tied to a word for storage: `512M of RAM`."""
    text, cues = scan.text, scan.cues
    if text[occurrence.end : occurrence.end + 1] in ("/", "-", "+"):
        return False
    # `128Mi` is how Kubernetes spells a quantity, and it leaves no doubt.
    if (
        occurrence.label
        and occurrence.label.prefix.is_binary
        and occurrence.figure_end == occurrence.start
    ):
        return False
    noun = cues.skip(("sized_link",), occurrence.end, min(occurrence.end + 30, len(text)))
    noun_end = cues.after("sized", noun)
    if noun_end is not None:
        # "1M memory accesses" counts accesses.
        is_linked = bool(text[occurrence.end : noun].strip())
        return is_linked or not _noun_follows(scan, noun_end)
    if _noun_follows(scan, occurrence.end):
        return False
    if cues.after("not_counted_after", occurrence.end):
        return False
    start = occurrence.figure_start
    return any(
        end <= start and cues.cover(("size_of_link", "approximate"), end, start)
        for _, end in cues.spans("size_of", start - 40, start)
    )
