"""A list of gitignore-style patterns, anchored at a folder."""

import os
from collections import defaultdict
from collections.abc import Iterable
from fnmatch import fnmatchcase

from kibilint.common.caching import cached_property
from kibilint.project.gitignore_pattern import Pattern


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
        names = (line.rstrip().rpartition("/")[2] for line in self.patterns if line[0] != "!")
        return any(name.strip("*.") and fnmatchcase(os.path.basename(path), name) for name in names)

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
