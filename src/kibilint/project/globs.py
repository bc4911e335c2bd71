"""Gitignore patterns, which the settings use too.

`Pattern` reads one as git does, `PatternList` finds the last that matches a path, and `Globs`
anchors a list at a folder.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

from kibilint.common.caching import cached_property

_STAR = "*"
_SPECIAL = re.compile(r"[*?\[\]\\]")
_FOLDERS = "(?:[^/]+/)*"
# Brackets such as `[!a-z]`, an escape such as `\*`, or any other character.
_TOKEN = re.compile(
    r"""
    \[ (?P<negation>[!^]?+) (?P<members> \]?+ (?> (?: \[:[^\]]*:\] | \\. | [^\]\\] )* ) ) \]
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
        # `**/b` also matches plain `b`, so its tail is `b`, not `/b`.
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


class PatternList:
    """Finds the last pattern that matches a path, without trying thousands of them in turn.

    Each pattern is filed under the plain text that it starts or ends with, whichever is longer.
    """

    def __init__(self, lines: Iterable[str]) -> None:
        self._patterns = [Pattern(line) for line in lines]
        self._by_tail: dict[str, list[int]] = defaultdict(list)
        self._by_head: dict[str, list[int]] = defaultdict(list)
        for number, pattern in enumerate(self._patterns):
            if len(pattern.tail) > len(pattern.head):
                self._by_tail[pattern.tail].append(number)
            else:
                self._by_head[pattern.head].append(number)
        self._tails = [slice(-length, None) for length in set(map(len, self._by_tail))]
        self._heads = [slice(length) for length in set(map(len, self._by_head))]

    def verdict(self, path: str, is_folder: bool) -> bool | None:
        """True if a relative path itself matches, False if a `!` takes it back, else None."""
        name = path.rpartition("/")[2]
        numbers: list[int] = []
        for tail in self._tails:
            numbers += self._by_tail.get(path[tail], ())
        for head in self._heads:
            numbers += self._by_head.get(path[head], ())
            numbers += self._by_head.get(name[head], ())
        for number in sorted(numbers, reverse=True):
            pattern = self._patterns[number]
            if pattern.matches(path, name, is_folder):
                return not pattern.is_negated
        return None


class Globs:
    """Its methods take absolute paths."""

    def __init__(self, root: str, patterns: Iterable[str]) -> None:
        self._root = os.path.join(root, "")
        self.patterns = tuple(
            line for line in patterns if line.strip() and not line.startswith("#")
        )
        self._folder_matches: dict[str, bool] = {"": False}

    @cached_property
    def _list(self) -> PatternList:
        return PatternList(self.patterns)

    @cached_property
    def _whole_folders(self) -> PatternList:
        """`/docs/` for `docs/**`, unless a `!` pattern makes an exception inside it."""
        exceptions = [line[1:].removeprefix("/") for line in self.patterns if line[0] == "!"]
        folders = []
        for line in self.patterns:
            pattern = Pattern(line)
            if not pattern.text.endswith("/**"):
                continue
            folder = pattern.text.removesuffix("**")
            if pattern.is_negated:
                folders.append(f"!/{folder}")
            elif not any(each.startswith(folder) for each in exceptions):
                folders.append(f"/{folder}")
        return PatternList(folders)

    def _relative(self, path: str) -> str:
        # A pattern without a slash matches a name anywhere, also outside the root.
        is_inside = (path + os.sep).startswith(self._root)
        relative = path[len(self._root) :] if is_inside else path.lstrip(os.sep)
        return relative.replace(os.sep, "/")

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """True if the path itself matches, False if a `!` pattern takes it back, else None."""
        relative = self._relative(path)
        return self._list.verdict(relative, is_folder) if relative else None

    def matches(self, path: str, *, is_folder: bool = False) -> bool:
        """Whether a path matches. If no pattern names it, the nearest folder with one decides."""
        if not self.patterns:
            return False
        verdict = self.verdict(path, is_folder=is_folder)
        if verdict is None:
            return self._folder_match(self._relative(path).rpartition("/")[0])
        return verdict

    def _folder_match(self, folder: str) -> bool:
        nearest = folder
        while nearest not in self._folder_matches:
            verdict = self._list.verdict(nearest, is_folder=True)
            if verdict is None:
                nearest = nearest.rpartition("/")[0]
            else:
                self._folder_matches[nearest] = verdict
        self._folder_matches[folder] = self._folder_matches[nearest]
        return self._folder_matches[folder]

    def matches_all_in(self, folder: str) -> bool:
        """Whether a pattern such as `docs/**` matches what a folder holds."""
        relative = self._relative(folder)
        return bool(relative and self._whole_folders.verdict(relative, is_folder=True))

    def covers(self, folder: str) -> bool:
        """Whether the patterns match a folder as a whole, as both `docs` and `docs/**` do."""
        return self.matches(folder, is_folder=True) or self.matches_all_in(folder)

    def singles_out(self, path: str) -> bool:
        """Whether a pattern asks for a file's name or suffix: `*.go` does, `*` and `src` do not."""
        return any(self.singling_out(path))

    def singling_out(self, path: str) -> Iterator[str]:
        """The patterns that do so."""
        for line in self.patterns:
            name = line.rstrip().rpartition("/")[2]
            if line[0] != "!" and name.strip("*.") and fnmatchcase(os.path.basename(path), name):
                yield line

    def file_name_patterns(self) -> Iterator[str]:
        """Patterns that the name of any matching file fits: `*.cfg` for `etc/*.cfg`."""
        for line in self.patterns:
            name = line.rstrip().rpartition("/")[2]
            # With no suffix, it may be the name of a folder.
            yield name if "." in name else "*"

    def takes_back(self, path: str, *, is_folder: bool = False) -> bool:
        """Whether a `!` pattern names the path itself: `!docs` does not name `docs/_build`."""
        verdict = self.verdict(path, is_folder=is_folder)
        if verdict is None and is_folder:
            # `!vendor/**` would be of no use if the folder stayed excluded.
            verdict = self._whole_folders.verdict(self._relative(path), is_folder=True)
        return verdict is False


def with_root_as_slash(pattern: str) -> str:
    """People write `./docs` for docs at the root, which gitignore spells `/docs`."""
    return pattern.removeprefix(".") if pattern.startswith("./") else pattern
