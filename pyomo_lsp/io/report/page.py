"""The HTML report."""

from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ...problem.levels import amount, percent
from ...problem.result import Result
from ...problem.simulation import Simulation, simulate
from ..verdict import verdict
from . import plots
from .figures import Draw, inline_svg

_MOST_DRAWS = 100_000_000
_MOST_STOCK_CHARTS = 36


def render_report(result: Result, simulation: Simulation | None = None) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(amount=amount, percent=percent)
    folder = files(__package__)
    template = environment.from_string(folder.joinpath("report.html").read_text("utf-8"))
    return template.render(
        result=result,
        instance=result.instance,
        figures=result.evaluation,
        verdict=verdict(result),
        style=Markup(folder.joinpath("report.css").read_text("utf-8")),
        **(_about_the_plan(result, simulation) if result.plan else {}),
    )


def _about_the_plan(result: Result, simulation: Simulation | None) -> dict[str, Any]:
    instance, plan = result.instance, result.plan
    assert plan is not None
    scenarios = int(np.clip(_MOST_DRAWS // plan.production.size // 100 * 100, 100, 10_000))
    simulation = simulation or simulate(instance, plan, scenarios)
    shown = min(len(instance.item_names), plots.MOST_ITEMS)
    height = 1.1 + 0.2 * shown
    drawings: dict[str, tuple[Draw, tuple[float, float]]] = {
        "schedule": (partial(plots.plot_schedule, result), (9, height)),
        "load": (partial(plots.plot_load, result), (9, 2.8)),
        "service": (partial(plots.plot_service, result), (4.4, height + 0.2)),
        "costs": (partial(plots.plot_costs, result), (4.4, height + 0.2)),
        "cost_spread": (partial(plots.plot_spread, simulation), (4.4, 2.4)),
        "service_spread": (partial(plots.plot_spread, simulation, of="service"), (4.4, 2.4)),
    }
    stocked = [instance.item_names[k] for k in _most_telling(result)]
    return {
        "simulation": simulation,
        "cost_range": np.quantile(simulation.costs, [0.05, 0.95]),
        "service_range": np.quantile(simulation.service_levels, [0.05, 0.95]),
        "shown": shown,
        "charts": {key: Markup(inline_svg(*drawing, key)) for key, drawing in drawings.items()},
        "stock_charts": [
            (name, Markup(inline_svg(partial(plots.plot_stock, result, item=name), (3.6, 2), f"stock{n}")))
            for n, name in enumerate(stocked)
        ],
        "is_limited": bool(np.isfinite(instance.capacity).all()),
    }


def _most_telling(result: Result) -> list[int]:
    """All items of a small plant; of a large one, the costliest and the worst served."""
    assert result.evaluation is not None
    levels = result.evaluation.item_service_level
    if len(levels) <= _MOST_STOCK_CHARTS:
        return list(range(len(levels)))
    return list(dict.fromkeys([*plots.costliest(result, 12), *np.argsort(levels, kind="stable")[:6]]))
