"""Reads one gitignore pattern as git does, and turns it into a regular expression."""

import re
from collections.abc import Iterator

from kibilint.common.caching import cached_property

_STAR = "*"
_SPECIAL = re.compile(r"[*?\[\]\\]")
_FOLDERS = "(?:[^/]+/)*"
# Brackets such as `[!a-z]`, an escape such as `\*`, or any other character.
_TOKEN = re.compile(
    r"""
    \[ (?P<negation>[!^]?+) (?P<members> \]?+ (?: \[:[^\]]*:\] | \\. | [^\]\\] )*+ ) \]
    | \\ (?P<escaped>.)
    | .
    """,
    re.VERBOSE | re.DOTALL,
)
# In brackets: `[:digit:]`, `a` or `a-z`.
_MEMBER = re.compile(r"\[:(?P<name>[^\]]*):\]|\\?(?P<first>.)(?:-\\?(?P<last>.))?", re.DOTALL)
_CLASSES = {
    "alnum": "0-9A-Za-z",
    "alpha": "A-Za-z",
    "blank": r" \t",
    "cntrl": r"\x00-\x1f\x7f",
    "digit": "0-9",
    "graph": "!-~",
    "lower": "a-z",
    "print": " -~",
    "punct": r"!-/:-@\[-`{-~",
    "space": r" \t\n\r",
    "upper": "A-Z",
    "xdigit": "0-9A-Fa-f",
}


class Pattern:
    """Every path that it matches starts with `head` and ends with `tail`."""

    def __init__(self, line: str) -> None:
        text = _without_trailing_spaces(line)
        self.is_negated = text.startswith("!")
        self.is_for_folders = text.endswith("/")
        text = text.removeprefix("!").removesuffix("/")
        # `a/b` and `/b` start at the root. `b` is a name in any folder.
        self.is_anchored = "/" in text
        self.text = text.removeprefix("/")
        plain_parts = _SPECIAL.split(self.text)
        self.head = plain_parts[0]
        # The slash of `**/b` need not be in the path.
        self.tail = plain_parts[-1].removeprefix("/")

    def matches(self, path: str, name: str, is_folder: bool) -> bool:
        """`path` is relative and has forward slashes. `name` is its last part."""
        if self.is_for_folders and not is_folder:
            return False
        subject = path if self.is_anchored else name
        if self.head == self.text:
            return subject == self.text
        # Most patterns fail here, and so are never compiled.
        if not (subject.startswith(self.head) and subject.endswith(self.tail)):
            return False
        return bool(self._regex and self._regex.fullmatch(subject + "/"))

    @cached_property
    def _regex(self) -> re.Pattern[str] | None:
        try:
            return re.compile(_path_regex(self.text))
        except ValueError:
            return None  # for git, a pattern that it cannot read matches nothing


def _without_trailing_spaces(line: str) -> str:
    """A space after a backslash is kept."""
    text = line.rstrip(" ")
    backslashes = len(text) - len(text.rstrip("\\"))
    return line[: len(text) + backslashes % 2]


def _path_regex(text: str) -> str:
    """Matches a path that has a slash after each name, the last one too."""
    names: list[list[str]] = [[]]
    for token in _tokens(text):
        if token == "/":
            names.append([])
        else:
            names[-1].append(token)
    # `docs/**` is what is inside docs, and not docs itself.
    if _is_double_star(names[-1]):
        names.append([_STAR])
    pieces = [""]
    for name in names:
        if _is_double_star(name):
            pieces.append("")
        else:
            pieces[-1] += _name_regex(name) + "/"
    return _joined(pieces, gap=_FOLDERS)


def _is_double_star(tokens: list[str]) -> bool:
    return len(tokens) > 1 and set(tokens) == {_STAR}


def _name_regex(tokens: list[str]) -> str:
    pieces = [""]
    for token in tokens:
        if token == _STAR:
            pieces.append("")
        else:
            pieces[-1] += token
    return _joined(pieces, gap="[^/]*")


def _joined(pieces: list[str], gap: str) -> str:
    """The pieces, with a gap of any length between each two.

    The first place that fits a middle piece is always good enough, so an atomic group keeps it.
    Trying the others would take exponential time on `*a*a*a*a*b`.
    """
    if len(pieces) == 1:
        return pieces[0]
    first, *middle, last = pieces
    return first + "".join(f"(?>{gap}?{piece})" for piece in middle) + gap + last


def _tokens(text: str) -> Iterator[str]:
    """Each is `_STAR`, a slash, or a regular expression for one character."""
    for token in _TOKEN.finditer(text):
        if token["members"]:
            yield _set_regex(token["members"], is_negated=bool(token["negation"]))
        elif token[0] in ("[", "\\"):
            raise ValueError("a bracket or an escape is not finished")
        elif token[0] == "*":
            yield _STAR
        elif token[0] == "?":
            yield "[^/]"
        else:
            yield re.escape(token["escaped"] or token[0])


def _set_regex(members: str, *, is_negated: bool) -> str:
    """`members` is the inside of brackets, such as `a-z_[:digit:]`."""
    ranges = ""
    for member in _MEMBER.finditer(members):
        first, last = member["first"], member["last"]
        if first is None:
            if member["name"] not in _CLASSES:
                raise ValueError("the class of characters is not known")
            ranges += _CLASSES[member["name"]]
        elif last and first < last:
            ranges += f"{re.escape(first)}-{re.escape(last)}"
        else:
            # Of a backward range such as `a-Z`, git matches the first character alone.
            ranges += re.escape(first)
    return f"[^/{ranges}]" if is_negated else f"(?!/)[{ranges}]"
