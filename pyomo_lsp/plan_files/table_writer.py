"""A plan as a CSV table or a workbook."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..problem.evaluation import COST_PARTS, Evaluation
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..problem.result import Result
from ..reporting.exceptions import exceptions, records
from ..reporting.orders import orders
from ..reporting.verdict import busiest_first, verdict
from .order_file import order_sheet
from .sheets import Marked, Share, Sheet, as_date, save_csv, save_workbook, width_for

Rows = Iterator[list[Any]]


def _lines(instance: Instance) -> Iterator[tuple[int, int, list[str]]]:
    """Each item and route, with the cells that name them."""
    for k, name in enumerate(instance.item_names):
        routes = [[route.name] for route in instance.routes[k]] if instance.routes else [[]]
        yield from ((k, r, [name, *route]) for r, route in enumerate(routes))


def write_csv(result: Result, path: Path) -> None:
    """One row per item, route and period. What belongs to the item stands with its first route."""
    instance, plan, figures = result.instance, result.plan, result.evaluation
    assert plan and figures
    own = instance.demand_mean, figures.expected_inventory, figures.expected_backlog

    def rows() -> Rows:
        keys = ["item", *["route"] * bool(instance.routes), "period"]
        yield [*keys, "production", "setup", "demand_mean", "expected_inventory", "expected_backlog"]
        for k, r, names in _lines(instance):
            columns = [plan.route_production[k, r].tolist(), plan.route_setup[k, r].tolist()]
            columns += [[""] * len(instance.periods) if r else table[k].tolist() for table in own]
            yield from ([*names, *cells] for cells in zip(instance.periods, *columns, strict=True))

    save_csv(rows(), path)


def write_workbook(result: Result, path: Path) -> None:
    instance, plan, figures = result.instance, result.plan, result.evaluation
    assert plan and figures
    periods, names = list(map(as_date, instance.periods)), width_for(instance.item_names)
    stock = (
        [name, *row]
        for name, row in zip(instance.item_names, figures.expected_inventory.tolist(), strict=True)
    )
    notices = [
        [n.kind, n.subject, as_date(n.period), n.quantity, n.detail]
        for n in exceptions(instance, plan, figures)
    ]
    sheets = {
        "summary": Sheet(list(_summary(result)), [24]),
        "orders": order_sheet(orders(instance, plan)),
        "exceptions": Sheet(
            [["exception", "of", "from", "quantity", "detail"], *notices], [14, names, 14, 14, 110]
        ),
        "records": Sheet(
            list(_records(instance, plan, figures)), [names, width_for(instance.descriptions), 18]
        ),
        "plan": Sheet(list(_lots(instance, plan)), [names]),
        "stock": Sheet([["item", *periods], *stock], [names]),
        "capacity": Sheet(list(_capacity(instance, figures))),
    }
    if result.changes is not None:
        changes = [[c.item, c.route, as_date(c.period), c.before, c.after] for c in result.changes]
        sheets["changes"] = Sheet([["item", "route", "period", "before", "after"], *changes], [names])
    save_workbook(sheets, path)


def _summary(result: Result) -> Rows:
    instance, figures, plan, service = (
        result.instance,
        result.evaluation,
        result.plan,
        result.instance.service,
    )
    assert figures and plan
    yield ["instance", instance.name]
    yield ["verdict", " ".join(verdict(result))]
    for key in ("status", "cost", *COST_PARTS[:2], "lower_bound", "method", "solver"):
        yield [key.replace("_", " "), getattr(result, key)]
    yield ["gap", None if result.gap is None else Share(result.gap)]
    measure = shop_of(instance).measure
    yield [
        f"service level ({service.measure})",
        Share(figures.service_level),
        f"{measure.title}: {measure.meaning}",
    ]
    yield [f"target ({service.scope})", service.target and Share(service.target)]
    yield from (
        [key.replace("_", " "), getattr(result, key)] for key in COST_PARTS[2:] if getattr(result, key)
    )
    yield from (["warning", warning] for warning in result.warnings)
    yield []
    yield ["item", "service level", "cost", "setups", "production", "mean demand", "description"]
    for k, name in enumerate(instance.item_names):
        level, cost = Share(figures.item_service_level[k]), float(figures.item_cost[k])
        totals = float(plan.production[k].sum()), float(instance.demand_mean[k].sum())
        yield [name, level, cost, int(plan.route_setup[k].sum()), *totals, instance.descriptions[k]]


def _records(instance: Instance, plan: Plan, figures: Evaluation) -> Rows:
    yield ["item", "description", "figure", "opening", *map(as_date, instance.periods)]
    tables = records(instance, plan, figures)
    for k, name in enumerate(instance.item_names):
        for figure, table in tables.items():
            opening = float(instance.initial_inventory[k]) if figure == "projected stock" else None
            cells = table[k].tolist()
            if figure in ("receipts", "of which firm"):
                cells = [Marked(value) if value else value for value in cells]
            yield [name, instance.descriptions[k], figure, opening, *cells]


def _lots(instance: Instance, plan: Plan) -> Rows:
    """Firm lots are shaded."""
    yield ["item", *["route"] * bool(instance.routes), *map(as_date, instance.periods)]
    is_firm = ~np.isnan(shop_of(instance).firm_lots)
    for k, r, names in _lines(instance):
        lots = zip(plan.route_production[k, r].tolist(), is_firm[k, r], strict=True)
        yield [*names, *(Marked(lot) if firm else lot for lot, firm in lots)]


def _capacity(instance: Instance, figures: Evaluation) -> Rows:
    shop, is_named = shop_of(instance), bool(instance.resources)
    yield [
        *["resource"] * is_named,
        "period",
        "capacity",
        "load",
        "setup time",
        "run time",
        "utilisation",
        "overtime",
    ]
    for r in busiest_first(instance, figures):
        tables = shop.capacity, figures.resource_load, figures.resource_setup_load, figures.resource_overtime
        for period, capacity, load, setups, overtime in zip(
            instance.periods, *(t[r].tolist() for t in tables), strict=True
        ):
            share = Share(load / capacity) if 0 < capacity < np.inf else None
            place = [*[shop.resources[r].name] * is_named, as_date(period)]
            yield [
                *place,
                capacity if capacity < np.inf else "unlimited",
                load,
                setups,
                load - setups,
                share,
                overtime,
            ]
