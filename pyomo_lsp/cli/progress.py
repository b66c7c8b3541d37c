"""Live progress on standard error."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..problem.formatting import amount
from .console import chatter_diverted, complain

if TYPE_CHECKING:
    from ..methods.options import Progress


def _line(progress: "Progress") -> str:
    figures = {
        "cost": progress.cost,
        "bound": progress.lower_bound,
        "model objective": progress.model_objective,
    }
    parts = [f"{name} {amount(value)}" for name, value in figures.items() if value is not None]
    gap = [] if progress.gap is None else [f"gap {progress.gap:.3%}"]
    return "  ".join([*parts, *gap, progress.stage])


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
    logger, handler = logging.getLogger("pyomo_lsp"), _Complaints()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.WARNING if quiet else logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def _callbacks(*, quiet: bool, verbose: bool) -> Iterator[dict[str, Any]]:
    if verbose and not quiet:
        last = [""]

        def log_step(progress: "Progress") -> None:
            if (line := _line(progress)) != last[0]:
                complain(f"{progress.seconds:6.1f} s  {line}")
                last[0] = line

        yield {"progress": log_step, "log": lambda text: complain(text.removesuffix("\n"))}
    elif quiet or not sys.stderr.isatty():
        yield {}
    else:
        with progress_bar(None) as (bar, task):
            yield {"progress": lambda progress: bar.update(task, description=_line(progress))}


@contextmanager
def counting(what: str, *, quiet: bool) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that takes how many are done, and of how many, and shows a bar on a terminal."""
    with _notices(quiet=quiet):
        if quiet or not sys.stderr.isatty():
            yield None
            return
        with progress_bar(1) as (bar, task):
            yield lambda done, total: bar.update(task, completed=done, total=total, description=what)


@contextmanager
def progress_bar(total: int | None) -> Iterator[tuple[Any, Any]]:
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
