"""Makes text fit for a terminal: no control characters, colour only where it is wanted."""

import codecs
import io
import os
import re
import sys
import time
from typing import TextIO

# C0 and C1 controls, line and paragraph separators, direction overrides, and undecoded bytes.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_ASCII_REPLACEMENTS = {"×": "x", "÷": "/", "…": "~", "µ": "u", "\u00a0": " "}
_STYLES = {
    "bold": "1",
    "error": "1;31",
    "failed": "1;31",
    "warning": "1;33",
    "note": "1;34",
    "removed": "31",
    "removed word": "7;31",
    "added": "32",
    "added word": "7;32",
}
_PROGRESS_DELAY = 2.0  # seconds before progress is shown

COLOUR_CHOICES = ("auto", "always", "never")
_colour_choice = "auto"


def printable(text: str) -> str:
    """Replace each control character with one character, so that columns still line up."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0] in "\t\f" else "\ufffd", text)


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(int(wcswidth(text)), 0)


def _replace_unencodable(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    replacements = [
        _ASCII_REPLACEMENTS.get(each) or "?" * width(printable(each)) for each in missing
    ]
    return "".join(replacements), error.end


def survive_any_locale() -> None:
    """Print a replacement, such as `x` for `×`, where the output's encoding lacks a character."""
    codecs.register_error("kibilint", _replace_unencodable)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="kibilint")


def discard_output() -> None:
    """After a failed write, since Python flushes again on its way out and would complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def columns(stream: TextIO) -> int | None:
    """The terminal's width. None for a pipe or a file, whose contents must not depend on it."""
    if not stream.isatty():
        return None
    chosen = os.environ.get("COLUMNS", "")
    try:
        if chosen.isdecimal() and int(chosen):
            return int(chosen)
        # A terminal that does not know its size says 0.
        return os.get_terminal_size(stream.fileno()).columns or None
    except (OSError, ValueError):
        return None


def is_interactive() -> bool:
    """Whether a person can be asked questions. A stream is None if it was closed at the start."""
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def choose_colour(choice: str) -> None:
    """Apply `--color` to all later output. It outranks the environment."""
    global _colour_choice
    _colour_choice = choice


def wants_colour(stream: TextIO) -> bool:
    if _colour_choice != "auto":
        return _colour_choice == "always"
    if os.environ.get("NO_COLOR"):
        return False
    if os.environ.get("FORCE_COLOR"):
        return True
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def paint(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and text else text


def tell(message: str, kind: str = "") -> None:
    """Write one line to standard error, led by its kind: "error", "failed", "note" or none."""
    lead = paint(f"{kind}: ", kind, wants_colour(sys.stderr)) if kind else ""
    print(lead + printable(message), file=sys.stderr)


class Progress:
    """A line on the terminal that counts the files, once a run has kept the user waiting."""

    def __init__(self, started: float, *, quiet: bool) -> None:
        self._done = self._shown = 0
        self._due = started + _PROGRESS_DELAY if sys.stderr.isatty() and not quiet else float("inf")

    def advance(self, count: int) -> None:
        self._done += count
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.1
            line = f"Checked {self._done:,} files"
            self._shown = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print("\r" + " " * self._shown + "\r", end="", file=sys.stderr, flush=True)
            self._shown = 0
