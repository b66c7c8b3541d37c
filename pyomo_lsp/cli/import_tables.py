"""`pyomo-lsp import`."""

from typing import Any

import click

from . import options, table_options


@click.command("import")
@click.argument("forecast")
@click.option("-o", "--output", required=True, metavar="FILE", help="The instance to write: .json or .xlsx.")
@click.option("--target", metavar="LEVEL", help="The service target, as 0.95 or 95%.")
@table_options.production
@table_options.uncertainty
@click.option("--start", metavar="PERIOD", help="The first period to plan.")
@click.option("--horizon", type=int, help="How many periods to plan.")
@table_options.reading
@click.option("-q", "--quiet", is_flag=True, help="Print only warnings.")
def import_tables(forecast: str, output: str, quiet: bool, **settings: Any) -> None:
    """Build an instance from a forecast and the plant's other tables.

    A table is a text file or a workbook, wide or long. Name a sheet as book.xlsx#Sheet. FORECAST may also be
    a plant workbook, as `example -o plant.xlsx` writes one, which needs no other table.
    """
    from ..instance_files import write_instance
    from ..io.file_kinds import INSTANCE_SUFFIXES
    from ..io.files import check_output
    from ..tables import importer

    check_output(output, INSTANCE_SUFFIXES, table_options.table_paths(forecast, settings))
    given = {name: value for name, value in settings.items() if options.is_given(name)}
    lines: list[str] = []
    write_instance(importer.import_tables(forecast, log=lines.append, **given), output)
    table_options.tell([*lines, f"Saved {output}."], quiet=quiet)
