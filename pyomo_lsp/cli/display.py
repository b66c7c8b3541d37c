"""Results as readable text."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..problem.advice import cover_warnings
from ..problem.formatting import amount, percent
from ..problem.instance import Instance, shop_of
from ..problem.result import Change, Result
from ..reporting.evaluated_plan import EvaluatedPlan
from ..reporting.exceptions import Notice, item_and_resource_exceptions
from ..reporting.groups_and_stores import GroupLevel, StoreUse, group_levels, store_uses
from ..reporting.orders import Order, orders_in
from ..reporting.runs import first_period_setups
from ..reporting.verdict import other_warnings, verdict
from .console import complain
from .layout import paragraph, table

_MOST_ITEMS = 40
_MOST_RESOURCES = 8
_MOST_WARNINGS = 30
_MOST_EXCEPTIONS = 10
_CARRIED = ">"
_SETUP = "setup"
_ONE_DECIMAL_FROM = 10
_ONE_DECIMAL_BELOW = 1e5


def warn_before_solving(instance: Instance) -> list[str]:
    """Say, and give back, what the user should not have to wait a whole solve for."""
    warnings = cover_warnings(shop_of(instance))
    for warning in warnings:
        complain(paragraph(f"Warning: {warning}", "  "))
    return warnings


def describe_result(result: Result, more: Sequence[str] = (), said: Sequence[str] = ()) -> str:
    """The verdict and `more`; then what to do now, the whole plan, and the warnings not yet `said`."""
    sentences = verdict(result)
    parts = ["\n".join([_headline(result), *map(paragraph, [*sentences, *more])])]
    if result.plan:
        evaluated = EvaluatedPlan.of(result)
        parts.append(_first_orders(evaluated))
        if setups := first_period_setups(evaluated.shop, result.plan):
            parts.append("\n".join(paragraph(sentence, "  ") for sentence in setups))
        if result.changes:
            parts.append(_changes(result.changes))
        if notices := item_and_resource_exceptions(evaluated):
            parts.append(_exceptions(notices))
        items = np.sort(evaluated.costliest_items(_MOST_ITEMS)).tolist()
        parts.append(_lots_and_loads(evaluated, items))
        parts.append(_item_totals(evaluated, items))
        if groups := group_levels(evaluated):
            parts.append(_groups(groups))
        parts.append(paragraph(" ".join(_closing_remarks(evaluated, len(items)))))
    if warnings := other_warnings(result, [*sentences, *said]):
        parts.append(_warnings(warnings))
    return "\n\n".join(parts)


def order_table(orders: Sequence[Order], with_kind: bool = True) -> str:
    """A table of the orders, without the columns that none of them fills."""
    texts = {
        "Item": [order.item for order in orders],
        "Description": [order.description for order in orders],
        "Route": [order.route for order in orders],
        "Start": [order.start for order in orders],
        "Due": [order.due for order in orders],
    }
    figures = {
        "Quantity": [_order_quantity(order.quantity) for order in orders],
        "": ["firm" if order.firm else "" for order in orders],
        "Kind": [order.kind if with_kind else "" for order in orders],
    }
    text_columns = [[heading, *cells] for heading, cells in texts.items() if any(cells)]
    figure_columns = [[heading, *cells] for heading, cells in figures.items() if any(cells)]
    return table(list(zip(*text_columns, *figure_columns, strict=True)), texts=len(text_columns))


def _order_quantity(value: float) -> str:
    return f"{value:,.10g}" if value.is_integer() else amount(value)


def _quantity(value: float) -> str:
    """Shorter than an `amount`, for tables with a column for each period."""
    if value == 0:
        return "-"
    if _ONE_DECIMAL_FROM <= value < _ONE_DECIMAL_BELOW:
        return f"{value:,.1f}".removesuffix(".0")
    return amount(value)


def _with_rest(text: str, left_out: int, where: str, what: str = "more") -> str:
    return f"{text}\nThere are {left_out:,} {what}; {where}." if left_out > 0 else text


def _headline(result: Result) -> str:
    status = result.status.replace("_", " ")
    if result.plan and result.status == "no_solution":
        status = "breaks constraints"
    ran = f" ({result.method} on {result.solver}, {result.seconds:.1f} s)" if result.solver else ""
    return f"{result.instance.name}: {status}{ran}"


def _first_orders(evaluated: EvaluatedPlan) -> str:
    period = evaluated.instance.periods[0]
    orders = orders_in(evaluated.shop, evaluated.plan, periods=1)
    if not orders:
        return f"Nothing starts in period {period}."
    buys_something = any(order.kind == "buy" for order in orders)
    text = f"To start in period {period}:\n{order_table(orders[:_MOST_ITEMS], with_kind=buys_something)}"
    return _with_rest(text, len(orders) - _MOST_ITEMS, "pyomo-lsp orders lists them all")


def _changes(changes: list[Change]) -> str:
    rows = [["Changed", "Period", "Before", "After"]]
    for change in changes[:_MOST_ITEMS]:
        name = _row_name(change.item, change.route)
        rows.append([name, change.period, _quantity(change.before), _quantity(change.after)])
    return _with_rest(table(rows, texts=2), len(changes) - _MOST_ITEMS, "--json has them all")


def _row_name(item: str, route: str | None) -> str:
    return f"{item}: {route}" if route else item


def _exceptions(notices: list[Notice]) -> str:
    """So that short items cannot crowd out the machines, each kind gets an equal part of the room."""
    by_kind: dict[str, list[Notice]] = {}
    for notice in notices:
        by_kind.setdefault(notice.kind, []).append(notice)
    room = _MOST_EXCEPTIONS // len(by_kind)
    shown = [notice for of_kind in by_kind.values() for notice in of_kind[:room]]
    lines = [paragraph(f"  {notice.subject}: {notice.kind}. {notice.detail}", "    ") for notice in shown]
    text = "\n".join(["Exceptions, worst first:", *lines])
    return _with_rest(text, len(notices) - len(shown), "-o plan.xlsx saves them all")


def _warnings(warnings: list[str]) -> str:
    text = "\n".join(paragraph(f"Warning: {warning}", "  ") for warning in warnings[:_MOST_WARNINGS])
    return _with_rest(text, len(warnings) - _MOST_WARNINGS, "--json has them all", what="more warnings")


def _lots_and_loads(evaluated: EvaluatedPlan, items: list[int]) -> str:
    header = ["Lots", *evaluated.instance.periods]
    rows = [header]
    for item in items:
        rows += _lot_rows(evaluated, item)
    for resource in evaluated.busiest_resources()[:_MOST_RESOURCES]:
        rows.append([""] * len(header))
        rows += _load_rows(evaluated, resource)
    for store in store_uses(evaluated)[:_MOST_RESOURCES]:
        rows.append([""] * len(header))
        rows += _space_rows(store)
    if not evaluated.plan.carried.any():
        return table(rows)
    key = f"{_CARRIED} marks a setup that is carried into the period; '{_SETUP}' is one without a lot."
    return f"{table(rows)}\n\n{paragraph(key)}"


def _lot_rows(evaluated: EvaluatedPlan, item: int) -> list[list[str]]:
    """A row for each route that is used, or one for an item that is not made."""
    name = evaluated.instance.item_names[item]
    plan = evaluated.plan
    rows = []
    for route, route_name in enumerate(evaluated.shop.route_names(item)):
        own = [table[item, route] for table in (plan.route_production, plan.route_setup, plan.route_carried)]
        if np.any(own):
            rows.append([_row_name(name, route_name), *map(_lot_cell, *own)])
    return rows or [[name, *map(_quantity, plan.production[item])]]


def _lot_cell(lot: float, setup: int, carried: int) -> str:
    if lot:
        return f"{_CARRIED}{_quantity(lot)}" if carried else _quantity(lot)
    if setup:
        return _SETUP
    return _CARRIED if carried else _quantity(0)


def _load_rows(evaluated: EvaluatedPlan, resource: int) -> Iterator[list[str]]:
    shop = evaluated.shop
    title = f"Load: {shop.resources[resource].name}" if shop.is_routed else "Load"
    yield [title, *map(_quantity, evaluated.figures.resource_load[resource])]
    capacity = shop.capacity[resource]
    overtime = np.where(shop.overtime[resource] > 0, evaluated.figures.resource_overtime[resource], 0)
    for name, values in (
        ("Capacity", capacity[np.isfinite(capacity)].tolist()),
        ("Overtime", overtime.tolist()),
        ("Worth of +1 (estimate)", evaluated.worth_of_capacity(resource)),
    ):
        if any(values):
            yield [name, *map(_quantity, values)]


def _space_rows(store: StoreUse) -> Iterator[list[str]]:
    yield [f"Space: {store.name}", *map(_quantity, store.space)]
    yield ["Capacity", *map(_quantity, store.capacity)]
    for name, values in (("Overflow", store.overflow.tolist()), ("Worth of +1 (estimate)", store.worth)):
        if any(values):
            yield [name, *map(_quantity, values)]


def _groups(groups: list[GroupLevel]) -> str:
    rows = [["Group", "Service", "Target", "+1 point (estimate)"]]
    for group in groups[:_MOST_ITEMS]:
        target = "-" if group.target is None else percent(group.target)
        rows.append([group.name, percent(group.level), target, _quantity(group.point_cost or 0)])
    if not any(group.point_cost for group in groups):
        rows = [row[:-1] for row in rows]
    return _with_rest(table(rows), len(groups) - _MOST_ITEMS, "-o plan.xlsx saves them all")


def _item_totals(evaluated: EvaluatedPlan, items: list[int]) -> str:
    rows = [
        [
            evaluated.instance.item_names[item],
            "-" if (level := evaluated.service_level(item)) is None else percent(level),
            str(evaluated.plan.route_setup[item].sum()),
            _quantity(evaluated.figures.item_cost[item]),
        ]
        for item in items
    ]
    return table([["Item", "Service", "Setups", "Cost"], *rows])


def _closing_remarks(evaluated: EvaluatedPlan, items_shown: int) -> Iterator[str]:
    costs = evaluated.cost_parts()
    parts = [f"Setups cost {amount(costs.pop('Setups'))}"]
    parts += [f"{name.lower()} {amount(cost)}" for name, cost in costs.items()]
    yield f"{', '.join(parts[:-1])} and {parts[-1]}."
    if marginal := evaluated.marginal_costs:
        if marginal.service_point:
            yield f"One more point of service costs an estimated {amount(marginal.service_point)}."
        estimates = [marginal.service_point, *marginal.capacity, *(marginal.by_group or {}).values()]
        estimates += [max(worth) for worth in (marginal.by_store or {}).values()]
        if marginal.only_a_guide and any(estimates):
            yield "The estimates are only a guide here; solve again to price a change."
    count = evaluated.shop.items
    if items_shown < count:
        yield f"These are the {items_shown} costliest of {count:,} items; -o plan.xlsx saves them all."
