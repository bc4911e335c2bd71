"""`--write-baseline`."""

import os
from collections.abc import Iterable, Iterator, Sequence

from kibilint.cli.summary import count_of
from kibilint.project.settings import shown_path
from kibilint.reports import terminal
from kibilint.run.jobs import Job, Outcome


class Recording:
    """Opens the baseline before the run, so that a damaged one is refused rather than replaced."""

    def __init__(self, path: str) -> None:
        from kibilint.project.baseline import Baseline

        is_new = not os.path.exists(path) or (os.path.isfile(path) and not os.path.getsize(path))
        self._baseline = Baseline(path) if is_new else Baseline.load(path)
        self._work: list[Job] = []

    def watch(self, work: Iterable[Job]) -> Iterator[Job]:
        """Pass the jobs on, and note them."""
        for job in work:
            self._work.append(job)
            yield job

    def write(self, outcomes: Sequence[Outcome], paths: Sequence[str], *, quiet: bool) -> None:
        """Replace what this run could judge. Other files and other rules keep their entries."""
        baseline, by_path = self._baseline, {outcome.path: outcome for outcome in outcomes}
        for key in baseline.gone(paths):
            del baseline.entries[key]
        for job in self._work:
            outcome = by_path.get(job.path) or Outcome(job.path)
            if not outcome.error:
                key, ran = (
                    baseline.key(job.path),
                    set(job.selection.rules) - set(outcome.rule_errors),
                )
                kept = [entry for entry in baseline.entries.get(key, ()) if entry.rule not in ran]
                baseline.entries[key] = kept + [
                    entry for entry in outcome.entries if entry.rule in ran
                ]
        baseline.save()
        if not quiet:
            total = count_of(sum(map(len, baseline.entries.values())), "finding")
            terminal.tell(f"{shown_path(baseline.path)} now lists {total}.")
