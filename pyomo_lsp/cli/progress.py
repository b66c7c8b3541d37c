"""Live progress on standard error."""

import logging
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..problem.formatting import amount
from .console import chatter_diverted, complain

if TYPE_CHECKING:
    from ..methods.options import Progress

# The gap has stalled if it has not closed by this share for so many seconds, nor for half of the solve.
_ENOUGH_OF_THE_GAP = 0.1
_LEAST_PATIENCE = 4


def _line(progress: "Progress") -> str:
    figures = {
        "cost": progress.cost,
        "bound": progress.lower_bound,
        "model objective": progress.model_objective,
    }
    parts = [f"{name} {amount(value)}" for name, value in figures.items() if value is not None]
    gap = [] if progress.gap is None else [f"gap {progress.gap:.3%}"]
    return "  ".join([*parts, *gap, progress.stage])


class ProgressLine:
    """A solve's latest figures. Once its gap has all but stopped closing, the line says so instead.

    A terminal asks for it several times a second, also while the search has nothing to report.
    """

    def __init__(self, is_compiling: Callable[[], bool], now: Callable[[], float] = time.monotonic) -> None:
        self._is_compiling = is_compiling
        self._now = now
        self._latest: Progress | None = None
        self._gap = math.inf
        self._closed_at = now()
        """When the gap last closed by enough, to `_gap`."""
        self._begun_at = self._closed_at

    def update(self, progress: "Progress") -> None:
        if self._latest is None or progress.seconds < self._latest.seconds:  # a frontier's next solve
            self._begun_at = self._now() - progress.seconds
            self._gap = math.inf
        self._latest = progress
        if progress.gap is not None and progress.gap < (1 - _ENOUGH_OF_THE_GAP) * self._gap:
            self._gap = progress.gap
            self._closed_at = self._now()

    @property
    def has_stalled(self) -> bool:
        if self._latest is None or self._latest.gap is None:
            return False
        patience = max(_LEAST_PATIENCE, self._closed_at - self._begun_at)
        return self._now() - self._closed_at > patience

    def __str__(self) -> str:
        latest = self._latest
        if latest is None:
            return "starting"
        if self._is_compiling():  # the search has not had its chance yet
            self._closed_at = self._now()
            return _line(replace(latest, stage="compiling, this once"))
        if not self.has_stalled:
            return _line(latest)
        assert latest.cost is not None
        return f"gap {latest.gap:.3%}, hardly closing. Ctrl-C keeps the plan at {amount(latest.cost)}"


@contextmanager
def live_progress(*, quiet: bool, verbose: bool) -> Iterator[dict[str, Any]]:
    """The `progress` and `log` keywords for a solve: a log if verbose, or one line on a terminal."""
    with chatter_diverted(), _notices(quiet=quiet), _callbacks(quiet=quiet, verbose=verbose) as callbacks:
        yield callbacks


class _Complaints(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(record.getMessage())


@contextmanager
def _notices(*, quiet: bool) -> Iterator[None]:
    """Show what the library logs, such as why a first run is slow, even where there is no terminal."""
    logger = logging.getLogger("pyomo_lsp")
    handler = _Complaints()
    threshold = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.WARNING if quiet else logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(threshold)


@contextmanager
def _callbacks(*, quiet: bool, verbose: bool) -> Iterator[dict[str, Any]]:
    if verbose and not quiet:
        last_line = ""

        def log_step(progress: "Progress") -> None:
            nonlocal last_line
            line = _line(progress)
            if line != last_line:
                complain(f"{progress.seconds:6.1f} s  {line}")
                last_line = line

        yield {"progress": log_step, "log": lambda text: complain(text.removesuffix("\n"))}
    elif quiet or not sys.stderr.isatty():
        yield {}
    else:
        from ..methods.compiling.dispatch import is_compiling

        line = ProgressLine(is_compiling)
        with _progress_bar(None) as (bar, task):
            bar.update(task, description=line)
            yield {"progress": line.update}


@contextmanager
def counting(what: str, *, quiet: bool) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that takes how many are done, and of how many, and shows a bar on a terminal."""
    with _notices(quiet=quiet), counting_bar(1, quiet=quiet) as show:
        yield None if show is None else lambda done, total: show(done, total, what)


@contextmanager
def counting_bar(total: int, *, quiet: bool) -> Iterator[Callable[[int, int, str], None] | None]:
    """On a terminal, a callback that shows how many are done, of how many, and a text."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    with _progress_bar(total) as (bar, task):
        yield lambda done, total, text: bar.update(task, completed=done, total=total, description=text)


@contextmanager
def _progress_bar(total: int | None) -> Iterator[tuple[Any, Any]]:
    """Rich's display and its one task. Without a `total` there is only a spinner."""
    from rich import progress
    from rich.console import Console

    counted = [progress.BarColumn(), progress.MofNCompleteColumn()] if total else []
    columns = [
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        *counted,
        progress.TextColumn("{task.description}", markup=False),
    ]
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, refresh_per_second=5
    ) as bar:
        yield bar, bar.add_task("starting", total=total)
