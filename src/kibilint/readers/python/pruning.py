"""Decides from the text alone what need not be parsed, which is most of the speed on Python.

Nothing here may change a finding: the tests compare against reading everything.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from kibilint.analysis.vocabulary import NAMES, has_word
from kibilint.model.quantity import Span
from kibilint.syntax import lexer
from kibilint.syntax.outline import Line, Outline

_STRING_START = re.compile(r"""\(*\s*[a-zA-Z]{0,2}["']""")
_QUOTE = re.compile("[\"']")
_CALLED = re.compile(r"\b(\w+)\s?\(")
_SHOWING_WORD = re.compile(
    r"\b(?:raise|assert)\b|\b(?:help|reason|msg|message) ?=|std(?:out|err)\.write"
)
_ASSERTION_MESSAGE = re.compile(r""",[\s\\(]*[a-zA-Z]{0,2}["']""")
_SUFFIX = re.compile(
    r"""["'](?:%\S+|\{\S*\})? ?(?:(?i:[kmgt]i?(?:b|o|bit|bytes?|bps)?|b|bytes?|o)"""
    r"""|[^\x00-\x7f]{1,6}|\w+(?:bytes?|bits?))(?:/s(?:ec)?)? ?["']"""
)
_JOINED = re.compile(r"(?:[+%(]|\b(?:else|or|return))\s*[fru]?\Z")
# In these, a comma does not part elements.
_NOT_A_DISPLAY = re.compile(r"\b(?:for|lambda) \w+,")
_NEAR = 200
# A list or a dict this long is data, in which an element has no bearing on far-off ones.
_LONG_DISPLAY = 1200


def is_surely_not_text(outline: Outline, offset: int, *, in_test: bool) -> bool:
    """Whether a hit is in plain code, or in a test's value. This takes no lexing to see."""
    text = outline.text
    floor = max(offset - _LONG_DISPLAY, 0)
    row = text.rfind("\n", floor, offset)
    if (
        row < 1
        or text[row - 1] == "\\"
        or "#" in text[row:offset]
        or outline.in_long_string(offset)
    ):
        return False
    if not _QUOTE.search(text, row, offset):
        return True
    function = text.rfind("\n    def test", floor, row) if in_test else -1
    return (
        function >= 0
        and not _STRING_START.match(text[row:offset].lstrip())
        and not _has_showing(text, function, offset)
    )


def holds_only_values(line: Line, literals: Sequence[Span], *, in_test: bool) -> bool:
    """Whether none of some strings on a line can be for people."""
    text = line.outline.text
    if _STRING_START.match(text, line.start):
        return False
    if in_test:
        return line.keyword not in ("def", "class") and not _may_show(line, literals[-1].start)
    return all(_is_lone_value(line, literal) for literal in literals)


def _may_show(line: Line, ceiling: int) -> bool:
    text = line.outline.text
    if line.keyword == "assert" and not _ASSERTION_MESSAGE.search(text, line.start, ceiling + 1):
        return False
    return _has_showing(text, line.start, ceiling)


def _has_showing(text: str, start: int, end: int) -> bool:
    if _SHOWING_WORD.search(text, start, end):
        return True
    called = set(_CALLED.findall(text, start, end))
    return any(name in NAMES["shows"] or has_word(name, "shows_word") for name in called)


def _is_lone_value(line: Line, literal: Span) -> bool:
    """One word, in no list of units, that is neither joined to a number nor put in a variable."""
    text, (start, end) = line.outline.text, literal
    if not text[start + 1 : end - 1].isalpha():
        return False
    before, after = (
        text[max(start - _NEAR, line.start) : start],
        text[end : min(end + _NEAR, line.end)],
    )
    if (
        _SUFFIX.search(before)
        or _SUFFIX.search(after)
        or after.lstrip().startswith(("+", '"', "'"))
    ):
        return False
    if before.rstrip().endswith((":", "[", "{", "==", "!=")) and line.keyword not in (
        "if",
        "elif",
        "else",
    ):
        return True
    is_assigned = line.end - line.start < _NEAR and not _CALLED.search(before.rpartition(")")[2])
    return not (is_assigned or _may_show(line, start) or _JOINED.search(before.rstrip("(")))


def far_elements(line: Line, literals: Sequence[Span]) -> list[Span]:
    """In the long lists and dicts around some strings, the runs of elements far from them all."""
    text, places = line.outline.text, [literal.start for literal in literals]
    if line.end - line.start < _LONG_DISPLAY:
        return []

    def is_near(start: int, end: int, reach: int) -> bool:
        return bisect_left(places, start - reach) < bisect_left(places, end + reach)

    found: list[Span] = []
    open_brackets: list[list[int]] = []  # where each opens, and where each of its elements starts
    for start, end in lexer.tokens(text, line.start, line.end):
        if text[start] in "([{":
            open_brackets.append([start, end])
        elif text[start] == "," and open_brackets:
            open_brackets[-1].append(end)
        elif text[start] in ")]}" and open_brackets:
            opening, *starts = open_brackets.pop()
            is_display = text[opening] != "(" and not _NOT_A_DISPLAY.search(text, opening, end)
            if is_display and end - opening > _LONG_DISPLAY and is_near(opening, end, 0):
                found += [Span(*pair) for pair in pairwise(starts) if not is_near(*pair, _NEAR)]
    return sorted(found)
