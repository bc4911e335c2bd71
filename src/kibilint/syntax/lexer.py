"""Finds where Python's strings, comments and statements end, in code that need not parse.

This is what lets `ast` be handed one function at a time. It builds no tree.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from kibilint.common import limits
from kibilint.common.scanning import advance, possessive
from kibilint.model.quantity import Span


def _quoted(quote: str) -> str:
    """A string that is surely not an f-string, or one on one line whose fields hold no quote."""
    long_body = possessive(rf"[^{quote}\\]++|\\.|{quote}(?!{quote * 2})")
    short_body = possessive(rf"[^{quote}\\\n]++|\\.")
    body_with_fields = possessive(rf"[^{quote}\\\n{{]++|\\.|\{{[^{quote}{{}}\n]*+\}}")
    opening = f"{quote}(?!{quote * 2})"
    return (
        f"{_NOT_FORMATTED}(?:{quote * 3}{long_body}{quote * 3}|{opening}{short_body}{quote})"
        f"|{opening}{body_with_fields}{quote}"
    )


def _bracketed(contents: str) -> str:
    return rf"[(\[{{]{possessive(contents)}[)\]}}]"


def _run_of(pattern: str) -> re.Pattern[str]:
    return re.compile(possessive(pattern), re.DOTALL)


_NOT_FORMATTED = "(?<![fFtT])(?<![fFtT][rR])"
# Looking for the quote first spares every other character the tests for a prefix.
_STRING = """(?=["'])(?:""" + _quoted('"') + "|" + _quoted("'") + ")"
_PLAIN = r"""[^()\[\]{}#"'\\\n]++"""
_FLAT_GROUP = _bracketed(rf"{_PLAIN}|\n|{_STRING}")
_SHALLOW_GROUP = _bracketed(rf"{_PLAIN}|\n|{_STRING}|{_FLAT_GROUP}")
_UNEVENTFUL = _run_of(rf"{_PLAIN}|{_STRING}|{_SHALLOW_GROUP}|\\.")
# Most lines nest their brackets at most two deep, and one match finds their code and their comment.
_SIMPLE_LINE = re.compile(rf"\s*+({_UNEVENTFUL.pattern})(#[^\n]*+)?\n", re.DOTALL)
_UNEVENTFUL_IN_BRACKETS = _run_of(rf"{_PLAIN}|\n|{_STRING}|{_SHALLOW_GROUP}|\\.")
_UP_TO_OFFSET = _run_of(rf"""[^#"']++|{_STRING}|#[^\n]*+\n""")
_UP_TO_FORMATTED = _run_of(rf"""[^#"']++|{_NOT_FORMATTED}{_STRING}|#[^\n]*+""")
_QUICK_STRING = re.compile(_STRING, re.DOTALL)
_PREFIX = re.compile(r"(?<!\w)(?i:[rbuft]|[bft]r|r[bft]|ur)\Z")
_IN_STRING = re.compile(r"""["'\\{\n]""")
_IN_FIELD = re.compile(r"""["'(\[{)\]}:#]""")
_TOKEN = re.compile(r"""["'#:,()\[\]{}]""")
_QUOTE_OR_HASH = re.compile(r"""["'#]""")
_BLANK = re.compile(r"\s*")


def prefix_of(text: str, quote: int) -> str:
    """The letters before the string whose opening quote is at `quote`."""
    match = _PREFIX.search(text, max(quote - 2, 0), quote)
    return match[0] if match else ""


def is_formatted(prefix: str) -> bool:
    return not set(prefix).isdisjoint("fFtT")


def string_end(text: str, quote: int, depth: int = 0) -> int:
    """Where the string that opens at `quote` ends: with its line or the file, if left open."""
    if quick := _QUICK_STRING.match(text, quote):
        return quick.end()
    closer = text[quote] * 3 if text.startswith(text[quote] * 3, quote) else text[quote]
    has_fields = is_formatted(prefix_of(text, quote)) and depth < limits.NESTING
    position = quote + len(closer)
    while stop := _IN_STRING.search(text, position):
        position = stop.end()
        if text.startswith(closer, stop.start()):
            return stop.start() + len(closer)
        if stop[0] == "\n" and len(closer) == 1:
            return stop.start()
        if stop[0] == "\\":
            position += not text.startswith("{", position)
        elif stop[0] == "{" and text.startswith("{", position):
            position += 1
        elif stop[0] == "{" and has_fields:
            field_end = _field_end(text, position, depth + 1)
            has_fields = field_end is not None
            position = field_end or position
    return len(text)


def _field_end(text: str, position: int, depth: int) -> int | None:
    """Where the expression in an f-string's field ends; None if it is still being typed."""
    open_brackets, ceiling = 0, position + 2000
    while stop := _IN_FIELD.search(text, position, ceiling):
        position = stop.end()
        if stop[0] in "\"'":
            position = string_end(text, stop.start(), depth)
            if position == stop.end() or text[position - 1] != stop[0]:
                return None
        elif stop[0] == "#":
            position = line_end(text, position)
        elif stop[0] in "([{":
            open_brackets += 1
        elif not open_brackets:
            return position if stop[0] in ":}" else None
        elif stop[0] != ":":
            open_brackets -= 1
    return None


def line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def tokens(text: str, start: int, end: int) -> Iterator[Span]:
    """The strings, comments, brackets, commas and colons in a stretch of code."""
    while stop := _TOKEN.search(text, start, end):
        start = stop.end()
        if stop[0] in "\"'":
            start = string_end(text, stop.start())
        elif stop[0] == "#":
            start = line_end(text, start)
        yield Span(stop.start(), start)


def string_literals(text: str, start: int, end: int) -> Iterator[Span]:
    """Each literal in a stretch of code, with its prefix."""
    for token in tokens(text, start, end):
        if text[token.start] in "\"'":
            yield Span(token.start - len(prefix_of(text, token.start)), token.end)


def without_wording(code: str) -> str:
    """Code without its comments and its plain strings, apart from keys such as `"size_mb"`."""
    kept, position = [], 0
    while mark := _QUOTE_OR_HASH.search(code, position):
        start, is_comment = mark.start(), mark[0] == "#"
        end = line_end(code, start) if is_comment else string_end(code, start)
        is_key = code[start:end].strip("\"'").isidentifier()
        is_kept = not is_comment and (is_key or is_formatted(prefix_of(code, start)))
        kept.append(code[position : end if is_kept else start])
        position = advance(position, end)
    return " ".join([*kept, code[position:]])


def formatted_strings(code: str) -> Iterator[Span]:
    """Each f-string and t-string that is closed, with its prefix."""
    position = 0
    while (quote := _skip(_UP_TO_FORMATTED, code, position, len(code))) < len(code):
        position = advance(position, string_end(code, quote))
        prefix = prefix_of(code, quote)
        if is_formatted(prefix) and position > quote + 1 and code[position - 1] == code[quote]:
            yield Span(quote - len(prefix), position)


def _skip(pattern: re.Pattern[str], text: str, start: int, end: int) -> int:
    """The end of a pattern that also matches nothing."""
    match = pattern.match(text, start, end)
    assert match
    return match.end()


def strings_at(text: str, position: int, offsets: Iterable[int]) -> Iterator[Span]:
    """The strings that hold some rising offsets, in code that starts at `position`."""
    for offset in offsets:
        while position <= offset:
            position = _skip(_UP_TO_OFFSET, text, position, offset)
            if position == offset:
                break
            start = position
            find_end = line_end if text[start] == "#" else string_end
            position = advance(start, find_end(text, start))
            if position > offset and text[start] != "#":
                yield Span(start, position)


def triple_quoted(text: str) -> Iterator[Span]:
    """The strings that may span lines. Only the lines that hold three quotes are looked at."""
    position = 0
    double, single = text.find('"""'), text.find("'''")
    while double >= 0 or single >= 0:
        quote = double if single < 0 or 0 <= double < single else single
        start = max(text.rfind("\n", position, quote) + 1, position)
        position = text.find(text[quote] * 3, quote + 3) + 3
        # Nearly always it is a docstring, with nothing before it and no escape at its end.
        if position > quote and not text[start:quote].strip() and text[position - 4] != "\\":
            yield Span(quote, position)
        else:
            position = line_end(text, quote)
            for token in tokens(text, start, position):
                if text.startswith(('"""', "'''"), token.start):
                    yield token
                    position = token.end
                    break
        if 0 <= double < position:
            double = text.find('"""', position)
        if 0 <= single < position:
            single = text.find("'''", position)


@dataclass
class Statements:
    """The logical lines and the comments in a stretch of code."""

    lines: list[Span] = field(default_factory=list)
    comments: list[Span] = field(default_factory=list)


def split(text: str, start: int, end: int) -> Statements:
    found, unclosed = _split(text, start, end, frozenset())
    # A bracket that is never closed must not swallow the statements after it.
    return _split(text, start, end, frozenset(unclosed))[0] if unclosed else found


def _split(
    text: str, position: int, end: int, ignored: frozenset[int]
) -> tuple[Statements, list[int]]:
    found = Statements()
    brackets: list[int] = []
    while (position := _add_simple_lines(found, text, position, end)) < end:
        first = last = position
        while position < end:
            skip = _UNEVENTFUL_IN_BRACKETS if brackets else _UNEVENTFUL
            last = position = _skip(skip, text, position, end)
            mark = text[position] if position < end else "\n"
            if mark == "#":
                position = line_end(text, position)
                found.comments.append(Span(last, position))
            if mark in "#\n" and not brackets:
                break
            if mark in "\"'":
                last = position = advance(position, string_end(text, position))
                continue
            if mark in "([{" and position not in ignored:
                brackets.append(position)
            elif mark in ")]}" and brackets:
                brackets.pop()
            last = position = position + 1
        if last > first:
            found.lines.append(Span(first, min(last, end)))
        # An open bracket or string runs past the end, where no pattern can match.
        position = advance(first, min(position, end))
    return found, brackets


def _add_simple_lines(found: Statements, text: str, position: int, end: int) -> int:
    """Add lines up to one that needs a closer look, and return where its code starts."""
    while line := _SIMPLE_LINE.match(text, position, end):
        start, stop = line.span(1)
        if stop > start:
            found.lines.append(Span(start, stop))
        if line[2]:
            found.comments.append(Span(*line.span(2)))
        position = line.end()
    return _skip(_BLANK, text, position, end)
