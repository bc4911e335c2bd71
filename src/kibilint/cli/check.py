"""`kibilint check`: finds the files, checks them, writes the fixes and reports."""

import argparse
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout

from kibilint.cli import output
from kibilint.cli.arguments import project_from
from kibilint.cli.planning import Planner
from kibilint.cli.running import run_all, write_fixes
from kibilint.cli.summary import Tally, summarise
from kibilint.common import limits
from kibilint.common.errors import UsageError
from kibilint.engine.plugins import registry
from kibilint.project import discovery, includes
from kibilint.project.resolver import Project
from kibilint.reports import FORMATS_FOR_PEOPLE, FORMATS_WITH_EDITS, terminal
from kibilint.run import jobs
from kibilint.run.jobs import Job, Mode, Outcome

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
    plugins = tuple(arguments.plugin)
    loaded = registry(plugins)
    for error in loaded.errors:
        terminal.tell(error, "failed")
    project = project_from(arguments, loaded)
    arguments.format = arguments.format or _configured_format(arguments, project)
    mode = Mode(
        plugins,
        fix=arguments.fix or arguments.diff,
        unsafe=arguments.unsafe_fixes,
        reports_edits=arguments.format in FORMATS_WITH_EDITS,
        records_entries=bool(arguments.write_baseline),
    )
    paths = arguments.paths or ["-" if arguments.stdin_filename else "."]
    stdin = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if paths == ["-"] else None
    walk = discovery.Walk(project)
    missing: list[Outcome] = []
    if stdin is None:
        if not all(map(os.path.lexists, paths)):
            from kibilint.cli.missing import split_off_missing

            paths, missing = split_off_missing(paths, has_command=arguments.has_command)
        files = walk.files(paths, force_exclude=arguments.force_exclude)
    else:
        files = _standard_input(arguments, project, stdin)
    only_shows = arguments.show_files or arguments.show_settings
    planner = Planner(
        project,
        since=arguments.since,
        uses_baselines=not (only_shows or arguments.write_baseline),
        reads_stdin=stdin is not None,
    )
    work = planner.jobs(files)
    if only_shows:
        try:
            _show(arguments, work, project)
        finally:
            output.tell_problems(missing + _passed_over(walk), quiet=arguments.quiet)
        return 2 if missing or walk.errors or loaded.errors else 0
    recording = None
    if arguments.write_baseline:
        from kibilint.cli.recording import Recording

        # The flag is True if it names no file.
        target = None if arguments.write_baseline is True else arguments.write_baseline
        recording = Recording(target, project, paths)
        work = recording.watch(work)

    def run(some: Iterator[Job]) -> list[Outcome]:
        if stdin is not None:
            return [outcome for job in some if (outcome := jobs.run(job, mode, stdin))]
        progress = terminal.Progress(started, quiet=arguments.quiet)
        return run_all(some, mode, arguments.jobs, progress)

    # What a plugin prints must not end up in the report.
    with redirect_stdout(sys.stderr):
        outcomes = run(work)
        if any(outcome.unlisted for outcome in outcomes):
            from kibilint.cli.renamed import follow_renames

            outcomes = follow_renames(outcomes, planner, loaded.rules, run)
        if recording:
            recording.require_a_baseline()
        outcomes += missing + _passed_over(walk)
        outcomes.sort(key=jobs.report_order)
        if arguments.fix and not arguments.diff and stdin is None:
            write_fixes(outcomes, planner, mode)

    tally = Tally.of(outcomes, project, files=planner.count + len(missing), folders=walk.errors)
    tally.has_failures |= bool(loaded.errors)
    for baseline in planner.baselines.values():
        tally.stale += sum(len(baseline.entries[key]) for key in baseline.gone(paths))
    if recording:
        recording.write(outcomes, quiet=arguments.quiet)
    else:
        output.write(arguments, outcomes, project, stdin)
    output.tell_problems(outcomes, quiet=arguments.quiet)
    if not arguments.quiet and not recording:
        for line in summarise(tally, arguments):
            terminal.tell(line)
    return _exit_code(tally, arguments)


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


def _passed_over(walk: discovery.Walk) -> list[Outcome]:
    failures = [Outcome(path, error=error) for path, error in walk.errors.items()]
    return failures + [Outcome(path, note=note) for path, note in walk.notes.items()]


def _show(arguments: argparse.Namespace, work: Iterable[Job], project: Project) -> None:
    from kibilint.cli import showing

    checked = showing.in_order(work)
    if arguments.show_settings:
        lines = list(showing.settings_of_first(checked, project, arguments.format))
    else:
        lines = [job.path for job in checked]
    if not lines and not arguments.quiet:
        terminal.tell("there is no file to check under the given paths", "note")
    output.write_lines(lines, arguments.output_file)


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
