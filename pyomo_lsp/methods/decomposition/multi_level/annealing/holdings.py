"""The rows' terms in cumulative production and in stock, as the kernel takes them."""

import numpy as np

from .....problem.arrays import Indices, Mask
from ....compiling.records import table_of
from ....plant.modes import Mode
from ....plant.plant import Plant
from ....plant.terms import Quantity
from ..end_items import EndItems
from .kernels.arguments import NONE, Holding, Holdings


class HoldingTerms:
    """Stock counts only for end items, which have a grid. An instance's rows have no terms in other stock."""

    def __init__(self, plant: Plant, ends: EndItems, is_counted: Mask) -> None:
        parts = [
            _terms(plant, quantity, is_counted)
            for quantity in (Quantity.CUMULATIVE, Quantity.ROUTE_CUMULATIVE, Quantity.STOCK)
        ]
        fields = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        item = fields.pop("item")
        order = np.lexsort((fields["period"], item))
        order = order[~fields["is_on_stock"][order] | np.isin(item[order], ends.items)]
        self._terms = table_of(Holding, len(order), **{name: own[order] for name, own in fields.items()})
        self.first: Indices = item[order].searchsorted(np.arange(plant.items + 1))
        """By item, and one more."""

        self._stock = np.empty((0, 0))
        if self._terms.is_on_stock.any():
            of_point = np.repeat(ends.items, np.diff(ends.grid.first))
            period = np.arange(plant.periods)[:, None]
            supply = plant.known_supply[of_point, period] + ends.grid.points
            self._stock = np.ascontiguousarray(plant.demand[of_point, period + 1].stock(supply))

    def holdings(self) -> Holdings:
        """None is booked yet."""
        return Holdings(self._terms.copy(), self._stock)


def _terms(plant: Plant, quantity: Quantity, is_counted: Mask) -> dict[str, np.ndarray]:
    terms = plant.rows.entries(quantity)
    line, period = np.divmod(terms.column, plant.periods)
    counts = is_counted[terms.row]
    if quantity is Quantity.ROUTE_CUMULATIVE:
        item, route = np.divmod(line, plant.routes)
        is_plain = plant.mode_of_route == Mode.PAID
        counts &= is_plain[route]
        route = (is_plain.cumsum() - 1)[route]
    else:
        item, route = line, np.full(len(line), NONE)
    fields = {
        "item": item,
        "route": route,
        "period": period,
        "row": terms.row,
        "per_unit": terms.value,
        "is_on_stock": np.full(len(line), quantity is Quantity.STOCK),
    }
    return {name: values[counts] for name, values in fields.items()}
