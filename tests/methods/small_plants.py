"""Small plants for testing the parts of the search, and their figures worked out without the package."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy.optimize import linprog

import pyomo_lsp as lsp
from pyomo_lsp.methods.plant.linking_rows import Family
from pyomo_lsp.methods.plant.scaling import with_family
from pyomo_lsp.methods.plant.terms import PRODUCTION, Quantity
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.solvers.sparse import Entries

from ..reference import expected_excess, series
from ..samples import item, plant

PERIODS = 3
PACK = 20
MOST_PACKS = 3


def plant_from(data):
    return plant_of(lsp.Instance.from_dict(data))


def tuned(run, **parameters):
    return replace(run, parameters=replace(run.parameters, **parameters))


def by_period(data, own, lots):
    """An item's expected stock, backlog and shortage, for lots that arrive at once."""
    periods = len(lots)
    kind = own.get("distribution", "normal")
    supply = own.get("initial_inventory", 0) + np.cumsum(np.add(lots, series(own, "receipts", periods, 0)))
    mean = np.cumsum([0, *own["demand_mean"]])
    variance = np.cumsum([0, *np.square(series(own, "demand_std", periods))])
    backlog = np.array(
        [expected_excess(supply[t], mean[t + 1], variance[t + 1], kind) for t in range(periods)]
    )
    earlier = np.array([expected_excess(supply[t], mean[t], variance[t], kind) for t in range(periods)])
    shortage = backlog - earlier if data["service"]["measure"] == "beta" else backlog
    return supply - mean[1:] + backlog, backlog, shortage


def figures(data, own, setup, lots):
    """The cost and the quantities of one item's plan on one machine."""
    stock, backlog, shortage = by_period(data, own, lots)
    cost = own["holding_cost"] * stock.sum() + own.get("backlog_cost", 0) * backlog.sum()
    cost += own["setup_cost"] * np.sum(setup) + own.get("unit_cost", 0) * np.sum(lots)
    return cost, {
        Quantity.SETUP: np.array([setup], float),
        Quantity.LOT: np.array([lots], float),
        Quantity.CUMULATIVE: np.cumsum(lots),
        Quantity.ROUTE_CUMULATIVE: np.cumsum([lots], axis=1),
        Quantity.STOCK: stock,
        Quantity.SHORTAGE: shortage,
        Quantity.TOTAL_SHORTAGE: shortage.sum(),
    }


def family_of(coefficients, limit):
    """From a dense table for each quantity, with a first axis for the rows."""
    terms = {}
    for quantity, table in coefficients.items():
        flat = np.reshape(table, (len(limit), -1)).astype(float)
        terms[quantity] = Entries(*flat.nonzero(), flat[flat != 0])
    return Family("test", np.array(limit, float), terms, may_ask_for_production=True)


def random_coefficients(rng, shape, rows, quantities=tuple(Quantity)):
    """About half are 0. Only those that may be are negative."""
    coefficients = {}
    for quantity in quantities:
        size = (rows, *quantity.shape(*shape))
        may_be_negative = quantity in PRODUCTION
        values = rng.uniform(-1 if may_be_negative else 0, 1, size) * (
            30 if quantity is Quantity.SETUP else 1
        )
        coefficients[quantity] = np.where(rng.random(size) < 0.5, values, 0)
    return coefficients


@dataclass(frozen=True)
class Listed:
    """All plans of one item. `use` is plans × rows."""

    setup: np.ndarray
    lots: np.ndarray
    cost: np.ndarray
    use: np.ndarray


@dataclass(frozen=True)
class Enumerated:
    """A plant in a few whole packs, with two further rows that have terms in every quantity.

    Its rows are capacity, service, the floors, and those two.
    """

    plant: object
    plans: list[Listed]
    limit: np.ndarray

    def combinations(self):
        """For each choice of one plan an item: its cost, and whether it keeps the rows."""
        cost, use = np.zeros(()), np.zeros(len(self.limit))
        for listed in self.plans:
            cost = cost[..., None] + listed.cost
            use = use[..., None, :] + listed.use
        return cost, (use <= self.limit + 1e-9).all(axis=-1)

    @property
    def optimum(self):
        cost, fits = self.combinations()
        return cost[fits].min(initial=np.inf)

    def relaxation(self, is_allowed=None):
        """The Dantzig–Wolfe LP over all plans, or over those of each item that are allowed."""
        cost = np.concatenate([listed.cost for listed in self.plans])
        use = np.concatenate([listed.use for listed in self.plans]).T
        owner = np.repeat(range(len(self.plans)), [len(listed.cost) for listed in self.plans])
        upper = np.ones(len(cost)) if is_allowed is None else np.concatenate(is_allowed).astype(float)
        is_finite = np.isfinite(self.limit)
        found = linprog(
            cost,
            A_ub=use[is_finite],
            b_ub=self.limit[is_finite],
            A_eq=(owner == np.arange(len(self.plans))[:, None]).astype(float),
            b_eq=np.ones(len(self.plans)),
            bounds=np.column_stack([np.zeros(len(cost)), upper]),
        )
        return found.fun if found.success else np.inf


@cache
def enumerated(seed, items=2):
    rng = np.random.default_rng(seed)
    capacity = float(rng.choice([40, 55, 70]) * items)
    target = float(rng.choice([0.6, 0.75]))
    measure = str(rng.choice(["beta", "gamma"]))
    data = plant(
        *(_item(rng, f"i{k}") for k in range(items)), measure=measure, target=target, capacity=capacity
    )
    on_one_route = [quantity for quantity in Quantity if quantity is not Quantity.ROUTE_CUMULATIVE]
    coefficients = random_coefficients(rng, (items, 1, PERIODS), rows=2, quantities=on_one_route)
    plans = [_listed(data, k, coefficients) for k in range(items)]

    # The further rows cut off about a third of all plans.
    drawn = sum(listed.use[rng.integers(len(listed.cost), size=200), -2:] for listed in plans)
    further = np.quantile(drawn, 0.8, axis=0) + 0.123
    allowed = (1 - target) * sum(sum(own["demand_mean"]) for own in data["items"])
    limit = np.concatenate([[capacity] * PERIODS, [allowed], [np.inf] * items, further])

    whole = plant_from(data)
    # More production can ease those rows, so no capacity is ample and any plan may be of use.
    rows = whole.rows.changing(whole.rows["capacity"], limit=capacity)
    whole = replace(whole, rows=rows, most_useful=np.full(items, PERIODS * MOST_PACKS * PACK, float))
    return Enumerated(with_family(whole, family_of(coefficients, further)), plans, limit)


def _item(rng, name):
    mean = rng.integers(15, 45, PERIODS)
    return item(
        name,
        mean.tolist(),
        (mean * rng.choice([0, 0.2, 0.4])).tolist(),
        holding=float(rng.choice([0.5, 2])),
        setup=float(rng.choice([20, 90])),
        setup_time=float(rng.choice([0, 15])),
        unit_cost=float(rng.choice([0, 1])),
        backlog_cost=float(rng.choice([0, 2])),
        initial_inventory=float(rng.choice([0, 12])),
        receipts=[0, float(rng.choice([0, 7])), 0],
        distribution=str(rng.choice(["normal", "gamma", "count"])),
        lot_multiple=PACK,
        min_lot=float(rng.choice([0, 0, 2 * PACK])),
        max_lot=MOST_PACKS * PACK,
    )


def _listed(data, k, coefficients):
    """Without the plans whose lots do not fit even an empty machine, as in pricing."""
    own = data["items"][k]
    sizes = PACK * np.arange(MOST_PACKS + 1)
    sizes = sizes[
        (sizes == 0) | ((sizes >= own["min_lot"]) & (sizes + own["setup_time"] <= data["capacity"]))
    ]
    lots = np.array(list(product(sizes, repeat=PERIODS)), float)
    costs, uses = [], []
    for line in lots:
        cost, quantities = figures(data, own, line > 0, line)
        shortage = quantities[Quantity.TOTAL_SHORTAGE]
        floors = np.where(np.arange(len(data["items"])) == k, shortage, 0)
        further = sum(
            (table[:, k] * quantities[q]).reshape(2, -1).sum(axis=1) for q, table in coefficients.items()
        )
        costs.append(cost)
        uses.append([*(line + np.where(line > 0, own["setup_time"], 0)), shortage, *floors, *further])
    return Listed(lots > 0, lots, np.array(costs), np.array(uses))


def lumpy_machine(items=4, periods=6, seed=0, measure="gamma", **more):
    """Dear setups on a machine that cannot make everything at once."""
    rng = np.random.default_rng(seed)
    means = rng.integers(20, 60, (items, periods))
    own = [
        item(f"i{k}", mean.tolist(), 6, 1, 150, setup_time=10, initial_inventory=60)
        for k, mean in enumerate(means)
    ]
    return plant(*own, **{"measure": measure, "target": 0.9, "capacity": 55 * items, **more})


def lot_for_lot(whole):
    """A setup in every period, for its mean demand."""
    lots = np.diff(whole.demand.mean)[:, None]
    return np.ones(whole.shape, bool), lots
