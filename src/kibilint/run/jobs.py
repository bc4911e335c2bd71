"""The work on one file, from its bytes to its findings and fixes. Nothing is written here."""

import gc
import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from kibilint.common.errors import FileError, NotTextError
from kibilint.engine.checker import Engine
from kibilint.engine.plugins import registry
from kibilint.engine.selection import Selection
from kibilint.files import disk, encoding
from kibilint.fix import passes
from kibilint.model.finding import Checked, FileFindings, Finding, Lines, marked_ranges
from kibilint.project import excludes
from kibilint.project.includes import IfNotText

if TYPE_CHECKING:
    from kibilint.project.baseline import Entry
    from kibilint.project.git.lines import ChangedLines, OldVersion


@dataclass(frozen=True)
class Mode:
    """What a run asks of every file."""

    plugins: tuple[str, ...] = ()
    fix: bool = False
    unsafe: bool = False
    reports_edits: bool = False  # fixes must be complete, for another program to apply
    records_entries: bool = False  # a baseline is being written


class Job(NamedTuple):
    path: str
    file_type: str
    name: str  # the path within its project
    selection: Selection
    known: tuple["Entry", ...] = ()
    old_version: "OldVersion | None" = None  # for `--since`
    skips_generated: bool = False
    if_not_text: IfNotText = "fail"
    fallback_encoding: str | None = None
    baseline: str | None = None  # the file that `known` is from


@dataclass
class Outcome:
    path: str
    file_type: str = field(default="", compare=False)
    found: FileFindings | None = None
    counted: int = 0
    known: int = 0  # findings that the baseline holds
    stale: int = 0  # entries of the baseline that match nothing
    entries: list["Entry"] = field(default_factory=list)
    hints: list["Entry"] = field(default_factory=list)  # of the weak hints, which are not reported
    # The findings before any fix, if the baseline does not list the file. It may have been renamed.
    unlisted: list["Entry"] = field(default_factory=list)
    fixed: int = 0
    contents: tuple[bytes, bytes] | None = None  # before and after the fixes
    is_skipped: bool = False  # it says that it is generated, or it is not text
    note: str = ""
    error: str = ""
    rule_errors: dict[str, str] = field(default_factory=dict)


@cache
def engine_for(plugins: tuple[str, ...], selection: Selection) -> Engine:
    return Engine(registry(plugins), selection)


def report_order(item: Job | Outcome) -> list[str]:
    """The key that sorts files as a report lists them, a folder at a time."""
    return item.path.split(os.sep)


def run(job: Job, mode: Mode, data: bytes | None = None) -> Outcome | None:
    """None if there is nothing to report. `data`, if given, replaces the file's contents."""
    try:
        contents = disk.read(job.path) if data is None else data
        return _run(job, mode, contents)
    except FileError as error:
        # A generated file may well be over a limit, and that should not fail the run.
        if is_skipped_as_generated(job, data):
            return Outcome(job.path, is_skipped=True)
        if isinstance(error, NotTextError) and job.if_not_text != "fail":
            note = f"not checked: {error}" if job.if_not_text == "note" else ""
            return Outcome(job.path, is_skipped=True, note=note)
        # A file that cannot be fixed can still be reported on.
        unfixed = run(job, replace(mode, fix=False), data) if mode.fix else None
        return replace(unfixed or Outcome(job.path), error=str(error))
    except MemoryError:
        return Outcome(job.path, error="there is not enough memory to check it")
    except RecursionError:
        return Outcome(
            job.path, error="it is nested more deeply than Python's recursion limit allows"
        )
    except Exception as error:
        from kibilint.engine.tracebacks import describe

        return Outcome(
            job.path, error=f"kibilint has a bug that this file sets off: {describe(error)}"
        )


def is_skipped_as_generated(job: Job, data: bytes | None = None) -> bool:
    """Only the start of the file is read, and it need not be valid in any encoding."""
    if not job.skips_generated:
        return False
    if data is None:
        data = disk.read_head(job.path, excludes.HEAD_SIZE)
    head = data[: excludes.HEAD_SIZE].decode("utf-8", "replace")
    return excludes.is_generated(head, job.file_type)


def _run(job: Job, mode: Mode, data: bytes) -> Outcome | None:
    disk.check_size(len(data), job.path)
    engine = engine_for(mode.plugins, job.selection)
    # Most files are ASCII and hold no unit, so they are never decoded.
    decoded = None
    if not encoding.is_plain(data):
        decoded = encoding.decode(data, job.file_type, job.fallback_encoding)
    # The prefilter can search the bytes only if decoding leaves every offset as it is.
    is_as_read = decoded is None or (decoded.is_plain_utf_8 and b"\r" not in data)
    hits = engine.candidates(data, job.file_type) if is_as_read else None
    if hits == [] and not job.known:
        return None
    decoded = decoded or encoding.Source(data.decode())
    if job.skips_generated and excludes.is_generated(decoded.text, job.file_type):
        return Outcome(job.path, is_skipped=True)
    note = "" if job.if_not_text == "skip" else decoded.note
    outcome = Outcome(job.path, job.file_type, note=note)
    changed = _changed_lines(job, decoded)
    if mode.fix:
        fixed = passes.fix(
            decoded.text,
            job.file_type,
            lambda text: check(job, mode, text, outcome, changed=changed),
            unsafe=mode.unsafe,
        )
        checked = fixed.left
        if fixed.text != decoded.text:
            outcome.contents = (data, decoded.rewrite(data, fixed.text))
            outcome.fixed = fixed.count
    else:
        checked = check(job, mode, encoding.with_line_feeds(decoded.text), outcome, hits, changed)
    if checked.findings:
        findings = checked.findings
        if mode.reports_edits:
            findings = passes.self_contained(checked, job.file_type)
        outcome.found = _for_reports(job, findings, checked.lines)
    # The readers' trees hold cycles. Freeing them now keeps the heap small and in the CPU cache.
    # A large file's tree has been through a collection already, so it is in generation 1.
    gc.collect(1)
    return None if outcome == Outcome(job.path) else outcome


def _changed_lines(job: Job, source: encoding.Source) -> "ChangedLines | None":
    if job.old_version is None:
        return None
    from kibilint.project.git.lines import ChangedLines

    return ChangedLines(job.old_version, source, job.file_type)


def _for_reports(job: Job, findings: list[Finding], lines: list[str]) -> FileFindings:
    found = FileFindings.of(job.path, findings, lines)
    if job.file_type == "jupyter":
        from kibilint.run.cells import places_in_cells

        return replace(found, cells=places_in_cells(lines, marked_ranges(findings)))
    return found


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
        kept = findings
        if job.known or job.baseline or mode.records_entries:
            kept = _apply_baseline(job, mode, findings, hidden, lines.all, outcome)
        if changed:
            kept = [finding for finding in kept if changed.touches(finding)]
        return kept

    # These values remain if the text has no unit, since the engine then never calls `keep`.
    outcome.known = 0
    outcome.entries = []
    outcome.stale = _count_stale(job.known, job)
    checked = engine_for(mode.plugins, job.selection).check(
        text, job.file_type, job.name, keep=keep, hits=hits
    )
    outcome.counted = checked.counted
    outcome.rule_errors = checked.errors
    return checked


def _apply_baseline(
    job: Job,
    mode: Mode,
    findings: list[Finding],
    weak_hints: list[Finding],
    lines: list[str],
    outcome: Outcome,
) -> list[Finding]:
    """The findings that the baseline does not hold. The counts and entries go into `outcome`."""
    from kibilint.project.baseline import Entry, match, unmatched

    rules = registry(mode.plugins).rules
    entries = [Entry.of(finding, lines) for finding in findings]
    pairs = match(entries, job.known, rules)
    outcome.known = len(pairs)
    # The entry of a weak hint still holds for whoever runs `--strict`.
    left = unmatched(job.known, pairs)
    hints = [Entry.of(finding, lines) for finding in weak_hints]
    outcome.stale = _count_stale(unmatched(left, match(hints, left, rules)), job)
    outcome.hints = hints if mode.records_entries else []
    outcome.entries = entries if mode.records_entries else []
    if job.baseline and not job.known and not outcome.unlisted:
        outcome.unlisted = entries + hints
    return [finding for index, finding in enumerate(findings) if index not in pairs]


def _count_stale(unmatched: Iterable["Entry"], job: Job) -> int:
    """An entry is not stale if its rule did not run."""
    return sum(entry.rule in job.selection.rules for entry in unmatched)
