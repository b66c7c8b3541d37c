"""`pyomo-lsp solve`."""

import time
from pathlib import Path
from typing import Any

import click

from . import options
from .console import EXIT_OF_STATUS, Exit, complain, emit, say
from .progress import live_progress

_REPLANNING_KEYWORDS = ("previous", "freeze", "achieved", "achieved_periods", "achieved_groups")

# However long starting up has taken, the search gets a share of the time limit, or so many seconds.
_LEAST_SHARE_OF_LIMIT = 0.5
_LEAST_SECONDS = 0.5


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@options.outputs(".json, .csv, .xlsx or .html")
@options.as_json
@click.option("--previous", metavar="RESULT", help="Last time's plan; its setups are kept if within --gap.")
@click.option("--freeze", type=int, metavar="N", help="Keep that plan's lots in the first N periods.")
@options.achieved
@options.solving
def solve(
    instance_path: str, outputs: tuple[str, ...], as_json: bool, quiet: bool, verbose: bool, **settings: Any
) -> int:
    """Find the cheapest plan that meets the service target.

    INSTANCE is a JSON file, a plant workbook, or - for standard input. Ctrl-C keeps the best plan so far.
    """
    started = time.monotonic()
    from ..instance_files import read_promised
    from ..io.files import read_bytes
    from ..io.json_text import format_json, parse_json
    from ..plan_files.result_file import SUFFIXES, TABLE_SUFFIXES, write_result
    from ..plan_files.table_outputs import check_table_output
    from ..planning import solving
    from ..problem.errors import InputError, blaming
    from ..problem.result import Interrupted
    from .display import describe_result, warn_before_solving

    replanning = {key: settings.pop(key) for key in _REPLANNING_KEYWORDS}
    limit = solving.options_from(settings).time_limit
    for output in outputs:
        check_table_output(output, SUFFIXES, [instance_path])
    instance = read_promised(instance_path, settings)
    if path := replanning["previous"]:
        with blaming(path):  # here, as on the command line a path may be standard input
            if Path(path).suffix.lower() in TABLE_SUFFIXES:
                raise InputError("this is not a result file; give the .json that solve saved")
            replanning["previous"] = parse_json(read_bytes(path)) or {}
    early_warnings = warn_before_solving(instance)
    settings["time_limit"] = _time_left(limit, spent=time.monotonic() - started)
    try:
        with live_progress(quiet=quiet, verbose=verbose) as callbacks:
            result = solving.solve(instance, **settings, **replanning, **callbacks)
    except Interrupted as stop:
        result = stop.result
    if as_json:
        emit(format_json(result.to_dict()))
    else:
        say(describe_result(result, said=early_warnings))
    quickest_first = sorted(outputs, key=lambda output: SUFFIXES.index(Path(output).suffix.lower()))
    for output in quickest_first:
        if result.plan is None and Path(output).suffix.lower() in TABLE_SUFFIXES:
            complain(f"There is no plan, so {output} was not written.")
        else:
            write_result(result, output)
    return Exit.INTERRUPTED if result.stop_reason == "interrupted" else EXIT_OF_STATUS[result.status]


def _time_left(limit: float, spent: float) -> float:
    """Starting up and reading count against the limit, but must leave the search its chance."""
    least = min(max(_LEAST_SHARE_OF_LIMIT * limit, _LEAST_SECONDS), limit)
    return max(limit - spent, least)
