"""How a run ends: its counts, the lines that sum it up, and its exit code."""

import argparse
import os
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from kibilint.model.finding import Finding, ProvenBases
from kibilint.model.rule import Level, Rule
from kibilint.project.resolver import Project
from kibilint.reports import FORMATS_FOR_PEOPLE
from kibilint.run.jobs import Outcome


@dataclass
class Tally:
    files: int  # those that were checked
    levels: Counter[str] = field(default_factory=Counter)
    serious: Counter[str] = field(default_factory=Counter)  # by rule
    # These three leave out the files that have a `convention`.
    proven_bases: ProvenBases = field(default_factory=ProvenBases)
    proven_binary: int = 0  # findings that MB is really MiB
    ambiguous: int = 0  # findings that it may be
    failing: int = 0
    failing_ambiguous: int = 0
    safe: int = 0
    unsafe: int = 0
    updates: int = 0  # the stale defaults that `--update-defaults` would rewrite
    fixed: int = 0
    unmarked: int = 0  # `unsafe`, as it was before the fixes
    counted: int = 0
    known: int = 0
    known_fixable: int = 0
    stale: int = 0
    unchecked: int = 0
    unfixed: int = 0
    unread_folders: int = 0
    has_failures: bool = False  # of a file, a folder or a plugin

    @classmethod
    def of(
        cls, outcomes: Sequence[Outcome], project: Project, files: int, folders: Collection[str]
    ) -> "Tally":
        """`files` is the number of jobs, and `folders` are those that could not be read."""
        tally = cls(files, unread_folders=len(folders))
        for outcome in outcomes:
            tally.files += outcome.is_unchanged - outcome.is_skipped
            tally.fixed += outcome.fixed
            tally.unmarked += outcome.unmarked
            tally.counted += outcome.counted
            tally.known += outcome.known
            tally.known_fixable += outcome.known_fixable
            tally.stale += outcome.stale
            tally.has_failures |= bool(outcome.error or outcome.rule_errors)
            if outcome.error and outcome.found:
                tally.unfixed += 1
            elif outcome.error and outcome.path not in folders:
                tally.unchecked += 1
                tally.files -= 1
            if (outcome.found or outcome.proven_bases.total) and not _has_convention(
                outcome, project
            ):
                tally._add_bases(outcome, project.registry.rules)
            if outcome.found:
                fail_on = project.settings_for(outcome.path).fail_on
                for finding in outcome.found.findings:
                    tally._add(finding, fail_on, can_fix=not outcome.error)
        return tally

    @property
    def found(self) -> str:
        """As in "2 errors and 1 warning". Empty if there is no finding."""
        counts = (count_of(number, level) for level, number in sorted(self.levels.items()))
        return " and ".join(counts)

    def _add_bases(self, outcome: Outcome, rules: Mapping[str, Rule]) -> None:
        self.proven_bases += outcome.proven_bases
        for finding in outcome.found.findings if outcome.found else ():
            self.proven_binary += rules[finding.rule].kind == "proven-binary"
            self.ambiguous += finding.is_doubt

    def _add(self, finding: Finding, fail_on: Level, *, can_fix: bool) -> None:
        self.levels[finding.level] += 1
        if finding.is_serious:
            self.serious[finding.rule] += 1
        if finding.level == "error" or fail_on == "warning":
            self.failing += 1
            if finding.is_doubt:
                self.failing_ambiguous += 1
        self.updates += finding.update is not None and can_fix
        if finding.fixes and can_fix:
            if finding.fixes[0].is_safe:
                self.safe += 1
            else:
                self.unsafe += 1


def _has_convention(outcome: Outcome, project: Project) -> bool:
    """Whoever writes `convention = "unstated"` has made a choice too."""
    layers = project.flags.layers + project.settings_in(os.path.dirname(outcome.path)).layers
    in_force = project.settings_for(outcome.path).selection.policy.convention
    return in_force != "unstated" or any(layer.convention for layer in layers)


def count_of(number: int, noun: str, plural: str = "") -> str:
    """As in "1 file" and "1,200 files"."""
    if number != 1:
        noun = plural or noun + "s"
    return f"{number:,} {noun}"


def summarise(tally: Tally, arguments: argparse.Namespace) -> Iterator[str]:
    if arguments.diff:
        flags = "--fix --unsafe-fixes" if arguments.unsafe_fixes else "--fix"
        flags += " --update-defaults" if arguments.update_defaults else ""
        more = _more_if_unsafe(tally.unmarked)
        result = f"{flags} would fix {count_of(tally.fixed, 'finding')}{more}"
        if tally.unsafe and not tally.fixed:
            result = f"No fix is safe. --diff --unsafe-fixes would show {tally.unsafe:,}"
        yield f"{result}{_failures(tally)}."
        yield from _updates(tally, arguments)
        yield from _hidden_fixes(tally, arguments)
        return
    found = tally.found
    verb = f"Fixed {count_of(tally.fixed, 'finding')}. Left" if tally.fixed else "Found"
    files = count_of(tally.files, "file")
    result = f"{verb} {found or 'nothing to report'} in {files}{_failures(tally)}."
    if not found:
        yield " ".join([result, *_baseline(tally), *_strict(tally)])
        yield from _hidden_fixes(tally, arguments)
        return
    yield result
    # This line also explains the mark on the findings that it counts.
    has_marks = arguments.format in FORMATS_FOR_PEOPLE and not arguments.statistics
    mark = "[*] " if has_marks else ""
    if arguments.unsafe_fixes and tally.unsafe:
        yield f"{mark}--fix --unsafe-fixes would fix {tally.safe + tally.unsafe:,}."
    elif tally.safe:
        yield f"{mark}--fix would fix {tally.safe:,}{_more_if_unsafe(tally.unsafe)}."
    elif tally.unsafe:
        yield f"--fix --unsafe-fixes would fix {tally.unsafe:,}."
    if tally.unsafe and not arguments.unsafe_fixes and not arguments.interactive:
        yield "Review the unsafe fixes with --fix --interactive, or --diff --unsafe-fixes."
    yield from _updates(tally, arguments)
    yield from _baseline(tally)
    yield from _hidden_fixes(tally, arguments)
    yield from advice_on_usual_base(tally)
    yield from _serious(tally)
    if tally.failing_ambiguous and not tally.levels["error"] and not arguments.exit_zero:
        yield 'To let warnings pass, set `fail-on = "error"`.'


def _updates(tally: Tally, arguments: argparse.Namespace) -> Iterator[str]:
    if tally.updates and not arguments.update_defaults:
        defaults = count_of(tally.updates, "documented default")
        yield f"If the code is right, --fix --update-defaults would update {defaults}."


def _hidden_fixes(tally: Tally, arguments: argparse.Namespace) -> Iterator[str]:
    if tally.known_fixable and (arguments.fix or arguments.diff):
        fixes = count_of(tally.known_fixable, "fix", "fixes")
        yield f"The baseline hides {fixes}. To get at them, add --no-baseline."


def describe_usual_base(proven_bases: ProvenBases) -> str:
    """Say how many of the proven sizes have the usual base. There must be one."""
    usual = max(proven_bases.binary, proven_bases.decimal)
    share = f"{usual:,} of {proven_bases.total:,}"
    return f"{share} proven sizes in KB, MB or GB here are {proven_bases.base}."


def advice_on_usual_base(tally: Tally, fix: str = "--fix") -> Iterator[str]:
    """Only if a `convention` would settle some of the findings."""
    if tally.proven_bases.base == "binary" and (tally.proven_binary or tally.ambiguous):
        yield describe_usual_base(tally.proven_bases)
        has_safe_fix = tally.safe and tally.proven_binary
        yield (
            'To keep writing MB for them, set `convention = "jedec"`; '
            f"to convert them, run {fix}{'' if has_safe_fix else ' --interactive'}."
        )
    elif tally.proven_bases.base == "decimal" and tally.ambiguous:
        yield describe_usual_base(tally.proven_bases)
        yield 'To say that the others are too, set `convention = "decimal"`.'


def _serious(tally: Tally) -> Iterator[str]:
    """Nothing if they are all that was found, since then they cannot be overlooked."""
    if 0 < tally.serious.total() < tally.levels.total():
        rules = ",".join(sorted(tally.serious))
        nouns = "wrong number or mismatched unit", "wrong numbers or mismatched units"
        yield f"Look first at {count_of(tally.serious.total(), *nouns)}: --select {rules}"


def _more_if_unsafe(unsafe: int) -> str:
    return f", and with --unsafe-fixes {unsafe:,} more" if unsafe else ""


def _failures(tally: Tally) -> str:
    """As in "; 2 files could not be checked". The word "error" is kept for findings."""
    failures = (
        (tally.unchecked, "file", "checked"),
        (tally.unfixed, "file", "fixed"),
        (tally.unread_folders, "folder", "read"),
    )
    return "".join(
        f"; {count_of(number, noun)} could not be {verb}"
        for number, noun, verb in failures
        if number
    )


def _baseline(tally: Tally) -> Iterator[str]:
    if tally.known:
        yield f"The baseline holds {count_of(tally.known, 'known finding')}."
    if tally.stale:
        entries = count_of(
            tally.stale, "baseline entry no longer matches", "baseline entries no longer match"
        )
        yield f"{entries}; --write-baseline drops {'it' if tally.stale == 1 else 'them'}."


def _strict(tally: Tally) -> Iterator[str]:
    if tally.counted:
        yield f"--strict would report {count_of(tally.counted, 'size')} with no stated base."


def exit_code(tally: Tally, arguments: argparse.Namespace) -> int:
    if tally.has_failures:
        return 2
    if arguments.exit_zero or arguments.write_baseline:
        return 0
    if arguments.diff:
        return 1 if tally.fixed else 0
    return 1 if tally.failing else 0
