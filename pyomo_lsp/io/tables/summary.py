"""Tell the user how the tables were understood."""

from collections.abc import Iterator

from ...problem.errors import listed
from ...problem.instance import Instance
from ...problem.levels import amount, percent
from .table import Table


def describe_table(role: str, table: Table) -> Iterator[str]:
    is_wide = "period column" in table.used.values()
    layout = ", wide layout" if is_wide else ", long layout" if "period" in table.used.values() else ""
    yield f"{role}: {table.name} ({table.form}, header in row {table.header_row}{layout})"
    periods = [c for c, use in table.used.items() if use == "period column"]
    used = [f"{table.title(c)} as {use}" for c, use in sorted(table.used.items()) if c not in periods]
    yield f"  columns used: {', '.join(used + [f'{len(periods):,} period columns'] * is_wide)}"
    if spare := table.spare_columns():
        yield f"  columns ignored: {listed([table.headings[c] or c + 1 for c in spare], 20)}"
    yield from (f"  {remark}" for remark in table.remarks)


def describe_instance(instance: Instance, uncertainty: str) -> Iterator[str]:
    periods, service, capacity = instance.periods, instance.service, instance.capacity
    low, high = capacity.min(), capacity.max()
    span = (
        "unlimited"
        if low == float("inf")
        else amount(low)
        if low == high
        else f"{amount(low)} to {amount(high)}"
    )
    yield f"Items: {len(instance.item_names):,} ({listed(instance.item_names)})"
    yield f"Periods: {len(periods):,} ({periods[0]} to {periods[-1]})"
    yield f"Standard deviation: {uncertainty}"
    yield f"Capacity per period: {span}"
    yield f"Service: {service.measure} {percent(service.target)}, {service.scope}"
