"""Gitignore-style patterns, anchored at a folder."""

import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from typing import Any


class Globs:
    def __init__(self, root: str, patterns: Iterable[str]) -> None:
        self._root = os.path.join(root, "")
        self.patterns = tuple(
            line for line in patterns if line.strip() and not line.startswith("#")
        )

    @cached_property
    def _spec(self) -> Any:
        return _compile(self.patterns)

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """True if an absolute path matches, False if a `!` pattern takes it back, else None."""
        if not self.patterns:
            return None
        # A pattern without a slash matches a name anywhere, also outside the root.
        relative = path[len(self._root) :] if path.startswith(self._root) else path.lstrip(os.sep)
        if not relative.isascii():
            # A name can hold bytes that are not UTF-8, which the matcher does not accept.
            relative = os.fsencode(relative).decode("utf-8", "replace")
        if is_folder:
            relative += "/"
        included: bool | None = self._spec.check_file(relative).include
        return included

    def matches(self, path: str, *, is_folder: bool = False) -> bool:
        return bool(self.verdict(path, is_folder=is_folder))

    def singles_out(self, path: str) -> bool:
        """Whether a pattern asks for a file's name or suffix: `*.go` does, `*` and `src` do not."""
        names = (line.rstrip().rpartition("/")[2] for line in self.patterns if line[0] != "!")
        return any(name.strip("*.") and fnmatchcase(os.path.basename(path), name) for name in names)

    def takes_back(self, path: str, *, is_folder: bool = False) -> bool:
        """Whether a `!` pattern names the path itself: `!docs` does not name `docs/_build`."""
        names = (
            line[1:].rstrip("/ ").rpartition("/")[2] for line in self.patterns if line[0] == "!"
        )
        is_named = any(fnmatchcase(os.path.basename(path), name) for name in names)
        return is_named and self.verdict(path, is_folder=is_folder) is False


@lru_cache(maxsize=64)
def _compile(patterns: tuple[str, ...]) -> Any:
    # pathspec takes longer to import than a small run takes in all.
    from pathspec import GitIgnoreSpec

    try:
        return GitIgnoreSpec.from_lines(patterns)
    except ValueError:
        # Git skips a pattern that it cannot read.
        return GitIgnoreSpec.from_lines(filter(_is_valid, patterns))


def _is_valid(pattern: str) -> bool:
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([pattern], backend="simple")
    except ValueError:
        return False
    return True
