"""Keeps baselines in step with the tree: writes them, and follows the files that were renamed."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from kibilint.cli.summary import count_of
from kibilint.common.errors import UsageError
from kibilint.files import disk
from kibilint.files.paths import relative_path, shown_path
from kibilint.model.rule import Rule
from kibilint.project.baseline import Baseline, match, unmatched
from kibilint.project.baseline_renames import find_renames
from kibilint.project.resolver import Project
from kibilint.reports import terminal
from kibilint.run.jobs import Job, Outcome, Planner


class BaselineWriter:
    """Carries out `--write-baseline`.

    Baselines are opened before the run ends, so that a damaged one is refused, not replaced.
    With no `target`, each file's findings go to the baseline that its own settings name.
    """

    def __init__(
        self, target: str | None, project: Project, paths: Sequence[str], *, is_named: bool = True
    ) -> None:
        """`is_named` is false if `target` does not come from the command line."""
        self._target = target
        self._named = target if is_named else None
        self._project = project
        self._paths = paths
        self._work: dict[str, list[Job]] = {}  # by the baseline's path
        self._left_out: set[str] = set()  # files whose settings name no baseline
        if target:
            self._open(target)
        # A folder with no file left to check may still have entries to drop.
        for folder in filter(os.path.isdir, paths):
            if path := target or project.baseline_in(os.path.abspath(folder)):
                self._open(path)

    def _open(self, path: str) -> None:
        if path in self._work:
            return
        if os.path.isdir(path):
            raise UsageError(
                f"{shown_path(path)}: a folder cannot be the baseline; "
                "put the paths to check before --write-baseline"
            )
        if path != self._named:
            self._project.refuse_link_out(path)
        Baseline.load(path, may_be_new=True)
        self._work[path] = []

    def watch(self, work: Iterable[Job]) -> Iterator[Job]:
        """Pass the jobs on, and remember which files were checked."""
        for job in work:
            if path := self._target or self._project.settings_for(job.path).baseline:
                self._open(path)
                self._work[path].append(job)
            else:
                self._left_out.add(job.path)
            yield job

    def require_a_baseline(self) -> None:
        """Call this after the run, since a settings file in any folder may name one."""
        if not self._work:
            raise UsageError('--write-baseline needs a FILE, since no "baseline" is set')

    def write(self, outcomes: Sequence[Outcome], *, quiet: bool) -> None:
        by_path = {outcome.path: outcome for outcome in outcomes}
        for path, jobs in self._work.items():
            checked = [(job, by_path.get(job.path) or Outcome(job.path)) for job in jobs]
            # It is read again, since another run may have written it while this one checked.
            with disk.locked(path):
                baseline = Baseline.load(path, may_be_new=True)
                self._update(baseline, checked)
                baseline.save()
            if not quiet:
                count = sum(len(entries) for entries in baseline.entries.values())
                terminal.tell(
                    f"{shown_path(baseline.path)} now lists {count_of(count, 'finding')}."
                )
        for outcome in outcomes:
            if outcome.entries and outcome.path in self._left_out and not quiet:
                cause = 'its findings were not listed, since its settings have no "baseline"'
                terminal.tell(f"{shown_path(outcome.path)}: {cause}", "note")

    def tell_how_to_use(self) -> None:
        """A baseline has no effect until a setting or a flag names it."""
        if self._target is None:
            return
        target = os.path.abspath(self._target)
        in_use = {self._project.settings_for(job.path).baseline for job in self._work[self._target]}
        if not in_use or target in in_use:
            return
        settings = self._project.settings_in(os.getcwd())
        value = relative_path(target, settings.root).replace(os.sep, "/")
        place = shown_path(settings.path) if settings.path else "kibilint.toml"
        terminal.tell(f'To use it, set `baseline = "{value}"` in {place}.')

    def _update(self, baseline: Baseline, checked: Sequence[tuple[Job, Outcome]]) -> None:
        """Replace the entries of the files and rules that were checked, and keep the others."""
        rules = self._project.registry.rules
        found = {
            baseline.key(job.path): outcome.entries + outcome.hints for job, outcome in checked
        }
        for new_key, old_key in find_renames(baseline, found, rules).items():
            baseline.move(old_key, new_key)
        for key in baseline.gone(self._paths):
            del baseline.entries[key]
        for job, outcome in checked:
            if outcome.error or outcome.is_skipped:
                continue
            key = baseline.key(job.path)
            ran = set(job.selection.rules) - set(outcome.rule_errors)
            new = [entry for entry in outcome.entries if entry.rule in ran]
            old = baseline.entries.get(key, [])
            # A `4 KB` that was listed as a warning may now be a `si-for-binary` error. Its old
            # entry goes, even if the warning's rule did not run.
            others = unmatched(old, match(new, old, rules))
            hinted = set(match(outcome.hints, others, rules).values())
            kept = [
                each for place, each in enumerate(others) if each.rule not in ran or place in hinted
            ]
            baseline.entries[key] = kept + new


def follow_renames(
    outcomes: list[Outcome],
    planner: Planner,
    rules: Mapping[str, Rule],
    run: Callable[[Iterator[Job]], list[Outcome]],
) -> list[Outcome]:
    """Check each renamed file again, with the entries for its old name, and replace its outcome.

    Call this before any fix is written.
    """
    by_baseline: dict[str, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        if outcome.unlisted and (path := planner.baseline_of(outcome.path)):
            by_baseline[path].append(outcome)
    again: dict[str, Job] = {}
    for path, unlisted in by_baseline.items():
        baseline = planner.baseline(path)
        by_key = {baseline.key(outcome.path): outcome for outcome in unlisted}
        found = {key: outcome.unlisted for key, outcome in by_key.items()}
        for new_key, old_key in find_renames(baseline, found, rules).items():
            baseline.move(old_key, new_key)
            outcome = by_key[new_key]
            if job := planner.job_again(outcome):
                again[job.path] = job
    if not again:
        return outcomes
    others = [outcome for outcome in outcomes if outcome.path not in again]
    return others + run(iter(again.values()))
