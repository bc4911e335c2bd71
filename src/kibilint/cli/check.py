"""`kibilint check`: finds the files, checks them, writes the fixes and reports."""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import redirect_stdout

from kibilint.cli import output
from kibilint.cli.arguments import project_from
from kibilint.cli.planning import Planner
from kibilint.cli.recording import Recording
from kibilint.cli.running import run_all, write_fixes
from kibilint.cli.summary import Tally, summarise
from kibilint.common import limits
from kibilint.common.errors import UsageError
from kibilint.engine.plugins import registry
from kibilint.project import discovery, includes
from kibilint.project.resolver import Project
from kibilint.reports import FORMATS_WITH_EDITS, terminal
from kibilint.run import jobs
from kibilint.run.jobs import Mode, Outcome


def check(arguments: argparse.Namespace) -> int:
    try:
        return _check(arguments)
    except UsageError as error:
        output.write_failure(arguments, error)
        raise


def _check(arguments: argparse.Namespace) -> int:
    started = time.monotonic()
    _refuse_conflicts(arguments)
    mode = Mode(
        tuple(arguments.plugin),
        fix=arguments.fix or arguments.diff,
        unsafe=arguments.unsafe_fixes,
        reports_edits=arguments.format in FORMATS_WITH_EDITS,
        records_entries=bool(arguments.write_baseline),
    )
    loaded = registry(mode.plugins)
    for error in loaded.errors:
        terminal.tell(error, "failed")
    project = project_from(arguments, loaded)
    recording = None
    if arguments.write_baseline:
        recording = Recording(arguments.write_baseline, loaded.rules)
    paths = arguments.paths or ["-" if arguments.stdin_filename else "."]
    stdin = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if paths == ["-"] else None
    walk = discovery.Walk(project)
    if stdin is None:
        files = walk.files(paths, force_exclude=arguments.force_exclude)
    else:
        files = _standard_input(arguments, project, stdin)
    planner = Planner(
        project,
        since=arguments.since,
        uses_baselines=recording is None,
        reads_stdin=stdin is not None,
    )
    work = planner.jobs(files)
    if recording:
        work = recording.watch(work)

    # What a plugin prints must not end up in the report.
    with redirect_stdout(sys.stderr):
        if stdin is None:
            progress = terminal.Progress(started, quiet=arguments.quiet)
            outcomes = run_all(work, mode, arguments.jobs, progress)
        else:
            outcomes = [outcome for job in work if (outcome := jobs.run(job, mode, stdin))]
        outcomes += [Outcome(path, error=error) for path, error in walk.errors.items()]
        outcomes += [Outcome(path, note=note) for path, note in walk.notes.items()]
        outcomes.sort(key=lambda outcome: outcome.path.split(os.sep))
        if arguments.fix and not arguments.diff and stdin is None:
            write_fixes(outcomes, planner, mode)

    tally = Tally.of(outcomes, project, files=planner.count, folders=walk.errors)
    tally.has_failures |= bool(loaded.errors)
    for baseline in planner.baselines.values():
        tally.stale += sum(len(baseline.entries[key]) for key in baseline.gone(paths))
    if recording:
        recording.write(outcomes, paths, quiet=arguments.quiet)
    else:
        output.write(arguments, outcomes, project, stdin)
    output.tell_problems(outcomes, quiet=arguments.quiet)
    if not arguments.quiet and not recording:
        for line in summarise(tally, arguments):
            terminal.tell(line)
    return _exit_code(tally, arguments)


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
    if arguments.statistics and arguments.format not in ("full", "concise", "json"):
        raise UsageError(f"--statistics has no {arguments.format} format")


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
