"""`kibilint --init`: takes a project from no settings to a run that passes.

It checks the project, settles the spelling of sizes, fixes if asked, and lists the rest in a
baseline. Every check reads the settings again, so the last one sees what a plain run will see.
"""

import argparse
import os
import sys
import time
from contextlib import redirect_stdout
from dataclasses import replace
from typing import Any, NamedTuple

from kibilint.cli import output
from kibilint.cli.adoption import hook, question
from kibilint.cli.adoption.place import find_place
from kibilint.cli.arguments import flags_as_settings, parse, project_from, refuse_conflicts
from kibilint.cli.baseline_upkeep import BaselineWriter
from kibilint.cli.check import check_files, load_project, tally_of
from kibilint.cli.inputs import Inputs
from kibilint.cli.review import review
from kibilint.cli.review.screen import Screen
from kibilint.cli.runner import write_fixes
from kibilint.cli.summary import Tally, advice_on_usual_base, count_of
from kibilint.common import limits
from kibilint.common.errors import UsageError
from kibilint.engine.plugins import registry
from kibilint.files import disk
from kibilint.files.paths import shown_path
from kibilint.project.resolver import Project
from kibilint.project.settings import FILE_NAMES
from kibilint.project.settings_writer import SettingsFile, as_toml
from kibilint.reports import terminal
from kibilint.reports.full import may_fold
from kibilint.run.jobs import Mode, Outcome, Planner

_DEFAULT_BASELINE = ".kibilint-baseline"
# These hold paths or globs, which start at the settings file's folder once they are stored.
_PATH_SETTINGS = (
    "baseline",
    "exclude",
    "extend-exclude",
    "extend-include",
    "types",
    "per-file-ignores",
    "extend-per-file-ignores",
)


class _Run(NamedTuple):
    project: Project
    planner: Planner
    outcomes: list[Outcome]
    tally: Tally
    writer: BaselineWriter | None


def init(arguments: argparse.Namespace) -> int:
    """0 if a plain run now passes, and otherwise that run's exit code."""
    refuse_conflicts(arguments)
    return _Adoption(arguments, load_project(arguments)).run()


class _Adoption:
    def __init__(self, arguments: argparse.Namespace, project: Project) -> None:
        self._arguments = arguments
        place = find_place(project, arguments.config)
        self._folder = place.folder
        self._repository = project.repository_of(place.folder)
        self._file = SettingsFile(place.settings)
        if not arguments.config:
            project.refuse_link_out(place.settings)
        self._mode = Mode(tuple(arguments.plugin))
        self._screen = Screen(sys.stdout, self._mode.plugins)
        self._flags = flags_as_settings(arguments)
        self._other_settings: set[str] = set()  # files that govern a part of the folder
        home = os.path.dirname(place.settings)
        if home != os.getcwd() and (keys := [key for key in _PATH_SETTINGS if key in self._flags]):
            raise UsageError(f"to store --{keys[0]}, whose paths start there, run --init in {home}")
        self._baseline_name = self._flags.get("baseline", _DEFAULT_BASELINE)
        # The setting may be the file's own, or come from one that it extends.
        stored = project.settings_in(place.folder).baseline
        self._is_baseline_set = stored is not None
        self._baseline = stored or os.path.normpath(os.path.join(home, self._baseline_name))
        # To write that one again would accept new findings, which is for `--write-baseline` to do.
        self._has_baseline = self._is_baseline_set and os.path.lexists(self._baseline)

    def run(self) -> int:
        if not self._has_baseline:
            self._file.require_writable()
        # Getting the baseline ready refuses a damaged one, before anything is changed.
        first = self._check(self._with_new_settings(), records=not self._has_baseline)
        before = self._stored_files()
        answer = self._ask(first.tally)
        for path, data in self._stored_files().items():
            if data != before[path]:
                advice = "nothing was changed, so run --init again"
                raise UsageError(f"{shown_path(path)}: it changed during the question; {advice}")
        if answer == "quit":
            terminal.tell("Nothing was changed.")
            return 1
        settings = dict(self._flags)
        if "baseline" not in self._file.table:
            settings.pop("baseline", None)  # it is set last, once the file exists
        if answer in ("jedec", "decimal"):
            settings["convention"] = answer
        self._store(settings)
        has_failures = False
        if answer == "convert" or self._arguments.fix:
            has_failures = self._fix()
        if answer == "convert":
            self._offer_unstated_sizes()
        last = self._check(self._without_settings(), records=not self._has_baseline)
        passes = self._accept(last)
        self._tell_problems(last)
        self._show_hook()
        if has_failures or last.tally.has_failures:
            return 2
        return 0 if passes else 1

    def _stored_files(self) -> dict[str, bytes | None]:
        """The contents of each file that `--init` may write, or that may take one's place."""
        paths = [os.path.join(self._folder, name) for name in FILE_NAMES]
        paths += [self._file.path, self._baseline]
        return {
            path: disk.read_head(path, limits.FILE_BYTES) if os.path.exists(path) else None
            for path in paths
        }

    def _ask(self, tally: Tally) -> question.Answer | None:
        """None if there is nobody to ask, or nothing that a convention would settle."""
        self._tell(
            f"Found {tally.found or 'nothing to report'} in {count_of(tally.files, 'file')}."
        )
        if (
            self._has_baseline
            or self._arguments.fix
            or not (tally.proven_binary or tally.ambiguous)
        ):
            return None
        if terminal.is_interactive():
            return question.keep_or_convert(tally, self._screen)
        # The findings are about to go into the baseline, where `--fix` alone would not see them.
        for line in advice_on_usual_base(tally, "--fix --no-baseline"):
            self._tell(line)
        return None

    def _store(self, settings: dict[str, Any]) -> None:
        name = shown_path(self._file.path)
        for key, value in self._file.add(settings).items():
            self._tell(f"Set `{as_toml(key, value)}` in {name}.")
        for key, value in settings.items():
            if self._file.table[key] != value:
                kept = as_toml(key, self._file.table[key])
                terminal.tell(f"{name}: `{kept}` stays, so --{key} is not stored", "note")

    def _fix(self) -> bool:
        """True if a file could not be fixed."""
        mode = replace(self._mode, fix=True, unsafe=self._arguments.unsafe_fixes)
        run = self._check(self._without_settings(), mode)
        self._tell(f"Fixed {count_of(run.tally.fixed, 'finding')}.")
        can_review = run.tally.unsafe and terminal.is_interactive()
        if can_review and (self._arguments.interactive or question.wants_review(self._screen)):
            review(run.outcomes, run.planner, mode, sys.stdout)
        # The last check tells of the files that cannot be checked at all.
        fixable = [outcome for outcome in run.outcomes if outcome.found]
        output.tell_problems(fixable, quiet=self._arguments.quiet)
        return any(outcome.error for outcome in fixable)

    def _offer_unstated_sizes(self) -> None:
        """A conversion is not over while sizes that nothing proves are still in MB."""
        arguments = self._without_settings()
        arguments.convention = "binary"
        run = self._check(arguments)
        rules = run.project.registry.rules
        found = (
            each for outcome in run.outcomes if outcome.found for each in outcome.found.findings
        )
        count = sum(
            rules[each.rule].kind == "proven-binary" and not each.evidence for each in found
        )
        if not count:
            return
        self._tell(f"{count_of(count, 'size still has', 'sizes still have')} no stated base.")
        if question.wants_review_as_binary(self._screen):
            review(run.outcomes, run.planner, replace(self._mode, fix=True), sys.stdout)
        else:
            self._tell(
                "To review them later: --fix --interactive --no-baseline --convention binary"
            )

    def _accept(self, run: _Run) -> bool:
        """Put what remains in the baseline. False if findings are left that fail a run."""
        tally = run.tally
        name = shown_path(self._baseline)
        if run.writer is None:
            self._tell(f"The baseline is already set up, and {name} stays as it is.")
            if tally.found:
                terminal.tell(f"It does not list {tally.found}; run kibilint to see which.")
            return not tally.failing
        is_named = self._is_baseline_set or "baseline" in self._flags
        if tally.found or is_named:
            self._show_serious(run)
            run.writer.write(run.outcomes, quiet=self._arguments.quiet)
            if not self._is_baseline_set:
                self._store({"baseline": self._baseline_name})
        if tally.safe:
            self._tell(f"--fix --no-baseline would fix {tally.safe:,} of those findings.")
        return True

    def _show_serious(self, run: _Run) -> None:
        """A plugin's error is shown too, since it may be as serious."""
        shown: list[Outcome] = []
        for outcome in run.outcomes:
            findings = [
                finding
                for finding in (outcome.found.findings if outcome.found else ())
                if finding.is_serious
                or (finding.level == "error" and not may_fold(finding, run.project.registry.rules))
            ]
            if outcome.found and findings:
                shown.append(replace(outcome, found=replace(outcome.found, findings=findings)))
        if not shown:
            return
        output.write(self._without_settings(), shown, run.project, None)
        terminal.tell(
            "Each error above may be a bug, and the baseline will hide it. "
            "To see all that it hides, run kibilint --no-baseline."
        )

    def _tell_problems(self, run: _Run) -> None:
        output.tell_problems(run.outcomes, quiet=self._arguments.quiet)
        for path in sorted(self._other_settings):
            advice = "its files were left out; run --init in its folder too"
            terminal.tell(f"{shown_path(path)}: {advice}", "note")
        if run.tally.has_failures:
            terminal.tell("Every run will fail until what failed above is mended or excluded.")

    def _show_hook(self) -> None:
        self._tell("")
        self._tell("To check every commit, add this to .pre-commit-config.yaml:")
        top = self._repository or self._folder
        print(hook.snippet(self._mode.plugins, self._arguments.config, top), end="", flush=True)
        self._tell("Then run: pre-commit install")

    def _check(
        self, arguments: argparse.Namespace, mode: Mode | None = None, *, records: bool = False
    ) -> _Run:
        """Check the folder, and write any fixes. With `records`, get a baseline ready too."""
        mode = replace(mode or self._mode, records_entries=records)
        arguments = argparse.Namespace(**vars(arguments) | {"paths": [self._folder]})
        project = project_from(arguments, registry(mode.plugins))
        inputs = Inputs(arguments, project)
        inputs.files = (file for file in inputs.files if self._governs(file.path, project))
        planner = Planner(
            project,
            since=None,
            uses_baselines=self._has_baseline,
            reads_stdin=False,
            paths=inputs.paths,
        )
        mode = replace(mode, workspace=planner.workspace)
        writer = None
        if records:
            writer = BaselineWriter(self._baseline, project, inputs.paths, is_named=False)
        with redirect_stdout(sys.stderr):
            outcomes = check_files(arguments, mode, inputs, planner, writer, time.monotonic())
            write_fixes(outcomes, planner, mode)
        tally = tally_of(outcomes, project, inputs, planner)
        return _Run(project, planner, outcomes, tally, writer)

    def _governs(self, path: str, project: Project) -> bool:
        """A folder with a settings file of its own takes nothing from ours."""
        in_use = project.settings_in(os.path.dirname(path)).path
        if in_use is None or in_use == self._file.path:
            return True
        self._other_settings.add(in_use)
        return False

    def _run_flags(self) -> list[str]:
        """The flags that every later run needs, since no setting can hold them."""
        flags = [f"--plugin={plugin}" for plugin in self._mode.plugins]
        if self._arguments.config:
            flags.append(f"--config={self._arguments.config}")
        return flags

    def _with_new_settings(self) -> argparse.Namespace:
        """The arguments without the flags for keys that the file has, which will not be stored."""
        kept = {key.replace("-", "_"): None for key in self._flags if key in self._file.table}
        if self._is_baseline_set:
            kept["baseline"] = None
        return argparse.Namespace(**vars(self._arguments) | kept)

    def _without_settings(self) -> argparse.Namespace:
        """The arguments of a plain run, which has only the settings that were stored."""
        arguments = parse([*self._run_flags(), f"--format={self._arguments.format or 'full'}"])
        arguments.jobs, arguments.quiet = self._arguments.jobs, self._arguments.quiet
        return arguments

    def _tell(self, line: str) -> None:
        if not self._arguments.quiet:
            terminal.tell(line)
