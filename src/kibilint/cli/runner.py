"""Runs the jobs, in this process or in a pool, and writes their fixes."""

import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from kibilint.common.errors import FileError
from kibilint.files import disk
from kibilint.reports import terminal
from kibilint.run import pipeline
from kibilint.run.jobs import Job, Mode, Outcome, Planner, engine_for

# With less than both of these for each, starting workers takes longer than they save.
_MIN_FILES_PER_WORKER = 32
_MIN_BYTES_PER_WORKER = 400_000


def run_all(
    work: Iterator[Job], mode: Mode, size: int | None, progress: terminal.Progress
) -> list[Outcome]:
    """`size` is the number of processes, if the user chose one."""
    outcomes: list[Outcome] = []
    try:
        for count, finished in _results(work, mode, size):
            outcomes += finished
            progress.advance(count)
    except KeyboardInterrupt:
        progress.clear()
        terminal.tell("interrupted; no file was changed", "error")
        raise
    finally:
        progress.clear()
    return outcomes


def _results(
    work: Iterator[Job], mode: Mode, size: int | None
) -> Iterator[tuple[int, list[Outcome]]]:
    # The first few jobs show whether there is enough work for a pool.
    if size:
        first = list(islice(work, size))
        size = len(first)
    else:
        cores = _count_cores()
        first = list(islice(work, cores * _MIN_FILES_PER_WORKER))
        by_count = len(first) // _MIN_FILES_PER_WORKER
        by_bytes = sum(map(_size_of, first)) // _MIN_BYTES_PER_WORKER
        size = min(cores, len(first), max(by_count, by_bytes) + 1)
    if size > 1:
        from kibilint.run.pool import run_in_pool

        # Built here, the prefilter is inherited by every worker.
        engine_for(mode.plugins, first[0].selection)
        yield from run_in_pool(chain(first, work), mode, size)
    else:
        for job in chain(first, work):
            outcome = pipeline.run(job, mode)
            yield 1, [outcome] if outcome else []


def _size_of(job: Job) -> int:
    try:
        return os.path.getsize(job.path)
    except OSError:
        return 0


def _count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def write_fixes(outcomes: list[Outcome], planner: Planner, mode: Mode) -> None:
    """A file that cannot be written gets back the findings that its fixes would have removed."""
    for index, outcome in enumerate(outcomes):
        if outcome.contents is None:
            continue
        before, after = outcome.contents
        try:
            disk.replace(outcome.path, after, expected=before)
        except FileError as error:
            job = planner.job_again(outcome)
            unfixed = job and pipeline.run(job, replace(mode, fix=False), before)
            outcomes[index] = replace(unfixed or Outcome(outcome.path), error=f"not fixed: {error}")
        except KeyboardInterrupt:
            _tell_how_far(outcomes, index)
            raise


def _tell_how_far(outcomes: list[Outcome], index: int) -> None:
    """The interrupt came while the file at `index` was being replaced."""
    fixable = sum(outcome.contents is not None for outcome in outcomes)
    done = sum(outcome.contents is not None for outcome in outcomes[:index])
    done += _is_written(outcomes[index])
    message = f"interrupted after fixing {done:,} of {fixable:,} files; run again to fix the rest"
    terminal.tell(message, "error")


def _is_written(outcome: Outcome) -> bool:
    try:
        return outcome.contents is not None and disk.read(outcome.path) == outcome.contents[1]
    except FileError:
        return False
