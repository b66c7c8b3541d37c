"""Plans as vectors: their prices, their place in the pool, and their columns in the master."""

from math import inf

from ....compiling.arrays import Floats1
from ...pricing.kernels.arguments import RANGE_SLACK
from . import simplex
from .arguments import LIVES, NO_NODE, Goal, PlanTable, Pricing, Recalled, Rows, Scratch
from .simplex import Lp

_BISECTIONS = 10
_SPREAD = 1_000_003  # a prime, over which a key's whole part and its fraction are spread


def charge(rows: Rows, prices: Floats1, pricing: Pricing, scratch: Scratch) -> None:
    """Work out what a unit of each variable costs at these prices, and hand that to the subproblems."""
    subproblems = pricing.subproblems
    items, routes, periods = subproblems.setup_price.shape
    variables = rows.cost.shape[1]
    setups = routes * periods
    for item in range(items):
        for variable in range(variables):
            total = rows.cost[item, variable]
            position = item * variables + variable
            for term in range(rows.first_term[position], rows.first_term[position + 1]):
                total += rows.term_value[term] * prices[rows.term_row[term]]
            scratch.charges[item, variable] = total

    first_count = len(rows.limit) - len(rows.count_sign)
    for count in range(len(rows.count_sign)):
        price = rows.count_sign[count] * prices[first_count + count]
        for item in range(items if price else 0):
            for setup in range(setups):
                if rows.is_counted[count, item * setups + setup]:
                    scratch.charges[item, setup] += price

    for item in range(items):
        for t in range(periods):
            for route in range(routes):
                setup = route * periods + t
                is_open = pricing.may_set_up[item, route, t] and subproblems.most_lot[item, route, t] >= 0
                subproblems.setup_price[item, route, t] = scratch.charges[item, setup] if is_open else inf
                subproblems.unit_price[item, route, t] = scratch.charges[item, setups + setup]
            for function in range(subproblems.weight.shape[2]):
                subproblems.weight[item, t, function] = scratch.charges[
                    item, 2 * setups + function * periods + t
                ]


def read_path(pricing: Pricing, item: int, plan: Floats1) -> None:
    """The item's last cheapest path, as a vector."""
    _, _, routes, periods = pricing.paths.lots.shape
    setups = routes * periods
    for t in range(periods):
        for route in range(routes):
            lot = pricing.paths.lots[item, 0, route, t]
            plan[route * periods + t] = 1.0 if lot >= 0 else 0.0
            plan[setups + route * periods + t] = max(lot, 0.0)
        for function in range(pricing.paths.functions.shape[2]):
            plan[2 * setups + function * periods + t] = pricing.paths.functions[item, 0, function, t]


def slot_for(pool: PlanTable, rows: Rows, item: int, plan: Floats1, node: int) -> int:
    """Where the pool has that plan. It is a hash table, in which new plans push out idle ones."""
    cost = 0.0
    key = float(item)
    for variable in range(len(plan)):
        cost += rows.cost[item, variable] * plan[variable]
        key += plan[variable] * (1 + variable)
    slot = int(abs(key) % 1 * _SPREAD + abs(key) % _SPREAD) % len(pool.slots)
    while not (pool.slots[slot].owner == item and _holds(pool, slot, plan)):
        own = pool.slots[slot]
        if own.lives == 0 and own.last_node != node:
            own.owner = item
            own.cost = cost
            for variable in range(len(plan)):
                pool.plans[slot, variable] = plan[variable]
            return slot
        own.lives = max(own.lives - 1, 0)
        slot = (slot + 1) % len(pool.slots)
    return slot


def recall(pool: PlanTable, rows: Rows, recalled: Recalled, plan: Floats1) -> None:
    for line in range(len(recalled.item)):
        for variable in range(len(plan)):
            plan[variable] = recalled.plans[line, variable]
        pool.slots[slot_for(pool, rows, recalled.item[line], plan, NO_NODE)].lives = LIVES


def _holds(pool: PlanTable, slot: int, plan: Floats1) -> bool:
    for variable in range(len(plan)):  # noqa: SIM110  (Numba has no generators)
        if pool.plans[slot, variable] != plan[variable]:
            return False
    return True


def rank_pool(pool: PlanTable, pricing: Pricing, goal: Goal, scratch: Scratch, useless: float) -> float:
    """Note each plan's reduced cost at the last pricing. Returns the highest that the master has room for."""
    lowest = 0.0
    highest = 0.0
    for slot in range(len(pool.slots)):
        item = pool.slots[slot].owner
        reduced_cost = inf
        if item >= 0 and _is_allowed(pool, slot, pricing, goal.has_own_lot_ranges):
            reduced_cost = -pricing.paths.priced[item, 0]
            for variable in range(pool.plans.shape[1]):
                reduced_cost += scratch.charges[item, variable] * pool.plans[slot, variable]
            highest = max(highest, reduced_cost)
        pool.slots[slot].reduced_cost = reduced_cost

    highest = min(highest, useless)
    if _count_up_to(pool, highest) <= goal.pooled_plans:
        return highest
    for _ in range(_BISECTIONS):
        middle = (lowest + highest) / 2
        if _count_up_to(pool, middle) > goal.pooled_plans:
            highest = middle
        else:
            lowest = middle
    return lowest


def _count_up_to(pool: PlanTable, reduced_cost: float) -> int:
    count = 0
    for slot in range(len(pool.slots)):
        count += pool.slots[slot].reduced_cost <= reduced_cost
    return count


def _is_allowed(pool: PlanTable, slot: int, pricing: Pricing, checks_lots: bool) -> bool:
    subproblems = pricing.subproblems
    _, routes, periods = subproblems.setup_price.shape
    item = pool.slots[slot].owner
    cumulative = 0.0
    for t in range(periods):
        for route in range(routes):
            if pool.plans[slot, route * periods + t] == 0:
                if subproblems.must_set_up[item, route, t]:
                    return False
                continue
            lot = pool.plans[slot, (routes + route) * periods + t]
            cumulative += lot
            if not pricing.may_set_up[item, route, t]:
                return False
            if checks_lots and not _is_between(
                subproblems.least_lot[item, route, t], lot, subproblems.most_lot[item, route, t]
            ):
                return False
        if not _is_between(
            subproblems.least_cumulative[item, t], cumulative, subproblems.most_cumulative[item, t]
        ):
            return False
    return True


def _is_between(least: float, amount: float, most: float) -> bool:
    return least <= amount * RANGE_SLACK and amount <= most * RANGE_SLACK


def add_plan(lp: Lp, pool: PlanTable, slot: int, rows: Rows, node: int) -> int:
    """As a column of the master. Returns its number."""
    item = pool.slots[slot].owner
    pool.slots[slot].last_node = node
    column = simplex.add_column(lp, pool.slots[slot].cost, inf)
    pool.slot_of_column[column] = slot
    simplex.put(lp, len(rows.limit) + item, 1.0)
    variables = rows.cost.shape[1]
    for variable in range(variables):
        amount = pool.plans[slot, variable]
        if amount != 0:
            position = item * variables + variable
            for term in range(rows.first_term[position], rows.first_term[position + 1]):
                simplex.put(lp, int(rows.term_row[term]), rows.term_value[term] * amount)

    first_count = len(rows.limit) - len(rows.count_sign)
    setups = rows.is_counted.shape[1] // rows.cost.shape[0]
    for setup in range(setups):
        for count in range(len(rows.count_sign) if pool.plans[slot, setup] else 0):
            if rows.is_counted[count, item * setups + setup]:
                simplex.put(lp, first_count + count, rows.count_sign[count])
    return column
