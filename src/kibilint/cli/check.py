"""`kibilint check`: finds the files, has them checked, writes the fixes and reports."""

import argparse
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import replace

from kibilint import discovery, jobs, limits, storage, terminal
from kibilint.cli import output
from kibilint.cli.arguments import project_from
from kibilint.cli.planning import Planner
from kibilint.cli.recording import Recording
from kibilint.cli.summary import Tally, summarise
from kibilint.errors import FileError, UsageError
from kibilint.jobs import Job, Mode, Outcome
from kibilint.plugins import registry
from kibilint.project import Project
from kibilint.reports import FORMATS_WITH_EDITS

# With fewer files than this, starting workers takes longer than they save.
_WORTH_A_POOL = 32


def check(arguments: argparse.Namespace) -> int:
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
        terminal.tell(error, "error")
    project = project_from(arguments, loaded)
    recording = Recording(arguments.write_baseline) if arguments.write_baseline else None
    paths = arguments.paths or ["-" if arguments.stdin_filename else "."]
    stdin = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if paths == ["-"] else None
    if stdin is None:
        found = discovery.discover(paths, project, force_exclude=arguments.force_exclude)
    else:
        found = _standard_input(arguments, project, stdin)
    planner = Planner(project, since=arguments.since, uses_baselines=recording is None)
    work = [job for path, kind in sorted(found.files.items()) if (job := planner.job(path, kind))]

    # What a plugin prints must not end up in the report.
    with redirect_stdout(sys.stderr):
        if stdin is None:
            outcomes = _run_all(work, mode, arguments, started)
        else:
            outcomes = [outcome for job in work if (outcome := jobs.run(job, mode, stdin))]
    outcomes += [Outcome(path, error=error) for path, error in found.errors.items()]
    outcomes += [Outcome(path, note=note) for path, note in found.notes.items()]
    outcomes.sort(key=lambda outcome: outcome.path.split(os.sep))
    if arguments.fix and not arguments.diff and stdin is None:
        _write_fixes(outcomes, {job.path: job for job in work}, mode)

    tally = Tally.of(outcomes, project, files=len(work))
    tally.has_errors |= bool(loaded.errors)
    for baseline in planner.baselines.values():
        tally.stale += sum(len(baseline.entries[key]) for key in baseline.gone(paths))
    if recording:
        recording.write(work, outcomes, paths, quiet=arguments.quiet)
    else:
        output.write(arguments, outcomes, loaded.rules, stdin)
    output.tell_problems(outcomes, quiet=arguments.quiet)
    if not arguments.quiet and not recording:
        for line in summarise(tally, arguments):
            terminal.tell(line)
    if tally.has_errors:
        return 2
    fails = bool(tally.fixed) if arguments.diff else bool(tally.failing) and not recording
    return int(fails and not arguments.exit_zero)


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
) -> discovery.Found:
    path = os.path.abspath(arguments.stdin_filename)
    if arguments.force_exclude and discovery.is_excluded(path, project):
        return discovery.Found()
    file_type = project.type_of(path) or ("python" if discovery.has_python_shebang(data) else None)
    if file_type is None:
        raise UsageError(
            f'{arguments.stdin_filename}: its type is not known; the "types" setting can give it one'
        )
    return discovery.Found({path: file_type})


def _run_all(
    work: Sequence[Job], mode: Mode, arguments: argparse.Namespace, started: float
) -> list[Outcome]:
    progress = terminal.Progress(len(work), started, quiet=arguments.quiet)
    outcomes: list[Outcome] = []
    try:
        for count, finished in _results(work, mode, arguments.jobs):
            outcomes += finished
            progress.advance(count)
    except KeyboardInterrupt:
        progress.clear()
        terminal.tell("interrupted; no file was changed", "error")
        raise
    progress.clear()
    return outcomes


def _results(
    work: Sequence[Job], mode: Mode, size: int | None
) -> Iterator[tuple[int, list[Outcome]]]:
    if size is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        size = min(cores or 1, len(work) // _WORTH_A_POOL + 1)
    if min(size, len(work)) > 1:
        from kibilint.pool import run_in_pool

        jobs.engine_for(mode.plugins, work[0].selection)
        yield from run_in_pool(work, mode, min(size, len(work)))
    else:
        for job in work:
            outcome = jobs.run(job, mode)
            yield 1, [outcome] if outcome else []


def _write_fixes(outcomes: list[Outcome], work: dict[str, Job], mode: Mode) -> None:
    for index, outcome in enumerate(outcomes):
        if outcome.contents is None:
            continue
        before, after = outcome.contents
        try:
            storage.replace(outcome.path, after, expected=before)
        except FileError as error:
            unfixed = jobs.run(work[outcome.path], replace(mode, fix=False), before)
            outcomes[index] = replace(unfixed or Outcome(outcome.path), error=f"not fixed: {error}")
        except KeyboardInterrupt:
            left = [
                replace(each, error="not fixed: interrupted")
                for each in outcomes[index:]
                if _is_unwritten(each)
            ]
            output.tell_problems(left, quiet=True)
            raise


def _is_unwritten(outcome: Outcome) -> bool:
    try:
        return outcome.contents is not None and storage.read(outcome.path) != outcome.contents[1]
    except FileError:
        return True
