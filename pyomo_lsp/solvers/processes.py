"""Starting another Python that imports the same code as this one."""

import os
import sys
from pathlib import Path


def python_environment() -> dict[str, str]:
    """For a child started with -P: this process's `sys.path` in its order, and no idle BLAS threads."""
    # An editable install is found by an import hook, which the child has too; the last entry is for the rest.
    path = [*(os.path.abspath(entry) for entry in sys.path), str(Path(__file__).parents[2])]
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    return {**os.environ, **threads, "PYTHONPATH": os.pathsep.join(path)}
