"""What the tokens before an expression call it: its variable, key, option or function."""

from kibilint.analysis import naming
from kibilint.analysis.other.tokens import Dialect, Token, kind_at, text_at
from kibilint.analysis.vocabulary import NAMES

ASSIGNS = frozenset(("=", ":=", "?=", ":", "=>", ":-"))
COMPARES = frozenset(("<", ">", "<=", ">=", "==", "!=", "-gt", "-ge", "-lt", "-le", "-eq"))
FALLS_BACK = frozenset(("||", "??", ":-"))
_SEPARATORS = frozenset((",", ";", "(", "{", "="))
# Words that come before a name or a value, and name nothing.
_KEYWORDS = frozenset(("var", "const", "return", "expr", "new", "Some"))


def names_before(tokens: list[Token], index: int, dialect: Dialect) -> tuple[str, ...]:
    """The names of the expression that starts at `index`, innermost first."""
    before = text_at(tokens, index - 1)
    if before in ASSIGNS:
        return (_target(tokens, index - 1, dialect),)
    if before in COMPARES:
        return (_measured_name(tokens, index - 2),)
    if before in ("(", "{", "["):
        return _names_from_bracket(tokens, index - 1, dialect)
    if before == "," and kind_at(tokens, index - 2) == "string":
        return (text_at(tokens, index - 2)[1:-1],)  # `put("max.bytes", 4096)`
    if kind_at(tokens, index - 1) == "name" and before not in _KEYWORDS:
        return (before,)  # `#define LIMIT 4096`, `--limit 4096`
    return _assigned_name(tokens, index, dialect)


def _names_from_bracket(tokens: list[Token], bracket: int, dialect: Dialect) -> tuple[str, ...]:
    name = text_at(tokens, bracket - 1)
    if kind_at(tokens, bracket - 1) != "name":
        return names_before(tokens, bracket, dialect)
    if name in _KEYWORDS or name in NAMES["keeps_size"] or name in NAMES["falls_back"]:
        return _assigned_name(tokens, bracket, dialect)
    if name in NAMES["allocates"]:
        return ("bytes",)
    # `toMb(2048)` is named after its result, and `setSizeMb(2048)` after its argument.
    if naming.origin_of(name) and naming.words(name)[0] not in NAMES["sets_value"]:
        return ()
    # `timeout = Duration(4096)` is no size, whatever the call is.
    outer = _assigned_name(tokens, bracket, dialect)
    return outer if outer and naming.counts_items(outer[0]) else (name,)


def _assigned_name(tokens: list[Token], index: int, dialect: Dialect) -> tuple[str, ...]:
    """`limit` for any number in `limit = given || 4096`, but for none in `limit = f(n, 4096)`."""
    for place in reversed(range(index)):
        if tokens[place].text in ASSIGNS:
            return (_target(tokens, place, dialect),)
        if tokens[place].text in (",", ";"):
            break
    return ()


def _target(tokens: list[Token], sign: int, dialect: Dialect) -> str:
    """`limit` in `size_t limit =`, `let limit: usize =`, `a->limit =` and `a["limit"] =`."""
    first = sign
    while first > 0 and tokens[first - 1].text not in _SEPARATORS:
        first -= 1
    target = tokens[first:sign]
    texts = [token.text for token in target]
    if tokens[sign].text == "=" and ":" in texts:
        target = target[: texts.index(":")]
    names = [token for token in target if token.kind != "mark" and token.text not in _KEYWORDS]
    if not names:
        return ""
    is_declared = len(names) > 1 and text_at(tokens, tokens.index(names[0]) + 1) == names[1].text
    is_first = dialect.has_type_after_name and is_declared and names[0].text != "if"
    return names[0 if is_first else -1].text.strip("\"'")


def _measured_name(tokens: list[Token], index: int) -> str:
    """The name that ends at `index`: `size` for `file.size`, `file.size()` and `"$size"`."""
    if text_at(tokens, index) == ")":
        while index >= 0 and tokens[index].text != "(":
            index -= 1
        index -= 1
    is_named = kind_at(tokens, index) in ("name", "string")
    return text_at(tokens, index).strip("\"'${}") if is_named else ""
