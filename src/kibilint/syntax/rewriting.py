"""Rewrites the syntax that some Python's `ast` lacks. Nothing moves, so positions stay right."""

import re

from kibilint.syntax import lexer

UNENCODABLE = re.compile("[\ud800-\udfff\0]")
_TYPE_PARAMETERS = re.compile(r"(?:async\s+)?(?:def|class)\s+\w+\s*(?=\[)")
_PRINT = re.compile(r"(print|exec) (?!\s*[=.])( *>>)?")
_RAISE = re.compile(r"(raise +[\w.]+ *),")
# `1024L`, `0xFFL` and `0777`
_OLD_INTEGER = re.compile(r"(?<![\w.])(?:(0[0-7]{1,30})[lL]?|(0[xX][0-9a-fA-F]+|\d+)[lL])(?![\w.])")


def blank_formatted_strings(code: str) -> str:
    """Turn `f"{a["b"]}"` into `f"        "`. libcst reads the real one if it is needed."""
    if not code.isascii() or "\0" in code:
        code = UNENCODABLE.sub("_", code)
    pieces, done = [], 0
    for start, end in lexer.formatted_strings(code):
        # With the other kind of quote, `f''"a"` would open a long string.
        quote = code[end - 1]
        pieces += [code[done:start], f"f{quote}".ljust(end - start - 1), quote]
        done = end
    return "".join(pieces) + code[done:]


def blank_type_parameters(code: str) -> str:
    """Turn `def first[T](items):` into `def first   (items):`."""
    header = _TYPE_PARAMETERS.match(code)
    if header is None:
        return code
    depth = 0
    for start, end in lexer.tokens(code, header.end(), len(code)):
        depth += (code[start] == "[") - (code[start] == "]")
        if depth == 0:
            return header[0].ljust(end) + code[end:]
    return code


def from_python_2(code: str) -> str:
    """Turn `print "a"` into `print("a")`, and likewise for `raise` and old literals."""
    code = _with_new_literals(code)
    if statement := _PRINT.match(code):
        return f"{statement[1]}(".ljust(statement.end()) + code[statement.end() :] + ")"
    if statement := _RAISE.match(code):
        return f"{statement[1]}({code[statement.end() :]})"
    return code


def _with_new_literals(code: str) -> str:
    pieces, done = [], 0
    for start, end in lexer.string_literals(code, 0, len(code)):
        string = code[start:end]
        if string[:2].lower() == "ur":
            string = " " + string[1:]
        pieces += [_OLD_INTEGER.sub(_new_integer, code[done:start]), string]
        done = end
    return "".join(pieces) + _OLD_INTEGER.sub(_new_integer, code[done:])


def _new_integer(old: re.Match[str]) -> str:
    """`0o777` would be longer than `0777`, but `511` is not."""
    octal, digits = old.groups()
    return (str(int(octal, 8)) if octal else digits).ljust(len(old[0]))
