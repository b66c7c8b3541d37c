"""`pyomo-lsp backtest`."""

from typing import Any

import click

from . import options, table_options
from .console import Exit, chatter_diverted, emit, say
from .forecast import season
from .progress import counting

_MOST_ITEMS = 5
_MOST_GROUPS = 20


@click.command()
@click.argument("history")
@click.option("--target", metavar="LEVEL", help="The promised service, as 0.95 or 95%.")
@click.option("--periods", type=int, required=True, help="How many of the last periods to replay.")
@click.option("--horizon", type=int, required=True, help="How many periods each plan looks ahead.")
@options.outputs(".html or .json")
@options.as_json
@season
@table_options.production
@table_options.reading
@click.option("--gap", default="0.005", show_default=True, metavar="GAP", help="Relative gap for each solve.")
@click.option("--time-limit", default=60.0, show_default=True, metavar="SECONDS", help="For each solve.")
@click.option("--solver", default="highs", show_default=True, metavar="NAME", help="The MILP solver.")
@options.threads_and_seed
@click.option("-q", "--quiet", is_flag=True, help="Show no progress, and of the tables only warnings.")
def backtest(history: str, outputs: tuple[str, ...], as_json: bool, quiet: bool, **settings: Any) -> int:
    """Replay a history, and show what service the plans would have delivered.

    Before each period it forecasts from earlier ones alone, plans ahead, and carries out the first period.
    Textbook MRP runs beside it. Ctrl-C keeps the periods so far.
    """
    from ..backtesting import backtest as replay
    from ..backtesting.outcome import BacktestInterrupted
    from ..backtesting.page import SUFFIXES, write_backtest
    from ..backtesting.wording import comparison, components, groups, verdict, worst_served
    from ..io.files import check_output
    from ..io.json_text import format_json
    from .layout import paragraph, table

    for output in outputs:
        check_output(output, SUFFIXES, table_options.table_paths(history, settings))
    lines: list[str] = []
    try:
        with chatter_diverted(), counting("replaying periods", quiet=quiet) as progress:
            result = replay.backtest(history, log=lines.append, progress=progress, **settings)
    except BacktestInterrupted as stop:
        result = stop.result
    table_options.tell([*lines, ""], quiet=quiet or as_json)
    if as_json:
        emit(format_json(result.to_dict()))
    else:
        tables = []
        if result.periods:
            parts = [
                comparison(result),
                groups(result, _MOST_GROUPS),
                worst_served(result, _MOST_ITEMS),
                components(result, _MOST_ITEMS),
            ]
            tables = [table(rows) for rows in parts if rows]
        warnings = [paragraph(f"Warning: {warning}", "  ") for warning in result.warnings]
        say("\n\n".join(["\n".join(map(paragraph, verdict(result))), *tables, *warnings]))
    for output in outputs:
        write_backtest(result, output)
    return Exit.INTERRUPTED if result.stop_reason == "interrupted" else Exit.PLAN
