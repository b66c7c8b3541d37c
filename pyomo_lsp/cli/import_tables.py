"""`pyomo-lsp import`."""

import os
from contextlib import suppress
from typing import Any

import click

from . import options
from .console import say

_shared_values = options.together(
    *(
        click.option(
            f"--{name}", type=float, metavar="NUMBER", help=f"{meaning}, for items that have none in a table."
        )
        for name, meaning in (
            ("holding-cost", "Cost per unit and period"),
            ("setup-cost", "Cost of a setup"),
            ("setup-time", "Capacity that a setup takes"),
            ("unit-time", "Capacity that a unit takes"),
            ("initial-inventory", "Opening stock"),
        )
    )
)
_column_names = options.together(
    *(
        click.option(
            f"--{role}-column", metavar="NAME", help=f"The forecast's {role} column, if its name is unusual."
        )
        for role in ("item", "period", "mean", "std")
    )
)


@click.command("import")
@click.argument("forecast")
@click.option("-o", "--output", required=True, metavar="FILE", help="The instance file to write (.json).")
@click.option("--items", metavar="TABLE", help="Costs, times and opening stock by item.")
@click.option("--capacity", metavar="NUMBER|TABLE", help="Machine time per period.  [default: unlimited]")
@click.option(
    "--measure", default="beta", show_default=True, metavar="beta|gamma|delta", help="The service measure."
)
@click.option("--target", required=True, metavar="LEVEL", help="The service target, as 0.95 or 95%.")
@click.option(
    "--scope",
    default="aggregate",
    show_default=True,
    metavar="aggregate|separate",
    help="Whom the target is for.",
)
@click.option("--cover-demand", is_flag=True, help="End the plan without planned backlog.")
@click.option("--std", metavar="TABLE", help="Standard deviations, by item and period.")
@click.option("--cv", metavar="RATIO", help="Standard deviation as a share of the mean; 0 is certain demand.")
@click.option("--interval", metavar="LEVEL", help="The level of the forecast's prediction interval.")
@_shared_values
@click.option("--min-service", metavar="LEVEL", help="A floor, for items that have none in a table.")
@click.option("--start", metavar="PERIOD", help="The first period to plan.")
@click.option("--horizon", type=int, help="How many periods to plan.")
@_column_names
@click.option(
    "--ignore-column",
    "ignore_columns",
    multiple=True,
    metavar="NAME",
    help="Leave a column out; may be repeated.",
)
@click.option("--clip-negative", is_flag=True, help="Count a negative forecast as 0.")
@click.option("--missing-as-zero", is_flag=True, help="Count a blank or missing demand as 0.")
@click.option("--sum-repeats", is_flag=True, help="Add up rows for the same item and period.")
@click.option(
    "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, if a table leaves it open."
)
@click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"]),
    help="The order within dates, if a table leaves it open.",
)
@click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1250.  [default: detected]")
@click.option("--name", help="The instance's name.  [default: the forecast's file name]")
@click.option("-q", "--quiet", is_flag=True, help="Do not print what was understood.")
def import_tables(forecast: str, output: str, capacity: str | None, quiet: bool, **settings: Any) -> None:
    """Build an instance from a forecast and an item list.

    A table is a .csv, .tsv or .xlsx file, wide or long. Name a sheet as book.xlsx#Sheet.
    """
    from ..io.files import check_output
    from ..io.instance_file import write_instance
    from ..io.tables import importer
    from ..io.tables.sources import split_sheet

    tables = [forecast, settings["items"], settings["std"], capacity]
    check_output(output, [".json"], [split_sheet(table)[0] for table in tables if table])
    lines: list[str] = []
    instance = importer.import_tables(
        forecast, capacity=_number_or_path(capacity), log=lines.append, **settings
    )
    write_instance(instance, output)
    if not quiet:
        say("\n".join([*lines, f"Saved {output}."]))


def _number_or_path(text: str | None) -> float | str | None:
    if text is None or os.path.exists(text):
        return text
    with suppress(ValueError):
        return float(text)
    if not text.strip("0123456789,. '"):
        raise click.BadParameter(
            "write a number without separators, such as 1500 or 37.5", param_hint="--capacity"
        )
    return text
