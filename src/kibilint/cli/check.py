"""`kibilint check`: finds the files, checks them, writes the fixes and reports."""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

from kibilint.cli import output
from kibilint.cli.arguments import only_shows, project_from, refuse_conflicts
from kibilint.cli.inputs import Inputs
from kibilint.cli.runner import run_all, write_fixes
from kibilint.cli.summary import Tally, exit_code, summarise
from kibilint.common.errors import UsageError
from kibilint.engine.plugins import registry
from kibilint.project.resolver import Project
from kibilint.reports import FORMATS_OF_STATISTICS, FORMATS_WITH_EDITS, terminal
from kibilint.run import pipeline
from kibilint.run.jobs import Job, Mode, Outcome, Planner, report_order

# Not imported at start-up, so that a run that uses no baseline starts sooner.
if TYPE_CHECKING:
    from kibilint.cli.baseline_upkeep import BaselineWriter


def check(arguments: argparse.Namespace) -> int:
    try:
        return _check(arguments)
    except UsageError as error:
        output.write_failure(arguments, error)
        raise


def _check(arguments: argparse.Namespace) -> int:
    started = time.monotonic()
    refuse_conflicts(arguments)
    project = load_project(arguments)
    arguments.format = arguments.format or _configured_format(arguments, project)
    inputs = Inputs(arguments, project)
    planner = Planner(
        project,
        since=arguments.since,
        uses_baselines=not (
            only_shows(arguments) or arguments.write_baseline or arguments.show_defaults
        ),
        reads_stdin=inputs.stdin is not None,
        paths=inputs.paths,
    )
    if only_shows(arguments):
        from kibilint.cli.listings import show

        return show(arguments, project, inputs, planner)

    writer = _baseline_writer(arguments, project, inputs.paths)
    mode = _mode(arguments, planner)
    screen = sys.stdout
    # What a plugin prints must not end up in the report.
    with redirect_stdout(sys.stderr):
        outcomes = check_files(arguments, mode, inputs, planner, writer, started)
        if arguments.fix and not arguments.diff and inputs.stdin is None:
            write_fixes(outcomes, planner, mode)
        if arguments.interactive:
            from kibilint.cli.review import review

            try:
                review(outcomes, planner, mode, screen)
            except KeyboardInterrupt:
                terminal.tell("")  # to leave the prompt's line
                terminal.tell("interrupted; what was applied so far is kept", "note")
                _sum_up(outcomes, tally_of(outcomes, project, inputs, planner), arguments)
                raise

    tally = tally_of(outcomes, project, inputs, planner)
    if arguments.show_defaults:
        from kibilint.cli.listings import show_defaults

        show_defaults(arguments, outcomes)
        return 2 if tally.has_failures else 0
    if writer:
        writer.write(outcomes, quiet=arguments.quiet)
        if not arguments.quiet:
            writer.tell_how_to_use()
    else:
        output.write(arguments, outcomes, project, inputs.stdin)
    _sum_up(outcomes, tally, arguments)
    return exit_code(tally, arguments)


def _sum_up(outcomes: list[Outcome], tally: Tally, arguments: argparse.Namespace) -> None:
    output.tell_problems(outcomes, quiet=arguments.quiet)
    if not arguments.quiet and not arguments.write_baseline:
        for line in summarise(tally, arguments):
            terminal.tell(line)


def load_project(arguments: argparse.Namespace) -> Project:
    loaded = registry(tuple(arguments.plugin))
    for error in loaded.errors:
        terminal.tell(error, "failed")
    return project_from(arguments, loaded)


def _configured_format(arguments: argparse.Namespace, project: Project) -> str:
    """A run has one format, so as in Ruff it comes from the working directory's settings."""
    if arguments.interactive and not arguments.output_file:
        # The review has just shown most findings in full.
        return "concise"
    try:
        configured = project.settings_in(os.getcwd()).output_format
    except UsageError:
        # If these settings apply to a checked file, the run reports their error.
        configured = None
    if (
        arguments.statistics or arguments.show_defaults
    ) and configured not in FORMATS_OF_STATISTICS:
        return "full"
    return configured or "full"


def _baseline_writer(
    arguments: argparse.Namespace, project: Project, paths: list[str]
) -> "BaselineWriter | None":
    if not arguments.write_baseline:
        return None
    from kibilint.cli.baseline_upkeep import BaselineWriter

    # The flag is True if it names no file.
    target = None if arguments.write_baseline is True else arguments.write_baseline
    return BaselineWriter(target, project, paths)


def _mode(arguments: argparse.Namespace, planner: Planner) -> Mode:
    return Mode(
        tuple(arguments.plugin),
        fix=arguments.fix or arguments.diff,
        unsafe=arguments.unsafe_fixes,
        reports_edits=arguments.format in FORMATS_WITH_EDITS,
        updates_defaults=arguments.update_defaults,
        lists_defaults=arguments.show_defaults,
        records_entries=bool(arguments.write_baseline),
        workspace=planner.workspace,
        changes=planner.changes,
    )


def check_files(
    arguments: argparse.Namespace,
    mode: Mode,
    inputs: Inputs,
    planner: Planner,
    writer: "BaselineWriter | None",
    started: float,
) -> list[Outcome]:
    """The outcomes, in the order of a report. They hold the fixes, but nothing is written yet."""

    def run(work: Iterator[Job]) -> list[Outcome]:
        if inputs.stdin is not None:
            return [outcome for job in work if (outcome := pipeline.run(job, mode, inputs.stdin))]
        progress = terminal.Progress(started, quiet=arguments.quiet)
        return run_all(work, mode, arguments.jobs, progress)

    work = planner.jobs(inputs.files)
    work = writer.watch(work) if writer else work
    # A fix or a baseline is written only from what has just been read.
    if arguments.no_cache or mode.fix or mode.lists_defaults or writer or inputs.stdin is not None:
        outcomes = run(work)
    else:
        from kibilint.run.cache import Cache
        from kibilint.run.cache.store import Store

        cache = Cache(Store(), mode, planner.workspace)
        outcomes = cache.finish(run(cache.misses(work)))
    if any(outcome.unlisted for outcome in outcomes):
        from kibilint.cli.baseline_upkeep import follow_renames

        outcomes = follow_renames(outcomes, planner, registry(mode.plugins).rules, run)
    if writer:
        writer.require_a_baseline()
    return sorted(outcomes + inputs.passed_over(), key=report_order)


def tally_of(outcomes: list[Outcome], project: Project, inputs: Inputs, planner: Planner) -> Tally:
    files = planner.count + len(inputs.missing)
    tally = Tally.of(outcomes, project, files=files, folders=inputs.walk.errors)
    tally.has_failures |= bool(project.registry.errors)
    for baseline in planner.baselines.values():
        tally.stale += sum(len(baseline.entries[key]) for key in baseline.gone(inputs.paths))
    return tally
