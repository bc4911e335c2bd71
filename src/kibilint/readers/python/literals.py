"""The text of a string literal, with a mark where each number goes and a map back to the source."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from kibilint.model.quantity import Span
from kibilint.readers.prose.passage import FIELD
from kibilint.readers.python.templates import FormatArguments, neighbours
from kibilint.syntax.nodes import Node

_ESCAPE = r"\\(?:\n|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|N\{[^}]*\}|[0-7]{1,3}|.)"
_PERCENT = r"%(?:\((?P<key>[^()]*)\))?[-+#0]*(?P<stars>\*?\d*(?:\.\*?\d*)?)l?[diouxXeEfFgGcrsa]|%%"
_BRACES = r"\{(?P<name>[\w.\[\]]*)(?:![rsa])?(?::(?:[^{}]|\{\w*\})*)?\}"
_SIMPLE_ESCAPES = {"\n": "", "n": "\n", "r": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"'}


class Text:
    """Text put together from pieces of the source. `fields` gives what fills each FIELD mark."""

    def __init__(self) -> None:
        self.fields: dict[int, Node | None] = {}
        self._pieces: list[str] = []
        self._indexes: list[int] = []
        self._spans: list[Span] = []
        self._length = 0

    @property
    def text(self) -> str:
        return "".join(self._pieces)

    def add(self, text: str, source: Span) -> None:
        if text:
            self._pieces.append(text)
            self._indexes.append(self._length)
            self._spans.append(source)
            self._length += len(text)

    def add_field(self, filler: Node | None, source: Span) -> None:
        self.fields[self._length] = filler
        self.add(FIELD, source)

    def locate(self, start: int, end: int) -> Span | None:
        first, last = self._source_of(start), self._source_of(end - 1)
        return Span(first.start, last.end) if first.start < last.end else None

    def _source_of(self, index: int) -> Span:
        piece = bisect_right(self._indexes, index) - 1
        span = self._spans[piece]
        if len(self._pieces[piece]) != span.end - span.start:
            return span
        offset = span.start + index - self._indexes[piece]
        return Span(offset, offset + 1)


def docstring_text(string: Node) -> Text:
    text = Text()
    for part in string.children:
        _add_part(text, part, None)
    return text


def message_text(string: Node, filling: FormatArguments) -> Text:
    """A string as it is shown, with the numbers that are joined to its ends as fields too."""
    text = Text()
    before, after, joint = neighbours(string)
    if before:
        text.add_field(before, before.span)
        text.add(joint, Span(string.start, string.start))
    for part in string.children:
        _add_part(text, part, filling)
    if after:
        text.add(joint, Span(string.end, string.end))
        text.add_field(after, after.span)
    return text


def _add_part(text: Text, part: Node, filling: FormatArguments | None) -> None:
    if part.kind == "field":
        text.add_field(part.children[0], part.span)
        return
    source, done = part.line.outline.text, part.start
    for special in _specials(part, filling is not None):
        text.add(source[done : special.start()], Span(done, special.start()))
        done, span = special.end(), Span(*special.span())
        if special[0][0] == "\\":
            text.add(_unescape(special[0]), span)
        elif special[0] in ("%%", "{{", "}}"):
            text.add(special[0][0], span)
        elif filling and special[0][0] == "%":
            text.add_field(filling.percent(special["key"], special["stars"].count("*")), span)
        elif filling:
            text.add_field(filling.braces(special["name"]), span)
    text.add(source[done : part.end].replace(FIELD, "\ufffd"), Span(done, part.end))


def _specials(part: Node, has_placeholders: bool) -> Iterator[re.Match[str]]:
    is_formatted = "f" in part.value or "t" in part.value
    patterns = [] if "r" in part.value else [_ESCAPE]
    if is_formatted or has_placeholders:
        patterns += [r"\{\{|\}\}"]
    if has_placeholders:
        patterns += [_PERCENT] if is_formatted else [_PERCENT, _BRACES]
    if patterns:
        yield from re.compile("|".join(patterns), re.DOTALL).finditer(
            part.line.outline.text, part.start, part.end
        )


def _unescape(escape: str) -> str:
    if escape[1] in "xuU" and len(escape) > 2:
        code = int(escape[2:], 16)
        return chr(code) if 0x20 <= code < 0xD800 else " "
    if escape[1] == "N":
        return "\u00a0" if "SPACE" in escape else "\ufffd"
    return _SIMPLE_ESCAPES.get(escape[1], " " if escape[1] in "abfv01234567" else escape)
