"""The least stock to bring in from outside that gives a plan.

To the search, bringing stock in is one more route: it has no lead time, needs no machine, keeps no lot rule,
and is all that costs anything.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..methods.decomposition.incumbent import Incumbent
from ..methods.plant.plant import Plant, made_by
from ..methods.plant.translation import plan_of
from ..methods.run import Run
from ..methods.sizing.blocks import polish
from ..problem.arrays import Array, Floats
from ..problem.errors import quoted
from ..problem.instance import Instance, shop_of
from ..problem.result import Remedy
from ..problem.tolerance import shortfall
from .cure import least_cure
from .figures import amount_in_full, first_few, increased, rounded_up
from .softening import later_is_cheaper, roughly_least_missed, with_margin

_OWN_ROUTES, _BROUGHT_IN = slice(None, -1), -1
_DUST = 1e-8  # of a period's demand


def more_stock(instance: Instance, plant: Plant, run: Run) -> Remedy | None:
    bringing = _bringing_in(plant)
    best = roughly_least_missed(bringing, run.share(0.8))
    if best.schedule is None:
        return None
    own = plant.assess(best.schedule.setup[:, _OWN_ROUTES], best.schedule.lots[:, _OWN_ROUTES])
    brought = best.schedule.lots[:, _BROUGHT_IN]
    if plant.pack.any():
        brought = _in_loose_units(instance, best, run.share(0.5))
    is_needed = brought > _DUST * plant.quantity_unit[:, None]
    brought = with_margin(np.where(is_needed, brought, 0), best)

    def with_share(share: float) -> Instance:
        return replace(instance, receipts=increased(instance.receipts, _as_receipts(share * brought)))

    cure = least_cure(with_share, plan_of(instance, own), run)
    if cure is None or not brought.any():
        return None
    return cure.remedy(instance, _advice(instance, cure.instance.receipts - instance.receipts))


def _bringing_in(plant: Plant) -> Plant:
    free = plant.paying_only_for_excess(plant.limits)
    route = {
        "setup_cost": 0.0,
        "unit_cost": later_is_cheaper(plant.periods),
        "may_set_up": True,
        "must_set_up": False,
        "least_lot": 0.0,
        "most_lot": np.inf,
    }
    no_use = {"row": 0, "per_setup": 0.0, "per_lot": 0.0}
    limits = replace(free.limits, **_with_route(free.limits, no_use))
    return replace(free, limits=limits, **_with_route(free, route))


def _with_route(owner: object, values: dict[str, Any]) -> dict[str, Any]:
    """The owner's arrays of items × routes × …, each with a last route that has the given value."""

    def extended(table: Array, value: Any) -> Array:
        return np.concatenate([table, np.broadcast_to(value, table[:, :1].shape)], axis=1)

    return {key: extended(getattr(owner, key), value) for key, value in values.items()}


def _in_loose_units(instance: Instance, best: Incumbent, run: Run) -> Floats:
    """The search brings in whole packs, which receipts need not be. So size them again beside its lots."""
    plant, found = best.plant, best.best
    known = plant.known + made_by(found.lots[:, _OWN_ROUTES])
    only_brought_in = np.zeros_like(plant.may_set_up)
    only_brought_in[:, _BROUGHT_IN] = True
    loose = replace(
        plant,
        known=known,
        least_made=np.maximum.accumulate(shortfall(shop_of(instance).least_supply, known), axis=1),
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
