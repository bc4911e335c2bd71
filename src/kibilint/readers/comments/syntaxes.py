"""The little that must be known of a language besides its lexer. Languages go by their type."""

import re
from dataclasses import dataclass, field, replace

from kibilint.analysis.other.tokens import Dialect
from kibilint.common import limits
from kibilint.common.caching import cached_property


@dataclass(frozen=True)
class Syntax:
    """What a lexer calls a comment is read only if it starts with one of these marks."""

    line_marks: tuple[str, ...] = ()
    blocks: tuple[tuple[str, str], ...] = ()  # the marks that open and close a comment
    dialect: Dialect = field(default_factory=Dialect)
    nests: bool = False  # a block comment may hold another
    # What must come before a comment that follows code. In `url = a#b` there is none.
    trails: str = ""

    @cached_property
    def line_mark(self) -> re.Pattern[str]:
        return re.compile("|".join(map(re.escape, self.line_marks)) or "(?!)")


_SLASH_STAR = ("/*", "*/")
_MARKUP = ("<!--", "-->")
_KEYS = Dialect(has_long_keys=True)
_AFTER_SPACE = r"\s"
# Many programs take `title = Disks; 4 KB each` as one value. After a number, a comment is meant.
_AFTER_NUMBER = r"""[=:\s]["']?[0-9]+["']?\s+"""

_C_LIKE = Syntax(("//",), (_SLASH_STAR,), Dialect("xor"))
_C = replace(_C_LIKE, dialect=Dialect("xor", is_low_level=True))
_HASH = Syntax(("#",), dialect=_KEYS, trails=_AFTER_SPACE)
_SQL = Syntax(("--", "#"), (_SLASH_STAR,), nests=True)
_ANY = Syntax(
    ("//", "#", "--", ";", "%", "!", "'", '"', "::", "REM ", "rem ", "dnl "),
    (_SLASH_STAR, _MARKUP, ("(*", "*)"), ("{-", "-}"), ("--[[", "]]"), ("<#", "#>"), ("{#", "#}")),
    Dialect(is_low_level=True),
    nests=True,
)

_LANGUAGES = {
    "c cpp cuda objective-c objective-c++ arduino": _C,
    "java javascript typescript jsx tsx csharp groovy protobuf json json5 css scss": _C_LIKE,
    "rust swift kotlin scala dart": replace(_C_LIKE, nests=True),
    "go": replace(_C_LIKE, dialect=Dialect("xor", has_type_after_name=True)),
    "php": replace(_C_LIKE, line_marks=("//", "#")),
    "terraform": Syntax(("#", "//"), (_SLASH_STAR,), _KEYS),
    "bash fish tcsh yaml toml make nginx apacheconf cmake": _HASH,
    "ruby perl cython elixir": Syntax(("#",), dialect=Dialect("xor")),
    "tcl": Syntax(("#",), dialect=_KEYS),
    "docker": replace(_HASH, trails=_AFTER_NUMBER),
    "ini systemd desktop unixconfig": Syntax(("#", ";"), dialect=_KEYS, trails=_AFTER_NUMBER),
    "properties": Syntax(("#", "!"), dialect=_KEYS),
    "xml xslt html": Syntax(blocks=(_MARKUP,)),  # a page's scripts are mostly bundled libraries
    "sql mysql postgresql plpgsql": _SQL,
    "lua luau splus julia haskell matlab octave awk": replace(_ANY, dialect=Dialect("power")),
    # Output, patches, translations and other people's text, where nothing is a comment to edit.
    "console doscon pwsh-session tcshcon pycon psql sqlite3 rbcon rconsole": Syntax(),
    "output diff wdiff pot irc email pytb py2tb": Syntax(),
    # These look up further lexers by name, which would load the plugins of Pygments.
    "http mime markdown restructuredtext tid wikitext arturo notmuch": Syntax(),
}
_BY_LANGUAGE = {name: syntax for names, syntax in _LANGUAGES.items() for name in names.split()}


def syntax_of(language: str) -> Syntax:
    return _BY_LANGUAGE.get(language, _ANY)


def is_on_long_line(text: str, offset: int) -> bool:
    """Such a line is minified code or data. Its comments are not read."""
    reach = limits.COMMENT_LINE
    before = text[max(offset - reach, 0) : offset].rpartition("\n")[2]
    after = text[offset : offset + reach].partition("\n")[0]
    return len(before) + len(after) >= reach


def may_be_in_comment(text: str, offset: int, syntax: Syntax) -> bool:
    """False if no mark before `offset` could start a comment that reaches it."""
    if is_on_long_line(text, offset):
        return False
    if syntax.line_mark.search(text, text.rfind("\n", 0, offset) + 1, offset):
        return True
    for opening, closing in syntax.blocks:
        start = text.rfind(opening, 0, offset)
        if start >= 0 and (syntax.nests or text.find(closing, start + len(opening), offset) < 0):
            return True
    return False
