"""Strings that remember where each of their characters was written."""

import ast
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count

from kibilint.analysis.formatters.state import HOLE, Text, Unknown, Value, is_known, lost
from kibilint.syntax import lexer, nodes, strings

_BRACES = r"\{\{|\}\}"
_ESCAPED = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", "'": "'", '"': '"', "\n": ""}
# A hole in a placeholder is a width or a precision, as in `"%." + str(digits) + "f"`.
_PERCENT = re.compile(r"%(?:\((?P<key>\w+)\))?(?P<flags>[-+ #0-9.*\0]*)l?(?P<kind>[a-zA-Z%])")
_FIELD = re.compile(r"\{\{|\}\}|\{(?P<key>[^{}:!]*)(?P<spec>(?:[^{}]|\{\w*\})*)\}")


def unplaced(string: str) -> Text:
    return Text(string, (None,) * len(string))


def text_of(value: Value) -> Text:
    """What `str(value)` shows."""
    if isinstance(value, Text):
        return value
    return Text(HOLE, (value if isinstance(value, Unknown) else lost(value),))


def join(values: Iterable[Value], separator: Text) -> Text:
    found = Text()
    for index, value in enumerate(values):
        found += separator + text_of(value) if index else text_of(value)
    return found


def pieces_of(literal: nodes.String) -> list[Text | ast.expr]:
    """The text of a literal, and the expressions of its fields."""
    notes = nodes.notes(literal)
    if "pieces" not in notes:
        parts = strings.parts_of(literal)
        notes["pieces"] = [_piece(literal, part) for part in parts] or [text_of(lost(literal))]
    pieces: list[Text | ast.expr] = notes["pieces"]
    return pieces


def _piece(literal: nodes.String, part: strings.Run | strings.Field) -> Text | ast.expr:
    if isinstance(part, strings.Field):
        return part.expression or text_of(lost(part.span))
    source = nodes.file_text(literal)[part.span.start : part.span.end].replace(HOLE, "?")
    written = Text(source, tuple(range(*part.span)))
    patterns = [] if "r" in part.prefix else [strings.ESCAPE]
    if lexer.is_formatted(part.prefix):
        patterns.append(_BRACES)
    if not patterns:
        return written
    return _substitute(written, re.compile("|".join(patterns), re.DOTALL), _unescape)


def _unescape(match: re.Match[str]) -> Text:
    written = match[0]
    if written[0] != "\\":
        return unplaced(written[0])
    if written[1] in "xu" and re.fullmatch("[0-9a-fA-F]+", written[2:]):
        return unplaced(chr(int(written[2:], 16)).replace(HOLE, "?"))
    return unplaced(_ESCAPED.get(written[1:], "\N{REPLACEMENT CHARACTER}"))


def _substitute(
    text: Text, pattern: re.Pattern[str], fill: Callable[[re.Match[str]], Text]
) -> Text:
    found, position = Text(), 0
    for match in pattern.finditer(text.string):
        found += text[position : match.start()] + fill(match)
        position = match.end()
    return found + text[position:]


def fill_percent(template: Text, given: Value) -> Value:
    """`template % given`."""
    pending = list(given) if isinstance(given, tuple) else [given]

    def fill(match: re.Match[str]) -> Text:
        if match["kind"] == "%":
            return unplaced("%")
        if match["key"]:
            named = given if isinstance(given, dict) else {}
            return text_of(named.get(unplaced(match["key"])))
        del pending[: match["flags"].count("*")]
        return text_of(pending.pop(0))

    try:
        filled = _substitute(template, _PERCENT, fill)
    except IndexError:
        return lost(template, given)
    # With arguments left over, an unknown piece of the template holds placeholders too.
    return lost(template, given) if pending and not isinstance(given, dict) else filled


def fill_braces(template: Text, given: Sequence[Value], named: dict[str, Value]) -> Text:
    """`template.format(*given, **named)`."""
    positions = count()
    values = named | {str(index): value for index, value in enumerate(given)}

    def fill(match: re.Match[str]) -> Text:
        if match["key"] is None:
            return unplaced(match[0][0])
        value = values.get(match["key"] or str(next(positions)))
        for _ in range(match["spec"].count("{}")):
            next(positions)
        return text_of(value)

    return _substitute(template, _FIELD, fill)


def call_method(text: Text, name: str, given: list[Value], named: dict[str, Value]) -> Value:
    if name == "format":
        return fill_braces(text, given, named)
    if name == "join" and given and isinstance(given[0], tuple | list):
        return join(given[0], text)
    if name in ("rjust", "ljust", "center", "zfill"):
        return text
    if named or not all(isinstance(each, Text) and is_known(each) for each in given):
        return lost(text, name, given)
    words = [each.string for each in given]
    match name, words:
        case (("strip" | "lstrip" | "rstrip"), [] | [_]):
            start = 0 if name == "rstrip" else len(text.string) - len(text.string.lstrip(*words))
            end = len(text.string) if name == "lstrip" else len(text.string.rstrip(*words))
            return text[start:end]
        case (("upper" | "lower" | "title" | "capitalize"), []):
            return _with_case(text, getattr(text.string, name)())
        case "split", []:
            return [text[slice(*word.span())] for word in re.finditer(r"\S+", text.string)]
        case "split", [separator] if separator:
            return _split(text, separator)
        case "replace", [old, _] if old:
            return join(_split(text, old), given[1])
        case (("startswith" | "endswith" | "find" | "index"), [word]) if is_known(text):
            return getattr(text.string, "find" if name == "index" else name)(word)
    return lost(text, name, given)


def _with_case(text: Text, changed: str) -> Value:
    if len(changed) != len(text.string):
        return lost(text, changed)
    columns = zip(text.string, changed, text.marks, strict=True)
    return Text(changed, tuple(mark if old == new else None for old, new, mark in columns))


def _split(text: Text, separator: str) -> list[Text]:
    found, start = [], 0
    for piece in text.string.split(separator):
        found.append(text[start : start + len(piece)])
        start += len(piece) + len(separator)
    return found
