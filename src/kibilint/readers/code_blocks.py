"""Turns the code blocks and doctests of a document or a docstring into texts of their own."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kibilint.model.quantity import Span
from kibilint.readers.formats import type_of_language
from kibilint.readers.mapped import Embedded, MappedText
from kibilint.readers.offsets import line_around

DOCTEST = "pycon"
_DOCTEST_NAMES = frozenset({DOCTEST, "doctest", "python-console", "python-repl", "pyrepl"})
# They name a program's output, or a session that is mostly output.
_OUTPUT_NAMES = re.compile(r"output|diff|.*(?:console|session|tb)")
# The first word of `python title="x"`, `{.python}`, `rust,ignore` or `js{1,3}`.
_LANGUAGE = re.compile(r"[\s{.]*([\w+#-]*)")
# "```python bad" shows what not to write.
_WRONG_ON_PURPOSE = frozenset({"bad", "wrong", "incorrect"})
# Python's prompts, and IPython's.
_PROMPT = re.compile(r"\s*(?:(?P<first>>>>|In \[\d+\]:)|\.{3,}:?)(?: |$)")


class CodeLine(NamedTuple):
    """A line of a block. `span` is its text in the source, without the indentation."""

    indent: str
    span: Span


def language_in(info: str) -> str:
    """The language that the text after a fence's backticks names."""
    if not _WRONG_ON_PURPOSE.isdisjoint(re.split("[ ,]", info)[1:]):
        return "text"
    match = _LANGUAGE.match(info)
    return match[1].lower() if match else ""


def find_lines(source: str, offset: int, content: Sequence[str]) -> list[CodeLine]:
    """Where the lines that a parser gave are in the source. `offset` is on the first of them.

    A parser takes indentation, `>` and list marks off the start of a line, and may expand tabs.
    The result is empty if it did more, as in the cell of a grid table.
    """
    found = []
    for text in content:
        line = line_around(source, offset)
        written = source[line.start : line.end]
        words = text.split()
        start = len(written)
        if words:
            up_to_first_word = "".join(written.rsplit(maxsplit=len(words) - 1)[:1])
            start = len(up_to_first_word) - len(words[0])
        if written[start:].split() != words:
            return []
        indent = text[: len(text) - len(text.lstrip())]
        found.append(CodeLine(indent, Span(line.start + start, line.end)))
        offset = line.end + 1
    return found


def example(
    source: str, lines: Sequence[CodeLine], language: str, within: MappedText | None = None
) -> Embedded | None:
    """A block as code in its language, or None if it is a value. `within` maps `source` back."""
    if _OUTPUT_NAMES.fullmatch(language) and language not in _DOCTEST_NAMES:
        return None
    prompts = [_PROMPT.match(source, *line.span) for line in lines]
    has_prompts = any(prompt and prompt["first"] for prompt in prompts)
    is_doctest = language in _DOCTEST_NAMES or (not language and has_prompts)
    file_type = "python" if is_doctest else language and type_of_language(language)
    if not file_type and not language:
        # Whatever it is, its `#` comments may give defaults.
        return Embedded(joined(source, lines, within), "yaml", is_example=True, only_defaults=True)
    if not file_type or file_type in ("text", "jupyter"):
        return None
    if is_doctest or (file_type == "python" and has_prompts):
        lines = list(_after_prompts(lines, prompts))
    return Embedded(joined(source, lines, within), file_type, is_example=True)


def joined(source: str, lines: Sequence[CodeLine], within: MappedText | None) -> MappedText:
    text = MappedText(within)
    for indent, (start, end) in lines:
        text.add(indent, Span(start, start))
        text.add(source[start:end], Span(start, end))
        text.add("\n", Span(end, end))
    return text


def _after_prompts(
    lines: Sequence[CodeLine], prompts: Sequence[re.Match[str] | None]
) -> Iterator[CodeLine]:
    """The code of a doctest. A line of output becomes a blank one."""
    in_statement = False
    for line, prompt in zip(lines, prompts, strict=True):
        # Output may start with `...` too, but not right after the statement.
        in_statement = prompt is not None and (bool(prompt["first"]) or in_statement)
        start = prompt.end() if prompt and in_statement else line.span.end
        yield CodeLine("", Span(start, line.span.end))
