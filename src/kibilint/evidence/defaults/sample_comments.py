"""Tells which setting a comment in a sample of configuration is about.

WAIT=5  # default: 30       # Default: 30       #wait:
                            # WAIT=5            #   The default is 30.
"""

import re
from collections.abc import Iterator

from kibilint.evidence.defaults.claims import Claim, name_beside
from kibilint.readers.offsets import line_around
from kibilint.readers.prose.defaults import StatedDefault, states_several_defaults
from kibilint.readers.prose.scan import Scan

_MARK = r"(?:#+|;+|//)"
_COMMENT = re.compile(rf"[ \t]*{_MARK}(?P<indent>[ \t]*)(?P<text>.*)")
# A setting, which may be commented out. Its value is one word, and a comment may follow.
_SETTING = re.compile(
    rf"""[ \t]*(?:{_MARK}(?P<indent>[ \t]*))?(?:- |export |ENV )?"""
    r"""["']?(?P<name>[A-Za-z_][\w.-]*)["']?"""
    rf"""(?:[ \t]*=|:(?!\S))[ \t]*(?:"[^"]*"|(?!{_MARK})\S*)[ \t,\\]*(?P<remark>{_MARK}.*)?$"""
)
_MAX_LINES = 20


def claim_in_sample(source: str, scan: Scan, stated: StatedDefault) -> Claim:
    """The value that a sample assigns is an example, so only the comment's default is checked."""
    place = scan.passage.locate(stated.occurrence.figure_start, stated.occurrence.figure_end)
    name = name_beside(scan, stated)
    if place is None or name is not None:
        return Claim(scan, stated, name or "", scan.text)
    line = line_around(source, place.start)
    own = source[line.start : line.end]
    if (beside := _setting(own)) and beside["remark"]:
        return Claim(scan, stated, beside["name"], beside["remark"])
    above, setting_above = _comment_lines(_lines(source, line.start - 1, step=-1))
    below, setting_below = _comment_lines(_lines(source, line.end + 1, step=1))
    comment = _COMMENT.match(own)
    lines = [*reversed(above), own, *below]
    description = "\n".join(each["text"] for each in map(_COMMENT.match, lines) if each)
    # Two defaults in one comment are those of two settings, or of two cases.
    if comment is None or states_several_defaults(description):
        return Claim(scan, stated, "", description)
    outer_indent = setting_above["indent"] if setting_above else None
    is_indented = outer_indent is not None and len(comment["indent"]) > len(outer_indent) + 1
    setting = setting_above if is_indented else setting_below
    return Claim(scan, stated, setting["name"] if setting else "", description)


def _setting(line: str) -> re.Match[str] | None:
    """`# Default: 30` and `# Note: slow` are remarks, and `# wait: 30` is a setting."""
    found = _SETTING.match(line)
    is_remark = found and found["indent"] is not None and found["name"].istitle()
    is_default = found and found["name"].lower() in ("default", "defaults")
    return None if is_remark or is_default else found


def _comment_lines(lines: Iterator[str]) -> tuple[list[str], re.Match[str] | None]:
    """The lines of prose that go on from a comment, and the setting at which they end."""
    found: list[str] = []
    for line in lines:
        if setting := _setting(line):
            return found, setting
        if not _COMMENT.match(line):
            break
        found.append(line)
    return found, None


def _lines(source: str, offset: int, *, step: int) -> Iterator[str]:
    for _ in range(_MAX_LINES):
        if not 0 <= offset < len(source):
            return
        line = line_around(source, offset)
        yield source[line.start : line.end]
        offset = line.end + 1 if step > 0 else line.start - 1
