"""Explains the named paths that do not exist. The first may be meant as a command."""

import os
import re
from collections.abc import Sequence

from kibilint.cli.arguments import COMMANDS
from kibilint.common.errors import UsageError
from kibilint.common.suggestions import nearest
from kibilint.run.jobs import Outcome

_NO_SUCH_FILE = "no such file or directory"


def split_off_missing(
    paths: Sequence[str], *, has_command: bool
) -> tuple[list[str], list[Outcome]]:
    """The paths that exist, and a failure for each of the others."""
    existing = [path for path in paths if os.path.lexists(path)]
    causes = {path: _NO_SUCH_FILE for path in paths if not os.path.lexists(path)}
    if "" in causes:
        # As from `kibilint "$UNSET"`. It has no name to report a failure under.
        raise UsageError("a path cannot be empty")
    first = paths[0]
    if first in causes and not has_command and re.fullmatch("[A-Za-z-]+", first):
        causes[first] = f"no such file, directory or command; {_advice(first)}"
        # In `kibilint rules wrong-case`, no word is a path.
        if not existing:
            raise UsageError(f"{first}: {causes[first]}")
    failures = [Outcome(os.path.abspath(path), error=cause) for path, cause in causes.items()]
    return existing, failures


def _advice(word: str) -> str:
    if word in COMMANDS:
        return f'a command goes before any flag, as in "kibilint {word}"'
    if command := nearest(word, COMMANDS):
        return f'did you mean "kibilint {command}"?'
    return f"the commands are {', '.join(COMMANDS)}"
