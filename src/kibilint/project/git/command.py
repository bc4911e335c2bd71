"""Runs git so that a repository's own settings cannot make it start another program.

Only commands that read refs, objects, the index or the settings are allowed. One that looks at the
work tree, as `diff` and `status` do, runs filters and hooks, and no flag turns all of those off.
An alias cannot replace these commands, since they are built in.
"""

import os
import subprocess
from typing import Literal

Command = Literal["cat-file", "config", "ls-files", "ls-tree", "merge-base", "rev-parse"]

# Reading the index starts the file system monitor. An old git takes `false` for a program's name.
_OPTIONS = ("--no-pager", "-c", "core.fsmonitor=")
# A partial clone fetches a missing object, through programs that its settings name.
# A git too old for the first variable obeys the second, which allows no protocol at all.
_NO_FETCHING = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": ""}
# Git sets these for a hook. In a submodule, they would point at the wrong repository.
_REPOSITORY_VARIABLES = ("GIT_DIR", "GIT_COMMON_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")


class GitError(Exception):
    """Git is missing or has failed. The message gives the cause."""


def run(
    root: str,
    command: Command,
    *arguments: str,
    stdin: bytes = b"",
    may_fail: bool = False,
    timeout: float | None = None,
) -> bytes:
    """The output of a command in the repository at `root`."""
    environment = {
        name: value for name, value in os.environ.items() if name not in _REPOSITORY_VARIABLES
    }
    try:
        done = subprocess.run(
            [_find_git(), "-C", root, *_OPTIONS, command, *arguments],
            input=stdin,
            capture_output=True,
            env=environment | _NO_FETCHING,
            timeout=timeout,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise GitError(f"git cannot be run: {error}") from None
    if done.returncode and not may_fail:
        lines = done.stderr.decode(errors="replace").strip().split("\n")
        cause = next((line for line in lines if line.startswith("fatal:")), lines[0])
        raise GitError(f"git {command} failed: {cause}")
    return done.stdout


def _find_git() -> str:
    """Given a bare name, Windows tries the working directory first, and so does `shutil.which`."""
    name = "git.exe" if os.name == "nt" else "git"
    for folder in os.get_exec_path():
        path = os.path.join(folder.strip('"'), name)
        # `.` and an empty entry mean the working directory too.
        if os.path.isabs(path) and os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    raise GitError("git is needed, and is not on the PATH")
