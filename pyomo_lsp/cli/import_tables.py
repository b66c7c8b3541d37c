"""`pyomo-lsp import`."""

from typing import Any

import click

from . import table_options


@click.command("import")
@click.argument("forecast")
@click.option("-o", "--output", required=True, metavar="FILE", help="The instance file to write (.json).")
@click.option("--target", metavar="LEVEL", help="The service target, as 0.95 or 95%.")
@table_options.production
@table_options.uncertainty
@click.option("--start", metavar="PERIOD", help="The first period to plan.")
@click.option("--horizon", type=int, help="How many periods to plan.")
@table_options.reading
@click.option("-q", "--quiet", is_flag=True, help="Print only warnings.")
def import_tables(forecast: str, output: str, quiet: bool, **settings: Any) -> None:
    """Build an instance from a forecast and the plant's other tables.

    A table is a text file or a workbook, wide or long. Name a sheet as book.xlsx#Sheet.
    """
    from ..io.files import check_output
    from ..io.instance_file import write_instance
    from ..tables import importer

    check_output(output, [".json"], table_options.table_paths(forecast, settings))
    lines: list[str] = []
    write_instance(importer.import_tables(forecast, log=lines.append, **settings), output)
    table_options.tell([*lines, f"Saved {output}."], quiet=quiet)
