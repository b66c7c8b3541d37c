"""`pyomo-lsp orders`."""

import click

from .console import emit, say
from .listings import listing_options, read_for_listing, warn_of_broken_rules


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.argument("plan_path", metavar="PLAN")
@click.option("--until", metavar="PERIOD", help="Only the lots that start up to and in this period.")
@listing_options
def orders(
    instance_path: str,
    plan_path: str,
    until: str | None,
    decimal: str | None,
    outputs: tuple[str, ...],
    as_json: bool,
    quiet: bool,
) -> None:
    """List what to make and buy, when and where, soonest first.

    PLAN is a result file, or a .csv or .xlsx table of lots.
    """
    from ..io.json_text import format_json
    from ..plan_files.order_file import write_orders
    from ..reporting import orders as listing
    from .display import order_table

    instance, plan = read_for_listing(instance_path, plan_path, decimal, outputs)
    lots = listing.orders(instance, plan, until=until)
    if as_json:
        emit(format_json([vars(order) for order in lots]))
    elif not (quiet and outputs):
        say(order_table(lots) if lots else "There is nothing to start.")
    warn_of_broken_rules(instance, plan)
    for output in outputs:
        write_orders(lots, output)
