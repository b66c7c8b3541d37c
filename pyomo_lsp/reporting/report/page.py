"""The HTML report."""

from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ...problem.formatting import amount, percent
from ...problem.instance import shop_of
from ...problem.result import Result
from ...problem.simulation import Simulation, simulate
from ..exceptions import exceptions, records
from ..orders import orders_in
from ..verdict import busiest_first, cost_parts, other_warnings, verdict
from . import plots
from .rendering import Draw, inline_svg

_MOST_DRAWS = 100_000_000
_MOST_STOCK_CHARTS = 36
_MOST_LOAD_CHARTS = 30


def render(template: str, package: str, **names: Any) -> str:
    """A template of that package, which may use this one's parts."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name, ".") for name in (package, __package__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(amount=amount, percent=percent)
    style = Markup(files(__package__).joinpath("report.css").read_text("utf-8"))
    return environment.get_template(template).render(style=style, **names)


def render_report(result: Result, simulation: Simulation | None = None) -> str:
    return render(
        "report.html",
        __package__,
        result=result,
        instance=result.instance,
        shop=shop_of(result.instance),
        figures=result.evaluation,
        verdict=verdict(result),
        warnings=other_warnings(result),
        **(_about_the_plan(result, simulation) if result.plan else {}),
    )


def _about_the_plan(result: Result, simulation: Simulation | None) -> dict[str, Any]:
    instance, plan, figures = result.instance, result.plan, result.evaluation
    assert plan and figures
    scenarios = int(np.clip(_MOST_DRAWS // plan.production.size // 100 * 100, 100, 10_000))
    simulation = simulation or simulate(instance, plan, scenarios)
    shown = min(len(instance.item_names), plots.MOST_ITEMS)
    height = 1.1 + 0.2 * shown
    drawings: dict[str, tuple[Draw, tuple[float, float]]] = {
        "schedule": (partial(plots.plot_schedule, result), (9, height)),
        "service": (partial(plots.plot_service, result), (4.4, height + 0.2)),
        "costs": (partial(plots.plot_costs, result), (4.4, height + 0.2)),
        "cost_spread": (partial(plots.plot_spread, simulation), (4.4, 2.4)),
        "service_spread": (partial(plots.plot_spread, simulation, of="service"), (4.4, 2.4)),
    }
    busiest, names = (
        busiest_first(instance, figures),
        [resource.name for resource in shop_of(instance).resources],
    )
    for r in busiest[:_MOST_LOAD_CHARTS]:
        drawings[f"load{r}"] = (
            partial(plots.plot_load, result, resource=names[r]),
            (9, 2.8 if len(names) < 3 else 1.9),
        )
    for k in (telling := _most_telling(result)):
        drawings[f"stock{k}"] = partial(plots.plot_stock, result, item=instance.item_names[k]), (3.6, 2)
    return {
        "simulation": simulation,
        "cost_range": np.quantile(simulation.costs, [0.05, 0.95]),
        "service_range": np.quantile(simulation.service_levels, [0.05, 0.95]),
        "shown": shown,
        "charts": {key: Markup(inline_svg(*drawing, key)) for key, drawing in drawings.items()},
        "telling": telling,
        "busiest": busiest[:_MOST_LOAD_CHARTS],
        "orders": orders_in(instance, plan, 1),
        "exceptions": [notice for notice in exceptions(instance, plan, figures) if notice.subject],
        "records": records(instance, plan, figures),
        "cost_parts": cost_parts(figures),
    }


def _most_telling(result: Result) -> list[int]:
    """All items of a small plant; of a large one, the costliest and the worst served."""
    assert result.evaluation is not None
    levels = result.evaluation.item_service_level
    if len(levels) <= _MOST_STOCK_CHARTS:
        return list(range(len(levels)))
    return list(dict.fromkeys([*plots.costliest(result, 12), *np.argsort(levels, kind="stable")[:6]]))
