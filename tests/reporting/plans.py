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


GROUP = "=A<b>$x^$"
STORE = "@cold<i>$y^$"


def paints(**changes):
    """One mixer, which starts set up for white. The names would do harm as a formula, markup or TeX."""
    white = item("white", [10, 10, 10], setup_time=5, group=GROUP, service_weight=3)
    red = item("red", [0, 0, 20], setup=70, setup_time=5, group="C", space={STORE: 2})
    return {
        "service": {"measure": "beta", "groups": {GROUP: 0.6}},
        "capacity": 25,
        "carry_over": True,
        "initial_setup": "white",
        "stores": [{"name": STORE, "capacity": 4, "overflow_cost": 1.5}],
        "items": [white, red],
        **changes,
    }


def paints_reviewed():
    """White runs on, and ends 10 short. Red is set up a period ahead, and its 5 left over take 10 of space.

    The cost is 70 for the setup, 5 for holding and 6 × 1.5 for overflow.
    """
    plan = lsp.Plan([[10, 10, 0], [0, 0, 25]], setup=[[0, 0, 0], [0, 1, 0]], carried=[[1, 1, 0], [0, 0, 1]])
    return review(lsp.Instance.from_dict(paints()), plan)
