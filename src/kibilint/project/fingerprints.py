"""Names a finding so that lines may move. Baselines store these names, so they never change."""

from hashlib import sha256
from typing import NamedTuple

from kibilint.model.finding import Finding

# How much of the line counts on each side of the unit, so that a far-off edit does not.
_REACH = 40
_NEIGHBOUR_ROWS = 3


class Fingerprint(NamedTuple):
    rule: str
    text: str
    context: str


def digest(*parts: str) -> str:
    return sha256("\n".join(parts).encode("utf-8", "backslashreplace")).hexdigest()


def _squeezed(text: str) -> str:
    return "".join(text.split())


def fingerprint(finding: Finding, row: str) -> Fingerprint:
    start, end = finding.range.column - 1, finding.range.end_column - 1
    before = _squeezed(row[max(start - 10 * _REACH, 0) : start])[-_REACH:]
    after = _squeezed(row[end : end + 10 * _REACH])[:_REACH]
    return Fingerprint(finding.rule, finding.text, digest(before, after)[:12])


def neighbourhood(finding: Finding, rows: list[str]) -> tuple[str, str]:
    """The text above and below a finding, which tells a known copy from a new one."""
    index = finding.range.line - 1
    above = "".join(row[-4 * _REACH :] for row in rows[max(index - _NEIGHBOUR_ROWS, 0) : index])
    below = "".join(row[: 4 * _REACH] for row in rows[index + 1 : index + 1 + _NEIGHBOUR_ROWS])
    return digest(_squeezed(above)[-_REACH:])[:4], digest(_squeezed(below)[:_REACH])[:4]
