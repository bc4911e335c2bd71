"""Identifies a finding even if lines move. Baselines store these hashes, so never change them."""

from hashlib import sha256
from typing import NamedTuple

from kibilint.model.finding import Finding

# How much of the line counts on each side of the unit, so that a far-off edit does not.
_CONTEXT_WIDTH = 40
_NEIGHBOUR_LINES = 3


class Fingerprint(NamedTuple):
    rule: str
    text: str
    context: str


def digest(*parts: str) -> str:
    return sha256("\n".join(parts).encode("utf-8", "backslashreplace")).hexdigest()


def _without_spaces(text: str) -> str:
    return "".join(text.split())


def fingerprint(finding: Finding, line: str) -> Fingerprint:
    start = finding.range.column - 1
    end = finding.range.end_column - 1
    before = _without_spaces(line[max(start - 10 * _CONTEXT_WIDTH, 0) : start])[-_CONTEXT_WIDTH:]
    after = _without_spaces(line[end : end + 10 * _CONTEXT_WIDTH])[:_CONTEXT_WIDTH]
    return Fingerprint(finding.rule, finding.text, digest(before, after)[:12])


def neighbourhood(finding: Finding, lines: list[str]) -> tuple[str, str]:
    """The text above and below a finding, which tells a known copy from a new one."""
    index = finding.range.line - 1
    lines_above = lines[max(index - _NEIGHBOUR_LINES, 0) : index]
    lines_below = lines[index + 1 : index + 1 + _NEIGHBOUR_LINES]
    # Long lines are cut first, to save time.
    above = "".join(line[-4 * _CONTEXT_WIDTH :] for line in lines_above)
    below = "".join(line[: 4 * _CONTEXT_WIDTH] for line in lines_below)
    above = _without_spaces(above)[-_CONTEXT_WIDTH:]
    below = _without_spaces(below)[:_CONTEXT_WIDTH]
    return digest(above)[:4], digest(below)[:4]
