"""What the kernel takes. Each `first_…` and `stop_…` are the range of an owner's entries in another table."""

from typing import Annotated, NamedTuple

from .....compiling.arrays import Floats1, Floats2, Indices1, Indices2, Indices3
from .....compiling.records import Table, dtype_of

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

# What becomes of the part of a lot that does not fit on a machine.
OVERLOAD = 0
MAKE_EARLIER = 1
AIM_LOWER = 2
"""As far as it is not needed. The rest is made earlier."""

# An item's marks within a move.
UNTOUCHED = 0
WAITING = 1
SIZED = 2


class Item:
    level: int
    lead_time: int
    pack: float
    unit: float
    """About a period's demand."""
    holding: float
    """Beyond that of its components."""
    lack_price: float
    """For a unit that is missing for a period."""
    first_parent: int
    stop_parent: int
    end_item: int
    """Its position among the end items."""
    first_point: int
    stop_point: int
    first_seat: int
    """The others follow from it by `next_of_item`."""
    first_holding: int
    stop_holding: int

    # What its plan comes to, and came to before the move.
    stock_cost: float
    shortage: float
    lack_cost: float
    stock_cost_before: float
    shortage_before: float
    lack_cost_before: float

    mark: int
    next_waiting: int
    period: int
    """Where the move meets it."""


class Rule:
    """For an item in a period."""

    least: float
    """The least cumulative production, before what parents take is added."""
    most: float
    forced_route: int


class Cell:
    """An item's plan in a period, which has one lot at most."""

    route: int
    booked_route: int
    """The one that the costs so far count."""
    lot: float
    taken: float
    aim: float
    """The cumulative production that the setup is to reach, even if nothing needs so much."""
    aimed_until: int
    """The end of the cycle that the aim was chosen for, if there is an aim. An end item always has one."""


class Lot:
    """An item on a route in a period."""

    setup_cost: float
    """Infinite where there can be no lot."""
    unit_cost: float
    least: float
    most: float
    may_be_carried: int
    first_term: int
    stop_term: int
    first_component: int
    stop_component: int


class Link:
    """To a component or to a parent, with what a unit of the parent takes."""

    number: int
    """The item's. A record has a method named `item`."""
    quantity: float


class Term:
    row: int
    per_setup: float
    per_unit: float


class Row:
    """Use costs `price` throughout, `overtime_price` on top above `limit`, and `penalty` too above `room`."""

    price: float
    limit: float
    overtime_price: float
    room: float
    penalty: float
    least_excess: float
    """Any use above `room` counts as so much more."""
    use: float
    use_before: float
    mark: int
    first_user: int
    stop_user: int


class User:
    number: int
    """The item's."""
    period: int


class Sums:
    """At one point of an end item's grid, over the periods before some period."""

    cost: float
    shortage: float


class Need:
    """For the item that is being sized: cumulative production in a period."""

    needed: float
    wanted: float
    """What a setup must reach."""
    hoped_for: float
    """What it reaches if its lot need be no larger than `fitting`."""
    fitting: float


class Counts:
    touched_items: int
    touched_rows: int
    random: int
    """The generator's state."""


class State(NamedTuple):
    items: Annotated[Table[Item], dtype_of(Item), 1]
    rules: Annotated[Table[Rule], dtype_of(Rule), 2]
    lots: Annotated[Table[Lot], dtype_of(Lot), 3]
    components: Annotated[Table[Link], dtype_of(Link), 1]
    parents: Annotated[Table[Link], dtype_of(Link), 1]
    terms: Annotated[Table[Term], dtype_of(Term), 1]
    rows: Annotated[Table[Row], dtype_of(Row), 1]
    users: Annotated[Table[User], dtype_of(User), 1]

    # The end items' grids, end to end.
    points: Floats1
    sums: Annotated[Table[Sums], dtype_of(Sums), 2]
    """(1 + periods) × points."""
    shortage_terms: Annotated[Table[Term], dtype_of(Term), 2]
    """A line for each end item."""
    best_point: Indices3
    """End items × first periods × lengths: a cycle's cheapest point at today's prices, once looked for."""

    # The plan, and what one move has changed of it.
    cells: Annotated[Table[Cell], dtype_of(Cell), 2]
    cells_before: Annotated[Table[Cell], dtype_of(Cell), 2]
    needs: Annotated[Table[Need], dtype_of(Need), 1]
    first_waiting: Indices1
    """By level."""
    touched_items: Indices1
    touched_rows: Indices1
    counts: Annotated[Table[Counts], dtype_of(Counts), 1]


class Keeper:
    """A machine with carry-over."""

    first_seat: int
    stop_seat: int
    first_changed: int
    last_changed: int
    """Periods in which the move has changed its lots."""
    first_saved: int
    stop_saved: int
    """Those in which it may have changed its slots."""


class Seat:
    """An item's route on a keeper."""

    number: int
    """The item's."""
    route: int
    lead_time: int
    keeper: int
    next_of_item: int
    has_lot: int
    """In the period that the path has reached."""
    saving: float
    """The most that the periods so far can save, if they leave the machine set up for this."""
    saving_if_carried: float


class Slot:
    """A keeper in the period when lots start. Each field is a seat."""

    ready: int
    """What it is set up for as the period begins."""
    carried: int
    """Has a lot and no setup."""
    bare: int
    """Has a setup and no lot."""
    best: int
    second: int
    """The two that it saves most to begin with."""


class Carries(NamedTuple):
    keepers: Annotated[Table[Keeper], dtype_of(Keeper), 1]
    seats: Annotated[Table[Seat], dtype_of(Seat), 1]
    slots: Annotated[Table[Slot], dtype_of(Slot), 2]
    """Keepers × (periods + 1)."""
    slots_before: Annotated[Table[Slot], dtype_of(Slot), 2]
    stays: Indices2
    """Seats × periods: whether the best way to end set up for it is to begin so."""


class Holding:
    """A row's term in what an item has made by a period, perhaps on one route, or in its stock then."""

    row: int
    period: int
    route: int
    is_on_stock: int
    per_unit: float
    use: float
    use_before: float


class Holdings(NamedTuple):
    terms: Annotated[Table[Holding], dtype_of(Holding), 1]
    """By item, and then by period."""
    stock: Floats2
    """Periods × the points of the end items' grids, if some term is on stock."""


class Stage(NamedTuple):
    """Moves at one temperature."""

    moves: int
    temperature: Floats1
    """By the item that a move begins with."""
    draws: Indices1
    """Items, each as often as it is to be drawn."""
    summed_odds: Floats1
    """By kind of move, rising to 1."""
