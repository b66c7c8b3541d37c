"""What the kernel takes.

With the setups given, the lots follow from an LP whose variables are *curves*: each cycle's cumulative
production, and each row's excess. What a curve adds to the rows is straight between its points, and convex.
The cost counts as one more row, after the others.

A *rigid* item chooses among whole plans instead. It has no setups here, and a plan is a curve of one point.
"""

from typing import Annotated, NamedTuple

from .....compiling.arrays import Floats1, Floats2, Indices1, Indices3, Mask2, Mask3, Unsigned1
from .....compiling.records import Table, dtype_of

NONE = -1

# The points of a row's curve. Its use is within its range from the second to the third.
AT_THE_LEAST = 1
AT_THE_LIMIT = 2
AT_THE_ROOM = 3

# The kinds of move.
SHIFT = 0
ADD_OR_DROP = 1
MERGE = 2
SPLIT = 3
SHIFT_SEVERAL = 4
TRADE_PLACES = 5
TRADE_SPANS = 6
ADOPT = 7
ADOPT_TWO = 8


class Curve:
    points: int
    first_term: int
    stop_term: int


class Curves(NamedTuple):
    """The rows' own come first, in their order."""

    curves: Annotated[Table[Curve], dtype_of(Curve), 1]
    amount: Floats2
    """Curves × points."""
    width: Floats2
    """Likewise: the way to the next point."""
    term_row: Unsigned1
    use: Floats2
    """Terms × points."""
    slope: Floats2
    """Likewise, on the way to the next point."""
    of_cycle: Indices3
    """By item, 1 + first period, and end. The cycle before an item's first setup has 0 for the second.

    A rigid item's plans follow on from that cycle of its own.
    """


class Rules(NamedTuple):
    is_open: Mask2
    """Items × periods, like the next."""
    is_forced: Mask2
    first_due: Indices1
    """By item: its first setup may be no later."""
    patterns: Mask3
    """Items × patterns × periods: good choices of setups."""
    plans: Indices1
    """By item: how many it has if it is rigid, the best first; and else 0."""
    summed_odds: Floats1
    """Of the kinds of move, up to 1."""


class Choice(NamedTuple):
    setup: Mask2
    """Items × periods."""
    plan: Indices1
    """By item. It is 0 for one that is not rigid."""


class Counts:
    random: int
    binding: int
    """The rows in the basis, and so the basic curves."""
    cycles: int
    operations: int
    """How many curves the ratio tests have looked at."""


class Stand:
    """Where a curve stands."""

    anchor: int
    """The point that it is at, or that it is measured from while it is basic."""
    position: int
    """In the basis."""
    is_used: int


class Lp(NamedTuple):
    """Only *binding* rows are in the basis. Each other row's curve takes up its slack, and its price is 0."""

    counts: Annotated[Table[Counts], dtype_of(Counts), 1]
    cycles: Indices1
    """The curves of the cycles in use, in any order."""
    stands: Annotated[Table[Stand], dtype_of(Stand), 1]
    """By curve."""
    row: Indices1
    """By place in the basis."""
    curve: Indices1
    """By position in the basis, like the next."""
    way: Indices1
    """1 if the curve is past its anchor, and −1 if it is before it."""
    inverse: Floats1
    """For each place a line of positions, with room for all rows."""
    place: Indices1
    """By row, like the next two."""
    price: Floats1
    total: Floats1
    """What the curves in use add to it at their anchors."""


class Candidate:
    """A curve that may enter the basis."""

    curve: int
    way: int
    rate: float
    """How fast it brings the leaving curve back."""
    ratio: float
    """Its reduced cost, divided by that."""


class Scratch(NamedTuple):
    offset: Floats1
    """By position: how far each basic curve is from its anchor."""
    direction: Floats1
    pivot_row: Floats1
    """By row, like the next. It is 0 for those that do not bind."""
    sums: Floats1
    candidates: Annotated[Table[Candidate], dtype_of(Candidate), 1]
    trial: Choice
    """What a move leads to."""


class Figures:
    cost: float
    """Of the walk's setups, with the penalties."""
    passes_limits: int
    record: float
    """The least cost of setups that keep the rows, since the caller last set it."""


class Walk(NamedTuple):
    figures: Annotated[Table[Figures], dtype_of(Figures), 1]
    current: Choice
    record: Choice
    record_cumulative: Floats2
    """Items × periods: in periods of demand, where there is a setup."""
