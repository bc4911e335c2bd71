"""Python's ways to build a string, on strings that remember where their characters came from."""

import ast
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count

from kibilint.analysis.values import (
    HOLE,
    UNKNOWN,
    Flag,
    Items,
    MarkedText,
    Table,
    Value,
    constant,
    is_known,
)
from kibilint.syntax import nodes, strings
from kibilint.syntax.characters import characters_of

# A hole in a placeholder is a width or a precision, as in `"%." + str(digits) + "f"`.
_PERCENT = re.compile(r"%(?:\((?P<key>\w+)\))?(?P<flags>[-+ #0-9,.*\0]*)l?(?P<kind>[a-zA-Z%])")
_FIELD = re.compile(r"\{\{|\}\}|\{(?P<key>[^{}:!]*)(?P<spec>(?:[^{}]|\{\w*\})*)\}")


def unplaced(string: str) -> MarkedText:
    """A string that is written nowhere in the file."""
    return MarkedText(string, (None,) * len(string))


def text_of(value: Value) -> MarkedText:
    """`str(value)`."""
    return value if isinstance(value, MarkedText) else MarkedText(HOLE, (value,))


def unwrapped(value: Value) -> Value:
    """The `n` of `str(n)` and of `f"{n:.1f}"`. Any other value stays as it is."""
    match value:
        case MarkedText(marks=[mark]) if isinstance(mark, Value):
            return mark
    return value


def join(values: Iterable[Value], separator: MarkedText | None = None) -> MarkedText:
    found = MarkedText()
    for index, value in enumerate(values):
        found += separator + text_of(value) if separator and index else text_of(value)
    return found


def pieces_of(literal: nodes.String) -> list[Value | ast.expr]:
    """The runs of text in a literal, and the expressions of its fields."""
    notes = nodes.notes(literal)
    if "pieces" not in notes:
        notes["pieces"] = [_piece(literal, part) for part in strings.parts_of(literal)] or [UNKNOWN]
    pieces: list[Value | ast.expr] = notes["pieces"]
    return pieces


def _piece(literal: nodes.String, part: strings.Run | strings.Field) -> Value | ast.expr:
    if isinstance(part, strings.Field):
        return part.expression or UNKNOWN
    string, offsets = characters_of(literal, part)
    return MarkedText(string.replace(HOLE, "?"), tuple(offsets))


def fill_percent(template: MarkedText, given: Value) -> Value:
    """`template % given`."""
    is_tuple = isinstance(given, Items) and isinstance(given.values, tuple)
    pending = list(given.values) if isinstance(given, Items) and is_tuple else [given]
    named = given.entries if isinstance(given, Table) else {}

    def fill(match: re.Match[str]) -> Value:
        if match["kind"] == "%":
            return unplaced("%")
        if match["key"]:
            return named.get(unplaced(match["key"]), UNKNOWN)
        del pending[: match["flags"].count("*")]
        return pending.pop(0)

    try:
        filled = _substitute(template, _PERCENT, fill)
    except IndexError:
        return UNKNOWN
    # In `(prefix + "%s") % (n, unit)`, the unknown prefix must hold a placeholder too.
    return UNKNOWN if pending and not named else filled


def _fill_braces(template: MarkedText, given: Sequence[Value], named: Mapping[str, Value]) -> Value:
    positions = count()
    values = {**named, **{str(index): value for index, value in enumerate(given)}}

    def fill(match: re.Match[str]) -> Value:
        if match["key"] is None:
            return unplaced(match[0][0])
        value = values.get(match["key"] or str(next(positions)), UNKNOWN)
        for _ in range(match["spec"].count("{}")):
            next(positions)
        return value

    return _substitute(template, _FIELD, fill)


def _substitute(
    text: MarkedText, pattern: re.Pattern[str], fill: Callable[[re.Match[str]], Value]
) -> MarkedText:
    found, position = MarkedText(), 0
    for match in pattern.finditer(text.string):
        found += text[position : match.start()] + text_of(fill(match))
        position = match.end()
    return found + text[position:]


def call_method(
    text: MarkedText, name: str, given: Sequence[Value], named: Mapping[str, Value]
) -> Value:
    match name, given:
        case "format", _:
            return _fill_braces(text, given, named)
        case "join", [Items(values=parts)]:
            return join(parts, text)
        case "rjust" | "ljust" | "center" | "zfill", _:
            return text
    words = [each.string for each in given if isinstance(each, MarkedText) and is_known(each)]
    if named or len(words) < len(given):
        return UNKNOWN
    string = text.string
    match name, words:
        case (("strip" | "lstrip" | "rstrip"), [] | [_]):
            start = 0 if name == "rstrip" else len(string) - len(string.lstrip(*words))
            end = len(string) if name == "lstrip" else len(string.rstrip(*words))
            return text[start:end]
        case (("upper" | "lower" | "title" | "capitalize"), []) if string.isascii():
            changed = getattr(string, name)()
            columns = zip(string, changed, text.marks, strict=True)
            return MarkedText(changed, tuple(at if a == b else None for a, b, at in columns))
        case "split", []:
            return Items([text[slice(*word.span())] for word in re.finditer(r"\S+", string)])
        case "split", [separator] if separator:
            return Items(_split(text, separator))
        case "replace", [old, _] if old:
            return join(_split(text, old), text_of(given[1]))
        case (("startswith" | "endswith"), [word]) if is_known(text):
            return Flag(getattr(string, name)(word))
        case (("find" | "index"), [word]) if is_known(text):
            return constant(string.find(word))
    return UNKNOWN


def _split(text: MarkedText, separator: str) -> list[Value]:
    found: list[Value] = []
    start = 0
    for piece in text.string.split(separator):
        found.append(text[start : start + len(piece)])
        start += len(piece) + len(separator)
    return found
