"""`--write-baseline`."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence

from kibilint.cli.summary import count_of
from kibilint.model.rule import Rule
from kibilint.project.settings import shown_path
from kibilint.reports import terminal
from kibilint.run.jobs import Job, Outcome


class Recording:
    """Opens the baseline before the run, so that a damaged one is refused rather than replaced."""

    def __init__(self, path: str, rules: Mapping[str, Rule]) -> None:
        from kibilint.project.baseline import Baseline

        is_empty = os.path.isfile(path) and os.path.getsize(path) == 0
        is_new = is_empty or not os.path.exists(path)
        self._baseline = Baseline(path) if is_new else Baseline.load(path)
        self._rules = rules
        self._work: list[Job] = []

    def watch(self, work: Iterable[Job]) -> Iterator[Job]:
        """Pass the jobs on, and remember which files were checked."""
        for job in work:
            self._work.append(job)
            yield job

    def write(self, outcomes: Sequence[Outcome], paths: Sequence[str], *, quiet: bool) -> None:
        """Replace the entries of the files and rules that were checked, and keep the others."""
        from kibilint.project.baseline import match, unmatched

        baseline = self._baseline
        by_path = {outcome.path: outcome for outcome in outcomes}
        for key in baseline.gone(paths):
            del baseline.entries[key]
        for job in self._work:
            outcome = by_path.get(job.path) or Outcome(job.path)
            if outcome.error or outcome.is_skipped:
                continue
            key = baseline.key(job.path)
            ran = set(job.selection.rules) - set(outcome.rule_errors)
            new = [entry for entry in outcome.entries if entry.rule in ran]
            old = baseline.entries.get(key, [])
            # An error replaces the warning's entry that covered it, even if that rule did not run.
            others = unmatched(old, match(new, old, self._rules))
            hinted = set(match(outcome.hints, others, self._rules).values())
            kept = [
                each for place, each in enumerate(others) if each.rule not in ran or place in hinted
            ]
            baseline.entries[key] = kept + new
        baseline.save()
        if not quiet:
            count = sum(len(entries) for entries in baseline.entries.values())
            total = count_of(count, "finding")
            terminal.tell(f"{shown_path(baseline.path)} now lists {total}.")
