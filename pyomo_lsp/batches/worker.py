"""Solve one job of a batch.

As a program it takes the batch's process number; then a JSON job a line in, and a JSON answer a line out.
"""

import json
import os
import shutil
import sys
import threading
import time
from contextlib import suppress
from typing import Any, NoReturn

import psutil

from ..planning.solving import solve
from ..problem.errors import InputError, SolverError
from ..problem.instance import Instance
from ..solvers.processes import SCRATCH, stop_with_its_children

Json = dict[str, Any]

_SECONDS_BETWEEN_LOOKS = 0.2


def work(job: Json) -> Json:
    """Either {"result": …} or {"error": …, "is_bad_input": …}. A job carries its data, not a path."""
    try:
        return {"result": solve(Instance.from_dict(job["instance"]), **job["options"]).to_dict()}
    except (InputError, SolverError) as error:
        return {"error": str(error), "is_bad_input": isinstance(error, InputError)}


def failure(message: str) -> Json:
    return {"error": message, "is_bad_input": False}


def _end_with(batch: int) -> NoReturn:
    """However the batch ends, the worker and its solver do too.

    This watches the process and not the input: on Windows, a thread that waits on a piped input can block
    another one's import of NumPy or SciPy for good.
    """
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(batch)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    _end()


def _end() -> NoReturn:
    shutil.rmtree(os.environ[SCRATCH], ignore_errors=True)
    stop_with_its_children(os.getpid())
    os._exit(1)


def _serve(batch: int) -> None:
    threading.Thread(target=_end_with, args=[batch], daemon=True).start()
    with suppress(BrokenPipeError), os.fdopen(os.dup(1), "w") as answers:
        os.dup2(2, 1)  # whatever a solver prints must not land among the answers
        for line in sys.stdin:
            print(json.dumps(work(json.loads(line))), file=answers, flush=True)
    _end()


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
