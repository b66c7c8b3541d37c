"""Follow an item's lots up the bill, as stretches of each parent's queue.

Paths through shared assemblies double with each level, so none is followed alone. An item is visited once,
after all its components, and the stretches that have reached it are merged. A cut in one queue makes at most
one cut in one parent's queue, so their number grows with the lots and not with the paths.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, ragged
from ...problem.shop import Shop
from .queues import USES, Issues, Queues, Use


class Stretches(NamedTuple):
    """The places from `begin` up to `end` of one queue hold, evenly, a `quantity` of the traced `lot`."""

    lot: Indices
    begin: Floats
    end: Floats
    quantity: Floats

    def only(self, which: Mask | Indices | slice) -> "Stretches":
        return Stretches(self.lot[which], self.begin[which], self.end[which], self.quantity[which])


class Destination(NamedTuple):
    """A `quantity` of the traced `lot` is in so much of an item's lot or demand as it `covers`."""

    lot: int
    is_direct: bool
    use: Use
    item: int
    route: int
    period: int
    quantity: float
    covers: float


def trace(shop: Shop, queues: Queues, item: int, starts: Indices, routes: Indices) -> Iterator[Destination]:
    """Where what arrives of these lots of the item goes. They are numbered in the order given."""
    begin = queues.lot_begins[item, starts, routes]
    end = queues.lot_ends[item, starts, routes]
    own = Stretches(np.arange(len(starts)), begin, end, end - begin)
    issues = queues.issues(item)
    own, issue = _merged([own], issues.edges)
    yield from _final_uses(own, issue, issues, item, is_direct=True)
    direct = {parent: [stretches] for parent, stretches in _passed_up(own, issue, issues, queues)}
    indirect: dict[int, list[Stretches]] = defaultdict(list)

    for parent in np.argsort(-shop.bill.level, kind="stable").tolist():
        reached = []
        for is_direct, inbox in ((True, direct), (False, indirect)):
            if parent in inbox:
                held, slot = _merged(inbox.pop(parent), queues.lot_begins[parent].ravel())
                yield from _lots_reached(held, slot, shop, parent, is_direct)
                reached.append(held)
        if not reached:
            continue
        issues = queues.issues(parent)
        held, issue = _merged(reached, issues.edges)
        yield from _final_uses(held, issue, issues, parent, is_direct=False)
        for above, stretches in _passed_up(held, issue, issues, queues):
            indirect[above].append(stretches)


def _merged(parts: Sequence[Stretches], edges: Floats) -> tuple[Stretches, Indices]:
    """Cut stretches at the edges and at each other's ends, and add up those of one lot that coincide.

    Also give the last edge at or before each.
    """
    whole = Stretches(*map(np.concatenate, zip(*parts, strict=True)))
    cuts = np.unique(np.concatenate([whole.begin, whole.end, edges]))
    owner, cut = ragged(np.searchsorted(cuts, whole.begin), np.searchsorted(cuts, whole.end))
    share = np.diff(cuts)[cut] / (whole.end - whole.begin)[owner]
    pairs, pair = np.unique(whole.lot[owner] * len(cuts) + cut, return_inverse=True)
    lot, cut = np.divmod(pairs, len(cuts))
    quantity = np.bincount(pair, whole.quantity[owner] * share).astype(float)
    merged = Stretches(lot, cuts[cut], cuts[cut + 1], quantity)
    return merged, np.searchsorted(edges, merged.begin, side="right") - 1


def _passed_up(
    held: Stretches, issue: Indices, issues: Issues, queues: Queues
) -> Iterator[tuple[int, Stretches]]:
    """By parent: what its lots take, at its places there. The first tenth taken is in a lot's first tenth."""
    taken = np.flatnonzero(issues.use[issue] == USES.index(Use.LOT))
    taken = taken[np.argsort(issues.parent[issue[taken]], kind="stable")]
    held = held.only(taken)
    issue = issue[taken]
    lots = issues.parent[issue], issues.period[issue], issues.route[issue]

    def in_parent(place: Floats) -> Floats:
        share = (place - issues.edges[issue]) / issues.wanted[issue]
        first = queues.lot_begins[lots]
        last = queues.lot_ends[lots]
        return np.where(share < 1, np.minimum(first + share * (last - first), last), last)

    moved = held._replace(begin=in_parent(held.begin), end=in_parent(held.end))
    parents, firsts, counts = np.unique(issues.parent[issue], return_index=True, return_counts=True)
    for parent, first, count in zip(parents.tolist(), firsts.tolist(), counts.tolist(), strict=True):
        yield parent, moved.only(slice(first, first + count))


def _lots_reached(
    held: Stretches, slot: Indices, shop: Shop, item: int, is_direct: bool
) -> Iterator[Destination]:
    """`slot` is the flat position of each stretch's lot in periods × routes."""
    start, route = np.divmod(slot, shop.has_route.shape[1])
    share_arriving = float(shop.arrivals.yields[item])
    for lot, period, position, quantity, length in _totals(held, start, route):
        yield Destination(lot, is_direct, Use.LOT, item, position, period, quantity, length / share_arriving)


def _final_uses(
    held: Stretches, issue: Indices, issues: Issues, item: int, is_direct: bool
) -> Iterator[Destination]:
    """What goes into no further lot."""
    is_final = issues.use[issue] != USES.index(Use.LOT)
    issue = issue[is_final]
    for lot, period, use, quantity, length in _totals(
        held.only(is_final), issues.period[issue], issues.use[issue]
    ):
        yield Destination(lot, is_direct, USES[use], item, 0, period, quantity, length)


def _totals(held: Stretches, period: Indices, kind: Indices) -> Iterator[tuple[int, int, int, float, float]]:
    """For each traced lot, period and kind: those three, and the quantity and length of their stretches."""
    order = np.lexsort((kind, period, held.lot))
    keys = np.stack([held.lot, period, kind])[:, order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
    lots, periods, kinds = keys[:, firsts].tolist()
    quantities = np.add.reduceat(held.quantity[order], firsts).tolist()
    lengths = np.add.reduceat((held.end - held.begin)[order], firsts).tolist()
    return zip(lots, periods, kinds, quantities, lengths, strict=True)
