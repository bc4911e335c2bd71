"""Splits a statement into tokens. Casts are left out, since they change no size."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from kibilint.analysis.vocabulary import NAMES, SIZE_IN_STRING
from kibilint.units.prefixes import PREFIXES


@dataclass(frozen=True)
class Dialect:
    """Where languages differ in what the same tokens mean."""

    caret: Literal["power", "xor", "unknown"] = "unknown"
    has_long_keys: bool = False  # `log.max-bytes` is one name
    has_type_after_name: bool = False  # `var limit Size = 4096`
    # Any constant may be the bits of a register, or the length of an array in another file.
    is_low_level: bool = False


class Token(NamedTuple):
    kind: str  # "number", "name", "string" or "mark"
    text: str
    start: int
    end: int


_TYPES = "|".join(sorted(NAMES["number_types"]))
_TYPE = rf"(?:std::)?(?i:{_TYPES}|u?int\d\d(?:_t|_c)?|[uif](?:32|64|128)|float64)\b"
_CAST = rf"""
    (?<![\w>]) \( \s* {_TYPE} (?:\s+{_TYPE})* \s* \)        # (unsigned long) 4
  | (?:static_cast<[\w: ]+> | {_TYPE} (?:::from)?) (?=\()   # int64(4)
  | as \s+ {_TYPE} | \.to(?:Long|Int)\(\)                   # 4 as usize
  | "?\$(?=\(\() | (?<=\)\))" | \\(?=[\n*])                  # "$((4 * 1024))"
"""
_MARK = r"<<=?|>>>?=?|\*\*|[-+*/<>=!:?|&]=|=>|->|::|:-|&&|\|\||\?\?|\.\.=?|\S"


def _token_pattern(name: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<cast>{_CAST})
        | (?P<mark_word> shl\b | -(?:gt|ge|lt|le|eq)\b )
        | (?P<number> [0-9] (?:\w | '(?=[0-9A-Fa-f]) | \.(?=[0-9]))* )
        | (?P<name> {name} )
        | (?P<string> "(?:[^"\\\n]|\\.)*" | '(?!static\b)(?:[^'\\\n]|\\.)*' | `[^`]*` )
        | (?P<mark> {_MARK} )""",
        re.VERBOSE,
    )


_IN_CODE = _token_pattern(r"[^\W\d]\w*")
# Keys, options and paths.
_WITH_LONG_KEYS = _token_pattern(r"(?:--?)?[^\W\d](?:\w|[.-](?=\w))*|(?<!\S)/[a-z][\w./-]*")
_NUMBER = re.compile(
    r"(?P<digits>0[xX][0-9a-fA-F]{1,32}|(?:0|[1-9][0-9]{0,30})(?:\.[0-9]{1,9})?(?:[eE][0-9]{1,2})?)"
    r"(?:[uU]?[lL]{0,2}|[lL]{1,2}[uU]|[ui](?:32|64|128|size)|f32|f64|n)"
)
# Kubernetes writes sizes as `2Gi`. Its `2G` is decimal, but other programs' is not.
_WITH_PREFIX = re.compile(
    r"""["']?([1-9][0-9]{0,9}(?:\.[0-9]{1,3})?|0\.[0-9]{1,3})([KMGTP]i)["']?"""
)
_QUOTED_DIGITS = re.compile(f"""["']{SIZE_IN_STRING}["']|{_WITH_PREFIX.pattern}""")


def tokens_of(code: str, offset: int, dialect: Dialect) -> list[Token]:
    """`offset` is where `code` starts in its file."""
    tokens = []
    for match in (_WITH_LONG_KEYS if dialect.has_long_keys else _IN_CODE).finditer(code):
        kind = "mark" if match.lastgroup == "mark_word" else match.lastgroup
        if kind == "string" and _QUOTED_DIGITS.fullmatch(match[0]):
            kind = "number"
        if kind and kind != "cast":
            tokens.append(Token(kind, match[0], offset + match.start(), offset + match.end()))
    return tokens


def number_in(token: Token) -> Fraction | None:
    """The value of `1_024usize` or `0x400`. None for `512m`, and for `0777`, which may be octal."""
    if token.kind != "number":
        return None
    match = _NUMBER.fullmatch(re.sub("[_'\"]", "", token.text))
    if match is None:
        return None
    digits = match["digits"]
    return Fraction(int(digits, 16)) if digits[:2].lower() == "0x" else Fraction(digits)


def prefixed_bytes_in(token: Token) -> tuple[Fraction, Fraction] | None:
    """The count and the factor of `2Gi`."""
    match = _WITH_PREFIX.fullmatch(token.text) if token.kind == "number" else None
    return (Fraction(match[1]), PREFIXES[match[2]].factor) if match else None


def text_at(tokens: list[Token], index: int) -> str:
    """An empty string beyond either end."""
    return tokens[index].text if 0 <= index < len(tokens) else ""


def kind_at(tokens: list[Token], index: int) -> str:
    return tokens[index].kind if 0 <= index < len(tokens) else ""
