"""`kibilint check`: finds the files, checks them, writes the fixes and reports."""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

from kibilint.cli import output
from kibilint.cli.arguments import only_shows, project_from
from kibilint.cli.inputs import Inputs
from kibilint.cli.planning import Planner
from kibilint.cli.running import run_all, write_fixes
from kibilint.cli.summary import Tally, summarise
from kibilint.common.errors import UsageError
from kibilint.engine.plugins import registry
from kibilint.project.resolver import Project
from kibilint.reports import FORMATS_FOR_PEOPLE, FORMATS_WITH_EDITS, terminal
from kibilint.run import jobs
from kibilint.run.jobs import Job, Mode, Outcome

if TYPE_CHECKING:
    from kibilint.cli.recording import Recording

_FORMATS_OF_STATISTICS = (*FORMATS_FOR_PEOPLE, "json")


def check(arguments: argparse.Namespace) -> int:
    try:
        return _check(arguments)
    except UsageError as error:
        output.write_failure(arguments, error)
        raise


def _check(arguments: argparse.Namespace) -> int:
    started = time.monotonic()
    _refuse_conflicts(arguments)
    project = _load_project(arguments)
    arguments.format = arguments.format or _configured_format(arguments, project)
    inputs = Inputs(arguments, project)
    planner = Planner(
        project,
        since=arguments.since,
        uses_baselines=not (only_shows(arguments) or arguments.write_baseline),
        reads_stdin=inputs.stdin is not None,
    )
    if only_shows(arguments):
        return _show(arguments, project, inputs, planner)

    recording = _start_recording(arguments, project, inputs.paths)
    # What a plugin prints must not end up in the report.
    with redirect_stdout(sys.stderr):
        outcomes = _check_and_fix(arguments, inputs, planner, recording, started)

    tally = _tally(outcomes, project, inputs, planner)
    if recording:
        recording.write(outcomes, quiet=arguments.quiet)
    else:
        output.write(arguments, outcomes, project, inputs.stdin)
    output.tell_problems(outcomes, quiet=arguments.quiet)
    if not arguments.quiet and not recording:
        for line in summarise(tally, arguments):
            terminal.tell(line)
    return _exit_code(tally, arguments)


def _load_project(arguments: argparse.Namespace) -> Project:
    loaded = registry(tuple(arguments.plugin))
    for error in loaded.errors:
        terminal.tell(error, "failed")
    return project_from(arguments, loaded)


def _configured_format(arguments: argparse.Namespace, project: Project) -> str:
    """A run has one format, so as in Ruff it comes from the working directory's settings."""
    try:
        configured = project.settings_in(os.getcwd()).output_format
    except UsageError:
        # If these settings apply to a checked file, the run reports their error.
        configured = None
    if arguments.statistics and configured not in _FORMATS_OF_STATISTICS:
        return "full"
    return configured or "full"


def _show(arguments: argparse.Namespace, project: Project, inputs: Inputs, planner: Planner) -> int:
    from kibilint.cli import showing

    try:
        showing.show(arguments, planner.jobs(inputs.files), project)
    finally:
        output.tell_problems(inputs.passed_over(), quiet=arguments.quiet)
    return 2 if inputs.missing or inputs.walk.errors or project.registry.errors else 0


def _start_recording(
    arguments: argparse.Namespace, project: Project, paths: list[str]
) -> "Recording | None":
    if not arguments.write_baseline:
        return None
    from kibilint.cli.recording import Recording

    # The flag is True if it names no file.
    target = None if arguments.write_baseline is True else arguments.write_baseline
    return Recording(target, project, paths)


def _check_and_fix(
    arguments: argparse.Namespace,
    inputs: Inputs,
    planner: Planner,
    recording: "Recording | None",
    started: float,
) -> list[Outcome]:
    """The outcomes, in the order of a report."""
    mode = Mode(
        tuple(arguments.plugin),
        fix=arguments.fix or arguments.diff,
        unsafe=arguments.unsafe_fixes,
        reports_edits=arguments.format in FORMATS_WITH_EDITS,
        records_entries=bool(arguments.write_baseline),
    )

    def run(work: Iterator[Job]) -> list[Outcome]:
        if inputs.stdin is not None:
            return [outcome for job in work if (outcome := jobs.run(job, mode, inputs.stdin))]
        progress = terminal.Progress(started, quiet=arguments.quiet)
        return run_all(work, mode, arguments.jobs, progress)

    work = planner.jobs(inputs.files)
    outcomes = run(recording.watch(work) if recording else work)
    if any(outcome.unlisted for outcome in outcomes):
        from kibilint.cli.rechecking import follow_renames

        outcomes = follow_renames(outcomes, planner, registry(mode.plugins).rules, run)
    if recording:
        recording.require_a_baseline()
    outcomes = sorted(outcomes + inputs.passed_over(), key=jobs.report_order)
    if arguments.fix and not arguments.diff and inputs.stdin is None:
        write_fixes(outcomes, planner, mode)
    return outcomes


def _tally(outcomes: list[Outcome], project: Project, inputs: Inputs, planner: Planner) -> Tally:
    files = planner.count + len(inputs.missing)
    tally = Tally.of(outcomes, project, files=files, folders=inputs.walk.errors)
    tally.has_failures |= bool(project.registry.errors)
    for baseline in planner.baselines.values():
        tally.stale += sum(len(baseline.entries[key]) for key in baseline.gone(inputs.paths))
    return tally


def _exit_code(tally: Tally, arguments: argparse.Namespace) -> int:
    if tally.has_failures:
        return 2
    if arguments.exit_zero or arguments.write_baseline:
        return 0
    if arguments.diff:
        return 1 if tally.fixed else 0
    return 1 if tally.failing else 0


def _refuse_conflicts(arguments: argparse.Namespace) -> None:
    reads_stdin = "-" in arguments.paths or (arguments.stdin_filename and not arguments.paths)
    if reads_stdin and len(arguments.paths) > 1:
        raise UsageError("standard input (-) cannot be checked together with other paths")
    if arguments.stdin_filename and not reads_stdin:
        raise UsageError("--stdin-filename names standard input, so the only path can be -")
    if reads_stdin and not arguments.stdin_filename:
        raise UsageError(
            "standard input (-) needs --stdin-filename, which tells its type and settings"
        )
    if arguments.write_baseline and (arguments.diff or arguments.since):
        raise UsageError(
            "--write-baseline lists every finding, so it cannot go with --diff or --since"
        )
    if arguments.write_baseline is True and arguments.baseline is False:
        raise UsageError("with --no-baseline, --write-baseline needs a FILE")
    if arguments.show_files and arguments.show_settings:
        raise UsageError("--show-files and --show-settings exclude each other")
    if arguments.statistics and arguments.format not in (None, *_FORMATS_OF_STATISTICS):
        raise UsageError(f"--statistics has no {arguments.format} format")
