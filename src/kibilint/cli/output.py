"""Writes a run's findings, patch or fixed text, and its errors."""

import argparse
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from kibilint import reports
from kibilint.common.errors import UsageError
from kibilint.files.disk import cause_of
from kibilint.model.rule import Rule
from kibilint.project.settings import shown_path
from kibilint.reports import terminal
from kibilint.run.jobs import Outcome


def write(
    arguments: argparse.Namespace,
    outcomes: Sequence[Outcome],
    rules: Mapping[str, Rule],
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
        _emit(arguments.output_file, b"".join(patches))
        return
    if arguments.fix and stdin is not None:
        # Standard output carries the fixed text, so the findings go to standard error.
        fixed = [outcome.contents[1] for outcome in outcomes if outcome.contents]
        _emit(None, fixed[0] if fixed else stdin)
        stream = sys.stderr
    files = [replace(each.found, path=shown_path(each.path)) for each in outcomes if each.found]
    colour = not arguments.output_file and terminal.wants_colour(stream)
    report = reports.Report(files, rules, colour)
    text = reports.render(arguments.format, report, statistics=arguments.statistics)
    if arguments.output_file:
        _emit(arguments.output_file, text.encode("utf-8", "replace"))
    elif stream is sys.stdout:
        _emit(None, text.encode(stream.encoding, stream.errors or "replace"))
    else:
        stream.write(text)


def _emit(path: str | None, data: bytes) -> None:
    if path is None:
        try:
            sys.stdout.buffer.write(data)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader has seen enough, as `head` does. The exit code still tells the result.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return
    try:
        os.makedirs(os.path.dirname(os.path.abspath(path)), exist_ok=True)
        with open(path, "wb") as file:
            file.write(data)
    except OSError as error:
        raise UsageError(f"{path}: cannot be written: {cause_of(error)}") from None


def tell_problems(outcomes: Iterable[Outcome], *, quiet: bool) -> None:
    failed_rules: set[str] = set()
    for outcome in outcomes:
        path = shown_path(outcome.path)
        if outcome.note and not quiet:
            terminal.tell(f"{path}: {outcome.note}", "note")
        if outcome.error:
            terminal.tell(f"{path}: {outcome.error}", "failed")
        for rule, error in outcome.rule_errors.items():
            if rule not in failed_rules:
                failed_rules.add(rule)
                terminal.tell(f"{path}: {error}", "failed")
