"""Compares absolute paths, which on Windows may be on different drives."""

import os


def relative_path(path: str, start: str) -> str:
    """Like `os.path.relpath`. No relative path leads from `C:` to `D:`, so that stays absolute."""
    try:
        return os.path.relpath(path, start)
    except ValueError:
        return path


def shown_path(path: str) -> str:
    """Relative to the working directory if it is inside it."""
    return os.path.abspath(path).removeprefix(os.path.join(os.getcwd(), ""))


def is_within(path: str, folder: str) -> bool:
    """Whether a path is the folder, or lies under it."""
    # The last separator keeps `/docs-old` out of `/docs`.
    inner = os.path.normcase(os.path.join(path, ""))
    outer = os.path.normcase(os.path.join(folder, ""))
    return inner.startswith(outer)


def name_within(path: str, folder: str) -> str:
    """A path under a folder, from that folder on, with forward slashes."""
    return path[len(folder) :].lstrip(os.sep).replace(os.sep, "/")
