"""What the kernel takes. A *variable* is a flat position in items × routes × periods.

Each `first_…` says where an owner's entries begin, and ends with where the last one's stop.
"""

from typing import NamedTuple

from .....compiling.arrays import Floats1, Floats2, Indices1, Indices2, Indices3

NONE = -1
"""In place of a route, an item, a period or a point."""

# The kinds of move.
SHIFT = 0
DROP = 1
ADD = 2
SHIFT_SEVERAL = 3
MERGE = 4
SPLIT = 5
REROUTE = 6
REAIM = 7
REFIT = 8
PUSH = 9

# An item's marks within a move.
UNTOUCHED = 0
WAITING = 1
SIZED = 2


class Items(NamedTuple):
    level: Indices1
    lead_time: Indices1
    pack: Floats1
    unit: Floats1
    """About a period's demand."""
    holding: Floats1
    """Beyond that of its components."""
    least: Floats2
    """Items × periods: the least cumulative production, before what parents take is added."""
    forced_route: Indices2
    end_item: Indices1
    """Its position among the end items."""
    first_line: Indices1
    """By item and route."""
    component: Indices1
    quantity: Floats1
    first_parent: Indices1
    parent: Indices1
    parent_quantity: Floats1


class Lots(NamedTuple):
    """By variable."""

    routes: int
    periods: int
    setup_cost: Floats1
    """Infinite where there can be no lot."""
    unit_cost: Floats1
    least: Floats1
    most: Floats1
    first_term: Indices1
    row: Indices1
    """By term, like the next two."""
    per_setup: Floats1
    per_unit: Floats1


class Rows(NamedTuple):
    """Use costs `price` throughout, `overtime_price` on top above `limit`, and `penalty` too above `room`."""

    price: Floats1
    limit: Floats1
    overtime_price: Floats1
    room: Floats1
    penalty: Floats1
    first_user: Indices1
    user: Indices1
    """A variable."""


class Curves(NamedTuple):
    """The end items' grids, end to end."""

    first_point: Indices1
    points: Floats1
    cost: Floats2
    """(1 + periods) × points, like the next: the sum over the periods before."""
    shortage: Floats2
    shortage_rows: Indices2
    """End items × the rows in which their shortage counts."""
    shortage_weights: Floats2
    best_point: Indices3
    """End items × first periods × lengths: a cycle's cheapest point at today's prices, once looked for."""


class Plan(NamedTuple):
    """Items × periods, or by item. A period has one lot at most."""

    route: Indices2
    lots: Floats2
    taken: Floats2
    aim: Floats2
    """The cumulative production that a setup is to reach, even if nothing needs so much."""
    aimed_until: Indices2
    """The end of the cycle that the aim was chosen for, if there is an aim. An end item always has one."""
    stock_cost: Floats1
    shortage: Floats1
    lack_cost: Floats1
    """For what its lots fall short of the need."""


class Journal(NamedTuple):
    """What one move has changed, so that it can be undone."""

    before: Plan
    booked_route: Indices2
    """The routes that the costs so far count."""
    mark: Indices1
    first_waiting: Indices1
    """By level."""
    next_waiting: Indices1
    items: Indices1
    rows: Indices1
    counts: Indices1
    """Of those two."""
    row_mark: Indices1
    use_before: Floats1
    period: Indices1
    """By item: where the move meets it."""
    need: Floats1
    """By period, like the next."""
    wanted: Floats1
    random: Indices1
    """The generator's state."""


class State(NamedTuple):
    items: Items
    lots: Lots
    rows: Rows
    curves: Curves
    plan: Plan
    use: Floats1
    journal: Journal
    lack_price: Floats1
    """By item: for a unit that is missing for a period."""


class Stage(NamedTuple):
    """Moves at one temperature."""

    moves: int
    temperature: Floats1
    """By the item that a move begins with."""
    draws: Indices1
    """Items, each as often as it is to be drawn."""
    summed_odds: Floats1
    """By kind of move, rising to 1."""
