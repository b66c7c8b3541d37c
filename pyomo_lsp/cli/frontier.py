"""`pyomo-lsp frontier`."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..problem.formatting import amount, percent
from . import options
from .console import Exit, emit, say
from .progress import live_progress

_COLUMNS: dict[str, Callable[[Any], str]] = {
    "target": percent,
    "scope": str,
    "status": str,
    "cost": amount,
    "lower_bound": amount,
    "gap": "{:.3%}".format,
}


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.option("--targets", required=True, metavar="LEVELS", help="Service targets, such as 90%,95%,98%.")
@click.option("--with-separate", is_flag=True, help="Add the curve on which each item meets the target.")
@options.outputs(".json or .csv, or plot as .png, .svg or .pdf")
@options.as_json
@options.solving
def frontier(
    instance_path: str,
    targets: str,
    outputs: tuple[str, ...],
    as_json: bool,
    quiet: bool,
    verbose: bool,
    **settings: Any,
) -> int:
    """Show what each service level costs.

    The time limit is for each target. A target without a plan is a row like any other.
    """
    from ..instance_files import read_promised
    from ..io.files import check_output
    from ..io.json_text import format_json
    from ..plan_files.frontier_file import SUFFIXES, frontier_rows, write_frontier
    from ..planning import frontier as planning
    from ..problem.instance import shop_of
    from ..reporting.verdict import meaning
    from .display import warn_before_solving
    from .layout import table

    for output in outputs:
        check_output(output, SUFFIXES, [instance_path])
    levels = re.findall(r"[^,;\s]+(?: %)?", targets)  # "95 %" is one level
    instance = read_promised(instance_path, {"target": levels[0] if levels else None})
    warn_before_solving(instance)
    code = Exit.PLAN
    try:
        with live_progress(quiet=quiet, verbose=verbose) as callbacks:
            points = planning.frontier(instance, levels, **settings, **callbacks)
    except planning.FrontierInterrupted as stop:
        points = stop.results
        code = Exit.INTERRUPTED
    rows = frontier_rows(points)
    if as_json:
        emit(format_json(rows))
    else:
        header = [key.replace("_", " ").capitalize() for key in _COLUMNS]
        say(table([header, *map(_cells, rows)]))
        say(f"\n{meaning(shop_of(points[0].instance))}")
        if instance.service.groups:
            say("The groups' own targets hold at every point.")
    for output in outputs:
        write_frontier(points, Path(output))
    return code


def _cells(row: dict[str, Any]) -> list[str]:
    return ["-" if row[key] is None else shown(row[key]) for key, shown in _COLUMNS.items()]
