"""Lay out a forecast or a history: choose the rows that count, and find their items and periods."""

from collections.abc import Collection
from typing import NamedTuple

from ..cells.measures import are_units_and_money
from ..layout.buckets import bucketed, cut_short, refuse_order_lines, with_cases_joined
from ..layout.figures import by_figure
from ..layout.layout import Layout
from ..layout.repeats import advice, warn_of_merged_lines
from ..layout.shapes import read_layout, with_items_across
from ..options import TableRole
from ..reading import Reading
from .customer_orders import spread_line_types
from .mrp_records import read_records
from .order_lines import read_order_lines
from .side_rows import without_side_rows


class DemandLayout(NamedTuple):
    """`heading` is that of the demand, if it is known. `cut_short` are buckets that the rows do not fill.

    `unbucketed` has the same records in the table's own periods.
    """

    layout: Layout
    heading: str | None
    cut_short: list[int]
    unbucketed: Layout


def demand_layout(
    reading: Reading, role: TableRole, roles: tuple[str, ...], listed_items: Collection[str] = ()
) -> DemandLayout:
    """Lay out the table of that `role` in periods. `roles` are those that its column of demand may have.

    `listed_items` are the `case_key`s of the item table's names.
    """
    bucket = reading.options.demand.bucket
    table = reading.tables[role]
    headings = read_order_lines(reading, role)
    headings = read_records(table, headings, roles)
    layout = read_layout(table, headings.item_column, headings.period_column, whole_days=bool(bucket))
    table.remarks.extend(layout.calendar.notes)
    layout = without_side_rows(layout, listed_items)
    numbers = [table.headings[c] for c in table.spare_numbers()]
    if headings.mean_column is None and not are_units_and_money(numbers):
        layout = with_items_across(layout, *roles, "quantity", "sales", "std", listed_items=listed_items)
    if bucket and role == "forecast" and headings.mean_column is None:
        spread_line_types(layout)
    layout, heading = by_figure(layout, headings.mean_column, roles)
    if not bucket:
        refuse_order_lines(layout)
        if layout.names == [""] and not reading.options.demand.sum_repeats and layout.has_repeats:
            layout.refuse_repeats(advice(layout))  # which is more to the point than a doubt about the figures
        return DemandLayout(with_cases_joined(layout), heading, [], layout)
    added = bucketed(layout, bucket)
    warn_of_merged_lines(layout, item_is_named=headings.item_column is not None)
    return DemandLayout(with_cases_joined(added), heading, cut_short(layout.calendar, added.calendar), layout)
