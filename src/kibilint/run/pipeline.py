"""The work on one file, from its bytes to its findings and fixes. Nothing is written here."""

import gc
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from kibilint.common.errors import FileError, NotTextError
from kibilint.files import disk, encoding
from kibilint.fix import passes
from kibilint.model.finding import (
    Checked,
    FileFindings,
    Finding,
    InCell,
    Range,
    line_starts,
    marked_ranges,
)
from kibilint.project import excludes
from kibilint.run import filters
from kibilint.run.jobs import Job, Mode, Outcome, as_generated, engine_for


def run(job: Job, mode: Mode, data: bytes | None = None) -> Outcome | None:
    """None if there is nothing to report. `data`, if given, replaces the file's contents."""
    outcome = _run_safely(job, mode, data)
    if outcome is None or not job.is_unchanged:
        return outcome
    # What else there is to say of a file, such as that it cannot be read, is not news.
    is_news = outcome.found or outcome.contents
    return replace(outcome, is_unchanged=True) if is_news else None


def _run_safely(job: Job, mode: Mode, data: bytes | None) -> Outcome | None:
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
    head = encoding.decode_head(data[: excludes.HEAD_SIZE])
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
    hits = engine.find_hits(data, job.file_type) if is_as_read else None
    if hits == [] and not job.known:
        return None
    decoded = decoded or encoding.Source(data.decode())
    if job.skips_generated and excludes.is_generated(decoded.text, job.file_type):
        return _run_generated(job, mode, data)
    note = "" if job.if_not_text == "skip" else decoded.note
    outcome = Outcome(job.path, job.file_type, job.only_defaults, job.is_generated, note=note)
    changed = filters.changed_lines(job, mode, decoded)
    check = partial(filters.check, job, mode, outcome=outcome, changed=changed)
    if mode.fix:
        checked = _fix(data, decoded, check, job, mode, outcome)
    else:
        checked = check(encoding.with_line_feeds(decoded.text), hits=hits)
    outcome.proven_bases = checked.proven_bases
    if checked.findings:
        findings = checked.findings
        if mode.reports_edits:
            findings = passes.self_contained(checked, job.file_type, name=job.name)
        outcome.found = _for_reports(job, findings, checked.lines)
    # The readers' trees hold cycles. Freeing them now keeps the heap small and in the CPU cache.
    # A large file's tree has been through a collection already, so it is in generation 1.
    gc.collect(1)
    return None if outcome == Outcome(job.path) else outcome


def _run_generated(job: Job, mode: Mode, data: bytes) -> Outcome:
    manual = as_generated(job)
    outcome = manual and _run(manual._replace(skips_generated=False), mode, data)
    if outcome and (outcome.found or outcome.known or outcome.entries or outcome.defaults):
        return outcome
    skipped = Outcome(job.path, is_skipped=True)
    if outcome:
        skipped.basis, skipped.late_imports = outcome.basis, outcome.late_imports
    return skipped


def _fix(
    data: bytes,
    source: encoding.Source,
    check: Callable[[str], Checked],
    job: Job,
    mode: Mode,
    outcome: Outcome,
) -> Checked:
    """Put the file's fixed bytes in `outcome`, and return the findings that are left."""
    fixed = passes.fix(source.text, job.file_type, check, unsafe=mode.unsafe, name=job.name)
    notes = [outcome.note] if outcome.note else []
    outcome.note = "\n".join(notes + fixed.notes)
    outcome.unmarked = fixed.unmarked
    if fixed.text != source.text:
        outcome.contents = (data, source.rewrite(data, fixed.text))
        outcome.fixed = fixed.count
    return fixed.left


def _for_reports(job: Job, findings: list[Finding], lines: list[str]) -> FileFindings:
    found = FileFindings.of(job.path, findings, lines)
    if job.file_type == "jupyter":
        return replace(found, cells=_places_in_cells(lines, marked_ranges(findings)))
    return found


def _places_in_cells(lines: list[str], ranges: Iterable[Range]) -> dict[Range, InCell]:
    """Where each range of a notebook's JSON is in its cell, as people see it in Jupyter."""
    from kibilint.readers.jupyter.notebook import mapped_cells
    from kibilint.readers.offsets import line_around

    starts = line_starts(lines)
    cells = [(cell.number, source, source.text) for cell, source in mapped_cells("\n".join(lines))]
    cell_starts = [source.start for _, source, _ in cells]
    places = {}
    for where in ranges:
        start = starts[where.line - 1] + where.column - 1
        end = starts[where.end_line - 1] + where.end_column - 1
        number, source, text = cells[bisect_right(cell_starts, start) - 1]
        first, last = source.index_of(start), source.index_of(end)
        line = line_around(text, first)
        places[where] = InCell(
            number,
            line=text.count("\n", 0, first) + 1,
            text=text[line.start : line.end],
            start=first - line.start,
            end=min(last, line.end) - line.start,
        )
    return places
