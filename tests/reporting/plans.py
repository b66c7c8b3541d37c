"""Plans with lots that a test chooses, so that their figures can be worked out on paper."""

import pyomo_lsp as lsp
from pyomo_lsp.planning.review import review
from pyomo_lsp.reporting.evaluated_plan import EvaluatedPlan

from ..samples import item, plant


def reviewed(data, lots):
    """`lots` is items × periods, or items × routes × periods."""
    plan = lsp.Plan.by_route(lots) if isinstance(lots[0][0], list) else lsp.Plan(lots)
    return review(lsp.Instance.from_dict(data), plan)


def evaluated(data, lots):
    return EvaluatedPlan.of(reviewed(data, lots))


def bikes(**wheel):
    """A bike takes two wheels, which are also sold. A wheel takes a rim, and a fifth of them are scrap."""
    rim = {"name": "rim", "holding_cost": 1, "setup_cost": 5, "unit_time": 0, "lead_time": 1}
    rules = {"components": {"rim": 1}, "yield": 0.8, **wheel}
    return plant(item("bike", [0, 10, 15], components={"wheel": 2}), item("wheel", [0, 4, 4], **rules), rim)


BIKE_LOTS = [[0, 25, 0], [0, 75, 0], [80, 0, 0]]
