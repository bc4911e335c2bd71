"""Finds the folders where git keeps a work tree's own data."""

import os

from kibilint.files import disk

_LONGEST_PATH = 4096


def git_folder(root: str) -> str:
    """`.git`, or in a worktree or a submodule, the folder that the file `.git` names."""
    dot_git = os.path.join(root, ".git")
    target = _path_in(dot_git).removeprefix("gitdir: ")
    return os.path.join(root, target) if target else dot_git


def common_folder(root: str) -> str:
    """The folder that all the worktrees of a repository share."""
    folder = git_folder(root)
    return os.path.join(folder, _path_in(os.path.join(folder, "commondir")))


def _path_in(file: str) -> str:
    """Empty if there is no such file."""
    data = disk.read_head(file, _LONGEST_PATH).partition(b"\0")[0]
    return data.rstrip(b"\r\n").decode("utf-8", "surrogateescape")
