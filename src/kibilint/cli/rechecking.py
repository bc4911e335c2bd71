"""Checks each renamed file again, with the baseline's entries for its old name."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from kibilint.cli.planning import Planner
from kibilint.model.rule import Rule
from kibilint.project.baseline_renames import find_renames
from kibilint.run.jobs import Job, Outcome


def follow_renames(
    outcomes: list[Outcome],
    planner: Planner,
    rules: Mapping[str, Rule],
    run: Callable[[Iterator[Job]], list[Outcome]],
) -> list[Outcome]:
    """`outcomes`, with new ones for the renamed files. No fix has been written yet."""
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
            if job := planner.job(outcome.path, outcome.file_type):
                again[job.path] = job
    if not again:
        return outcomes
    others = [outcome for outcome in outcomes if outcome.path not in again]
    return others + run(iter(again.values()))
