"""The HTML report: what `report.html` is filled with."""

from functools import partial
from typing import Any

import numpy as np

from ...problem.arrays import Floats
from ...problem.instance import shop_of
from ...problem.result import Result
from ...problem.shop import Shop
from ...problem.simulation import Simulation, simulate
from ..evaluated_plan import EvaluatedPlan
from ..exceptions import item_and_resource_exceptions
from ..groups_and_stores import GroupLevel, StoreUse, group_levels, store_uses
from ..orders import orders_in
from ..records import EXPECTED_BACKLOG, record_of, records
from ..runs import first_period_setups
from ..verdict import other_warnings, verdict
from . import plots
from .bill_picture import bill_picture
from .bill_text import components_by_item
from .group_and_store_plots import plot_groups, plot_store
from .rendering import Draw, Size, inline_svg, render_page

# A large plant gets fewer scenarios, in whole hundreds, so that its report takes seconds.
_MOST_DRAWS = 100_000_000
_MOST_SCENARIOS = 10_000
_SCENARIO_STEP = 100

_MOST_LOAD_CHARTS = 30
_MOST_STOCK_CHARTS = 36
_COSTLIEST_OF_MANY = 12
_WORST_SERVED_OF_MANY = 6
_NEGLIGIBLE_BACKLOG = 1e-3  # of a period's demand; the tail of a distribution always leaves some

# In inches.
_FULL_WIDTH = 9
_HALF_WIDTH = 4.4
_ROW_HEIGHT = 0.2
_AXIS_HEIGHT = 1.1
_SPREAD_SIZE = (_HALF_WIDTH, 2.4)
_STOCK_SIZE = (3.6, 2)
_TALL_LOAD_SIZE = (_FULL_WIDTH, 2.8)
_FLAT_LOAD_SIZE = (_FULL_WIDTH, 1.9)
_MOST_TALL_LOAD_CHARTS = 2


def render_report(result: Result, simulation: Simulation | None = None) -> str:
    shop = shop_of(result.instance)
    sentences = verdict(result)
    return render_page(
        "report.html",
        __package__,
        result=result,
        instance=result.instance,
        shop=shop,
        figures=result.evaluation,
        verdict=sentences,
        warnings=other_warnings(result, sentences),
        extra_capacity=_extra_capacity(result, shop),
        **(_about_the_plan(result, simulation) if result.plan else {}),
    )


def _extra_capacity(result: Result, shop: Shop) -> list[dict[str, Any]]:
    """The diagnosis as rows: for one machine every period, and for named resources those that need more."""
    diagnosis = result.diagnosis
    if not (diagnosis and diagnosis.extra_capacity):
        return []
    extras = diagnosis.extra_by_resource or {shop.resources[0].name: diagnosis.extra_capacity}
    return [
        {"period": period, "resource": resource.name, "capacity": capacity, "extra": extra}
        for resource in shop.resources
        for period, capacity, extra in zip(
            shop.instance.periods, resource.capacity, extras.get(resource.name, ()), strict=False
        )
        if extra or not shop.is_routed
    ]


def _about_the_plan(result: Result, simulation: Simulation | None) -> dict[str, Any]:
    evaluated = EvaluatedPlan.of(result)
    simulation = simulation or simulate(result.instance, evaluated.plan, _scenarios(evaluated.shop))
    resources = evaluated.busiest_resources()[:_MOST_LOAD_CHARTS]
    items = _most_telling_items(evaluated)
    items_shown = min(evaluated.shop.items, plots.MOST_ITEMS)
    rows = _tidy_records(evaluated)
    drawings = _overview_drawings(result, simulation, items_shown)
    drawings |= _detail_drawings(result, evaluated.shop, resources, items)
    groups = group_levels(evaluated)
    stores = store_uses(evaluated)[:_MOST_LOAD_CHARTS]
    drawings |= _group_and_store_drawings(groups[: plots.MOST_ITEMS], stores, result.instance.periods)
    return {
        "evaluated": evaluated,
        "simulation": simulation,
        "cost_range": np.quantile(simulation.costs, plots.BAND),
        "service_range": np.quantile(simulation.service_levels, plots.BAND),
        "unlimited": np.inf,
        "shown": items_shown,
        "charts": {key: inline_svg(draw, size, prefix=key) for key, (draw, size) in drawings.items()},
        "telling": items,
        "busiest": resources,
        "orders": orders_in(evaluated.shop, evaluated.plan, periods=1),
        "first_setups": first_period_setups(evaluated.shop, evaluated.plan),
        "groups": groups,
        "stores": stores,
        "exceptions": item_and_resource_exceptions(evaluated),
        "records": {item: record_of(item, evaluated.shop, rows) for item in items},
        "served": int(np.count_nonzero(~evaluated.shop.is_only_used)),
        "bill": bill_picture(evaluated) if len(evaluated.shop.bill) else None,
        "components": components_by_item(evaluated.shop),
    }


def _scenarios(shop: Shop) -> int:
    affordable = _MOST_DRAWS // (shop.items * shop.periods)
    return min(max(affordable - affordable % _SCENARIO_STEP, _SCENARIO_STEP), _MOST_SCENARIOS)


def _most_telling_items(evaluated: EvaluatedPlan) -> list[int]:
    """All items of a small plant; of a large one, the costliest and the worst served."""
    if evaluated.shop.items <= _MOST_STOCK_CHARTS:
        return list(range(evaluated.shop.items))
    costliest = evaluated.costliest_items(_COSTLIEST_OF_MANY)
    worst_served = evaluated.worst_served_items(_WORST_SERVED_OF_MANY)
    return list(dict.fromkeys([*costliest, *worst_served]))


def _overview_drawings(result: Result, simulation: Simulation, items: int) -> dict[str, tuple[Draw, Size]]:
    height = _AXIS_HEIGHT + _ROW_HEIGHT * items
    with_legend = (_HALF_WIDTH, height + _ROW_HEIGHT)
    return {
        "schedule": (partial(plots.plot_schedule, result), (_FULL_WIDTH, height)),
        "service": (partial(plots.plot_service, result), with_legend),
        "costs": (partial(plots.plot_costs, result), with_legend),
        "cost_spread": (partial(plots.plot_spread, simulation), _SPREAD_SIZE),
        "service_spread": (partial(plots.plot_spread, simulation, of="service"), _SPREAD_SIZE),
    }


def _detail_drawings(
    result: Result, shop: Shop, resources: list[int], items: list[int]
) -> dict[str, tuple[Draw, Size]]:
    drawings: dict[str, tuple[Draw, Size]] = {}
    load_size = _TALL_LOAD_SIZE if len(shop.resources) <= _MOST_TALL_LOAD_CHARTS else _FLAT_LOAD_SIZE
    for resource in resources:
        draw = partial(plots.plot_load, result, resource=shop.resources[resource].name)
        drawings[f"load{resource}"] = draw, load_size
    for item in items:
        draw = partial(plots.plot_stock, result, item=shop.instance.item_names[item])
        drawings[f"stock{item}"] = draw, _STOCK_SIZE
    return drawings


def _group_and_store_drawings(
    groups: list[GroupLevel], stores: list[StoreUse], periods: tuple[str, ...]
) -> dict[str, tuple[Draw, Size]]:
    drawings: dict[str, tuple[Draw, Size]] = {}
    if groups:
        drawings["groups"] = (
            partial(plot_groups, groups),
            (_HALF_WIDTH, _AXIS_HEIGHT + _ROW_HEIGHT * len(groups)),
        )
    for number, store in enumerate(stores):
        drawings[f"store{number}"] = partial(plot_store, store, periods), _FLAT_LOAD_SIZE
    return drawings


def _tidy_records(evaluated: EvaluatedPlan) -> dict[str, Floats]:
    """The records, with 0 for an expected backlog that is too small to matter."""
    rows = records(evaluated)
    negligible = _NEGLIGIBLE_BACKLOG * evaluated.instance.demand_mean.mean(axis=1, keepdims=True)
    backlog = rows[EXPECTED_BACKLOG]
    return rows | {EXPECTED_BACKLOG: np.where(np.abs(backlog) >= negligible, backlog, 0)}
