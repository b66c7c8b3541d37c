"""`pyomo-lsp peg`."""

import click

from .console import emit, say
from .listings import listing_options, read_for_listing, warn_of_broken_rules


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.argument("plan_path", metavar="PLAN")
@click.argument("item")
@listing_options
def peg(
    instance_path: str,
    plan_path: str,
    item: str,
    decimal: str | None,
    outputs: tuple[str, ...],
    as_json: bool,
    quiet: bool,
) -> None:
    """Show what each lot of an item is for.

    Follows it into its parents' lots and on to the demand for products, first in, first out.
    PLAN is a result file, or a .csv or .xlsx table of lots.
    """
    from ..io.json_text import format_json
    from ..plan_files.order_file import write_pegs
    from ..reporting.pegging import pegs as pegging
    from .peg_display import describe_pegs

    instance, plan = read_for_listing(instance_path, plan_path, decimal, outputs)
    pegs = pegging.peg(instance, plan, item)
    if as_json:
        emit(format_json([vars(one) for one in pegs]))
    elif not (quiet and outputs):
        say(describe_pegs(item, pegs))
    warn_of_broken_rules(instance, plan)
    for output in outputs:
        write_pegs(pegs, output)
