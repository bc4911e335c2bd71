"""The parts that a text is compared by, whatever its format."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from kibilint.readers.code_blocks import example, find_lines

# What a part holds, which decides whether a fix may change it.
EXACT = "(exact)"  # no fix may
STRING = "(string)"  # a program can see it, so only an unsafe fix may
WORDS = "(words)"  # any fix may


class Part(NamedTuple):
    kind: str  # completes "it would change ...", as in "a link"
    value: str
    holds: str = EXACT  # or a file type, if the value is compared as a text of that type


def joined(parts: Iterable[Part]) -> list[Part]:
    """Join neighbours of one kind, since where a parser splits running text means nothing."""
    runs = groupby(parts, key=lambda part: (part.kind, part.holds))
    return [Part(kind, "".join(part.value for part in run), holds) for (kind, holds), run in runs]


def code_block(content: str, language: str) -> Iterator[Part]:
    """A block's comments may change, if its language is known. A doctest's output may not."""
    lines = content.split("\n")
    code = example(content, find_lines(content, 0, lines), language)
    if code is None or code.only_defaults or not code.text.text:
        yield Part("a code block", content)
        return
    yield Part("a code block", code.text.text, code.file_type)
    pairs = zip(lines, code.text.text.split("\n"), strict=False)
    yield Part("an example's output", "\n".join(line for line, kept in pairs if not kept.strip()))
