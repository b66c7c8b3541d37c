"""Small bills of materials for the models and the plugins, and their optima by a MILP solver."""

import math
import random

import pyomo.environ as pyo

import pyomo_lsp as lsp

from ..reference import check
from ..samples import item, plant

PERIODS = 3


def part(name, holding=1, setup=10, **more):
    """An item without outside demand."""
    return {"name": name, "holding_cost": holding, "setup_cost": setup, **more}


def built(data, segments=4, **options):
    return lsp.build_model(lsp.Instance.from_dict(data), segments, **options)


def milp_optimum(model):
    """It is infinite if there is no solution."""
    options = {"mip_rel_gap": 1e-8, "mip_feasibility_tolerance": 1e-9}
    results = pyo.SolverFactory("appsi_highs").solve(model, options=options, load_solutions=False)
    if results.solver.termination_condition == pyo.TerminationCondition.infeasible:
        return math.inf
    model.solutions.load_from(results)
    return pyo.value(model.total_cost)


def reference_figures(data, plan):
    lots, setups, carried = (
        [
            own[: len(entry["routes"])] if "routes" in entry else own[0]
            for entry, own in zip(data["items"], table.tolist(), strict=True)
        ]
        for table in (plan.route_production, plan.route_setup, plan.route_carried)
    )
    return check(data, lots, setups, carried)


def tiny_bill(seed, spread=0.0):
    """A product, an assembly and a part, with a random choice of all that a bill can have."""
    rng = random.Random(seed)
    items = [_tiny_item(rng, name, spread, is_sold=name == "p" or rng.random() < 0.3) for name in "pab"]
    product, assembly, _ = items
    product["components"] = rng.choice([{"a": 1}, {"a": 2, "b": 1}, {"a": 1, "b": 0.5}])
    assembly["components"] = {"b": rng.choice([1, 2])}
    data = plant(
        *items,
        measure=rng.choice(["gamma", "delta"] if spread else ["beta", "gamma", "delta"]),
        target=rng.choice([0.4, 0.6, 0.8]),
        scope=rng.choice(["aggregate", "aggregate", "separate"]),
        cover_demand=rng.random() < 0.2,
    )
    capacity = rng.choice([None, 150, 400])
    if rng.random() < 0.6:
        return data | {"capacity": capacity}
    for own in items:
        own["routes"] = [{"name": "made", "uses": {"shop": {}}, "firm_lots": own.pop("firm_lots", None)}]
    other_way = rng.choice([{}, {"b": 3}])
    rng.choice([product, assembly])["routes"].append({"name": "out", "unit_cost": 3, "components": other_way})
    return data | {"resources": [{"name": "shop", "capacity": capacity}]}


def _tiny_item(rng, name, spread, is_sold):
    own = part(name, rng.choice([0.5, 1, 4]), rng.choice([10, 60]))
    if is_sold:
        mean = [rng.choice([0, 8, 15]), rng.randint(5, 20), rng.choice([0, 10, 25])]
        own |= item(name, mean, [spread * each for each in mean], own["holding_cost"], own["setup_cost"])
    own["initial_inventory"] = rng.choice([0, 0, 20, 90, -4])
    for chance, key, values in (
        (0.3, "lead_time", [1]),
        (0.3, "yield", [0.5, 0.8]),
        (0.25, "lot_multiple", [10, 25]),
        (0.2, "min_lot", [50]),
        (0.15, "safety_stock", [5, [12, 0, 3]]),
        (0.15, "receipts", [[0, 30, 0]]),
        (0.1, "firm_lots", [[None, 10, None], [0, None, None], [None, None, 10]]),
        (0.15, "backlog_cost", [3]),
        (0.15, "unit_cost", [1]),
    ):
        if rng.random() < chance:
            own[key] = rng.choice(values)
    return own
