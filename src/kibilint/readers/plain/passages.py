"""Splits text with no markup into the passages of prose in it."""

import re
from collections.abc import Iterator

from kibilint.model.quantity import Role
from kibilint.readers.mapped import MappedText
from kibilint.readers.plain.values import without_values
from kibilint.readers.prose.passage import Passage, shifted
from kibilint.readers.python.paragraphs import blank_code_spans, paragraphs

# `{@code 4KB}`, `<code>4KB</code>` and `\c 4KB`
_INLINE_CODE = re.compile(
    r"\{@(?:code|literal|link|value)\s(?P<braced>[^{}]{0,300})\}"
    r"|<(?P<tag>code|tt|c|kbd)>(?P<tagged>.{0,300}?)</(?P=tag)>|[\\@][cp] (?P<word>\S+)",
    re.DOTALL,
)


def passages_in(text: MappedText, *, is_remark: bool = False) -> Iterator[Passage]:
    """`is_remark` is true for a comment beside code, which is seldom a line of settings."""
    prose = without_values(text.text, is_remark=is_remark)
    for paragraph in paragraphs(prose):
        locate = shifted(text.locate, paragraph.start)
        words, code = blank_code_spans(prose[paragraph.start : paragraph.end])
        code += [match.span() for match in _INLINE_CODE.finditer(words)]
        words = _INLINE_CODE.sub(_without_markup, words)
        yield Passage(words, Role.HEADING if paragraph.is_heading else Role.PROSE, locate, code)


def _without_markup(match: re.Match[str]) -> str:
    """The code alone, with spaces in place of what is around it."""
    group = match.lastgroup or 0
    return (" " * (match.start(group) - match.start()) + match[group]).ljust(len(match[0]))
