"""What the kernel takes.

A plan is a vector of *variables*: its setups and its lots by route and period, and then the values of the
pricing's functions by function and period. Rows count in the master LP's units, and costs in the plant's.
"""

from typing import Annotated, NamedTuple

from ....compiling.arrays import Floats1, Floats2, Indices1, Mask2, Mask3, Unsigned1
from ....compiling.records import Table, dtype_of
from ...pricing.kernels.arguments import Paths, Subproblems, Tables, Workspace
from ...pricing.kernels.fixing import Passes

# How a solve ends.
SOLVED = 0
CUT_OFF = 1
"""The bound has reached the cutoff."""
GIVEN_UP = 2

NO_NODE = -1
LIVES = 3
"""Of a plan that a solution has used."""


class Pricing(NamedTuple):
    """The subproblems have a line for each item, with the node's ranges. The kernel fills in their prices."""

    tables: Tables
    subproblems: Subproblems
    may_set_up: Mask3
    pack: Floats1
    is_stretched: bool
    workspace: Workspace
    passes: Passes
    paths: Paths


class Excess:
    """A column that passes a row's limit at a price."""

    row: int
    cost: float
    most: float


class Rows(NamedTuple):
    """The plant's rows, and after them the branch's *counts* of setups."""

    limit: Floats1
    highest_price: Floats1
    cost: Floats2
    """Items × variables."""
    first_term: Indices1
    """For each variable of each item in turn, and one more."""
    term_row: Unsigned1
    term_value: Floats1
    excess: Annotated[Table[Excess], dtype_of(Excess), 1]
    is_counted: Mask2
    """Counts × the setups of all items."""
    count_sign: Floats1


class Slot:
    """A place in the pool."""

    owner: int
    """The item whose plan it holds; −1 while it is empty."""
    cost: float
    last_node: int
    """The last whose master had it."""
    lives: int
    """How often it is still passed over when a slot is needed."""
    reduced_cost: float


class PlanTable(NamedTuple):
    slots: Annotated[Table[Slot], dtype_of(Slot), 1]
    plans: Floats2
    """Slots × variables."""
    slot_of_column: Indices1
    """For the master's plans."""


class Recalled(NamedTuple):
    """Plans to put into the pool first."""

    item: Indices1
    plans: Floats2


class Goal(NamedTuple):
    """`ColumnGeneration.solve` explains the first three."""

    cutoff: float
    tolerance: float
    slack: float
    node: int
    """Counts the solves."""
    fixed_cost: float
    money: float
    smoothing: float
    box: float
    headroom: float
    headroom_growth: float
    pooled_plans: int
    has_own_lot_ranges: bool
    """Whether the branch has narrowed any."""


class Figures:
    ending: int
    bound: float
    value: float
    used: int
    """The number of plans in the combination."""
    rounds: int
    states: int


class Outcome(NamedTuple):
    figures: Annotated[Table[Figures], dtype_of(Figures), 1]
    prices: Floats1
    """To begin with, and then those of the bound."""
    used_slots: Indices1
    weights: Floats1


class Scratch(NamedTuple):
    prices: Floats1
    charges: Floats2
    """Items × variables: cost and use of the rows, at the last prices."""
    least_priced: Floats1
    """By item, at the prices of the bound."""
    plan: Floats1
