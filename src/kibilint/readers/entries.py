"""Finds the entry of a manual that a place is in: the heading, term, item or field that names it.

    ### `SPOOL_LIMIT`      .. confval:: spool_limit      * `spool_limit` (int): ...
    ``--spool-limit N``    :param int spool_limit:       **spool_limit**

The parsers see only the block that holds a unit, so this goes by the lines above it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kibilint.common import limits
from kibilint.model.quantity import Span
from kibilint.readers.offsets import line_around

_ATX_HEADING = re.compile(r"#{1,6} +(.*)")
_UNDERLINE = re.compile(r"""([-=~^"'`#*+._:])\1{2,}""")
_FENCE = re.compile(r"```|~~~(?!~*$)")
_BULLET = re.compile(r"(?:[-*+:]|[0-9#]{1,3}[.)]) +(.*)")
_DIRECTIVE = re.compile(r"(?:\.\. +([\w:-]+)::|[`:]{3,}\{([\w:-]+)\}) *(.*)")
_FIELD = re.compile(r":(?:[^:`]* )?([\w\\-]+):(?: |$)")
_MARKUP = re.compile(r"</?\w+[^<>]*>|\]\([^()]*\)|\{ ?[#:][^{}]*\}|:[\w:.-]+:(?=`)|[`*\[\\]")
_LONG_FLAG = re.compile(r"(?:-\w[^,]{0,20}, *)?(--[\w-]+)")
SETTING_NAME = re.compile(r"-{0,2}[A-Za-z_][\w.-]*(?<![.-])")
# What may follow the name in a heading or a term: a type, a value or a placeholder.
_AFTER_NAME = re.compile(r"\s*(?:[(:=<\[,–—]|\Z)|\s+-+ | [A-Z_]+\Z")
# A heading of either kind, a directive, or a marked-up name that starts an item or is a term.
_SECTION_END = (
    r"""\n(?:#{1,6} |.+\n([-=~^"'+])\1{2,}\n|\.\. (?!note|warning)[\w:-]+::"""
    r"| *[-*+] +[`*]+\w+[-_]|\n[`*]+[\w-]+[`*]+\n)"
)


class Entry(NamedTuple):
    name: str
    span: Span
    is_heading: bool  # a section may go on to other settings, where an item does not


class _Line(NamedTuple):
    start: int
    indent: int
    text: str
    is_heading: bool


def entry_around(source: str, offset: int) -> Entry | None:
    """None if the nearest thing that holds the place has no name, as "See also" has none."""
    indent: int | None = None  # the least of the lines that were passed
    for line in _lines_above(source, offset):
        if line.is_heading:
            return _entry(source, offset, line, _name_in(line.text, may_go_on=False))
        label = _label_of(line.text)
        is_outer = indent is None or line.indent < indent
        # The body of a MyST directive is not indented.
        is_outer |= (
            line.text.startswith(("```{confval}", ":::{confval}"))
            and "```" not in source[line.start + 3 + line.indent : offset]
        )
        if label is not None:
            name = _name_in(label, may_go_on=label.startswith(("`", "*")))
            is_of_default = name.lower() in ("default", "defaults") or not label
            if is_outer and not is_of_default and not _is_plain_definition(line):
                return _entry(source, offset, line, name)
            # In a list of settings, what follows the list is about none of them.
            if not is_outer and line.indent == indent and _is_compound(name):
                return None
        elif indent is not None and line.indent <= indent:
            name = _name_in(line.text, may_go_on=False)
            if is_outer or (_is_compound(name) and _stands_alone(source, line)):
                return _entry(source, offset, line._replace(is_heading=not is_outer), name)
        indent = line.indent if indent is None else min(indent, line.indent)
    return None


def _is_plain_definition(line: _Line) -> bool:
    """`:   The most that is read`, whose term is the line above."""
    return line.text.startswith(": ")


def _is_compound(name: str) -> bool:
    return bool(re.search("[a-zA-Z0-9][-_][a-zA-Z]|[a-z][A-Z]", name))


def _stands_alone(source: str, line: _Line) -> bool:
    """As a bold name does that serves as a heading. The last line of a paragraph does not."""
    above = line_around(source, max(line.start - 1, 0))
    return (
        line.text.startswith(("`", "*", "<")) and not source[slice(*above)].strip(" >")
    ) or not line.start


def _lines_above(source: str, offset: int) -> Iterator[_Line]:
    """From the place's own line upwards, without blank lines and fenced code."""
    floor = max(offset - limits.ENTRY_ABOVE, 0)
    span, is_underlined, in_fence = line_around(source, offset), False, False
    while span.start >= floor:
        written = source[span.start : span.end]
        text = written.strip().lstrip("> ")
        if _FENCE.match(text) and not _DIRECTIVE.match(text):
            in_fence = not in_fence
        elif text and not _UNDERLINE.fullmatch(text) and (not in_fence or _DIRECTIVE.match(text)):
            atx = _ATX_HEADING.match(written)
            indent = len(written) - len(written.lstrip("> \t"))
            yield _Line(span.start, indent, atx[1] if atx else text, is_underlined or bool(atx))
        is_underlined = _UNDERLINE.fullmatch(text) is not None and not text.startswith("`")
        if not span.start:
            return
        span = line_around(source, span.start - 1)


def _label_of(line: str) -> str | None:
    """What follows the mark of an item, a directive or a field. None for any other line."""
    if directive := _DIRECTIVE.match(line):
        return directive[3] or ("" if (directive[1] or directive[2]) == "note" else "?")
    if field := _FIELD.match(line):
        return field[1]
    bullet = _BULLET.match(line)
    return bullet[1] if bullet else None


def _name_in(label: str, *, may_go_on: bool) -> str:
    """The name that a label starts with. Unless it is marked up, no sentence may follow it."""
    plain = _MARKUP.sub("", label).strip()
    if flag := _LONG_FLAG.match(plain):
        return flag[1]
    name = SETTING_NAME.match(plain)
    is_default = name is not None and name[0].lower() in ("default", "defaults")
    return (
        name[0]
        if name and (may_go_on or is_default or _AFTER_NAME.match(plain, name.end()))
        else ""
    )


def _entry(source: str, offset: int, line: _Line, name: str) -> Entry | None:
    if not name:
        return None
    ending = _SECTION_END if line.is_heading else rf"\n {{0,{line.indent}}}\S"
    limit = min(offset + limits.ENTRY_BELOW, len(source))
    end = re.compile(ending).search(source, offset, limit)
    return Entry(name, Span(line.start, end.start() if end else limit), line.is_heading)
