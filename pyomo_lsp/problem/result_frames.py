"""A plan's tables, as the columns of data frames."""

from typing import Literal

import numpy as np

from .evaluation import COST_PARTS, Evaluation, evaluate_in
from .frames import Columns, by_period, chosen, numbers, texts
from .plan import Plan
from .shop import Shop

ResultTable = Literal["plan", "items", "loads", "groups", "stores", "costs"]


def result_columns(table: str, shop: Shop, plan: Plan | None, figures: Evaluation | None) -> Columns:
    """Without a plan a table has no rows, but its usual columns: those for a plan that makes nothing."""
    columns_of = chosen(table, _TABLES)
    if plan is not None and figures is not None:
        return columns_of(shop, plan, figures)
    idle = Plan.by_route(np.zeros(shop.firm_lots.shape))
    return {name: values[:0] for name, values in columns_of(shop, idle, evaluate_in(shop, idle)).items()}


def _plan(shop: Shop, plan: Plan, figures: Evaluation) -> Columns:
    return by_period(
        "item",
        shop.instance.item_names,
        shop.instance.periods,
        production=plan.production,
        setup=plan.setup,
        demand_mean=shop.instance.demand_mean,
        expected_inventory=figures.expected_inventory,
        expected_backlog=figures.expected_backlog,
        **({"carried": plan.carried} if shop.carry_over.is_used else {}),
    )


def _items(shop: Shop, plan: Plan, figures: Evaluation) -> Columns:
    return {
        "item": texts(shop.instance.item_names),
        "production": plan.production.sum(axis=1),
        "setups": plan.route_setup.sum(axis=(1, 2)),
        "cost": figures.item_cost,
        "service_level": np.where(shop.is_only_used, np.nan, figures.item_service_level),
    }


def _loads(shop: Shop, plan: Plan, figures: Evaluation) -> Columns:
    return by_period(
        "resource",
        [resource.name for resource in shop.resources],
        shop.instance.periods,
        load=figures.resource_load,
        setup_load=figures.resource_setup_load,
        overtime=figures.resource_overtime,
        capacity=shop.capacity,
    )


def _groups(shop: Shop, plan: Plan, figures: Evaluation) -> Columns:
    targets = shop.instance.service.groups or {}
    levels = figures.group_service_level
    return {
        "group": texts(list(levels)),
        "target": numbers([targets.get(name) for name in levels]),
        "service_level": numbers(list(levels.values())),
    }


def _stores(shop: Shop, plan: Plan, figures: Evaluation) -> Columns:
    storage = shop.storage
    space = [figures.store_space[name] for name in storage.names]
    return by_period("store", storage.names, shop.instance.periods, space=space, capacity=storage.capacity)


def _costs(shop: Shop, plan: Plan, figures: Evaluation) -> Columns:
    return {
        "part": texts([part.removesuffix("_cost") for part in COST_PARTS]),
        "cost": numbers([getattr(figures, part) for part in COST_PARTS]),
    }


_TABLES = {
    "plan": _plan,
    "items": _items,
    "loads": _loads,
    "groups": _groups,
    "stores": _stores,
    "costs": _costs,
}
