"""Run jobs in local processes.

A `multiprocessing` pool would re-import the caller's script, and lose every job when one worker dies.
"""

import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress

from ..solvers.processes import python_environment
from .worker import Json, failure


class _Worker:
    def __init__(self) -> None:
        self.process: subprocess.Popen[str] | None = None

    def start_if_needed(self) -> None:
        if self.process and self.process.poll() is None:
            return
        self.stop()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "pyomo_lsp.batches.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=python_environment(),
            start_new_session=True,  # Ctrl-C is for the batch, which then stops its workers
        )

    def solve(self, job: Json) -> Json:
        process = self.process
        assert process and process.stdin and process.stdout
        try:
            print(json.dumps(job), file=process.stdin, flush=True)
            return dict(json.loads(process.stdout.readline()))
        except (OSError, ValueError):
            process.kill()
            return failure(f"its worker (process {process.pid}) died with exit code {process.wait()}")

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            with suppress(OSError), self.process:
                pass  # leaving the block closes the pipes and reaps the process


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
