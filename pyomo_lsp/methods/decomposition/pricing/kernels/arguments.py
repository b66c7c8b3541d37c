"""What the pricing's kernels take."""

from typing import NamedTuple

from ....compiling.arrays import (
    Floats1,
    Floats2,
    Floats3,
    Floats4,
    Indices1,
    Indices2,
    Indices3,
    Mask3,
    Unsigned1,
)

ONE_PACK = 1.5
"""In packs: points that are nearer than this are neighbours, since all are whole packs apart."""

RANGE_SLACK = 1 + 1e-12
"""The factor by which rounding may take a plan past the ranges of a branch."""

# The axis of *functions* of cumulative production. Stock is there only if some linking row has terms in it.
COST = 0
SHORTAGE = 1
STOCK = 2

# The axis of *sides*.
BELOW = 0
ABOVE = 1

NO_SETUP = -1.0
"""In place of a lot, which may be 0 with a setup."""


class Tables(NamedTuple):
    """Each period's functions at the points of a grid.

    Far from a period's demand they are straight lines, so only the *curved* points between are tabulated.
    """

    points: Floats1
    """The items' sorted points, end to end."""
    first_point: Indices1
    """Where each item's begin, and where the last one's stop."""
    curve_first: Indices2
    """Items × periods: the first curved point, counted within its item."""
    curve_stop: Indices2
    curve_offset: Indices3
    """Items × periods × functions: a curved point's value is this much further on in `curved`."""
    curved: Floats1
    height: Floats4
    """Items × periods × functions × sides: the straight parts, at a cumulative production of 0."""
    slope: Floats4


class Subproblems(NamedTuple):
    """The prices and the rules that items face, a line each. An item may have several lines."""

    item: Indices1
    """Its position in the tables."""
    weight: Floats3
    """Lines × periods × functions: the price of each function."""
    setup_price: Floats3
    """Lines × routes × periods, like the next four. It is infinite where there may be no setup."""
    unit_price: Floats3
    must_set_up: Mask3
    least_lot: Floats3
    most_lot: Floats3
    least_cumulative: Floats2
    """Lines × periods, like the next."""
    most_cumulative: Floats2


class Paths(NamedTuple):
    """Cheapest plans. The first two axes are lines and classes, where class n has the plans with n setups."""

    priced: Floats2
    """The plan's priced cost, which is infinite if there is none."""
    lots: Floats4
    """By route and period."""
    functions: Floats4
    """By function and period: the tables' values along the plan."""


class Workspace(NamedTuple):
    """For one line at a time. A *state* is a class and a point: class × points + point."""

    value: Floats1
    """Twice the states: the least priced cost of each, before a route's turn and after it."""
    source: Indices1
    """For each period, route and state: the state from which a lot led there, or −1 if there was no setup."""
    queue: Unsigned1
    """One place for each point."""


class Curve(NamedTuple):
    """Expected stock and backlog against one demand, and what they add to the functions."""

    first: Indices2
    """Items × periods, like the next four: the points at which uncertainty adds to both."""
    stop: Indices2
    need: Floats2
    """The cumulative production that meets the mean."""
    std: Floats2
    ample: Floats2
    """Beyond this, no backlog is worth counting."""
    per_stock: Floats3
    """Items × periods × functions, like the next."""
    per_backlog: Floats3
    pack: Floats1
    is_lowered: bool


class Tail(NamedTuple):
    """A distribution at some supplies: what uncertainty adds, P(demand > supply), and the density."""

    added: Floats1
    chance: Floats1
    density: Floats1


class TailTable(NamedTuple):
    """With `steps` above 0, a standard bell at that many nodes to a deviation, from its mean upwards.

    Otherwise `tail` is at each cell's own points, from its `first_entry` on, and has no density.
    """

    tail: Tail
    steps: int
    first_entry: Indices2


NO_MODE = -1
PAID = 0

# The columns of `Runs.choices`.
WITH_LOT = 0
WITHOUT_LOT = 1
IS_CARRIED = 2
IS_LEFT = 3


class Runs(NamedTuple):
    """What the programme for carry-over must know of the tables' items. A *block* is a route's modes."""

    modes: int
    choices: Indices2
    """What a block can do in a period, a line each. That is a mode with the lot and one without, either of
    which may be `NO_MODE`; whether it needs the route to be left set up; and whether it leaves it so."""
    bit: Indices2
    """Items × blocks: the bit of the state that says whether it is left set up; 0 if none does."""
    first_start: Indices1
    """By item: the period of the lot that starts first. It follows on no other."""
    has_lot_rules: Mask3
    """Items × blocks × periods, like the next."""
    must_run: Mask3
