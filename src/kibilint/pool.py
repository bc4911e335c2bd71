"""Spreads jobs over worker processes. A worker that dies costs only the file that it was on."""

import gc
import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any

from kibilint import jobs
from kibilint.jobs import Job, Mode, Outcome

# How many jobs are finished, and the outcomes of those that had one.
Progress = tuple[int, list[Outcome]]

_LARGEST_BATCH = 64


class _Worker:
    def __init__(self, context: Any, work: Sequence[Job], mode: Mode) -> None:
        self.batch: list[int] = []
        self.current = context.RawValue("q", -1)  # the job in hand, which outlives a crash
        self.connection, theirs = context.Pipe()
        self.process = context.Process(
            target=_serve, args=(theirs, self.connection, self.current, work, mode), daemon=True
        )
        self.process.start()
        theirs.close()

    def give(self, batch: list[int]) -> None:
        self.batch = batch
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
    # Forking spares each worker the imports and the sieve's compilation; only Linux does it safely.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    queue = deque(sorted(range(len(work)), key=lambda index: work[index].file_type != "python"))
    workers: list[_Worker] = []
    try:
        while queue or any(worker.batch for worker in workers):
            while queue and len(workers) < size:
                workers.append(_Worker(context, work, mode))
            for number, worker in enumerate(workers):
                if queue and not worker.batch:
                    # Workers eat the queue from opposite ends, so each imports fewer parsers.
                    take = queue.pop if number % 2 else queue.popleft
                    count = min(_LARGEST_BATCH, len(queue) // (4 * size) + 1)
                    worker.give([take() for _ in range(count)])
            busy = {worker.connection: worker for worker in workers if worker.batch}
            for connection in wait(list(busy)):
                worker = busy[connection]
                batch, worker.batch = worker.batch, []
                try:
                    yield len(batch), worker.connection.recv()
                except (EOFError, OSError):
                    lost = worker.current.value if worker.current.value in batch else batch[0]
                    queue.extend(index for index in batch if index != lost)
                    workers.remove(worker)
                    worker.process.join()
                    yield 1, [Outcome(work[lost].path, error=_obituary(worker.process.exitcode))]
    finally:
        for worker in workers:
            worker.stop()


def _obituary(exit_code: int) -> str:
    cause = signal.strsignal(-exit_code) if exit_code < 0 else f"exit code {exit_code}"
    return f"not checked: the worker process died on it ({cause})"
