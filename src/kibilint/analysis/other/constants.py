"""Finds the constants in one statement that could be sizes, and how sure their meaning is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from kibilint.analysis import naming
from kibilint.analysis.candidates import Candidate
from kibilint.analysis.other import purpose
from kibilint.analysis.other.expressions import OPERATORS, Expression, expression_at
from kibilint.analysis.other.tokens import Dialect, Token, kind_at, text_at, tokens_of
from kibilint.analysis.values import Constant
from kibilint.analysis.vocabulary import NAMES
from kibilint.model.quantity import Span
from kibilint.units.scaling import is_prefix_factor

# A longer statement is data or minified code. This also bounds the depth of its brackets.
_MOST_TOKENS = 120
# In `hugepages-1Gi: 2Gi`, a comment may be about the size in the key.
_SIZE_IN_KEY = re.compile(r"[-.][0-9]+[kKMGT]i?B?\Z")
_IN_SUM = frozenset(("+", "-", "+=", "-="))
_ARITHMETIC = frozenset((*OPERATORS, *_IN_SUM, "%", ">>", ">>>", "*=", "/=", "<<=", ">>="))
# Next to these, a number is a mask, a range or the receiver of a method, as in `4096.kilobytes`.
_NOT_A_SIZE = frozenset(("&", "|", "&=", "|=", "~", ".", "..", "..=", "$", "@", "#", "\\"))
# What may follow the value that a statement is about.
_CLOSES = frozenset((")", "]", "}", ";", ",", "{", "then", "do"))


@dataclass(frozen=True)
class Written(Candidate):
    """A constant in the code of another language."""

    span: Span
    value: Constant
    names: tuple[str, ...]
    is_whole: bool = True
    is_plain: bool = False  # the statement does nothing but give this value
    is_assigned: bool = False  # to a name, and so not passed to something that may scale it
    is_compared: bool = False
    is_fallback: bool = False


def sizes_in(code: str, offset: int, dialect: Dialect) -> list[Written]:
    found = constants_in(code, offset, dialect)
    return [each for each in found if each.is_large_enough and not each.is_no_size]


def constants_in(code: str, offset: int, dialect: Dialect) -> list[Written]:
    """The constants of a statement that starts at `offset` in its file, each before its parts."""
    tokens = tokens_of(code, offset, dialect)
    # A lone quotation mark shows a string that starts or ends on another line.
    if len(tokens) > _MOST_TOKENS or any(token.text in ('"', "`") for token in tokens):
        return []
    found: list[Written] = []
    index = 0
    while index < len(tokens):
        expression = None if _opens_call(tokens, index) else expression_at(tokens, index, dialect)
        if expression:
            found += _constants(tokens, expression, dialect)
        index = expression.stop if expression else index + 1
    return [each for each in found if each.value.number > 0]


def _opens_call(tokens: list[Token], index: int) -> bool:
    """True for the bracket of `f(4)`, and false for that of `#define F (4)`."""
    if tokens[index].text != "(" or kind_at(tokens, index - 1) != "name":
        return False
    return tokens[index - 1].end == tokens[index].start


def _constants(tokens: list[Token], expression: Expression, dialect: Dialect) -> Iterator[Written]:
    before, after = text_at(tokens, expression.first - 1), text_at(tokens, expression.stop)
    if _is_something_else(tokens, expression):
        return
    # At the start of a line, a dash marks an item of a list.
    is_item = before == "-" and expression.first == 1 and dialect.has_long_keys
    operators = {"" if is_item else before, after} & _ARITHMETIC
    names = purpose.names_before(tokens, expression.first, dialect)
    if not operators and isinstance(expression.value, Constant):
        name = names[0] if names else ""
        written = tokens[expression.first : expression.stop]
        is_uncertain = (
            _may_be_bit_field(written, name, dialect)
            or _may_measure_something_else(name, is_argument=before == "(")
            or _SIZE_IN_KEY.search(name) is not None
        )
        follows_name = kind_at(tokens, expression.first - 1) == "name"
        yield Written(
            _span(tokens, expression),
            expression.value,
            names,
            is_plain=_is_plain(tokens, expression) and not is_uncertain,
            is_assigned=before in purpose.ASSIGNS or follows_name,
            is_compared=before in purpose.COMPARES or after in purpose.COMPARES,
            is_fallback=_is_fallback(tokens, expression),
        )
    parts = (expression, *expression.parts) if operators else expression.parts
    for part in parts:
        if isinstance(part.value, Constant) and not _is_conversion(tokens, part, part.value):
            yield Written(_span(tokens, part), part.value, names, is_whole=False)


def _is_something_else(tokens: list[Token], expression: Expression) -> bool:
    """As in `flags & 4096`, and in `size: 4096 pages`, where the word is a unit."""
    before, after = text_at(tokens, expression.first - 1), text_at(tokens, expression.stop)
    if before in _NOT_A_SIZE or after in _NOT_A_SIZE:
        return True
    is_last_word = kind_at(tokens, expression.stop) == "name" and (
        text_at(tokens, expression.stop + 1) in ("", ";", ",")
    )
    return is_last_word and after.isalpha() and after not in _CLOSES


def _is_conversion(tokens: list[Token], part: Expression, value: Constant) -> bool:
    """In `n * 1024` and `n / (1024 * 1024)`, the factor is the size of nothing."""
    first, stop = part.first, part.stop
    while text_at(tokens, first - 1) == "(" and text_at(tokens, stop) == ")":
        first, stop = first - 1, stop + 1
    neighbours = {text_at(tokens, first - 1), text_at(tokens, stop)}
    return is_prefix_factor(value.number) and bool(neighbours & (_ARITHMETIC - _IN_SUM))


def _is_plain(tokens: list[Token], expression: Expression) -> bool:
    """False for `dd bs=4096 count=$n` and `fill(n, 4096)`, whose comments may give a total."""
    head, tail = tokens[: expression.first], tokens[expression.stop :]
    texts = [token.text for token in head]
    if any(token.text not in _CLOSES for token in tail):
        return False
    # A loop's bound is a number of turns.
    if text_at(head, 0) in ("for", "while") and NAMES["size"].isdisjoint(texts):
        return False
    if texts.count("=") > 1 or any(token.kind == "number" for token in head):
        return False
    value = texts[texts.index("=") :] if "=" in texts else texts
    if any(text in ("*", "/", "+", "?") for text in value):
        return False
    if texts.count("[") > texts.count("]") and texts[-1] in ("[", ";"):
        # The length of an array is its size only if each element is a byte.
        return not NAMES["byte_types"].isdisjoint(texts) and "*" not in texts
    # In `put("max.bytes", 4096)` and `getInt(KEY, 4096)`, the other argument is a key.
    commas = [index for index, text in enumerate(texts) if text == ","]
    has_key = all(kind_at(head, index - 1) == "string" for index in commas)
    return has_key or (len(commas) == 1 and not NAMES["falls_back"].isdisjoint(texts))


def _may_be_bit_field(written: list[Token], name: str, dialect: Dialect) -> bool:
    """`#define CTRL_SIZE_32K (3 << 10)` selects a size, and `MAX_SIZE = 3 << 10` is one."""
    is_hex = any(token.text.lower().startswith("0x") for token in written)
    if not (is_hex or any(token.text == "<<" for token in written)):
        return False
    words = naming.words(name)
    if not words or any(word.isdigit() for word in words):
        return True
    # In hex, `RAM_LIMIT` is as likely to be an address.
    is_size = words[-1] in NAMES["extent"] or (naming.has_word(name, "limit") and not is_hex)
    return not is_size and (dialect.is_low_level or name.isupper())


def _may_measure_something_else(name: str, *, is_argument: bool) -> bool:
    """`KERNEL_OFFSET` is where something is, and `resize(4096)` counts elements."""
    if naming.has_word(name, "address_alone") and not naming.has_word(name, "extent"):
        return True
    return is_argument and bool(name) and not naming.has_word(name, "size")


def _is_fallback(tokens: list[Token], expression: Expression) -> bool:
    """As in `given || 4096`, `${LIMIT:-4096}` and `given.unwrap_or(4096)`."""
    texts = {token.text for token in tokens[: expression.first]}
    return bool(texts & (purpose.FALLS_BACK | NAMES["falls_back"] | NAMES["looks_up"]))


def _span(tokens: list[Token], expression: Expression) -> Span:
    return Span(tokens[expression.first].start, tokens[expression.stop - 1].end)
