"""Solve one job of a batch. As a program: a JSON job a line in, a JSON answer a line out."""

import json
import os
import queue
import signal
import sys
import threading
from typing import Any

from ..planning.solving import solve
from ..problem.errors import InputError, SolverError
from ..problem.instance import Instance

Json = dict[str, Any]


def work(job: Json) -> Json:
    """Either {"result": …} or {"error": …, "is_bad_input": …}. A job carries its data, not a path."""
    try:
        return {"result": solve(Instance.from_dict(job["instance"]), **job["options"]).to_dict()}
    except (InputError, SolverError) as error:
        return {"error": str(error), "is_bad_input": isinstance(error, InputError)}


def failure(message: str) -> Json:
    return {"error": message, "is_bad_input": False}


def _listen(jobs: "queue.Queue[str]") -> None:
    """The input ends when the batch does, however it ends.

    Solvers that run as programs go with the worker.
    """
    for line in sys.stdin:
        jobs.put(line)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def _serve() -> None:
    jobs: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_listen, args=[jobs], daemon=True).start()
    with os.fdopen(os.dup(1), "w") as answers:
        os.dup2(2, 1)  # whatever a solver prints must not land among the answers
        while True:
            print(json.dumps(work(json.loads(jobs.get()))), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
