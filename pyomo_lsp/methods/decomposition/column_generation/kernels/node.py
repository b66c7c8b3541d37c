"""The loop of `ColumnGeneration` for one node, followed by reduced-cost fixing.

The master's columns are a slack for each row, an artificial for each linking row, the excess, and the plans.
"""

from math import inf

from ....compiling.arrays import Floats1
from ....compiling.kernels.vectors import copy
from ...pricing.kernels.dynamic_programme import cheapest_path
from ...pricing.kernels.fixing import fix_by_reduced_cost
from . import simplex
from .arguments import (
    CUT_OFF,
    GIVEN_UP,
    LIVES,
    SOLVED,
    Goal,
    Outcome,
    PlanTable,
    Pricing,
    Recalled,
    Rows,
    Scratch,
)
from .plans import add_plan, charge, rank_pool, read_path, recall, slot_for
from .simplex import COLUMNS, OPERATIONS, ROWS, Lp

_HIGHEST_PENALTY = 1e7  # money
_LEAST_GAIN = 1e-7  # money, for a column to be worth adding
_DUAL_TOLERANCE = 1e-8  # money
_ROUNDING = 1e-10
_NO_EXCESS = 1e-8
_NO_WEIGHT = 1e-9
_PIVOTS_A_ROW = 50
_MOST_ROUNDS = 200


def solve_node(
    pricing: Pricing,
    rows: Rows,
    goal: Goal,
    pool: PlanTable,
    recalled: Recalled,
    lp: Lp,
    scratch: Scratch,
    outcome: Outcome,
) -> None:
    figures = outcome.figures[0]
    figures.bound = -inf
    figures.rounds = 0
    figures.states = 0
    lp.counters[OPERATIONS] = 0
    recall(pool, rows, recalled, scratch.plan)
    copy(outcome.prices, scratch.prices)
    _price(pricing, rows, goal, scratch, outcome)
    if figures.bound >= goal.cutoff:
        figures.ending = CUT_OFF
        return
    _start_master(pricing, rows, goal, pool, lp, scratch, goal.cutoff - figures.bound)
    figures.ending = _generate(pricing, rows, goal, pool, lp, scratch, outcome)
    if figures.ending == SOLVED:
        _read_combination(lp, pool, outcome)
        if goal.cutoff < inf:
            _fix(pricing, rows, goal, scratch, outcome)


def _generate(
    pricing: Pricing, rows: Rows, goal: Goal, pool: PlanTable, lp: Lp, scratch: Scratch, outcome: Outcome
) -> int:
    """Returns how it ended."""
    figures = outcome.figures[0]
    headroom = goal.headroom
    while figures.rounds < _MOST_ROUNDS and lp.counters[COLUMNS] + len(pricing.pack) <= len(lp.cost):
        _box_in(lp, outcome.prices, goal.box, headroom)
        if not simplex.optimise(lp, _DUAL_TOLERANCE * goal.money, _PIVOTS_A_ROW * lp.counters[ROWS]):
            return GIVEN_UP
        figures.value = simplex.objective(lp) + goal.fixed_cost
        for row in range(len(rows.limit)):
            figures.value -= lp.cost[row] * simplex.value_of(lp, row)
        passes_limits = _artificial_use(lp, rows) > _NO_EXCESS
        if not passes_limits and _is_close(figures.value, figures.bound, goal):
            return SOLVED
        has_grown = False
        for weight in (goal.smoothing, 0.0):
            _smooth(lp, rows, weight, outcome.prices, scratch.prices)
            _price(pricing, rows, goal, scratch, outcome)
            if figures.bound >= goal.cutoff:
                return CUT_OFF
            has_grown = _add_improving(pricing, rows, goal, pool, lp, scratch)
            if has_grown or not weight:
                break
        if not has_grown:
            if not passes_limits and not _is_held_up(lp, rows):
                return SOLVED
            if headroom >= _HIGHEST_PENALTY * goal.money:
                return GIVEN_UP
            headroom *= goal.headroom_growth
    return GIVEN_UP


def _box_in(lp: Lp, centre: Floats1, share: float, headroom: float) -> None:
    """Keep the next prices near the best so far, by a reward for slack and a price on passing each row."""
    for row in range(len(centre)):
        width = share * centre[row] + headroom
        lp.cost[row] = -max(centre[row] - width, 0.0)
        lp.cost[lp.counters[ROWS] + row] = centre[row] + width


def _is_held_up(lp: Lp, rows: Rows) -> bool:
    """Whether a row with slack has a price, only because of the box."""
    for row in range(len(rows.limit)):  # noqa: SIM110  (Numba has no generators)
        if lp.cost[row] < 0 and simplex.value_of(lp, row) > _NO_EXCESS:
            return True
    return False


def _is_close(value: float, bound: float, goal: Goal) -> bool:
    near = goal.tolerance * abs(value)
    if goal.cutoff < inf:
        near = max(near, goal.slack * (goal.cutoff - value))
    return value < goal.cutoff and value - bound <= near


def _smooth(lp: Lp, rows: Rows, weight: float, centre: Floats1, prices: Floats1) -> None:
    for row in range(len(rows.limit)):
        own = min(max(-lp.duals[row], 0.0), rows.highest_price[row])
        prices[row] = weight * centre[row] + (1 - weight) * own


def _price(pricing: Pricing, rows: Rows, goal: Goal, scratch: Scratch, outcome: Outcome) -> None:
    """At the scratch's prices, which become the outcome's if their Lagrangian bound is the best so far."""
    figures = outcome.figures[0]
    figures.rounds += 1
    charge(rows, scratch.prices, pricing, scratch)
    bound = goal.fixed_cost - _worth(rows, scratch.prices)
    for item in range(len(pricing.pack)):
        figures.states += cheapest_path(
            pricing.tables, pricing.subproblems, item, pricing.is_stretched, pricing.workspace, pricing.paths
        )
        bound += pricing.paths.priced[item, 0]
    if bound > figures.bound:
        figures.bound = bound
        copy(scratch.prices[: len(rows.limit)], outcome.prices)
        for item in range(len(pricing.pack)):
            scratch.least_priced[item] = pricing.paths.priced[item, 0]


def _worth(rows: Rows, prices: Floats1) -> float:
    """Of the limits and their overtime. Prices are no higher than the cost of an excess without limit."""
    worth = 0.0
    for row in range(len(rows.limit)):
        worth += prices[row] * rows.limit[row]
    for number in range(len(rows.excess)):
        excess = rows.excess[number]
        if excess.most < inf:
            worth += excess.most * max(prices[excess.row] - excess.cost, 0.0)
    return worth


def _start_master(
    pricing: Pricing, rows: Rows, goal: Goal, pool: PlanTable, lp: Lp, scratch: Scratch, useless: float
) -> None:
    """From the plans just priced, as a basis, and the pool's best, up to a `useless` reduced cost."""
    linking = len(rows.limit)
    items = len(pricing.pack)
    copy(rows.limit, lp.limit)
    for item in range(items):
        lp.limit[linking + item] = 1.0
    simplex.begin(lp, linking, linking + items)
    for row in range(linking):
        simplex.add_column(lp, 0.0, inf)
        simplex.put(lp, row, -1.0)
    for number in range(len(rows.excess)):
        simplex.add_column(lp, rows.excess[number].cost, rows.excess[number].most)
        simplex.put(lp, rows.excess[number].row, -1.0)
    for column in range(lp.counters[COLUMNS]):
        pool.slot_of_column[column] = -1

    highest = rank_pool(pool, pricing, goal, scratch, useless)
    for item in range(items):
        read_path(pricing, item, scratch.plan)
        slot = slot_for(pool, rows, item, scratch.plan, goal.node)
        simplex.force_in(lp, add_plan(lp, pool, slot, rows, goal.node), linking + item)
    for row in range(linking):
        if lp.basic_value[row] < 0:
            simplex.force_in(lp, linking + items + row, row)

    room = goal.pooled_plans
    for slot in range(len(pool.slots)):
        if room and pool.slots[slot].reduced_cost <= highest and pool.slots[slot].last_node != goal.node:
            add_plan(lp, pool, slot, rows, goal.node)
            room -= 1


def _add_improving(
    pricing: Pricing, rows: Rows, goal: Goal, pool: PlanTable, lp: Lp, scratch: Scratch
) -> bool:
    """Those of the plans just priced whose reduced cost in the master is negative. Says if there were any."""
    _smooth(lp, rows, 0.0, scratch.prices, scratch.prices)
    charge(rows, scratch.prices, pricing, scratch)
    has_grown = False
    for item in range(len(pricing.pack)):
        read_path(pricing, item, scratch.plan)
        priced = 0.0
        for variable in range(len(scratch.plan)):
            priced += scratch.charges[item, variable] * scratch.plan[variable]
        to_beat = lp.duals[len(rows.limit) + item]
        if priced < to_beat - _LEAST_GAIN * goal.money - _ROUNDING * abs(to_beat):
            slot = slot_for(pool, rows, item, scratch.plan, goal.node)
            if pool.slots[slot].last_node != goal.node:
                add_plan(lp, pool, slot, rows, goal.node)
                has_grown = True
    return has_grown


def _artificial_use(lp: Lp, rows: Rows) -> float:
    total = 0.0
    for row in range(len(rows.limit)):
        total += simplex.value_of(lp, lp.counters[ROWS] + row)
    return total


def _read_combination(lp: Lp, pool: PlanTable, outcome: Outcome) -> None:
    used = 0
    for position in range(lp.counters[ROWS]):
        slot = pool.slot_of_column[lp.basis[position]]
        if slot >= 0 and lp.basic_value[position] > _NO_WEIGHT:
            pool.slots[slot].lives = LIVES
            outcome.used_slots[used] = slot
            outcome.weights[used] = lp.basic_value[position]
            used += 1
    outcome.figures[0].used = used


def _fix(pricing: Pricing, rows: Rows, goal: Goal, scratch: Scratch, outcome: Outcome) -> None:
    """Rule out what would lift the bound to the cutoff."""
    charge(rows, outcome.prices, pricing, scratch)
    room = goal.cutoff - outcome.figures[0].bound
    for item in range(len(pricing.pack)):
        least = scratch.least_priced[item]
        fix_by_reduced_cost(
            pricing.tables,
            pricing.subproblems,
            item,
            least + room + _ROUNDING * abs(least),
            pricing.pack[item],
            pricing.is_stretched,
            pricing.workspace,
            pricing.passes,
        )
