"""What the kernel takes.

An end item and all items below it are a *tree*, in which each item is one *node*, however many paths lead to
it. A *way* is a node on one of its routes. The end item's cumulative production is cut into *buckets*, whose
units owe the same shares.
"""

from typing import NamedTuple

from .....compiling.arrays import Floats1, Floats2, Floats3, Indices1, Indices2

# Where a node's units come from, if they are needed in some period. A number from 0 is a way.
EARLIER = -2
KNOWN_STOCK = -1

# The ends of a band of buckets, outside which some values are 0.
FIRST = 0
STOP = 1


class Trees(NamedTuple):
    """Each `first_…` says where an owner's entries begin, and ends with where the last one's stop."""

    first_node: Indices1
    """By tree. Its end item comes first, and parents come before their components."""
    item: Indices1
    """By node, like the next three."""
    lead_time: Indices1
    usage: Floats1
    """The most units of it that one unit of the end item can hold."""
    first_way: Indices1
    route: Indices1
    """By way, like the next two."""
    first_share: Indices1
    first_line: Indices1
    component: Indices1
    """By line: its node, counted within the tree."""
    quantity: Floats1
    first_bucket: Indices1
    """By tree."""
    bucket_size: Floats1


class Demands(NamedTuple):
    """The end items' grids, end to end, and their tables."""

    first_point: Indices1
    points: Floats1
    bucket: Indices1
    """Of the units just below each point, counted within its tree."""
    cost: Floats2
    """Periods × points, like the next. It is infinite where a rule forbids that cumulative production."""
    shortage: Floats2


class Prices(NamedTuple):
    """The three-way arrays are items × routes × periods."""

    unit: Floats3
    """Infinite where there can be no lot."""
    setup: Floats3
    stock: Floats2
    """Items × periods: of a unit of the known stock that comes in then; infinite if none does."""
    shortage: Floats1
    """By item."""


class Shares(NamedTuple):
    """What a unit owes for a setup, and the two halves of a subgradient step on that."""

    owed: Floats1
    """For each way below an end item: periods × buckets."""
    band: Indices2
    """Of those, for each way and period."""
    fall: Floats3
    """By setup: what comes off each of its shares before they are used."""
    rise: Floats1
    """By item: what a bucket's share goes up by afterwards, if all its units used the setup."""


class Flows(NamedTuple):
    """What the cheapest choices come to. All begin at 0."""

    priced: Floats1
    """By tree."""
    shortage: Floats1
    """By item."""
    lots: Floats3
    setups: Floats3
    """Of end items only."""
    from_stock: Floats2
    owed: Floats3
    """By setup: what all buckets would pay for it, before the rise."""
    owing: Floats3
    """The units that have a share in it, after the rise."""


class Workspace(NamedTuple):
    """For one tree at a time. The first three are nodes × periods × buckets, laid flat."""

    cheapest: Floats1
    source: Indices1
    needed: Floats1
    """All 0 between two trees."""
    band: Indices2
    """Of that, for each node and period."""
    offer: Floats1
    """By bucket."""
    value: Floats1
    """By point."""
    origin: Indices1
    """Periods × ways × points: the point from which a lot led there, or −1."""
