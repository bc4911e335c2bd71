"""Spreads jobs over worker processes. A worker that dies costs only the file that it was on."""

import gc
import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from kibilint import jobs
from kibilint.jobs import Job, Mode, Outcome

# How many jobs are finished, and the outcomes of those that had one.
Progress = tuple[int, list[Outcome]]

_LARGEST_BATCH = 64


class _Worker:
    def __init__(self, context: Any, work: Sequence[Job], mode: Mode) -> None:
        self.batches: deque[list[int]] = deque()
        self.current = context.RawValue("q", -1)  # the job in hand, which outlives a crash
        self.connection, theirs = context.Pipe()
        self.process = context.Process(
            target=_serve, args=(theirs, self.connection, self.current, work, mode), daemon=True
        )
        self.process.start()
        theirs.close()

    def give(self, batch: list[int]) -> None:
        self.batches.append(batch)
        # If the worker has died, reading from it will tell.
        with suppress(OSError):
            self.connection.send(batch)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def _serve(
    connection: Connection, parents: Connection, current: Any, work: Sequence[Job], mode: Mode
) -> None:
    # Ctrl-C is for the parent, which alone writes files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parents.close()
    sys.stdout = sys.stderr
    gc.freeze()
    try:
        while True:
            outcomes = []
            for index in connection.recv():
                current.value = index
                if outcome := jobs.run(work[index], mode):
                    outcomes.append(outcome)
            connection.send(outcomes)
    except (EOFError, OSError):
        return


def run_in_pool(work: Sequence[Job], mode: Mode, size: int) -> Iterator[Progress]:
    pool = _Pool(work, mode, size)
    try:
        yield from pool.run()
    finally:
        for worker in pool.workers:
            worker.stop()


class _Pool:
    def __init__(self, work: Sequence[Job], mode: Mode, size: int) -> None:
        self.workers: list[_Worker] = []
        self._work, self._mode, self._size = work, mode, size
        # Forking spares each worker the imports and the sieve's compilation; only Linux does it safely.
        self._context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        # Workers eat the queue from opposite ends, so that each imports fewer parsers.
        self._queue = deque(
            sorted(range(len(work)), key=lambda index: work[index].file_type != "python")
        )

    def run(self) -> Iterator[Progress]:
        while self._queue or any(worker.batches for worker in self.workers):
            while self._queue and len(self.workers) < self._size:
                self.workers.append(_Worker(self._context, self._work, self._mode))
            # A second batch waits in the pipe, so that no worker idles while its outcomes are read.
            for depth in (1, 2):
                for number, worker in enumerate(self.workers):
                    if self._queue and len(worker.batches) < depth:
                        take = self._queue.pop if number % 2 else self._queue.popleft
                        count = min(_LARGEST_BATCH, len(self._queue) // (8 * self._size) + 1)
                        worker.give([take() for _ in range(count)])
            busy = [worker for worker in self.workers if worker.batches]
            ready = wait([worker.connection for worker in busy])
            yield from (self._collect(worker) for worker in busy if worker.connection in ready)

    def _collect(self, worker: _Worker) -> Progress:
        try:
            outcomes: list[Outcome] = worker.connection.recv()
        except (EOFError, OSError):
            unfinished = [index for batch in worker.batches for index in batch]
            lost = worker.current.value if worker.current.value in unfinished else unfinished[0]
            self._queue.extend(index for index in unfinished if index != lost)
            self.workers.remove(worker)
            worker.process.join()
            return 1, [Outcome(self._work[lost].path, error=_obituary(worker.process.exitcode))]
        return len(worker.batches.popleft()), outcomes


def _obituary(exit_code: int) -> str:
    cause = signal.strsignal(-exit_code) if exit_code < 0 else f"exit code {exit_code}"
    return f"not checked: the worker process died on it ({cause})"
