"""`pyomo-lsp orders`."""

from itertools import islice

import click

from . import options
from .console import complain, emit, say

_MOST_WARNINGS = 30


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.argument("plan_path", metavar="PLAN")
@click.option("--until", metavar="PERIOD", help="Only the lots that start up to and in this period.")
@options.decimal
@options.outputs(".csv or .xlsx")
@options.as_json
@click.option("-q", "--quiet", is_flag=True, help="With -o, print nothing but warnings.")
def orders(
    instance_path: str,
    plan_path: str,
    until: str | None,
    decimal: str | None,
    outputs: tuple[str, ...],
    as_json: bool,
    quiet: bool,
) -> None:
    """List what to start, when and where, soonest first.

    PLAN is a result file, or a .csv or .xlsx table of lots.
    """
    from ..io.files import check_output
    from ..io.instance_file import read_promised
    from ..io.json_text import format_json
    from ..plan_files.order_file import SUFFIXES, write_orders
    from ..plan_files.reader import read_plan
    from ..problem.instance import shop_of
    from ..problem.violations import broken_rules
    from ..reporting import orders as listing
    from .display import order_table

    for output in outputs:
        check_output(output, SUFFIXES, [instance_path, plan_path])
    instance = read_promised(instance_path, {"cover_demand": True})  # the promise may have come from a flag
    plan = read_plan(plan_path, instance, decimal=decimal)
    lots = listing.orders(instance, plan, until=until)
    if as_json:
        emit(format_json([vars(order) for order in lots]))
    elif not (quiet and outputs):
        say(order_table(lots) if lots else "There is nothing to start.")
    shop = shop_of(instance)
    for fault in islice(broken_rules(shop, plan, shop.load(plan)), _MOST_WARNINGS):
        complain(f"Warning: {fault}")
    for output in outputs:
        write_orders(lots, output)
