"""`pyomo-lsp batch`."""

from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ..problem.formatting import amount
from . import options
from .console import EXIT_OF_STATUS, Exit, complain, emit, printable, say
from .progress import counting_bar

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
    with counting_bar(len(paths), quiet=quiet) as show:

        def note(entry: "BatchEntry") -> None:
            entries.append(entry)
            if show:
                show(len(entries), len(paths), printable(entry.source))
            if verbose and not quiet:
                complain(f"{len(entries)}/{len(paths)} {entry.source}: {entry.status}")

        try:
            entries = batches.batch(paths, on_entry=note, **settings)
            statuses = {entry.status for entry in entries}
            code = next(code for status, code in EXIT_OF_STATUS.items() if status in statuses)
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
    if as_json:
        emit(format_json([_as_json(entry) for entry in entries]))
    else:
        say(_summary(entries))
    for entry in entries:
        if entry.error:
            complain(f"Error: {entry.source}: {entry.error}")
    return code


def _as_json(entry: "BatchEntry") -> dict[str, Any]:
    return asdict(entry) | {"output": None if entry.output is None else str(entry.output)}


def _summary(entries: "list[BatchEntry]") -> str:
    from .layout import table

    header = ["Instance", "Status", "Cost", "Gap", "Seconds", ""]
    statuses = Counter(entry.status.replace("_", " ") for entry in entries)
    closing = ", ".join(f"{count} {status}" for status, count in statuses.items()) or "Nothing finished"
    if skipped := [entry for entry in entries if entry.skipped]:
        closing += f"; {len(skipped)} skipped as already done"
    return f"{table([header, *map(_row, entries)])}\n\n{closing}."


def _row(entry: "BatchEntry") -> list[str]:
    remark = ""
    if entry.skipped:
        remark = "skipped"
    elif entry.stop_reason == "time_limit":
        remark = "time limit"
    return [
        entry.output.stem if entry.output else entry.source,
        entry.status.replace("_", " "),
        "-" if entry.cost is None else amount(entry.cost),
        "-" if entry.gap is None else f"{entry.gap:.3%}",
        "-" if entry.seconds is None else f"{entry.seconds:.1f}",
        remark,
    ]
