"""What `orders` and `peg` share: both list the lots of a saved plan."""

from itertools import islice
from typing import TYPE_CHECKING

import click

from . import options
from .console import complain

if TYPE_CHECKING:
    from ..problem.instance import Instance
    from ..problem.plan import Plan

_MOST_WARNINGS = 30

listing_options = options.together(
    options.decimal,
    options.outputs(".csv or .xlsx"),
    options.as_json,
    click.option("-q", "--quiet", is_flag=True, help="With -o, print nothing but warnings."),
)


def read_for_listing(
    instance_path: str, plan_path: str, decimal: str | None, outputs: tuple[str, ...]
) -> tuple["Instance", "Plan"]:
    """Outputs that cannot be written are refused first."""
    from ..instance_files import read_promised
    from ..plan_files.order_file import SUFFIXES
    from ..plan_files.reader import read_plan_as_made
    from ..plan_files.table_outputs import check_table_output

    for output in outputs:
        check_table_output(output, SUFFIXES, [instance_path, plan_path])
    instance = read_promised(instance_path, {"cover_demand": True})  # the promise may have come from a flag
    plan, instance = read_plan_as_made(
        plan_path, instance, decimal=decimal, warn=lambda doubt: complain(f"Warning: {doubt}")
    )
    return instance, plan


def warn_of_broken_rules(instance: "Instance", plan: "Plan") -> None:
    from ..problem.instance import shop_of
    from ..problem.violations import broken_rules

    shop = shop_of(instance)
    for fault in islice(broken_rules(shop, plan, shop.load(plan)), _MOST_WARNINGS):
        complain(f"Warning: {fault}")
