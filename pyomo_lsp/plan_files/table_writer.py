"""Write a plan as a CSV table or a workbook."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..problem.arrays import Array
from ..problem.evaluation import COST_PARTS
from ..problem.result import Change, Result
from ..problem.shop import Shop
from ..reporting.evaluated_plan import EvaluatedPlan
from ..reporting.exceptions import exceptions
from ..reporting.groups_and_stores import group_levels, store_uses
from ..reporting.orders import orders_in
from ..reporting.records import FIRM_LOTS, PROJECTED_STOCK, RECEIPTS, TAKEN, record_of, records
from ..reporting.verdict import verdict
from .order_file import order_sheet
from .sheets import COLUMN_WIDTH, Marked, Share, Sheet, as_date, save_csv, save_workbook, width_for

Rows = Iterator[list[Any]]

_USUAL_COSTS = ("setup_cost", "holding_cost")  # shown even where they are 0
_SETUP_WORDS = ("", "setup", "carried", "carried, setup")  # by setup + 2 × carried

# In characters.
_SUMMARY_WIDTH = 24
_FIGURE_WIDTH = 18
_ESTIMATE_WIDTH = 32
_DETAIL_WIDTH = 110


def write_csv(result: Result, path: Path) -> None:
    save_csv(_long_table(EvaluatedPlan.of(result)), path)


def write_workbook(result: Result, path: Path) -> None:
    evaluated = EvaluatedPlan.of(result)
    shop = evaluated.shop
    name_width = width_for(shop.instance.item_names)
    description_width = width_for(shop.instance.descriptions)
    exception_widths = [COLUMN_WIDTH, name_width, COLUMN_WIDTH, COLUMN_WIDTH, _DETAIL_WIDTH]
    sheets = {
        "summary": Sheet([*_summary(result, evaluated), [], *_item_totals(evaluated)], [_SUMMARY_WIDTH]),
        "orders": order_sheet(orders_in(shop, evaluated.plan, shop.periods)),
        "exceptions": Sheet(list(_exceptions(evaluated)), exception_widths),
        "records": Sheet(list(_records(evaluated)), [name_width, description_width, _FIGURE_WIDTH]),
        "plan": Sheet(list(_lots(evaluated)), [name_width]),
        "stock": Sheet(list(_stock(evaluated)), [name_width]),
        "capacity": Sheet(list(_capacity(evaluated))),
    }
    if shop.carry_over.is_used:
        sheets["setups"] = Sheet(list(_setups(evaluated)), [name_width])
    if shop.groups.names:
        sheets["groups"] = Sheet(list(_groups(evaluated)), _wide_last_column(shop.groups.names, between=3))
    if shop.storage.names:
        sheets["stores"] = Sheet(list(_stores(evaluated)), _wide_last_column(shop.storage.names, between=6))
    if result.changes is not None:
        sheets["changes"] = Sheet(list(_changes(result.changes)), [name_width])
    save_workbook(sheets, path)


def _wide_last_column(names: tuple[str, ...], between: int) -> list[int]:
    return [width_for(names), *[COLUMN_WIDTH] * between, _ESTIMATE_WIDTH]


def _if_routed(shop: Shop, cell: str | None) -> list[str | None]:
    """With one machine, tables have no column for the route or the resource."""
    return [cell] if shop.is_routed else []


def _routes(shop: Shop) -> Iterator[tuple[int, int, list[str | None]]]:
    """Each item and route, with the cells that name them."""
    for item, name in enumerate(shop.instance.item_names):
        for route, route_name in enumerate(shop.route_names(item)):
            yield item, route, [name, *_if_routed(shop, route_name)]


def _period_headings(shop: Shop) -> list[Any]:
    return [as_date(label) for label in shop.instance.periods]


def _long_table(evaluated: EvaluatedPlan) -> Rows:
    """One row per item, route and period. What belongs to the item stands with its first route."""
    shop = evaluated.shop
    by_route = {"production": evaluated.plan.route_production, "setup": evaluated.plan.route_setup}
    if shop.carry_over.is_used:
        by_route["carried"] = evaluated.plan.route_carried
    by_item: dict[str, Array] = {
        "demand_mean": shop.instance.demand_mean,
        "expected_inventory": evaluated.figures.expected_inventory,
        "expected_backlog": evaluated.figures.expected_backlog,
    }
    if shop.bill.is_component.any():
        by_item["taken"] = evaluated.taken()
    by_item |= _group_columns(evaluated) | _space_columns(evaluated)
    yield ["item", *_if_routed(shop, "route"), "period", *by_route, *by_item]
    blanks = [""] * shop.periods
    for item, route, names in _routes(shop):
        columns = [table[item, route].tolist() for table in by_route.values()]
        columns += [table[item].tolist() if route == 0 else blanks for table in by_item.values()]
        for cells in zip(shop.instance.periods, *columns, strict=True):
            yield [*names, *cells]


def _group_columns(evaluated: EvaluatedPlan) -> dict[str, Array]:
    """Each is items × periods, and the same in every period."""
    groups = {group.name: (group.name, group.level, group.target) for group in group_levels(evaluated)}
    if not groups:
        return {}
    by_item = np.array([groups.get(name, (None,) * 3) for name in evaluated.instance.item_groups], object)
    tables = np.repeat(by_item.T[:, :, None], evaluated.shop.periods, axis=2)
    return dict(zip(("group", "group_service_level", "group_target"), tables, strict=True))


def _space_columns(evaluated: EvaluatedPlan) -> dict[str, Array]:
    """Each item's own part of a store's space, so that the column adds up."""
    storage = evaluated.shop.storage
    stock = evaluated.figures.expected_inventory
    sizes = zip(storage.names, storage.size, strict=True)
    return {f"space in {name}": size[:, None] * stock for name, size in sizes}


def _summary(result: Result, evaluated: EvaluatedPlan) -> Rows:
    service = result.instance.service
    measure = evaluated.shop.measure
    yield ["instance", result.instance.name]
    yield ["verdict", " ".join(verdict(result))]
    for key in ("status", "cost", *_USUAL_COSTS, "lower_bound", "method", "solver"):
        yield [key.replace("_", " "), getattr(result, key)]
    yield ["gap", None if result.gap is None else Share(result.gap)]
    level = Share(evaluated.figures.service_level)
    yield [f"service level ({service.measure})", level, f"{measure.title}: {measure.meaning}"]
    yield [f"target ({service.scope})", Share(service.target) if service.target else None]
    for key in COST_PARTS:
        if key not in _USUAL_COSTS and getattr(result, key):
            yield [key.replace("_", " "), getattr(result, key)]
    for warning in result.warnings:
        yield ["warning", warning]


def _item_totals(evaluated: EvaluatedPlan) -> Rows:
    instance = evaluated.instance
    uses = {"mean demand": instance.demand_mean}
    if evaluated.shop.bill.is_component.any():
        uses[TAKEN] = evaluated.taken()
    yield ["item", "service level", "cost", "setups", "production", *uses, "description"]
    for item, name in enumerate(instance.item_names):
        level = evaluated.service_level(item)
        yield [
            name,
            None if level is None else Share(level),
            float(evaluated.figures.item_cost[item]),
            int(evaluated.plan.route_setup[item].sum()),
            float(evaluated.plan.production[item].sum()),
            *(float(table[item].sum()) for table in uses.values()),
            instance.descriptions[item],
        ]


def _exceptions(evaluated: EvaluatedPlan) -> Rows:
    yield ["exception", "of", "from", "quantity", "detail"]
    for notice in exceptions(evaluated):
        yield [notice.kind, notice.subject, as_date(notice.period), notice.quantity, notice.detail]


def _records(evaluated: EvaluatedPlan) -> Rows:
    """What is already settled is shaded."""
    instance = evaluated.instance
    yield ["item", "description", "figure", "opening", *_period_headings(evaluated.shop)]
    tables = records(evaluated)
    for item, name in enumerate(instance.item_names):
        for figure, values in record_of(item, evaluated.shop, tables).items():
            opening = float(instance.initial_inventory[item]) if figure == PROJECTED_STOCK else None
            cells = values.tolist()
            if figure in (RECEIPTS, FIRM_LOTS):
                cells = [Marked(value) if value else value for value in cells]
            yield [name, instance.descriptions[item], figure, opening, *cells]


def _lots(evaluated: EvaluatedPlan) -> Rows:
    """Firm lots are shaded."""
    shop = evaluated.shop
    yield ["item", *_if_routed(shop, "route"), *_period_headings(shop)]
    is_firm = ~np.isnan(shop.firm_lots)
    for item, route, names in _routes(shop):
        lots = zip(evaluated.plan.route_production[item, route].tolist(), is_firm[item, route], strict=True)
        yield [*names, *(Marked(lot) if firm else lot for lot, firm in lots)]


def _stock(evaluated: EvaluatedPlan) -> Rows:
    yield ["item", *_period_headings(evaluated.shop)]
    for name, stock in zip(evaluated.instance.item_names, evaluated.figures.expected_inventory, strict=True):
        yield [name, *stock.tolist()]


def _capacity(evaluated: EvaluatedPlan) -> Rows:
    shop = evaluated.shop
    figures = evaluated.figures
    headings = ["period", "capacity", "load", "setup time", "run time", "utilisation", "overtime"]
    yield [*_if_routed(shop, "resource"), *headings]
    for resource in evaluated.busiest_resources():
        for period, label in enumerate(_period_headings(shop)):
            capacity = float(shop.capacity[resource, period])
            load = float(figures.resource_load[resource, period])
            setup_time = float(figures.resource_setup_load[resource, period])
            yield [
                *_if_routed(shop, shop.resources[resource].name),
                label,
                capacity if capacity < np.inf else "unlimited",
                load,
                setup_time,
                load - setup_time,
                Share(load / capacity) if 0 < capacity < np.inf else None,
                float(figures.resource_overtime[resource, period]),
            ]


def _setups(evaluated: EvaluatedPlan) -> Rows:
    """Of the routes on a machine with carry-over."""
    shop = evaluated.shop
    yield ["item", *_if_routed(shop, "route"), *_period_headings(shop)]
    states = evaluated.plan.route_setup + 2 * evaluated.plan.route_carried
    for item, route, names in _routes(shop):
        if shop.carry_over.is_kept[item, route]:
            yield [*names, *(_SETUP_WORDS[state] for state in states[item, route])]


def _groups(evaluated: EvaluatedPlan) -> Rows:
    yield ["group", "items", "service level", "target", "one more point costs (estimate)"]
    for group in group_levels(evaluated):
        target = None if group.target is None else Share(group.target)
        yield [group.name, group.items, Share(group.level), target, group.point_cost]


def _stores(evaluated: EvaluatedPlan) -> Rows:
    headings = ["capacity", "space", "utilisation", "overflow", "overflow cost"]
    yield ["store", "period", *headings, "one more unit saves (estimate)"]
    for store in store_uses(evaluated):
        for period, label in enumerate(_period_headings(evaluated.shop)):
            capacity = float(store.capacity[period])
            space = float(store.space[period])
            yield [
                store.name,
                label,
                capacity,
                space,
                Share(space / capacity) if capacity else None,
                float(store.overflow[period]),
                float(store.cost[period]),
                store.worth[period] if store.worth else None,
            ]


def _changes(changes: list[Change]) -> Rows:
    yield ["item", "route", "period", "before", "after"]
    for change in changes:
        yield [change.item, change.route, as_date(change.period), change.before, change.after]
