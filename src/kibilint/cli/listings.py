"""`--show-files`, `--show-settings` and `--show-defaults`, which report no finding."""

import argparse
import json
import os
import sys
from collections.abc import Iterable, Iterator

from kibilint.cli import output
from kibilint.cli.inputs import Inputs
from kibilint.common.errors import UsageError
from kibilint.project.globs import Globs
from kibilint.project.resolver import Project
from kibilint.reports import defaults, terminal
from kibilint.run.jobs import Job, Outcome, Planner, report_order
from kibilint.run.pipeline import is_skipped_as_generated


def show(arguments: argparse.Namespace, project: Project, inputs: Inputs, planner: Planner) -> int:
    """Print the listing, and return the exit code."""
    try:
        _write_listing(arguments, planner.jobs(inputs.files), project)
    finally:
        output.tell_problems(inputs.passed_over(), quiet=arguments.quiet)
    return 2 if inputs.missing or inputs.walk.errors or project.registry.errors else 0


def show_defaults(arguments: argparse.Namespace, outcomes: list[Outcome]) -> None:
    listed = [(outcome.path, row) for outcome in outcomes for row in outcome.defaults]
    render = defaults.as_json if arguments.format == "json" else defaults.as_lines
    _write_lines(render(listed), arguments.output_file)
    output.tell_problems(outcomes, quiet=arguments.quiet)


def _write_listing(arguments: argparse.Namespace, work: Iterable[Job], project: Project) -> None:
    listed = (job for job in work if not (job.is_unchanged or is_skipped_as_generated(job)))
    checked = sorted(listed, key=report_order)
    if arguments.show_settings:
        lines = list(_settings_of_first(checked, project, arguments.format))
    else:
        lines = [job.path for job in checked]
    if not lines and not arguments.quiet:
        terminal.tell("there is no file to check under the given paths", "note")
    _write_lines(lines, arguments.output_file)


def _settings_of_first(work: list[Job], project: Project, output_format: str) -> Iterator[str]:
    """The settings in force for the first file, after its overrides and the flags."""
    if not work:
        raise UsageError("--show-settings found no file to check under the given paths")
    job = work[0]
    settings = project.settings_in(os.path.dirname(job.path))
    flags = project.flags
    resolved = project.settings_for(job.path)
    exclude = flags.exclude or settings.exclude
    values = {
        "type": job.file_type,
        "convention": job.selection.policy.convention,
        "audience": job.selection.policy.audience,
        "strict": job.selection.is_strict,
        "min-level": job.selection.min_level,
        "cross-file": resolved.is_cross_file,
        "fail-on": resolved.fail_on,
        "output-format": output_format,
        "baseline": resolved.baseline,
        "fallback-encoding": resolved.fallback_encoding,
        "exclude": _patterns(exclude) if exclude else "default",
        "extend-exclude": _patterns(*settings.extend_exclude, *flags.extend_exclude),
        "extend-include": _patterns(*settings.extend_include, *flags.extend_include),
        "per-file-ignores": {
            each.pattern: each.rules for each in project.per_file_ignores_of(job.path)
        },
        "rules": sorted(job.selection.rules),
    }
    yield f"Resolved settings for: {_shown(job.path)}"
    yield f"Settings path: {_shown(settings.path)}"
    yield ""
    for key, value in values.items():
        yield from f"{key} = {_shown(value)}".split("\n")


def _patterns(*lists: Globs | None) -> list[str]:
    return [pattern for globs in lists if globs for pattern in globs.patterns]


def _shown(value: object) -> str:
    return "none" if value is None else json.dumps(value, ensure_ascii=False, indent=2)


def _write_lines(lines: Iterable[str], output_file: str | None) -> None:
    """Paths keep their own bytes for another program to open, but not on a terminal."""
    if sys.stdout.isatty() and not output_file:
        lines = map(terminal.printable, lines)
    text = "".join(line + "\n" for line in lines)
    try:
        data = os.fsencode(text)
    except UnicodeEncodeError:
        data = text.encode("utf-8", "replace")
    output.emit(output_file, data)
