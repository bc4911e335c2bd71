"""The errors that reach the user as one line, never as a traceback."""

from kibilint.common import limits


class UsageError(Exception):
    """A flag, a setting or a stored file is wrong, so the run cannot start."""


class FileError(Exception):
    """One file cannot be checked or fixed. The message gives the cause, without the path."""


class NotTextError(FileError):
    """A file is binary, too large or undecodable."""


def nested_too_deeply(what: str) -> FileError:
    return FileError(f"{what} are nested over {limits.NESTING} deep, which is the limit")
