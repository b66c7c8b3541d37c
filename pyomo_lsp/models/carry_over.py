"""Setup carry-over, with the single-item periods of Suerie and Stadtler (2003).

A *maker* is an item, or an item and a route. The one machine of an instance without resources is "machine".
"""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from .lots import carry_of, variables_of
from .parameters import Model


def declare_carry_over(model: Model) -> None:
    """Add the rows that say which setups may be carried. `declare_lots` has the carries themselves."""
    machines = model.CARRY_MACHINES, model.PERIODS
    model.carried_through = pyo.Var(
        model.CARRY_SLOTS, bounds=(0, 1), doc="it has its machines to itself, and so may be carried on"
    )
    model.machine_runs_through = pyo.Var(*machines, bounds=(0, 1), doc="the sum of its carried_through")
    model.index_carry_over = pyo.BuildAction(rule=_index_carry_over)
    model.one_setup_is_carried = pyo.Constraint(*machines, rule=one_setup_is_carried)
    model.carry_needs_setup = pyo.Constraint(model.CARRY_SLOTS, rule=carry_needs_setup)
    model.through_needs_carry = pyo.Constraint(model.CARRY_SLOTS, rule=through_needs_carry)
    model.through_adds_up = pyo.Constraint(*machines, rule=through_adds_up)
    model.machine_is_free = pyo.Constraint(model.CARRY_USES, model.PERIODS, rule=machine_is_free)
    model.carry_needs_a_route = pyo.Constraint(model.CARRY_ITEMS, model.PERIODS, rule=carry_needs_a_route)
    model.route_counts_as_carried = pyo.Constraint(model.CARRY_SLOTS, rule=route_counts_as_carried)


def _index_carry_over(m: Model) -> None:
    m._makers_on = defaultdict(list)
    for machine, *maker in m.CARRY_USES:
        m._makers_on[machine].append(tuple(maker))
    if m.CARRY_MACHINES:
        # These are made when first looked up, and what cannot be carried stands in no row.
        for lot in m.LOT_SLOTS:
            carry_of(m, lot)
            m.carried[lot[0], lot[-1]]


def makers_on(m: Model, machine: str) -> list[tuple[str, ...]]:
    """List the makers that use a machine with `carry_over`."""
    return m._makers_on[machine]


def one_setup_is_carried(m: Model, machine: str, t: int) -> Any:
    """A machine starts a period set up for one maker at most."""
    return sum(carry_of(m, (*maker, t)) for maker in makers_on(m, machine)) <= 1


def carry_needs_setup(m: Model, *lot: Any) -> Any:
    """It was set up in the period before, or carried through that period, or is the `initial_setup`."""
    *maker, t = lot
    if t == 1:
        return pyo.Constraint.Skip if lot in m.INITIAL_SETUPS else carry_of(m, lot) <= 0
    before = (*maker, t - 1)
    setup, _ = variables_of(m, before)
    return carry_of(m, lot) <= setup + m.carried_through[before]


def through_needs_carry(m: Model, *lot: Any) -> Any:
    """Only what is carried into a period can be carried through it."""
    return m.carried_through[lot] <= carry_of(m, lot)


def through_adds_up(m: Model, machine: str, t: int) -> Any:
    """Naming this sum keeps each row of `machine_is_free` short."""
    through = sum(m.carried_through[*maker, t] for maker in makers_on(m, machine))
    return m.machine_runs_through[machine, t] == through


def machine_is_free(m: Model, machine: str, *lot: Any) -> Any:
    """A lot is set up or carried, not both, and only where no other is carried through.

    No plan gains by both, since the setup alone allows all that the carry would.
    """
    setup, _ = variables_of(m, lot)
    others = m.machine_runs_through[machine, lot[-1]] - m.carried_through[lot]
    return setup + carry_of(m, lot) + others <= 1


def carry_needs_a_route(m: Model, k: str, t: int) -> Any:
    """An item counts as carried only if one of its routes is."""
    if not m.ROUTES:
        return pyo.Constraint.Skip
    lots = [(k, route, t) for route in m._routes_of[k]]
    return m.carried[k, t] <= sum(m.route_carried[lot] for lot in lots if lot in m.CARRY_SLOTS)


def route_counts_as_carried(m: Model, *lot: Any) -> Any:
    """An item counts as carried if any of its routes is."""
    if not m.ROUTES:
        return pyo.Constraint.Skip
    return m.route_carried[lot] <= m.carried[lot[0], lot[-1]]
