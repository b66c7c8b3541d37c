"""Run jobs on a Dask cluster."""

import asyncio
import json
import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..problem.errors import InputError, SolverError
from .worker import Json, failure, work

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_BETWEEN_LOOKS = 0.1


def _work_on_text(job: str) -> Json:
    """As text, because Dask would look for task keys inside a dictionary."""
    return work(json.loads(job))


def run_on_cluster(jobs: Iterable[tuple[str, Json]], address: str) -> Iterator[tuple[str, Json]]:
    """Yield each job's key and answer as it finishes; then a failure for each worker that died.

    If the scheduler is lost, each job that has no answer yet fails.
    """
    with _connected(address) as client:
        waiting = {key: json.dumps(job) for key, job in jobs}
        try:
            for key, answer in _answers(client, dict(waiting), address):
                waiting.pop(key, None)
                yield key, answer
        except Exception as error:  # Dask has many errors for a connection that is gone
            cause = f"the Dask scheduler at {address} was lost or failed ({error!r}); run the batch again"
            yield from ((key, failure(cause)) for key in waiting)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise SolverError("--scheduler needs Dask; install the extra 'dask', or use --jobs") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    def is_news(record: logging.LogRecord) -> bool:
        """Dask logs a traceback for each try to reach a lost scheduler. The entries say it once."""
        return not (record.exc_info and isinstance(record.exc_info[1], OSError | asyncio.CancelledError))

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_news)
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close()
        logger.removeFilter(is_news)


def _answers(client: Any, jobs: dict[str, str], address: str) -> Iterator[tuple[str, Json]]:
    died_earlier = _dead_workers(client)
    pending = {client.submit(_work_on_text, job, pure=False): key for key, job in jobs.items()}
    last_had_workers = time.monotonic()
    while pending:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        for future in [future for future in pending if future.done()]:
            if (answer := _answer(client, future)) is not None:
                yield pending.pop(future), answer
        _check_connection(client)
        if client.nthreads():
            last_had_workers = time.monotonic()
        elif time.monotonic() - last_had_workers > _SECONDS_WITHOUT_WORKERS:
            cause = f"the cluster at {address} has had no worker for {_SECONDS_WITHOUT_WORKERS} s"
            yield from ((key, failure(cause)) for key in pending.values())
            return
    for worker in sorted(_dead_workers(client) - died_earlier):
        yield worker, failure("this worker died; the scheduler gave its jobs to the others")


def _check_connection(client: Any) -> None:
    """A client that has to connect again has already cancelled all its jobs."""
    if client.status != "running":
        raise ConnectionError(f"the client is {client.status}")


def _answer(client: Any, future: Any) -> Json | None:
    """None if the answer was lost with its worker, and is being computed again."""
    try:
        return dict(future.result(timeout=_CONNECT_SECONDS))
    except Exception as error:
        _check_connection(client)
        if isinstance(error, TimeoutError) and future.status != "error":
            return None
        return failure(f"its worker failed: {type(error).__name__}: {error}")


def _dead_workers(client: Any) -> set[str]:
    events = [event for _, event in client.get_events("all")]
    removed = [
        event for event in events if isinstance(event, dict) and event.get("action") == "remove-worker"
    ]
    return {event["worker"] for event in removed if not event.get("expected")}
