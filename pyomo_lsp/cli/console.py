"""Text out, and exit codes."""

import ctypes
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import Any, TextIO

from ..io.doubts import WorkbookWarning


class Exit(IntEnum):
    PLAN = 0
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_PLAN = 4
    SOLVER_FAILED = 5
    INTERRUPTED = 130


EXIT_OF_STATUS = {
    "bad_input": Exit.BAD_INPUT,
    "failed": Exit.SOLVER_FAILED,
    "no_solution": Exit.NO_PLAN,
    "infeasible": Exit.INFEASIBLE,
    "best_effort": Exit.PLAN,
    "feasible": Exit.PLAN,
    "optimal": Exit.PLAN,
}
"""The gravest first."""


def printable(text: str) -> str:
    """A name must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def say(text: str) -> None:
    _write(sys.stdout, printable(text) + "\n")


def complain(text: str) -> None:
    _write(sys.stderr, printable(text) + "\n")


def emit(content: str) -> None:
    """A file's content, which is UTF-8 whatever the terminal uses."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    _write(sys.stdout, content)


@contextmanager
def workbook_warnings_shown() -> Iterator[None]:
    """Whichever command reads a plant workbook, its doubts are shown as our other warnings are."""
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if category is WorkbookWarning:
            complain(f"Warning: {message}")
        else:
            show_other(message, category, *where, **more)

    with warnings.catch_warnings(action="always", category=WorkbookWarning):
        warnings.showwarning = show
        yield


@contextmanager
def chatter_diverted() -> Iterator[None]:
    """Whatever solvers print goes to standard error, even from C, so that --json stays JSON."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        with suppress(OSError, TypeError, AttributeError):
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except BrokenPipeError:
        # The reader has seen enough. Later writes, and the flush at exit, go nowhere.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
