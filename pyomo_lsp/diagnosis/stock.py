"""The least stock to bring in from outside that gives a plan.

To the search, bringing stock in is one more route: it has no lead time, needs no machine, keeps no lot rule,
and is all that costs anything.
"""

from dataclasses import replace

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.plant.plant import Plant, cumulative_production
from ..methods.plant.translation import plan_of
from ..methods.run import Run
from ..methods.sizing.polish import polish
from ..problem.arrays import Array, Floats
from ..problem.errors import quoted
from ..problem.instance import Instance, shop_of
from ..problem.result import Remedy
from ..problem.tolerance import shortfall
from .cure import least_cure
from .figures import amount_in_full, first_few, increased, rounded_up
from .softening import later_is_cheaper, roughly_least_missed, with_margin

_OWN_ROUTES = slice(None, -1)
_BROUGHT_IN = -1
_TIME_FOR_SEARCH = 0.8  # of what is left
_TIME_FOR_LOOSE_UNITS = 0.5
_DUST = 1e-8  # of a period's demand


def more_stock(instance: Instance, plant: Plant, run: Run) -> Remedy | None:
    bringing = _bringing_in(plant)
    best = roughly_least_missed(bringing, run.share(_TIME_FOR_SEARCH))
    if best.schedule is None:
        return None
    own = plant.assess(best.schedule.setup[:, _OWN_ROUTES], best.schedule.lots[:, _OWN_ROUTES])
    brought = best.schedule.lots[:, _BROUGHT_IN]
    if plant.pack.any():
        brought = _in_loose_units(instance, best, run.share(_TIME_FOR_LOOSE_UNITS))
    is_needed = brought > _DUST * plant.quantity_unit[:, None]
    brought = with_margin(np.where(is_needed, brought, 0), best)

    def with_share(share: float) -> Instance:
        return replace(instance, receipts=increased(instance.receipts, _as_receipts(share * brought)))

    cure = least_cure(with_share, plan_of(instance, own), run)
    if cure is None or not brought.any():
        return None
    return cure.remedy(instance, _advice(instance, cure.instance.receipts - instance.receipts))


def _bringing_in(plant: Plant) -> Plant:
    free = plant.paying_only_for_excess(plant.rows)

    def with_last_route(table: Array, value: Floats | float) -> Array:
        return np.concatenate([table, np.full_like(table[:, :1], value)], axis=1)

    return replace(
        free,
        rows=free.rows.with_a_further_route(),
        setup_cost=with_last_route(free.setup_cost, 0),
        unit_cost=with_last_route(free.unit_cost, later_is_cheaper(plant.periods)),
        may_set_up=with_last_route(free.may_set_up, True),
        must_set_up=with_last_route(free.must_set_up, False),
        least_lot=with_last_route(free.least_lot, 0),
        most_lot=with_last_route(free.most_lot, np.inf),
    )


def _in_loose_units(instance: Instance, best: Incumbent, run: Run) -> Floats:
    """The search brings in whole packs, which receipts need not be. So size them again beside its lots."""
    plant, found = best.plant, best.best
    known = plant.known_supply + cumulative_production(found.lots[:, _OWN_ROUTES])
    only_brought_in = np.zeros_like(plant.may_set_up)
    only_brought_in[:, _BROUGHT_IN] = True
    loose = replace(
        plant,
        known_supply=known,
        least_cumulative=np.maximum.accumulate(shortfall(shop_of(instance).least_supply, known), axis=1),
        pack=np.zeros(plant.items),
        may_set_up=only_brought_in,
    )
    sized = polish(loose, only_brought_in, np.where(only_brought_in, found.lots, 0), run)
    return (found if sized.violation else sized).lots[:, _BROUGHT_IN]


def _as_receipts(brought: Floats) -> Floats:
    """What has come in by each period is rounded up, so that the rounding does not add up."""
    so_far = brought.cumsum(axis=1)
    return np.diff(rounded_up(so_far, like=so_far[:, -1:]), prepend=0)


def _advice(instance: Instance, extra: Floats) -> str:
    items = np.argsort(-extra.sum(axis=1), kind="stable")[: np.count_nonzero(extra.any(axis=1))]
    parts = [
        f"{amount_in_full(extra[k, t])} of {quoted(instance.item_names[k])} in period {instance.periods[t]}"
        for k in items
        for t in np.flatnonzero(extra[k])
    ]
    total = f", {amount_in_full(extra.sum())} in all" if len(parts) > 1 else ""
    return f"Bring in stock (receipts){total}: {first_few(parts)}."
