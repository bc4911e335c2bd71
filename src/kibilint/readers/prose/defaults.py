"""Finds where a passage gives a default as one plain value.

Default: 20 MiB          `pause` defaults to "5m"          The default timeout is 30.
16 KiB by default        (default 600, or 10 minutes)      is not plain: 2 s for disks
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from kibilint.analysis import naming
from kibilint.analysis.dimensions import DIMENSIONS, Dimension
from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.readers.entries import SETTING_NAME
from kibilint.readers.prose.passage import Occurrence
from kibilint.readers.prose.scan import Scan
from kibilint.units.labels import Label
from kibilint.units.numbers import NUMERAL

# `default=30` is code, unless it is in brackets of its own.
_DEFAULT = re.compile(
    r"(?<![\w-])(?:defaults?|defaulting)(?![\w-])(?!=)|(?<=\s[(\[])default(?==)", re.I
)
# Up to the number. A name may hold digits, as `s3_timeout` does.
_LEAD = re.compile(r"""(?:[\s:=("'~*]++|[A-Za-z_-][\w-]*+|\.(?=[A-Za-z_])){0,24}(?=[0-9])""")
_UNIT = re.compile(r"""["']?[  -]?\s*([^\W\d_]+)""")
_LEADS_TO_VALUE = re.compile(rf"""(?:\A|[,(:]|\b{any_of("gives_value")})[\s"']*\Z""")
_BY_DEFAULT = re.compile(
    r"""["']?[\s,(]*(?:by\s+default|(?<=[(,])default(?=\s*\))|(?<=, )default(?=\s*\)))""",
    re.IGNORECASE,
)
_VALUE_ENDS = re.compile(
    r"""["']?(?:\s*(?:[.,;:](?![0-9])|[(\[\])|–—]|\Z)|\s+(?:--?|and|by|which)\s|[ ]*\n\s*[A-Z])"""
)
_GLOSS = re.compile(r"""["']?\s*[(\[](?:[^\d()]{0,12}[0-9][0-9.,]*\s*[^\W\d]+|[^\d()]*)[)\]]""")
_CLAUSE_END = re.compile(r"[.!?;](?:\s|\Z)|\n\s*[A-Z]|\Z")
_OPEN_BRACKET = re.compile(r"[(\[][^()\[\]]*\Z")
_CLOSING_BRACKET = re.compile(r"[)\]]|\Z")
# 0 and -1 are what turns a setting off: "defaults to 30, and 0 means no limit".
_OTHER_NUMBER = re.compile(r"(?<![\w.])(?!0\b(?!\.\d))(?<!-)[0-9]")
_WORD_BEFORE = re.compile(r"([\w'’.-]*\w)[ ]*\Z")
# An item that tells what one value does: "* 0: run at the default interval of 60 s".
_SPECIAL_VALUE = re.compile(r"\s*[-*]?\s*-?[0-9]+\s*(?::|-\s)")
_MAX_REACH = 200


@dataclass(frozen=True)
class StatedDefault:
    """`occurrence` has no label, and ends where its unit does, if it has one."""

    occurrence: Occurrence
    start: int  # of the statement: "default", or else the number
    written: tuple[Dimension, Label] | None  # the unit after the number
    subject: frozenset[str] = frozenset()  # the `timeout` of "the default timeout is"

    def is_about(self, name: str) -> bool:
        """False for "the default port is 80" and "Redis's default is 5 s", if the name is other."""
        return self.subject <= set(naming.words(name))


def defaults_in(scan: Scan) -> list[StatedDefault]:
    # A quick test for "default", "Default" and "DEFAULT" spares most passages the search.
    has_cue = "efault" in scan.text or "EFAULT" in scan.text
    return scan.once(_find, None) if has_cue else []


def value_of_cell(scan: Scan) -> StatedDefault | None:
    """For a cell in a column of defaults."""
    start = len(scan.text) - len(scan.text.lstrip("\"' \n"))
    found = _value_at(scan, start, start)
    return (
        found if found and _ends_plainly(scan, found.occurrence.end, is_bracketed=False) else None
    )


def _find(scan: Scan, _: None) -> list[StatedDefault]:
    found: list[StatedDefault] = []
    for cue in _DEFAULT.finditer(scan.text):
        if not scan.passage.is_code_at(cue.start()):
            found += filter(None, [_before(scan, cue) or _after(scan, cue)])
    return [each for each in found if not _is_qualified(scan, each)]


def _after(scan: Scan, cue: re.Match[str]) -> StatedDefault | None:
    """As in "defaults to 30 s"."""
    text = scan.text
    # "By default, `pause` is 30 s"
    has_comma = text[max(cue.start() - 3, 0) : cue.end() + 1].lower() == "by default,"
    lead = _LEAD.match(text, cue.end() + has_comma, cue.end() + 80)
    found = _value_at(scan, lead.end(), cue.start()) if lead else None
    if lead is None or found is None or text[lead.end() - 1].isalpha():
        return None
    is_bracketed = _OPEN_BRACKET.search(text, max(cue.start() - 60, 0), lead.end()) is not None
    if not _ends_plainly(scan, found.occurrence.end, is_bracketed=is_bracketed):
        return None
    before = _WORD_BEFORE.search(text, max(cue.start() - 60, 0), cue.start())
    words = {*naming.words(lead[0]), *naming.words(before[1] if before else "")}
    subject = {word for word in words - NAMES["around_default"] if not _is_unit_word(word)}
    return StatedDefault(found.occurrence, found.start, found.written, frozenset(subject))


def _is_unit_word(word: str) -> bool:
    """As in "in seconds defaults to 30" and "the default, in bytes, is 512"."""
    return len(word) > 1 and any(each.read(word) for each in DIMENSIONS)


def _before(scan: Scan, cue: re.Match[str]) -> StatedDefault | None:
    """As in "30 s by default"."""
    text = scan.text
    numerals = list(NUMERAL.finditer(text, max(cue.start() - 40, 0), cue.start()))
    if not numerals:
        return None
    start = numerals[-1].start()
    found = _value_at(scan, start, start)
    if found is None:
        return None
    tail = _BY_DEFAULT.match(text, found.occurrence.end)
    if tail is None or tail.end() != cue.end():
        return None
    is_led = _LEADS_TO_VALUE.search(text, max(start - 12, 0), start)
    first, _ = scan.sentence(found.occurrence)
    if not is_led or _OTHER_NUMBER.search(text, first, start):
        return None
    return found if _ends_plainly(scan, tail.end(), is_bracketed=False) else None


def _value_at(scan: Scan, start: int, statement_start: int) -> StatedDefault | None:
    value = scan.number_at(start)
    if value is None or not (value.figure and value.figure.value):
        return None
    if word := _UNIT.match(scan.text, value.end):
        for dimension in DIMENSIONS:
            if label := dimension.read(word[1]):
                value.start, value.end = word.span(1)
                return StatedDefault(value, statement_start, (dimension, label))
    return StatedDefault(value, statement_start, None)


def _ends_plainly(scan: Scan, end: int, *, is_bracketed: bool) -> bool:
    """False for "4 KiB for local disks", "30 or 60" and "2 * workers"."""
    text = scan.text
    if not _VALUE_ENDS.match(text, end):
        return False
    gloss = _GLOSS.match(text, end)
    rest = gloss.end() if gloss else end
    ending = _CLOSING_BRACKET if is_bracketed else _CLAUSE_END
    stop = ending.search(text, rest, rest + _MAX_REACH)
    assert stop
    # Past the reach, the clause may still have a condition.
    if stop.start() == rest + _MAX_REACH:
        return False
    if _OTHER_NUMBER.search(text, rest, stop.start()):
        return False
    return NAMES["condition"].isdisjoint(naming.words(text[end : stop.start()]))


def _is_qualified(scan: Scan, stated: StatedDefault) -> bool:
    """As "the old default was 30" and "on Windows, it defaults to 30" are."""
    if _SPECIAL_VALUE.match(scan.text):
        return True
    start, _ = scan.sentence(stated.occurrence)
    words = naming.words(scan.text[start : stated.occurrence.figure_start])
    if not NAMES["history"].isdisjoint(words):
        return True
    is_bracketed = scan.text[start : stated.start].rstrip().endswith(("(", "["))
    opens_with_condition = bool(words) and words[0] in NAMES["opens_condition"]
    # "If it is not set, it defaults to 30" is no condition.
    return opens_with_condition and not is_bracketed and NAMES["not_given"].isdisjoint(words)


def names_in(scan: Scan, start: int, end: int) -> Iterator[re.Match[str]]:
    """The names of settings. In a document, one is in a code span or starts its paragraph."""
    for name in SETTING_NAME.finditer(scan.text, start, end):
        is_code = scan.passage.is_code_at(name.start())
        is_spelled_so = "_" in name[0].strip("_") or name[0].startswith("--")
        if is_code or (is_spelled_so and (scan.passage.in_source_code or name.start() == 0)):
            is_in_number = scan.text[name.start() - 1 : name.start()].isdigit()
            if name[0].lower() not in NAMES["no_setting"] and not is_in_number:
                yield name
