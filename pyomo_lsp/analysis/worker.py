"""Solve one job of a batch. As a program: a JSON job a line in, a JSON answer a line out."""

import json
import os
import sys
from typing import Any

from ..problem.errors import InputError, SolverError
from ..problem.instance import Instance
from .planning import solve

Json = dict[str, Any]


def work(job: Json) -> Json:
    """Either {"result": …} or {"error": …, "is_bad_input": …}. A job carries its data, not a path."""
    try:
        return {"result": solve(Instance.from_dict(job["instance"]), **job["options"]).to_dict()}
    except (InputError, SolverError) as error:
        return {"error": str(error), "is_bad_input": isinstance(error, InputError)}


def failure(message: str) -> Json:
    return {"error": message, "is_bad_input": False}


def _serve() -> None:
    with os.fdopen(os.dup(1), "w") as answers:
        os.dup2(2, 1)  # whatever a solver prints must not land among the answers
        for line in sys.stdin:
            print(json.dumps(work(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    _serve()
