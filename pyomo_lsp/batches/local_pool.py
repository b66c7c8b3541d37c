"""Run jobs in local processes.

A `multiprocessing` pool would re-import the caller's script, and lose every job when one worker dies.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress

from ..solvers.processes import SCRATCH, python_environment, stop_with_its_children
from .worker import Json, failure


class _Worker:
    def __init__(self) -> None:
        self.process: subprocess.Popen[str] | None = None
        self._folder = ""

    def start_if_needed(self) -> None:
        if self.process and self.process.poll() is None:
            return
        self.stop()
        self._folder = tempfile.mkdtemp(prefix="pyomo_lsp-")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pyomo_lsp.batches.worker", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**python_environment(), SCRATCH: self._folder},
            start_new_session=True,  # Ctrl-C is for the batch, which then stops its workers
        )

    def solve(self, job: Json) -> Json:
        process = self.process
        assert process and process.stdin and process.stdout
        try:
            print(json.dumps(job), file=process.stdin, flush=True)
            return dict(json.loads(process.stdout.readline()))
        except (OSError, ValueError):
            stop_with_its_children(process.pid)
            return failure(f"its worker (process {process.pid}) died with exit code {process.wait()}")

    def stop(self) -> None:
        """A solver that runs as a program goes with it, and so do that solver's files."""
        if self.process is None:
            return
        if self.process.poll() is None:  # once it is reaped, its number may be another's
            stop_with_its_children(self.process.pid)
        with suppress(OSError), self.process:
            pass  # leaving the block closes the pipes and reaps the process
        shutil.rmtree(self._folder, ignore_errors=True)


def run_locally(jobs: Iterable[tuple[str, Json]], processes: int) -> Iterator[tuple[str, Json]]:
    """Yield each job's key and answer as it finishes. Jobs are drawn only as workers come free."""
    workers = [_Worker() for _ in range(processes)]
    idle = list(workers)
    running: dict[Future[Json], tuple[str, _Worker]] = {}

    def collect() -> Iterator[tuple[str, Json]]:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            key, worker = running.pop(future)
            idle.append(worker)
            yield key, future.result()

    with ThreadPoolExecutor(processes) as threads:
        try:
            for key, job in jobs:
                if not idle:
                    yield from collect()
                worker = idle.pop()
                worker.start_if_needed()
                running[threads.submit(worker.solve, job)] = key, worker
            while running:
                yield from collect()
        finally:
            for worker in workers:
                worker.stop()
