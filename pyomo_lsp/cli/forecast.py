"""`pyomo-lsp forecast`."""

from typing import Any

import click

from . import table_options
from .progress import counting

season = click.option(
    "--season", type=int, help="Periods in a year; 1 for no seasons.  [default: by the dates]"
)


@click.command()
@click.argument("history")
@click.option("--horizon", type=int, required=True, help="How many periods to forecast.")
@click.option("-o", "--output", required=True, metavar="TABLE", help="The forecast to write (.csv or .xlsx).")
@season
@table_options.reading
@click.option("-q", "--quiet", is_flag=True, help="Print only warnings.")
def forecast(history: str, output: str, quiet: bool, **settings: Any) -> None:
    """Forecast demand and its errors from past demand.

    HISTORY is a table in any shape that import reads. The output is one that import reads as it is.
    """
    from ..forecasting import forecast as forecasting
    from ..plan_files.table_outputs import check_table_output

    check_table_output(output, forecasting.SUFFIXES, table_options.table_paths(history, settings))
    lines: list[str] = []
    with counting("forecasting items", quiet=quiet) as progress:
        table = forecasting.forecast(history, log=lines.append, progress=progress, **settings)
    forecasting.write_forecast(table, output)
    table_options.tell([*lines, f"Saved {output}."], quiet=quiet)
