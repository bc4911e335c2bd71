"""Checks a text, and holds back what the baseline lists and what `--since` leaves out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from kibilint.engine.plugins import registry
from kibilint.files import encoding
from kibilint.fix.updates import with_updates_as_fixes
from kibilint.model.finding import Checked, Finding, Lines, ProvenBases
from kibilint.run.jobs import Job, Mode, Outcome, engine_for, sources_for

# Not imported at start-up, so that a run with no baseline and no `--since` starts sooner.
if TYPE_CHECKING:
    from kibilint.project.baseline import Entry
    from kibilint.project.git.lines import ChangedLines


def check(
    job: Job,
    mode: Mode,
    text: str,
    outcome: Outcome,
    hits: list[int] | None = None,
    changed: "ChangedLines | None" = None,
) -> Checked:
    """Check a text under the job's filters, and note in `outcome` what they held back."""

    def keep(findings: list[Finding], hidden: list[Finding], lines: Lines) -> list[Finding]:
        if job.only_defaults:
            findings = [each for each in findings if each.is_about_default]
        kept = findings
        if job.known or job.baseline or mode.records_entries:
            kept = _apply_baseline(job, mode, findings, hidden, lines.all, outcome)
        if changed:
            kept = [finding for finding in kept if changed.touches(finding)]
        return kept

    # These values remain if the text has no unit, since the engine then never calls `keep`.
    outcome.known = outcome.known_fixable = 0
    outcome.entries = []
    outcome.stale = _count_stale(job.known, job)
    sources = sources_for(job, mode, outcome.basis)
    checked = engine_for(mode.plugins, job.selection).check(
        text, job.file_type, job.name, keep=keep, hits=hits, sources=sources
    )
    if job.only_defaults:
        checked.counted, checked.proven_bases = 0, ProvenBases()
    if job.is_generated:
        if mode.updates_defaults and any(each.update for each in checked.findings):
            outcome.note = "not updated: it is generated, so update what it is generated from"
        checked.findings = [replace(each, update=None) for each in checked.findings]
    outcome.defaults = checked.defaults if mode.lists_defaults else []
    outcome.counted = checked.counted
    outcome.rule_errors = checked.errors
    outcome.late_imports = dict(registry(mode.plugins).late_imports)
    return with_updates_as_fixes(checked) if mode.updates_defaults else checked


def changed_lines(job: Job, mode: Mode, source: encoding.Source) -> "ChangedLines | None":
    if mode.changes is None:
        return None
    from kibilint.project.git.lines import ChangedLines

    return ChangedLines(job.old_version, source, job.file_type, mode.changes.lines_of)


def _apply_baseline(
    job: Job,
    mode: Mode,
    findings: list[Finding],
    hidden: list[Finding],
    lines: list[str],
    outcome: Outcome,
) -> list[Finding]:
    """The findings that the baseline does not hold. The counts and entries go into `outcome`."""
    from kibilint.project.baseline import Entry, match, match_withdrawn, unmatched

    rules = registry(mode.plugins).rules
    entries = [Entry.of(finding, lines) for finding in findings]
    pairs = match(entries, job.known, rules)
    pairs |= match_withdrawn(entries, job.known, pairs, rules)
    outcome.known = len(pairs)
    outcome.known_fixable = sum(bool(findings[index].fixes) for index in pairs)
    # An entry for a finding that this run hides, such as a weak hint, is not stale.
    left = unmatched(job.known, pairs)
    hints = [Entry.of(finding, lines) for finding in hidden]
    outcome.stale = _count_stale(unmatched(left, match(hints, left, rules)), job)
    outcome.hints = hints if mode.records_entries else []
    outcome.entries = entries if mode.records_entries else []
    if job.baseline and not job.known and not outcome.unlisted:
        outcome.unlisted = entries + hints
    return [finding for index, finding in enumerate(findings) if index not in pairs]


def _count_stale(unmatched: Iterable["Entry"], job: Job) -> int:
    """An entry is not stale if its rule did not run."""
    return sum(entry.rule in job.selection.rules for entry in unmatched)
