"""Recognises a size that a comment spells in the way that its file's settings do."""

import re

from kibilint.readers.offsets import line_around
from kibilint.readers.plain.values import is_value
from kibilint.readers.prose.scan import Scan

_ENDS_A_LINE = re.compile(r"""[0-9]([kmgt]i?b(?:it)?)["';]*$""", re.MULTILINE)


def accepted_spellings(source: str) -> set[str]:
    """`gb` for a file with the line `maxmemory 2gb`, whether or not that is commented out."""
    found = set()
    for match in _ENDS_A_LINE.finditer(source):
        if match[1] not in found:
            start = line_around(source, match.start()).start
            line = source[start : match.end()].strip()
            setting = line.lstrip("#; ")
            if "#" not in setting and (setting == line or is_value(setting)):
                found.add(match[1])
    return found


def mark_accepted(scan: Scan, spellings: set[str]) -> None:
    """In such a file, `at least 1gb` says what to type. Only numbers can show otherwise."""
    for unit in scan.wanted:
        if unit.label and unit.label.text in spellings and unit.figure_end == unit.start:
            unit.is_tentative = True
