"""`pyomo-lsp batch`."""

import sys
from collections import Counter
from contextlib import ExitStack
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ..problem.formatting import amount
from . import options
from .console import EXIT_OF_STATUS, Exit, complain, emit, printable, say
from .progress import progress_bar

if TYPE_CHECKING:
    from ..batches.batch import BatchEntry


@click.command()
@click.argument("paths", metavar="INSTANCE...", nargs=-1, required=True)
@click.option("--output-dir", required=True, metavar="DIR", help="Where each result goes, as <stem>.json.")
@click.option("--jobs", default=1, show_default=True, help="Local processes.")
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, such as tcp://host:8786.")
@options.as_json
@options.solving
def batch(paths: tuple[str, ...], as_json: bool, quiet: bool, verbose: bool, **settings: Any) -> int:
    """Solve many instances. A second run skips those that are done.

    The time limit is for each instance. The exit code is that of the gravest outcome.
    """
    from ..batches import batch as batches
    from ..io.json_text import format_json

    entries: list[BatchEntry] = []
    with ExitStack() as stack:
        bar = stack.enter_context(progress_bar(len(paths))) if sys.stderr.isatty() and not quiet else None

        def note(entry: "BatchEntry") -> None:
            entries.append(entry)
            if bar:
                bar[0].update(bar[1], advance=1, description=printable(entry.source))
            if verbose and not quiet:
                complain(f"{len(entries)}/{len(paths)} {entry.source}: {entry.status}")

        try:
            entries = batches.batch(paths, on_entry=note, **settings)
            code = next(
                EXIT_OF_STATUS[key] for key in EXIT_OF_STATUS if any(e.status == key for e in entries)
            )
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
    if as_json:
        emit(
            format_json([asdict(entry) | {"output": entry.output and str(entry.output)} for entry in entries])
        )
    else:
        say(_summary(entries))
    for entry in entries:
        if entry.error:
            complain(f"Error: {entry.source}: {entry.error}")
    return code


def _summary(entries: "list[BatchEntry]") -> str:
    from .display import table

    rows = [
        [
            entry.output.stem if entry.output else entry.source,
            entry.status.replace("_", " "),
            "-" if entry.cost is None else amount(entry.cost),
            "-" if entry.gap is None else f"{entry.gap:.3%}",
            "-" if entry.seconds is None else f"{entry.seconds:.1f}",
            "skipped" if entry.skipped else "time limit" if entry.stop_reason == "time_limit" else "",
        ]
        for entry in entries
    ]
    counts = ", ".join(f"{count} {status}" for status, count in Counter(row[1] for row in rows).items())
    skipped = sum(entry.skipped for entry in entries)
    closing = (counts or "Nothing finished") + (f"; {skipped} skipped as already done." if skipped else ".")
    return f"{table([['Instance', 'Status', 'Cost', 'Gap', 'Seconds', ''], *rows])}\n\n{closing}"
