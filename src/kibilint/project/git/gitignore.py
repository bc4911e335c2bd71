"""Tells which paths git ignores, from `.gitignore` files, `info/exclude` and the global list."""

import codecs
import os
from typing import NamedTuple

from kibilint.common.errors import FileError
from kibilint.files import disk
from kibilint.project.globs import Globs

_FALSE = ("false", "no", "off", "0", "")
# A repository's settings can include a named pipe, and git would wait on that for ever.
_MAX_CONFIG_SECONDS = 10
_MAX_PATH_BYTES = 4096


class GitIgnores(NamedTuple):
    """The patterns that apply in one folder."""

    lists: tuple[Globs, ...] = ()  # the first that has a matching pattern decides
    ignores_case: bool = False

    @classmethod
    def of_repository(cls, root: str) -> "GitIgnores":
        """What applies before any `.gitignore` is read. Nothing comes from an outer repository."""
        config = _read_config(root)
        ignores = cls(ignores_case=config.get("core.ignorecase", "").lower() not in _FALSE)
        global_file = os.path.expanduser(config.get("core.excludesfile", _default_global_file()))
        local_file = os.path.join(_common_folder(root), "info", "exclude")
        return ignores._with(root, os.path.join(root, global_file))._with(root, local_file)

    def with_gitignore_in(self, folder: str) -> "GitIgnores":
        file = os.path.join(folder, ".gitignore")
        # Git does not follow a link here.
        return self if os.path.islink(file) else self._with(folder, file)

    def _with(self, folder: str, file: str) -> "GitIgnores":
        try:
            data = disk.read(file).removeprefix(codecs.BOM_UTF8)
        except FileError:
            return self
        lines = [line.removesuffix("\r") for line in self._as_compared(data).split("\n")]
        globs = Globs(self._path(folder), lines)
        return self._replace(lists=(globs, *self.lists)) if globs.patterns else self

    def _as_compared(self, data: bytes) -> str:
        """One character for each byte, since git compares bytes: `é` needs `??`."""
        return (data.lower() if self.ignores_case else data).decode("latin-1")

    def _path(self, path: str) -> str:
        return self._as_compared(os.fsencode(path))

    def matches(self, path: str, *, is_folder: bool = False) -> bool:
        """Whether the path itself is ignored. The folders above it are not looked at."""
        if not self.lists:
            return False
        path = self._path(path)
        for globs in self.lists:
            if (verdict := globs.verdict(path, is_folder=is_folder)) is not None:
                return verdict
        return False

    def covers(self, folder: str) -> bool:
        """Whether a folder is ignored as a whole, as by `docs` or `docs/**`."""
        if self.matches(folder, is_folder=True):
            return True
        return any(globs.matches_all_in(self._path(folder)) for globs in self.lists)


def above(path: str, root: str) -> tuple[GitIgnores, bool]:
    """The patterns from a repository's root down to a path, and whether they ignore a parent."""
    ignores = GitIgnores.of_repository(root)
    is_in_ignored_folder = False
    folder = root
    for name in filter(None, path[len(root) :].split(os.sep)):
        is_in_ignored_folder |= ignores.matches(folder, is_folder=True)
        ignores = ignores.with_gitignore_in(folder)
        folder = os.path.join(folder, name)
    return ignores, is_in_ignored_folder


def _read_config(root: str) -> dict[str, str]:
    """Git is asked, since only it knows all its files of settings and what they include."""
    from kibilint.project.git import command

    keys = r"^core\.(excludesfile|ignorecase)$"
    try:
        output = command.run(
            root, "config", "-z", "--get-regexp", keys, timeout=_MAX_CONFIG_SECONDS
        )
    except command.GitError:
        return {}  # neither is set, or there is no git
    config = {}
    for entry in output.decode("utf-8", "surrogateescape").split("\0"):
        key, has_value, value = entry.partition("\n")
        config[key] = value if has_value else "true"
    return config


def _default_global_file() -> str:
    folder = os.environ.get("XDG_CONFIG_HOME") or os.path.join("~", ".config")
    return os.path.join(folder, "git", "ignore")


def _common_folder(root: str) -> str:
    """The folder that all the worktrees of a repository share. Git need not be installed."""
    dot_git = os.path.join(root, ".git")
    # In a worktree or a submodule, `.git` is a file that says `gitdir: ../.git/modules/sub`.
    target = _path_in(dot_git).removeprefix("gitdir: ")
    folder = os.path.join(root, target) if target else dot_git
    return os.path.join(folder, _path_in(os.path.join(folder, "commondir")))


def _path_in(file: str) -> str:
    """Empty if there is no such file."""
    data = disk.read_head(file, _MAX_PATH_BYTES).partition(b"\0")[0]
    return data.rstrip(b"\r\n").decode("utf-8", "surrogateescape")
