"""Lots of hundreds of packs, under lot limits that are no multiple of the pack, against enumeration."""

import math
import random

import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.pricing.grid import Grid, grid_for
from pyomo_lsp.methods.plant.translation import plant_of

from ....reference import expected_excess
from ....samples import item, solved, stored


def fine_packs(seed):
    """One item over two periods. Its deviation is about a pack, so a pack more or less shows in the cost."""
    rng = random.Random(seed)
    pack = rng.choice([1, 1, 0.25, 3, 12])
    mean = [pack * rng.uniform(300, 600), pack * rng.choice([0, rng.uniform(3, 60), rng.uniform(100, 300)])]
    std = [pack * rng.choice([0.3, 0.5, 1, 3]), pack * rng.choice([0, 0.5, 2]) * bool(mean[1])]
    rules = rng.choice([["min_lot"], ["min_lot"], ["max_lot"], ["min_lot", "max_lot"]])
    sizes = {"min_lot": pack * rng.uniform(5, 120), "max_lot": mean[0] * rng.uniform(0.98, 1.3)}
    setup = [pack * rng.choice([0.1, 1]), pack * rng.uniform(0, 20)]
    entry = item("a", mean, std, setup=setup, lot_multiple=pack)
    entry |= {rule: sizes[rule] for rule in rules}
    entry["distribution"] = rng.choice(["normal", "normal", "gamma"])
    if rng.random() < 0.6:
        return {"items": [{**entry, "backlog_cost": rng.choice([5, 30])}]}
    service = {"measure": rng.choice(["beta", "gamma"]), "target": rng.choice([0.97, 0.999, 0.9999])}
    return {"items": [entry], "service": service}


def least_cost(data):
    """Of all pairs of lots; infinite if none keeps the target."""
    (entry,) = data["items"]
    pack, service = entry["lot_multiple"], data.get("service")
    means, variances = np.cumsum(entry["demand_mean"]), np.cumsum(np.square(entry["demand_std"]))
    amounts = pack * np.arange(math.ceil(means[1] / pack) + 200)
    allowed = (amounts >= entry.get("min_lot", 0)) & (amounts <= entry.get("max_lot", math.inf))
    lots = np.flatnonzero(allowed | (amounts == 0))
    first, second = (packs.ravel() for packs in np.meshgrid(lots, lots))
    is_listed = first + second < len(amounts)
    first, second = first[is_listed], second[is_listed]
    supply = [first, first + second]
    backlog = [
        np.array([expected_excess(level, mean, variance, entry["distribution"]) for level in amounts])
        for mean, variance in zip(means, variances, strict=True)
    ]
    cost = 0
    for t, lot in enumerate([first, second]):
        late = backlog[t][supply[t]]
        cost += np.where(lot > 0, entry["setup_cost"][t], 0) + entry.get("backlog_cost", 0) * late
        cost += entry["holding_cost"] * (amounts[supply[t]] - means[t] + late)
    if service:
        shortage = backlog[0][supply[0]] + backlog[1][supply[1]]
        if service["measure"] == "beta":
            shortage -= backlog[0][supply[1]]
        cost = np.where(1 - shortage / means[1] >= service["target"], cost, math.inf)
    return cost.min()


def assert_proves(data, optimum):
    result = solved(data)
    if math.isinf(optimum):
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.lower_bound <= optimum * (1 + 1e-7)
        assert result.cost <= optimum * 1.001


@pytest.mark.parametrize("case", stored("fine-packs", 3), ids=lambda case: case["instance"]["name"])
def test_known_optima(case):
    assert_proves(case["instance"], case["optimum"])


@pytest.mark.parametrize("seed", range(80))
@pytest.mark.no_cover
def test_the_bound_is_never_above_the_best_of_all_lots(seed):
    data = fine_packs(seed)
    assert_proves(data, least_cost(data))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("count", [16, 80, 240])
def test_every_level_of_a_grid_is_whole_packs(seed, count):
    plant = plant_of(lsp.Instance.from_dict(fine_packs(seed)))
    grid = grid_for(plant, count, for_proof=True)
    for points in (grid.points, grid.halved(plant.pack).points):
        assert points / plant.pack[0] == pytest.approx(np.rint(points / plant.pack[0]), abs=1e-9)


def test_a_grid_knows_the_items_that_have_a_point_at_every_pack():
    grid = Grid.of([np.array([0.0, 5, 10, 15]), np.array([0.0, 5, 15]), np.array([0.0, 5, 10])])
    assert grid.has_every_pack(np.array([5.0, 5, 0])).tolist() == [True, False, False]
