"""Spreads jobs over worker processes. A worker that dies costs only the file that it was on."""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import chdir, suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any

from kibilint.run import pipeline
from kibilint.run.jobs import Job, Mode, Outcome

# How many jobs are finished, and the outcomes of those that had one.
Progress = tuple[int, list[Outcome]]

_MAX_BATCH = 48
# Jobs are fetched only this far ahead, so memory does not grow with the tree.
_MAX_WAITING = 2000
# This much always fits in a pipe. Sending more to a busy worker could deadlock.
_PIPE_BYTES = 8000
# Forking spares each worker the imports and the prefilter, but only Linux does it safely.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


class _Worker:
    def __init__(self, context: Any, mode: Mode) -> None:
        self.batches: deque[list[Job]] = deque()
        # Its index in the current batch. Shared memory, so the parent can read it after a crash.
        self.job_index = context.RawValue("q", 0)
        self.connection, worker_end = context.Pipe()
        # Unpickling the mode loads plugins, which must wait until the worker is in our folder.
        sent = mode if START_METHOD == "fork" else pickle.dumps(mode)
        arguments = worker_end, self.connection, self.job_index, sent, os.getcwd()
        self.process = context.Process(target=_serve, args=arguments, daemon=True)
        # A spawned Python imports from its working directory first, and would run a `signal.py`
        # of the checked tree. So it starts in the standard library's folder.
        with chdir(os.path.dirname(os.__file__)):
            self.process.start()
        worker_end.close()

    def give(self, batch: list[Job]) -> bool:
        """False if the batch has to wait until the worker is idle."""
        message = pickle.dumps(batch)
        if self.batches and len(message) > _PIPE_BYTES:
            return False
        self.batches.append(batch)
        # If the worker has died, reading from it will tell.
        with suppress(OSError):
            self.connection.send_bytes(message)
        return True

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def _serve(
    connection: Connection, parent_end: Connection, job_index: Any, sent: Mode | bytes, folder: str
) -> None:
    os.chdir(folder)
    mode: Mode = pickle.loads(sent) if isinstance(sent, bytes) else sent
    # Ctrl-C is for the parent, which alone writes files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parent_end.close()
    sys.stdout = sys.stderr
    gc.freeze()
    # The parent has gone, or SIGHUP has come through the handler that a fork inherits.
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            outcomes = []
            for index, job in enumerate(connection.recv()):
                job_index.value = index
                if outcome := pipeline.run(job, mode):
                    outcomes.append(outcome)
            connection.send(outcomes)


def run_in_pool(work: Iterator[Job], mode: Mode, size: int) -> Iterator[Progress]:
    """Workers start on the first jobs while the later ones are still being found."""
    pool = _Pool(work, mode, size)
    try:
        yield from pool.run()
    finally:
        for worker in pool.workers:
            worker.stop()


class _Pool:
    def __init__(self, work: Iterator[Job], mode: Mode, size: int) -> None:
        self.workers: list[_Worker] = []
        self._work = work
        self._mode = mode
        self._size = size
        self._context = multiprocessing.get_context(START_METHOD)
        # Each worker favours one queue, so that it imports fewer parsers.
        self._python: deque[Job] = deque()
        self._documents: deque[Job] = deque()

    @property
    def _waiting(self) -> int:
        return len(self._python) + len(self._documents)

    def run(self) -> Iterator[Progress]:
        while True:
            has_fetched = self._fetch_jobs()
            is_working = any(worker.batches for worker in self.workers)
            if not (has_fetched or self._waiting or is_working):
                return
            self._hand_out()
            busy = [worker for worker in self.workers if worker.batches]
            # Do not block while there may be more jobs to fetch.
            timeout = 0 if has_fetched else None
            ready = wait([worker.connection for worker in busy], timeout)
            for worker in busy:
                if worker.connection in ready:
                    yield self._collect(worker)

    def _fetch_jobs(self) -> bool:
        """Queue some more jobs. False if there are none left, or enough are waiting."""
        if self._waiting >= _MAX_WAITING:
            return False
        fetched = list(islice(self._work, 4 * _MAX_BATCH))
        for job in fetched:
            self._queue_for(job).append(job)
        return bool(fetched)

    def _queue_for(self, job: Job) -> deque[Job]:
        return self._python if job.file_type == "python" else self._documents

    def _hand_out(self) -> None:
        while len(self.workers) < min(self._size, self._waiting):
            self.workers.append(_Worker(self._context, self._mode))
        # A second batch waits in the pipe, so that no worker idles while its outcomes are read.
        for depth in (1, 2):
            for number, worker in enumerate(self.workers):
                favourite = self._documents if number % 4 == 1 else self._python
                queue = favourite or self._python or self._documents
                if queue and len(worker.batches) < depth:
                    self._give_batch(worker, queue)

    def _give_batch(self, worker: _Worker, queue: deque[Job]) -> None:
        # Batches shrink as the queues empty, so that the workers finish together.
        share = self._waiting // (8 * self._size) + 1
        batch = list(islice(queue, min(share, _MAX_BATCH)))
        if worker.give(batch):
            for _ in batch:
                queue.popleft()

    def _collect(self, worker: _Worker) -> Progress:
        try:
            outcomes: list[Outcome] = worker.connection.recv()
        except (EOFError, OSError):
            # The worker died. Report the job that it was on, and queue its others again.
            unfinished = [job for batch in worker.batches for job in batch]
            index = min(worker.job_index.value, len(worker.batches[0]) - 1)
            lost = unfinished.pop(index)
            for job in unfinished:
                self._queue_for(job).append(job)
            self.workers.remove(worker)
            worker.process.join()
            return 1, [Outcome(lost.path, error=_cause_of_death(worker.process.exitcode))]
        return len(worker.batches.popleft()), outcomes


def _cause_of_death(exit_code: int) -> str:
    cause = signal.strsignal(-exit_code) if exit_code < 0 else f"exit code {exit_code}"
    return f"not checked: the worker process died on it ({cause})"
