"""Other processes: starting a Python like this one, and ending a solver without leaving its files."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

SCRATCH = "PYOMO_LSP_WORKER_FOLDER"
"""The environment variable in which a batch names a worker's folder."""


def python_environment() -> dict[str, str]:
    """Give a child that starts with -P this process's `sys.path` in its order, and no idle BLAS threads."""
    # An editable install is found by an import hook, which the child has too; the last entry is for the rest.
    path = [*(os.path.abspath(entry) for entry in sys.path), str(Path(__file__).parents[2])]
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    return {**os.environ, **threads, "PYTHONPATH": os.pathsep.join(path)}


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a folder for a solver's files. In a batch it lies in the worker's, and goes when that does."""
    with TemporaryDirectory(
        prefix="pyomo_lsp-", dir=os.environ.get(SCRATCH), ignore_cleanup_errors=True
    ) as folder:
        yield Path(folder)


def stop_children_working_in(folder: Path) -> None:
    """End the children that name a file there in their command, or have one open, and no others."""
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            paths = [*child.cmdline(), *(file.path for file in child.open_files())]
            if any(folder.name in path for path in paths):
                child.kill()


def stop_with_its_children(pid: int) -> None:
    """End a process that leads its own process group. It may be the calling one."""
    if hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)
        return
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in [*process.children(recursive=True), process]:
            member.kill()
