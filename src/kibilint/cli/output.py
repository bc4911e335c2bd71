"""Writes a run's findings, patch or fixed text, and its errors."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TextIO

from kibilint import reports
from kibilint.cli.arguments import only_shows
from kibilint.common.errors import UsageError
from kibilint.files.disk import cause_of
from kibilint.files.paths import shown_path
from kibilint.project.resolver import Project
from kibilint.reports import terminal
from kibilint.run.jobs import Outcome


def write(
    arguments: argparse.Namespace,
    outcomes: Sequence[Outcome],
    project: Project,
    stdin: bytes | None,
) -> None:
    stream = sys.stdout
    if arguments.diff:
        from kibilint.reports.diff import patch

        is_shown = stream.isatty() and not arguments.output_file
        patches = []
        for outcome in outcomes:
            if outcome.contents:
                before, after = outcome.contents
                patches.append(patch(shown_path(outcome.path), before, after, is_shown=is_shown))
        emit(arguments.output_file, b"".join(patches))
        return
    if arguments.fix and stdin is not None:
        # Standard output carries the fixed text, so the findings go to standard error.
        fixed = [outcome.contents[1] for outcome in outcomes if outcome.contents]
        emit(None, fixed[0] if fixed else stdin)
        stream = sys.stderr
    root, name_of = _naming(arguments, project)
    files = [replace(each.found, path=name_of(each.path)) for each in outcomes if each.found]
    failures = [reports.Failure(error) for error in project.registry.errors]
    failures += _failures(outcomes, name_of)
    colour = not arguments.output_file and terminal.wants_colour(stream)
    columns = None if arguments.output_file else terminal.columns(stream)
    report = reports.Report(
        files, project.registry.rules, colour, failures, root, columns, arguments.unsafe_fixes
    )
    _write_report(arguments, report, stream)


def write_failure(arguments: argparse.Namespace, error: UsageError) -> None:
    """Report a run that stopped early, so that CI does not read an older, clean report."""
    has_report = not (arguments.diff or arguments.write_baseline or arguments.statistics)
    if only_shows(arguments) or not has_report or arguments.format not in reports.FORMATS_FOR_CI:
        return
    carries_text = arguments.fix and arguments.stdin_filename
    report = reports.Report([], {}, failures=[reports.Failure(str(error))])
    # The error may be that the report cannot be written.
    with suppress(UsageError):
        _write_report(arguments, report, sys.stderr if carries_text else sys.stdout)


def _naming(arguments: argparse.Namespace, project: Project) -> tuple[str, Callable[[str], str]]:
    """The report's root, if it has one, and the function that gives a path its name there."""
    if arguments.format not in reports.FORMATS_FOR_CI:
        return "", shown_path
    from kibilint.reports import checkout

    paths = [arguments.stdin_filename] if arguments.stdin_filename else arguments.paths
    root = checkout.find_root(arguments.format, paths or ["."], project)
    return root, partial(checkout.from_root, root=root)


def _failures(
    outcomes: Iterable[Outcome], name_of: Callable[[str], str]
) -> Iterator[reports.Failure]:
    """A rule that broke is listed once, with the first file that it broke on."""
    failed_rules: set[str] = set()
    for outcome in outcomes:
        if outcome.error:
            yield reports.Failure(outcome.error, name_of(outcome.path))
        for rule, error in outcome.rule_errors.items():
            if rule not in failed_rules:
                failed_rules.add(rule)
                yield reports.Failure(error, name_of(outcome.path))


def _write_report(arguments: argparse.Namespace, report: reports.Report, stream: TextIO) -> None:
    if arguments.statistics:
        from kibilint.reports import statistics

        text = statistics.render(report, as_json=arguments.format == "json")
    else:
        text = reports.render(arguments.format, report)
    # Programs expect UTF-8. Only a person's terminal follows the locale.
    if arguments.format in reports.FORMATS_FOR_PEOPLE and not arguments.output_file:
        data = text.encode(stream.encoding, stream.errors or "replace")
    else:
        data = text.encode("utf-8", "replace")
    if arguments.output_file or stream is sys.stdout:
        emit(arguments.output_file, data)
    else:
        stream.flush()
        stream.buffer.write(data)


def emit(path: str | None, data: bytes) -> None:
    """Write to the `--output-file` at `path`, or else to standard output."""
    if path is None:
        try:
            sys.stdout.buffer.write(data)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader has seen enough, as `head` does. The exit code still tells the result.
            terminal.discard_output()
        return
    try:
        os.makedirs(os.path.dirname(os.path.abspath(path)), exist_ok=True)
        with open(path, "wb") as file:
            file.write(data)
    except OSError as error:
        raise UsageError(f"{path}: cannot be written: {cause_of(error)}") from None


def tell_problems(outcomes: Iterable[Outcome], *, quiet: bool) -> None:
    outcomes = list(outcomes)
    for outcome in outcomes:
        for note in [] if quiet else outcome.note.splitlines():
            terminal.tell(f"{shown_path(outcome.path)}: {note}", "note")
    for failure in _failures(outcomes, shown_path):
        terminal.tell(failure.message, "failed")
