"""Run jobs on a Dask cluster."""

import json
import time
from collections.abc import Iterable, Iterator
from typing import Any

from ..problem.errors import InputError, SolverError
from .worker import Json, failure, work

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60


def _work_on_text(job: str) -> Json:
    """As text, because Dask would look for task keys inside a dictionary."""
    return work(json.loads(job))


def run_on_cluster(jobs: Iterable[tuple[str, Json]], address: str) -> Iterator[tuple[str, Json]]:
    """Yield each job's key and answer as it finishes; then a failure for each worker that died."""
    try:
        from distributed import Client
    except ImportError:
        raise SolverError("--scheduler needs Dask; install the extra 'dask', or use --jobs") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        earlier = _dead_workers(client)
        pending = {client.submit(_work_on_text, json.dumps(job), pure=False): key for key, job in jobs}
        staffed = time.monotonic()
        while pending:
            for future in [future for future in pending if future.done()]:
                if (answer := _answer(future)) is not None:
                    yield pending.pop(future), answer
            time.sleep(0.1)
            if _has_workers(client):
                staffed = time.monotonic()
            elif time.monotonic() - staffed > _SECONDS_WITHOUT_WORKERS:
                cause = f"the cluster at {address} has had no worker for {_SECONDS_WITHOUT_WORKERS} s"
                yield from ((key, failure(cause)) for key in pending.values())
                return
        for worker in sorted(_dead_workers(client) - earlier):
            yield worker, failure("this worker died; the scheduler gave its jobs to the others")


def _answer(future: Any) -> Json | None:
    """None if the answer was lost with its worker, and is being computed again."""
    try:
        return dict(future.result(timeout=_CONNECT_SECONDS))
    except Exception as error:
        if isinstance(error, TimeoutError) and future.status != "error":
            return None
        return failure(f"its worker failed: {type(error).__name__}: {error}")


def _has_workers(client: Any) -> bool:
    return client.status == "running" and bool(client.nthreads())


def _dead_workers(client: Any) -> set[str]:
    events = [event for _, event in client.get_events("all")] if client.status == "running" else []
    removed = [
        event for event in events if isinstance(event, dict) and event.get("action") == "remove-worker"
    ]
    return {event["worker"] for event in removed if not event.get("expected")}
