"""`pyomo-lsp frontier`."""

import re
from pathlib import Path
from typing import Any

import click

from . import options
from .console import Exit, emit, say
from .progress import live_progress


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
    from ..io.files import check_output
    from ..io.instance_file import read_promised
    from ..io.json_text import format_json
    from ..plan_files.frontier_file import SUFFIXES, frontier_rows, write_frontier
    from ..planning import frontier as planning
    from ..problem.formatting import amount, percent
    from ..reporting.verdict import meaning
    from .display import table

    for output in outputs:
        check_output(output, SUFFIXES, [instance_path])
    levels, code = re.findall(r"[^,;\s]+(?: %)?", targets), Exit.PLAN
    instance = read_promised(instance_path, {"target": levels[0] if levels else None})
    try:
        with live_progress(quiet=quiet, verbose=verbose) as callbacks:
            points = planning.frontier(instance, levels, **settings, **callbacks)
    except planning.FrontierInterrupted as stop:
        points, code = stop.results, Exit.INTERRUPTED
    rows = frontier_rows(points)
    if as_json:
        emit(format_json(rows))
    else:
        forms: dict[str, Any] = {
            "target": percent,
            "scope": str,
            "status": str,
            "cost": amount,
            "lower_bound": amount,
            "gap": "{:.3%}".format,
        }
        lines = [["-" if row[key] is None else form(row[key]) for key, form in forms.items()] for row in rows]
        say(table([[key.replace("_", " ").capitalize() for key in forms], *lines]))
        say(f"\n{meaning(points[0].instance)}")
    for output in outputs:
        write_frontier(points, Path(output))
    return code
