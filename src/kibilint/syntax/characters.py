"""The characters of a string literal, each with the offset at which it is written."""

import re

from kibilint.syntax import lexer, nodes, strings

_ESCAPED = dict(zip("abfnrtv\\'\"", "\a\b\f\n\r\t\v\\'\"", strict=True)) | {"\n": ""}
_MAX_CODE_POINT = 0x10FFFF


def characters_of(literal: nodes.String, run: strings.Run) -> tuple[str, list[int | None]]:
    """What a run of a literal stands for. The tab that `\\t` stands for has no offset."""
    text, (position, end) = nodes.file_text(literal), run.span
    special = [] if "r" in run.prefix else [strings.ESCAPE]
    if lexer.is_formatted(run.prefix):
        special.append(r"\{\{|\}\}")
    pattern = re.compile("|".join(special), re.DOTALL)
    string = ""
    offsets: list[int | None] = []
    for match in pattern.finditer(text, position, end) if special else ():
        meant = _unescape(match[0])
        string += text[position : match.start()] + meant
        offsets += [*range(position, match.start()), *[None] * len(meant)]
        position = match.end()
    return string + text[position:end], [*offsets, *range(position, end)]


def _unescape(written: str) -> str:
    kind, digits = written[1], written[2:]
    if written[0] != "\\":
        return kind  # one brace for two
    if kind in "xuU" and digits:
        return chr(min(int(digits, 16), _MAX_CODE_POINT))
    if kind in "01234567":
        return chr(int(written[1:], 8))
    return "\N{REPLACEMENT CHARACTER}" if kind == "N" else _ESCAPED.get(kind, written)
