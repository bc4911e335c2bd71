"""The lines that end a run."""

import argparse
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kibilint.model.finding import Finding
from kibilint.model.rule import Level
from kibilint.project.resolver import Project
from kibilint.run.jobs import Outcome


@dataclass
class Tally:
    files: int
    levels: Counter[str] = field(default_factory=Counter)
    failing: int = 0
    failing_doubts: int = 0
    safe: int = 0
    unsafe: int = 0
    fixed: int = 0
    counted: int = 0
    known: int = 0
    stale: int = 0
    unchecked: int = 0
    has_errors: bool = False

    @classmethod
    def of(cls, outcomes: Sequence[Outcome], project: Project, files: int) -> "Tally":
        tally = cls(files)
        for outcome in outcomes:
            tally.fixed += outcome.fixed
            tally.counted += outcome.counted
            tally.known += outcome.known
            tally.stale += outcome.stale
            tally.unchecked += bool(outcome.error)
            tally.has_errors |= bool(outcome.error or outcome.rule_errors)
            if outcome.found:
                fail_on = project.settings_for(outcome.path).fail_on
                for finding in outcome.found.findings:
                    tally._add(finding, fail_on)
        return tally

    def _add(self, finding: Finding, fail_on: Level) -> None:
        self.levels[finding.level] += 1
        if finding.level == "error" or fail_on == "warning":
            self.failing += 1
            if finding.is_doubt:
                self.failing_doubts += 1
        if finding.fixes:
            if finding.fixes[0].is_safe:
                self.safe += 1
            else:
                self.unsafe += 1


def count_of(number: int, noun: str, plural: str = "") -> str:
    """As in "1 file" and "1,200 files"."""
    if number != 1:
        noun = plural or noun + "s"
    return f"{number:,} {noun}"


def summarise(tally: Tally, arguments: argparse.Namespace) -> Iterator[str]:
    files = count_of(tally.files, "file")
    if arguments.diff:
        more = f"; --unsafe-fixes would fix {tally.unsafe:,} more" if tally.unsafe else ""
        yield f"--fix would fix {count_of(tally.fixed, 'finding')}{more}."
        return
    if tally.fixed:
        yield f"Fixed {count_of(tally.fixed, 'finding')}."
    found = " and ".join(count_of(number, level) for level, number in sorted(tally.levels.items()))
    verb = "Left" if tally.fixed else "Found"
    trouble = f", {tally.unchecked:,} of which gave an error" if tally.unchecked else ""
    yield f"{verb} {found or 'nothing to report'} in {files}{trouble}."
    if tally.safe:
        more = f", and with --unsafe-fixes {tally.unsafe:,} more" if tally.unsafe else ""
        yield f"--fix would fix {tally.safe:,}{more}."
    elif tally.unsafe:
        yield (
            f"--fix --unsafe-fixes would fix {tally.unsafe:,}; "
            "read them first with --diff --unsafe-fixes."
        )
    if tally.known:
        yield f"The baseline holds {count_of(tally.known, 'known finding')}."
    if tally.stale:
        entries = count_of(
            tally.stale, "baseline entry no longer matches", "baseline entries no longer match"
        )
        yield f"{entries}; --write-baseline drops them."
    if tally.failing_doubts and not arguments.exit_zero:
        doubts = count_of(tally.failing_doubts, "warning is a doubt", "warnings are doubts")
        yield (
            f"{doubts}: set `convention` to say what KB and MB mean here, "
            'or `fail-on = "error"` to let warnings pass.'
        )
    if tally.counted:
        sizes = count_of(tally.counted, "other size does", "other sizes do")
        yield f"{sizes} not state a base; --strict lists them."
