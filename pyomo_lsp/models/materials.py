"""The bill of materials: what lots take of components, and what that leaves for sale.

A component's net supply has two parts. Outside demand draws on its segments, and the rest is `reserved` for
later lots. Only a spare part has such demand, so other components have no segments.
"""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from .lots import variables_of
from .parameters import Model, filled, optional


def declare_materials(model: Model) -> None:
    """Add what lots take and what is reserved for them. `supply` is built on these, and so comes later."""
    cells = model.COMPONENTS, model.PERIODS
    model.index_bill = pyo.BuildAction(rule=_index_bill)
    model.reserved = pyo.Var(*cells, bounds=reserved_range, doc="net supply that is not for sale")
    model.taken = pyo.Expression(*cells, rule=taken)
    model.supply_for_sale = pyo.Expression(model.SPARE_PARTS, model.PERIODS, rule=supply_for_sale)


def declare_material_rules(model: Model) -> None:
    """These rows are on `supply`, and so come after it."""
    cells = model.COMPONENTS, model.PERIODS
    model.material_rule = pyo.Constraint(*cells, rule=material_rule)
    model.safety_stock_kept = pyo.Constraint(*cells, rule=safety_stock_kept)
    model.sale_is_final = pyo.Constraint(model.SPARE_PARTS, model.PERIODS, rule=sale_is_final)


def _index_bill(m: Model) -> None:
    m._lines_taking = defaultdict(list)
    for *maker, component in m.BILL:
        m._lines_taking[component].append((tuple(maker), m.component_quantity[*maker, component]))


def is_component(m: Model, k: str) -> bool:
    """Tell whether some line of the bill takes this item."""
    return k in optional(m, "COMPONENTS")


def lines_taking(m: Model, k: str) -> list[tuple[tuple[str, ...], float]]:
    """List a component's parents, each with its route if any, and what a unit of them takes."""
    return m._lines_taking[k]


def lowest_supply(m: Model, k: str) -> float:
    """It is 0, or an opening backlog."""
    return min(m.initial_inventory[k], 0)


def reserved_range(m: Model, k: str, _: int) -> tuple[float | None, None]:
    """Where nothing is for sale this is the whole net supply, which is left to the material rule."""
    return 0 if k in m.SPARE_PARTS else None, None


def taken(m: Model, k: str, t: int) -> Any:
    """A lot takes its components in the period when it starts."""
    return sum(quantity * variables_of(m, (*maker, t))[1] for maker, quantity in lines_taking(m, k))


def supply_for_sale(m: Model, k: str, t: int) -> Any:
    """This is at most Q, and no solution gains by keeping it lower."""
    return lowest_supply(m, k) + filled(m, k, t)


def material_rule(m: Model, k: str, t: int) -> Any:
    """No lot starts without its components."""
    return m.supply[k, t] >= lowest_supply(m, k)


def safety_stock_kept(m: Model, k: str, t: int) -> Any:
    """What a component has reserved counts towards its `safety_stock`."""
    if (k, t) not in m.least_net_supply:
        return pyo.Constraint.Skip
    return m.supply[k, t] >= m.least_net_supply[k, t]


def sale_is_final(m: Model, k: str, t: int) -> Any:
    """What has been for sale stays so. No later lot can need it, then."""
    if t == 1 or not m.segment_count[k, t - 1]:
        return pyo.Constraint.Skip
    return m.supply_for_sale[k, t] >= m.supply_for_sale[k, t - 1]
