"""Finds where a passage gives a default.

Default: 20 MiB          `pause` defaults to "5m"          The default timeout is 30.
16 KiB by default        (default 600, or 10 minutes)      is not plain: 2 s for disks
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from kibilint.analysis import naming
from kibilint.analysis.dimensions import DATA, DIMENSIONS, TIME, Dimension
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.readers.entries import SETTING_NAME
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.readers.prose.written_durations import durations_in
from kibilint.units.labels import Label
from kibilint.units.numbers import NUMERAL

# `default=30` is code, unless it is in brackets of its own.
_DEFAULT = re.compile(
    r"(?<![\w-])(?:defaults?|defaulting)(?![\w-])(?!=)|(?<=\s[(\[])default(?==)", re.I
)
# Up to the number. A name may hold digits, as `s3_timeout` does.
_LEAD = re.compile(r"""(?:[\s:=("'~*]++|[A-Za-z_-][\w-]*+|\.(?=[A-Za-z_])){0,24}(?=[0-9])""")
_UNIT = re.compile(r"""["']?[ \u00a0-]?\s*([^\W\d_]+)""")
_LEADS_TO_VALUE = re.compile(rf"""(?:\A|[,(:]|\b{any_of("gives_value")})[\s"']*\Z""")
_BY_DEFAULT = re.compile(
    r"""["']?[\s,(]*(?:by\s+default|(?:(?<=[(,])|(?<=, ))default(?=\s*\))|default(?=[.)]|\s*\Z))""",
    re.IGNORECASE,
)
# What follows one of these says why the default was chosen, or how far it may be changed.
_REMARK = rf"\s(?:{any_of('remark_after_default')})\b"
_VALUE_ENDS = re.compile(
    r"""["']?(?:\s*(?:[.,;:](?![0-9])|[(\[\])|–—]|\Z)|\s+(?:--?|and|by)\s|[ ]*\n\s*[A-Z]"""
    rf"|\s*{_REMARK})"
)
_GLOSS = re.compile(r"""["']?\s*[(\[](?:[^\d()]{0,12}[0-9][0-9.,]*\s*[^\W\d]+|[^\d()]*)[)\]]""")
_OPENS_GLOSS = re.compile(r"""["']?\s*[(\[][^\d()]{0,12}?(?=[0-9]|\b(?:an?|one)\b)""")
_CLAUSE_END = re.compile(rf"[.!?;](?:\s|\Z)|\n\s*[A-Z]|{_REMARK}(?!\s*[0-9])|\Z")
_OPEN_BRACKET = re.compile(r"[(\[][^()\[\]]*\Z")
_CLOSING_BRACKET = re.compile(r"[)\]]|\Z")
_BOUND = re.compile(rf"[\s,;(\[]\s*{any_of('bound')}\b", re.IGNORECASE)
# 0 and -1 are what turns a setting off: "defaults to 30, and 0 means no limit".
_OTHER_NUMBER = re.compile(r"(?<![\w.])(?!0\b(?!\.\d))(?<!-)[0-9]")
_WORD_BEFORE = re.compile(r"([\w'’.-]*\w)[ ]*\Z")
# An item that tells what one value does: "* 0: run at the default interval of 60 s".
_SPECIAL_VALUE = re.compile(r"\s*[-*]?\s*-?[0-9]+\s*(?::|-\s)")
# "Django's `SESSION_AGE` defaults to", but not "it's" or "the worker's".
_OWNER = re.compile(r"\b(?!It|That|There|Here|What|Let)[A-Z]\w+['’]s\s+(?:\S+\s+){0,3}\Z")
_STATES_DEFAULT = re.compile(r"\bdefaults?\b[^.0-9]{0,40}[0-9]", re.IGNORECASE)
_MAX_REACH = 200
_MAX_LEAD_LENGTH = 50


class Clarity(IntEnum):
    """How plainly a text gives one value as the default."""

    QUALIFIED = 0  # "30 or 60", "30 s on Windows", "the old default was 30"
    WORDY = 1  # "4 MB per file": plain enough where the text is known to describe the setting
    PLAIN = 2


@dataclass(frozen=True)
class StatedDefault:
    """`occurrence` has no label, and ends where its unit does, if it has one."""

    occurrence: Occurrence
    start: int  # of the statement: "default", or else the number
    written: tuple[Dimension, Label] | None  # the unit after the number
    subject: frozenset[str] = frozenset()  # the `timeout` of "the default timeout is"
    clarity: Clarity = Clarity.PLAIN

    def is_about(self, name: str) -> bool:
        """False for "the default port is 80" and "Redis's default is 5 s", if the name is other."""
        return self.subject <= set(naming.words(name))


def defaults_in(scan: Scan) -> list[StatedDefault]:
    # A quick test for "default", "Default" and "DEFAULT" spares most passages the search.
    has_cue = "efault" in scan.text or "EFAULT" in scan.text
    return scan.once(_find, None) if has_cue or scan.wanted else []


def is_given_as_default(scan: Scan, unit: Occurrence) -> bool:
    """Whether a size is a default of whatever the text describes, as in "4 MB by default"."""
    return any(
        each.occurrence.start == unit.start and not each.subject for each in defaults_in(scan)
    )


def states_several_defaults(source: str) -> bool:
    """A rough test for text that no reader has scanned, such as the rest of an entry."""
    return len(_STATES_DEFAULT.findall(source)) > 1


def value_of_cell(scan: Scan) -> StatedDefault | None:
    """For a cell in a column of defaults."""
    start = len(scan.text) - len(scan.text.lstrip("\"' \n"))
    found = value_at(scan, start)
    return replace(found, clarity=_clarity_after(scan, found)) if found and _is_set(found) else None


def _find(scan: Scan, _: None) -> list[StatedDefault]:
    found: dict[int, StatedDefault] = {}
    for cue in _DEFAULT.finditer(scan.text):
        stated = (
            None
            if scan.passage.is_code_at(cue.start())
            else _before(scan, cue) or _after(scan, cue)
        )
        if stated and _is_set(stated):
            found[stated.occurrence.start] = stated
    for stated in _sizes_in_any_language(scan):
        known = found.get(stated.occurrence.start)
        found[stated.occurrence.start] = replace(known, subject=frozenset()) if known else stated
    return [
        replace(each, clarity=Clarity.QUALIFIED) if _is_qualified(scan, each) else each
        for _, each in sorted(found.items())
    ]


def _is_set(stated: StatedDefault) -> bool:
    """0 stands for "none" or "work it out"."""
    return bool(stated.occurrence.figure and stated.occurrence.figure.value)


def _after(scan: Scan, cue: re.Match[str]) -> StatedDefault | None:
    """As in "defaults to 30 s"."""
    text = scan.text
    # "By default, `pause` is 30 s"
    has_comma = text[max(cue.start() - 3, 0) : cue.end() + 1].lower() == "by default,"
    lead = _LEAD.match(text, cue.end() + has_comma, cue.end() + 80)
    found = value_at(scan, lead.end()) if lead else None
    if lead is None or found is None or text[lead.end() - 1].isalpha():
        return None
    if " * " in lead[0]:
        return None  # the number is a factor: "defaults to `WINDOW` * 60"
    is_bracketed = _OPEN_BRACKET.search(text, max(cue.start() - 60, 0), lead.end()) is not None
    before = _WORD_BEFORE.search(text, max(cue.start() - 60, 0), cue.start())
    words = {*naming.words(lead[0]), *naming.words(before[1] if before else "")}
    subject = {word for word in words - NAMES["around_default"] if not _is_unit_word(word)}
    clarity = _clarity_after(scan, found, is_bracketed=is_bracketed)
    return replace(found, start=cue.start(), subject=frozenset(subject), clarity=clarity)


def _is_unit_word(word: str) -> bool:
    """As in "in seconds defaults to 30" and "the default, in bytes, is 512"."""
    return len(word) > 1 and any(each.read(word) for each in DIMENSIONS)


def _before(scan: Scan, cue: re.Match[str]) -> StatedDefault | None:
    """As in "30 s by default"."""
    text = scan.text
    numerals = list(NUMERAL.finditer(text, max(cue.start() - 40, 0), cue.start()))
    found = value_at(scan, numerals[-1].start()) if numerals else None
    tail = _BY_DEFAULT.match(text, found.occurrence.end) if found else None
    if found is None or tail is None or tail.end() != cue.end():
        return None
    first, _ = scan.sentence(found.occurrence)
    is_led = _LEADS_TO_VALUE.search(text[max(found.start - 12, first) : found.start])
    if not is_led or _OTHER_NUMBER.search(text, first, found.start):
        return None
    return replace(found, clarity=_clarity_after(scan, found, end=tail.end()))


def _sizes_in_any_language(scan: Scan) -> Iterator[StatedDefault]:
    """As in "Standard: 4 MB" and "the default chunk size is about 4 MB", by the word lists."""
    for unit in scan.wanted:
        label, start = unit.label, unit.figure_start
        if not (label and label.is_data and unit.figure and unit.figure.value) or unit.range_start:
            continue
        cues, links = scan.cues, ("default_link", "gloss", "approximate")
        leads = cues.spans("default", start - _MAX_LEAD_LENGTH, start)
        starts = [first for first, end in leads if cues.cover(links, end, start, ":=,(")]
        after = cues.skip((), unit.end, len(scan.text), "(,")
        if starts or cues.after("default_after", after) is not None:
            found = StatedDefault(replace(unit, label=None), min([*starts, start]), (DATA, label))
            # In "with 32-bit items, that makes 1 MB by default", the size is worked out.
            first, _ = scan.sentence(unit)
            is_derived = not starts and _OTHER_NUMBER.search(scan.text, first, start)
            most = Clarity.QUALIFIED if is_derived else Clarity.WORDY
            yield replace(found, clarity=min(_clarity_after(scan, found), most))


def value_at(scan: Scan, start: int) -> StatedDefault | None:
    """The number that starts there, with its unit if it has one."""
    value = scan.number_at(start)
    if value is None or value.figure is None or value.figure.value is None:
        return None
    if word := _UNIT.match(scan.text, value.end):
        for dimension in DIMENSIONS:
            if label := dimension.read(word[1]):
                value.start, value.end = word.span(1)
                return StatedDefault(value, start, (dimension, replace(label, text=word[1])))
    return StatedDefault(value, start, None)


def gloss_of(scan: Scan, stated: StatedDefault) -> StatedDefault | None:
    """The "1 hour" of "3600 seconds (1 hour)", and the "one day" of "1440 (one day)"."""
    opening = _OPENS_GLOSS.match(scan.text, stated.occurrence.end)
    if opening is None:
        return None
    gloss = value_at(scan, opening.end())
    for unit in durations_in(scan) if gloss is None else ():
        if unit.label and unit.figure and unit.figure_start == opening.end():
            gloss = StatedDefault(unit, opening.end(), (TIME, unit.label))
    is_whole = gloss and gloss.written and scan.text[gloss.occurrence.end :][:1] in (")", "]")
    return gloss if is_whole and not _BOUND.search(opening[0]) else None


def _clarity_after(
    scan: Scan, stated: StatedDefault, *, is_bracketed: bool = False, end: int | None = None
) -> Clarity:
    """What the rest of the clause makes of a value. `end` is where the statement ends."""
    text, end = scan.text, end or stated.occurrence.end
    gloss = _GLOSS.match(text, end)
    rest = gloss.end() if gloss else end
    ending = _CLOSING_BRACKET if is_bracketed else _CLAUSE_END
    clause_end = ending.search(text, rest, rest + _MAX_REACH)
    assert clause_end
    stop = (_BOUND.search(text, rest, clause_end.start()) or clause_end).start()
    words = naming.words(text[end:stop])
    # Past the reach, the clause may still have a condition.
    if stop == rest + _MAX_REACH or _OTHER_NUMBER.search(text, rest, stop):
        return Clarity.QUALIFIED
    if not NAMES["condition"].isdisjoint(words):
        return Clarity.QUALIFIED
    if _VALUE_ENDS.match(text, end) and NAMES["scope_of_value"].isdisjoint(words):
        return Clarity.PLAIN
    # After a bare number comes a unit that we do not know, or arithmetic.
    is_followed_by_words = text[end : end + 2].strip()[:1].isalpha()
    # "(default: 4 MB per file)" gives a value. "(defaults with 4 KiB blocks)" is an aside.
    is_aside = is_bracketed and NAMES["goes_on_with_value"].isdisjoint(words[:1])
    is_wordy = stated.written and is_followed_by_words and not is_aside
    return Clarity.WORDY if is_wordy else Clarity.QUALIFIED


def _is_qualified(scan: Scan, stated: StatedDefault) -> bool:
    """As "the old default was 30" and "on Windows, it defaults to 30" are."""
    if _SPECIAL_VALUE.match(scan.text):
        return True
    start, _ = scan.sentence(stated.occurrence)
    words = naming.words(scan.text[start : stated.occurrence.figure_start])
    is_bracketed = scan.text[start : stated.start].rstrip().endswith(("(", "["))
    # In "files larger than this are refused (default: 4 MB)", the bracket stands by itself.
    history = NAMES["history"] - {"than"} if is_bracketed else NAMES["history"]
    if not history.isdisjoint(words):
        return True
    opens_with_condition = bool(words) and words[0] in NAMES["opens_condition"]
    # "If it is not set, it defaults to 30" is no condition.
    return opens_with_condition and not is_bracketed and NAMES["not_given"].isdisjoint(words)


def is_anothers(scan: Scan, stated: StatedDefault) -> bool:
    """Whether the text gives another product's default: "Django's `SESSION_AGE` defaults to 30"."""
    start, _ = scan.sentence(stated.occurrence)
    return _OWNER.search(scan.text, start, stated.start) is not None


def names_in(scan: Scan, start: int, end: int) -> Iterator[re.Match[str]]:
    """The names of settings. In a document, one is in a code span or starts its paragraph."""
    for name in SETTING_NAME.finditer(scan.text, start, end):
        is_code = scan.passage.is_code_at(name.start())
        is_spelled_so = "_" in name[0].strip("_") or name[0].startswith("--")
        if is_code or (is_spelled_so and (scan.passage.in_source_code or name.start() == 0)):
            is_in_number = scan.text[name.start() - 1 : name.start()].isdigit()
            if name[0].lower() not in NAMES["no_setting"] and not is_in_number:
                yield name
