"""The text of a string literal, with a mark where each number goes and a map back to the source."""

import ast
import re
from collections.abc import Iterator

from kibilint.model.quantity import Span
from kibilint.readers.mapped import MappedText
from kibilint.readers.prose.passage import FIELD
from kibilint.readers.python.templates import FormatArguments, neighbours
from kibilint.syntax import lexer, nodes, strings

_PERCENT = r"%(?:\((?P<key>[^()]*)\))?[-+#0]*(?P<stars>\*?\d*(?:\.\*?\d*)?)l?[diouxXeEfFgGcrsa]|%%"
_BRACES = r"\{(?P<name>[\w.\[\]]*)(?:![rsa])?(?::(?:[^{}]|\{\w*\})*)?\}"
_SIMPLE_ESCAPES = {"\n": "", "n": "\n", "r": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"'}


class StringText(MappedText):
    """`fields` gives what fills each FIELD mark, by its index."""

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[int, ast.expr | None] = {}

    def add_field(self, filler: ast.expr | None, source: Span) -> None:
        self.fields[len(self)] = filler
        self.add(FIELD, source)


def docstring_text(string: nodes.String) -> StringText:
    text = StringText()
    _add_parts(text, string, None)
    return text


def message_text(string: nodes.String, arguments: FormatArguments) -> StringText:
    """A string as it is shown. In `str(n) + " MB"`, the expression at its end is a field too."""
    text = StringText()
    start, end = nodes.span(string)
    before, after, separator = neighbours(string)
    if before:
        text.add_field(before, nodes.span(before))
        text.add(separator, Span(start, start))
    _add_parts(text, string, arguments)
    if after:
        text.add(separator, Span(end, end))
        text.add_field(after, nodes.span(after))
    return text


def _add_parts(text: StringText, string: nodes.String, arguments: FormatArguments | None) -> None:
    for part in strings.parts_of(string):
        if isinstance(part, strings.Field):
            text.add_field(part.expression, part.span)
        else:
            _add_run(text, nodes.file_text(string), part, arguments)


def _add_run(
    text: StringText, source: str, run: strings.Run, arguments: FormatArguments | None
) -> None:
    done, end = run.span
    for special in _specials(source, run, has_placeholders=arguments is not None):
        span = Span(*special.span())
        text.add(source[done : span.start], Span(done, span.start))
        done = span.end
        if special[0][0] == "\\":
            text.add(_unescape(special[0]), span)
        elif special[0] in ("%%", "{{", "}}"):
            text.add(special[0][0], span)
        elif arguments and special[0][0] == "%":
            text.add_field(arguments.percent(special["key"], special["stars"].count("*")), span)
        elif arguments:
            text.add_field(arguments.braces(special["name"]), span)
    text.add(source[done:end].replace(FIELD, "\ufffd"), Span(done, end))


def _specials(source: str, run: strings.Run, *, has_placeholders: bool) -> Iterator[re.Match[str]]:
    """The escapes and placeholders in a run of text."""
    is_formatted = lexer.is_formatted(run.prefix)
    patterns = [] if "r" in run.prefix else [strings.ESCAPE]
    if is_formatted or has_placeholders:
        patterns += [r"\{\{|\}\}"]
    if has_placeholders:
        patterns += [_PERCENT] if is_formatted else [_PERCENT, _BRACES]
    if patterns:
        yield from re.compile("|".join(patterns), re.DOTALL).finditer(source, *run.span)


def _unescape(escape: str) -> str:
    # What follows this character is for the terminal.
    if escape.lower() in (r"\033", r"\33", r"\x1b", r"\u001b", r"\n{esc}", r"\n{escape}"):
        return "\x1b"
    if escape[1] in "xuU" and len(escape) > 2:
        code = int(escape[2:], 16)
        return chr(code) if 0x20 <= code < 0xD800 else " "
    if escape[1] == "N":
        return "\u00a0" if "SPACE" in escape else "\ufffd"
    return _SIMPLE_ESCAPES.get(escape[1], " " if escape[1] in "abfv01234567" else escape)
