"""Keep each item's own floor inside its pricing, by a search on the price of its shortage.

A price alone would let an item mix a plan with few setups and one with many, which no true plan can match.
So the search bounds each number of setups apart, and the item's bound is the least of those.
"""

from dataclasses import dataclass, replace

import numpy as np

from ....problem.arrays import Array, divided
from .paths import Paths, Programme, Terms

_MOST_CLASSES, _MOST_ROUNDS = 16, 24
_SHORT, _KEEPS = 0, 1


@dataclass(frozen=True)
class Floored:
    """For each item: a plan that keeps its floor if one was found, its bound, and the floor's price."""

    paths: Paths
    bound: Array
    price: Array


def within_floors(
    programme: Programme, terms: Terms, allowed: Array, start: Array, tolerance: float, splits: int = 0
) -> Floored:
    """`allowed` is each item's most shortage, and `start` a price above 0 to begin with.

    Each of `splits` raises the bounds by deciding a setup on which an item's two best plans disagree.
    """
    items = np.arange(len(allowed))
    first = programme.solve(items, replace(terms, shortage_price=terms.shortage_price + start))
    classes = min(int((first.lots >= 0).sum(axis=(1, 2, 3)).max()) + 3, _MOST_CLASSES)
    search = _Search(programme, items, terms, allowed, classes)
    price = search.run(start, tolerance)
    found, torn = search.blend(search.lowest), np.flatnonzero(search.disputed >= 0)
    # Two plans with other setups have no blend, so size each one's setups for the floor.
    for setup in search.setups if torn.size else ():
        sizing = _Search(programme, torn, terms[torn].with_setups(setup[torn]), allowed[torn], 1)
        sizing.run(price[torn], tolerance)
        sized = sizing.blend(sizing.lowest)
        is_better = (sized.priced < found.priced[torn]) & (sized.shortage <= allowed[torn] * (1 + 1e-9))
        for key, values in vars(sized).items():
            getattr(found, key)[torn[is_better]] = values[is_better]
    return Floored(found, _after_splits(search, price, tolerance, splits), price)


def _after_splits(root: "_Search", price: Array, tolerance: float, splits: int) -> Array:
    """Branch and bound for all items at once: each splits its lowest node."""
    item, terms, bounds, disputed = root.items, root.terms, root.bound.copy(), root.disputed
    for left in reversed(range(splits + 1)):
        order = np.lexsort((bounds.min(axis=1), item))
        lowest = order[np.diff(item[order], prepend=-1) > 0]
        if not left or not (parent := lowest[disputed[lowest] >= 0]).size:
            break
        both = np.tile(parent, 2)
        halves = terms[both].deciding(disputed[both], np.arange(len(both)) < len(parent))
        search = _Search(root.programme, item[both], halves, root.allowed[item[both]], bounds.shape[1])
        search.bound = bounds[both]
        price = np.append(price, search.run(np.maximum(price[both], 1e-300), tolerance))
        bounds[parent] = np.inf
        item, terms = np.append(item, item[both]), terms + halves
        bounds, disputed = np.vstack([bounds, search.bound]), np.append(disputed, search.disputed)
    return bounds[lowest].min(axis=1)


class _Search:
    """For each item and class it holds two plans: the latest that is too short, and the
    latest that is not.
    """

    def __init__(
        self, programme: Programme, items: Array, terms: Terms, allowed: Array, classes: int
    ) -> None:
        self.programme, self.items, self.terms, self.allowed = programme, items, terms, allowed
        shape = (2, len(items), classes)
        self.bound, self._lines = np.full(shape[1:], -np.inf), np.arange(len(items))
        self.lots = np.full((*shape, *terms.setup_price.shape[1:]), -1.0)
        self.cost, self.stock_cost, self.shortage = np.full(shape, np.inf), np.zeros(shape), np.zeros(shape)
        self.tried = np.stack([np.full(shape[1:], -1.0), np.full(shape[1:], np.inf)])

    @property
    def lowest(self) -> Array:
        return self.bound.argmin(axis=1)

    @property
    def setups(self) -> Array:
        """Of the lowest class's two plans."""
        return self.lots[:, self._lines, self.lowest] >= 0

    @property
    def disputed(self) -> Array:
        """The middle one of the setups on which those two disagree, as a flat position; −1
        if there is none.
        """
        short, keeps = self.setups.reshape(2, len(self._lines), -1)
        count = ((short != keeps) & self.is_bracketed(self.lowest)[:, None]).cumsum(axis=1)
        return np.where(count[:, -1] > 0, (2 * count >= count[:, -1:]).argmax(axis=1), -1)

    def is_bracketed(self, classes: Array) -> Array:
        return np.isfinite(self.cost[:, self._lines, classes]).all(axis=0)

    def run(self, start: Array, tolerance: float) -> Array:
        """Always work on the class with the lowest bound. Returns the last prices."""
        price, active, stride = start.copy(), self._lines, np.full(len(start), 1.1)
        for _ in range(_MOST_ROUNDS):
            self._try(active, price[active])
            n = self.lowest
            (low, high), bound = self.tried[:, self._lines, n], self.bound[self._lines, n]
            cost, shortage = self.cost[:, self._lines, n], self.shortage[:, self._lines, n]
            is_bracketed, most = self.is_bracketed(n), self.blend(n, across_setups=True).priced
            with np.errstate(invalid="ignore"):
                crossing = divided(cost[_KEEPS] - cost[_SHORT], shortage[_SHORT] - shortage[_KEEPS], 0.0)
                is_open = np.isfinite(bound) & ((most - bound > tolerance * np.abs(bound)) | np.isinf(high))
            outward = np.where(
                np.isinf(high), np.maximum(low * stride, start), np.where(stride > 8, 0, high / stride)
            )
            if not (active := np.flatnonzero(is_open)).size:
                break
            price = np.where(is_open, np.where(is_bracketed, np.maximum(crossing, 0), outward), price)
            stride = np.where(is_open & ~is_bracketed, np.minimum(stride**2, 100), stride)
        return price

    def _try(self, active: Array, price: Array) -> None:
        terms = self.terms[active]
        terms = replace(terms, shortage_price=terms.shortage_price + price)
        paths = self.programme.solve(self.items[active], terms, self.bound.shape[1])
        price, allowed = price[:, None], self.allowed[active, None]
        self.bound[active] = np.maximum(self.bound[active], paths.priced - price * allowed)
        is_short, tried = paths.shortage > allowed, self.tried[:, active]
        for side, is_nearer in enumerate(
            (is_short & (price > tried[_SHORT]), ~is_short & (price < tried[_KEEPS]))
        ):
            line, n = np.nonzero(is_nearer & np.isfinite(paths.priced))
            at = side, active[line], n
            self.tried[at], self.lots[at] = price[line, 0], paths.lots[line, n]
            self.stock_cost[at], self.shortage[at] = paths.stock_cost[line, n], paths.shortage[line, n]
            self.cost[at] = paths.priced[line, n] - price[line, 0] * paths.shortage[line, n]

    def blend(self, classes: Array, *, across_setups: bool = False) -> Paths:
        """The mix of a class's two plans that just keeps the floor; or else the better one."""
        lots, cost, stock_cost, shortage = (
            table[:, self._lines, classes] for table in (self.lots, self.cost, self.stock_cost, self.shortage)
        )
        is_alike = across_setups or ((lots[_SHORT] < 0) == (lots[_KEEPS] < 0)).all(axis=(1, 2))
        share = divided(self.allowed - shortage[_KEEPS], shortage[_SHORT] - shortage[_KEEPS], 0.0)
        share = np.where(self.is_bracketed(classes) & is_alike, share, np.isinf(cost[_KEEPS]))

        def mixed(table: Array) -> Array:
            weight = share.reshape(-1, *[1] * (table.ndim - 2))
            short, keeps = np.where(weight > 0, table[_SHORT], 0), np.where(weight < 1, table[_KEEPS], 0)
            return weight * short + (1 - weight) * keeps

        return Paths(*map(mixed, (lots, cost, stock_cost, shortage)))
