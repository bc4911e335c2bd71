"""`--fix --interactive`: asks about each fix or update that is left, and writes those accepted."""

from typing import TextIO

from kibilint.cli.review.dialogue import Dialogue
from kibilint.cli.review.files import ReviewedFile
from kibilint.cli.review.screen import Screen
from kibilint.run.jobs import Mode, Outcome, Planner


def review(outcomes: list[Outcome], planner: Planner, mode: Mode, stream: TextIO) -> None:
    """Call this once the safe fixes are written. `stream` is the terminal.

    Each answer is written at once. However the review ends, even by KeyboardInterrupt, `outcomes`
    then tell what was fixed and what is left.
    """
    files: dict[int, ReviewedFile] = {}
    for index, outcome in enumerate(outcomes):
        if _has_fixes(outcome) and (job := planner.job_again(outcome)):
            files[index] = ReviewedFile(job, mode, outcome)
    try:
        dialogue = Dialogue(list(files.values()), Screen(stream, mode.plugins))
        dialogue.run(fixed=sum(outcome.fixed for outcome in outcomes))
    finally:
        for index, file in files.items():
            outcomes[index] = file.outcome


def _has_fixes(outcome: Outcome) -> bool:
    if outcome.error or outcome.found is None:
        return False
    return any(finding.fixes or finding.update for finding in outcome.found.findings)
