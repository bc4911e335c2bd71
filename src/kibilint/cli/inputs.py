"""What a run is asked to check: the files under the named paths, or standard input."""

import argparse
import os
import re
import sys
from collections.abc import Iterator, Sequence

from kibilint.cli.arguments import COMMANDS
from kibilint.common import limits
from kibilint.common.errors import UsageError
from kibilint.common.suggestions import nearest
from kibilint.project import discovery, includes
from kibilint.project.resolver import Project
from kibilint.run.jobs import Outcome

_NO_SUCH_FILE = "no such file or directory"


class Inputs:
    """`files` is lazy: it walks the tree as it is read. Call `passed_over` after reading it."""

    def __init__(self, arguments: argparse.Namespace, project: Project) -> None:
        self.paths: list[str] = arguments.paths or ["-" if arguments.stdin_filename else "."]
        self.stdin: bytes | None = None
        self.missing: list[Outcome] = []
        self.walk = discovery.Walk(project)
        if self.paths == ["-"]:
            self.stdin = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
            self.files = _standard_input(arguments, project, self.stdin)
            return
        if not all(map(os.path.lexists, self.paths)):
            self.paths, self.missing = _split_off_missing(
                self.paths, has_command=arguments.has_command
            )
        if arguments.hook:
            self.paths = [path for path in self.paths if includes.is_for_hook(path, project)]
        self.files = self.walk.files(self.paths, force_exclude=arguments.force_exclude)

    def passed_over(self) -> list[Outcome]:
        """An error or a note for each path that gave no job."""
        failures = [Outcome(path, error=error) for path, error in self.walk.errors.items()]
        notes = [Outcome(path, note=note) for path, note in self.walk.notes.items()]
        notes += [Outcome(path, note=note) for path, note in self.walk.idle_patterns()]
        return self.missing + failures + notes


def _standard_input(
    arguments: argparse.Namespace, project: Project, data: bytes
) -> Iterator[discovery.File]:
    path = os.path.abspath(arguments.stdin_filename)
    if arguments.force_exclude and discovery.is_excluded(path, project):
        return
    file_type = includes.type_when_named(path, project, lambda: data)
    if file_type is None:
        raise UsageError(f"{arguments.stdin_filename}: {discovery.UNKNOWN_TYPE}")
    if arguments.force_exclude and project.skips_by_name(path, file_type):
        return
    skips_generated = arguments.force_exclude and project.has_default_excludes(path)
    yield discovery.File(path, file_type, skips_generated)


def _split_off_missing(
    paths: Sequence[str], *, has_command: bool
) -> tuple[list[str], list[Outcome]]:
    """The paths that exist, and a failure for each other. The first may be meant as a command."""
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
