"""Keep each item's own floor inside its pricing, by a Lagrangian search on the price of its shortage.

A price alone would let an item combine a plan with few setups and one with many, which no true plan can
match. So the search bounds each *class*, or number of setups, apart. The item's bound is the least of those.

A *floor* is the service level that an item must reach alone, and a *line* one of the `subproblems`.
"""

from dataclasses import dataclass

import numpy as np

from ....problem.arrays import Floats, Indices, Mask, divided
from .kernels.arguments import SHORTAGE, Paths, Subproblems
from .kernels.enumeration import FloorLines
from .subproblems import (
    DynamicProgramme,
    deciding,
    joined,
    lines_of,
    no_paths,
    setups_of,
    total_of,
    with_price_on_shortage,
)

_SPARE_CLASSES = 2  # beyond the setups of the first plans
_KEEPS_FLOOR = 1 + 1e-9
_MAY_KEEP_FLOOR = 1 + 1e-7  # more than the tables' error and the row's tolerance
_LEAST_PRICE = 1e-300  # a price must be above 0 for a factor to raise it

# Until a class has a plan on each side of its floor, the price moves by a factor that is squared each time.
_FIRST_STRIDE = 1.1
_LONGEST_STRIDE = 100
_LONGEST_STRIDE_DOWN = 8  # then a price of 0 is tried


@dataclass(frozen=True)
class Floored:
    """For each line: a plan that keeps its floor if one was found, its bound, and the floor's price."""

    paths: Paths
    bound: Floats
    price: Floats


def within_floors(
    programme: DynamicProgramme,
    subproblems: Subproblems,
    allowed: Floats,
    start: Floats,
    splits: int = 0,
    is_exact: Mask | bool = False,
) -> Floored:
    """`allowed` is each line's most shortage, and `start` a price above 0 to begin with.

    Each of `splits` raises the bounds by deciding a setup on which a line's two best plans disagree. A line
    `is_exact` if all its true plans are on the grid.
    """
    first = programme.solve(with_price_on_shortage(subproblems, start))
    most_setups = int(np.count_nonzero(setups_of(first), axis=(1, 2)).max())
    classes = min(1 + most_setups + _SPARE_CLASSES, programme.most_classes)
    search = _PriceSearch(programme, subproblems, allowed, classes)
    price = search.run(start)
    found = Floored(_best_plans(search, price), _bound_after_splits(search, price, splits), price)
    _enumerate(search, found, is_exact)
    return found


def _enumerate(search: "_PriceSearch", found: Floored, is_exact: Mask | bool) -> None:
    """In whole packs no plan just keeps its floor, which can cost more than the gap that is asked for."""
    programme = search.programme
    keeping = search.cheapest_keeping()
    lines = np.flatnonzero(
        is_exact & (found.price > 0) & (found.bound < keeping.priced) & (keeping.priced < np.inf)
    )
    if programme.runs is not None or not lines.size:
        return
    floors = FloorLines(
        allowed=search.allowed[lines] * _MAY_KEEP_FLOOR,
        price=found.price[lines],
        bound=found.bound[lines],
        most_steps=programme.run.parameters.most_steps_of_an_enumeration,
    )
    paths = programme.enumerate_within(lines_of(search.subproblems, lines), floors, lines_of(keeping, lines))
    found.bound[lines] = floors.bound
    is_better = (paths.priced <= floors.bound) | (paths.priced < keeping.priced[lines])
    _put(found.paths, lines[is_better], lines_of(paths, np.flatnonzero(is_better)))


def _best_plans(search: "_PriceSearch", price: Floats) -> Paths:
    """Two plans with other setups cannot be combined, so each one's lots are sized for the floor."""
    best = search.combination()
    torn = np.flatnonzero(search.disputed_setup().any(axis=(1, 2)))
    if not torn.size:
        return best
    allowed = search.allowed[torn]
    for plans in search.bracket():
        setup = setups_of(plans)[torn]
        held = deciding(lines_of(search.subproblems, torn), forced=setup, closed=~setup)
        sizing = _PriceSearch(search.programme, held, allowed, classes=1)
        sizing.run(price[torn])
        sized = sizing.combination()
        is_better = (sized.priced < best.priced[torn]) & (total_of(sized, SHORTAGE) <= allowed * _KEEPS_FLOOR)
        _put(best, torn[is_better], lines_of(sized, np.flatnonzero(is_better)))
    return best


def _bound_after_splits(root: "_PriceSearch", price: Floats, splits: int) -> Floats:
    """Branch and bound for all lines at once: each splits its lowest node. The arrays have a line a node."""
    owner = np.arange(len(price))
    subproblems = root.subproblems
    bounds = root.bound.copy()
    disputed = root.disputed_setup()
    for _ in range(splits):
        lowest = _lowest_nodes(owner, bounds)
        parents = lowest[disputed[lowest].any(axis=(1, 2))]
        if not parents.size:
            break
        twice = np.tile(parents, 2)
        is_first_child = (np.arange(len(twice)) < len(parents))[:, None, None]
        children = deciding(
            lines_of(subproblems, twice),
            forced=disputed[twice] & is_first_child,
            closed=disputed[twice] & ~is_first_child,
        )
        search = _PriceSearch(root.programme, children, root.allowed[owner[twice]], bounds.shape[1])
        search.bound = bounds[twice]
        price = np.append(price, search.run(np.maximum(price[twice], _LEAST_PRICE)))
        bounds[parents] = np.inf
        owner = np.append(owner, owner[twice])
        subproblems = joined(subproblems, children)
        bounds = np.concatenate([bounds, search.bound])
        disputed = np.concatenate([disputed, search.disputed_setup()])
    return bounds[_lowest_nodes(owner, bounds)].min(axis=1)


def _lowest_nodes(owner: Indices, bounds: Floats) -> Indices:
    order = np.lexsort((bounds.min(axis=1), owner))
    return order[np.diff(owner[order], prepend=-1) > 0]


def _put(paths: Paths, where: Indices | tuple[Indices, Indices], new: Paths) -> None:
    for name, values in paths._asdict().items():
        values[where] = getattr(new, name)


class _Side:
    """For each line and class: the plan nearest to the floor from one side, and the price that gave it.

    The plans' priced cost leaves that price out.
    """

    def __init__(self, subproblems: Subproblems, classes: int, untried_price: float) -> None:
        shape = (len(subproblems.item), classes)
        self.paths = no_paths(shape, subproblems)
        self.shortage = np.zeros(shape)
        self.price = np.full(shape, untried_price)

    def take(self, lines: Indices, where: Mask, paths: Paths, shortage: Floats, price: Floats) -> None:
        """The other arguments are for those `lines` only."""
        position, setups = found = np.nonzero(where & np.isfinite(paths.priced))
        own = (lines[position], setups)
        _put(self.paths, own, lines_of(paths, found))
        self.paths.priced[own] -= price[position] * shortage[found]
        self.shortage[own] = shortage[found]
        self.price[own] = price[position]


class _PriceSearch:
    """Brackets each line's floor between a plan that is too short and one that keeps it.

    The next price is the one at which those two cost the same, as in Kelley's (1960) cutting planes.
    """

    def __init__(
        self, programme: DynamicProgramme, subproblems: Subproblems, allowed: Floats, classes: int
    ) -> None:
        self.programme = programme
        self.subproblems = subproblems
        self.allowed = allowed
        self.bound = np.full((len(allowed), classes), -np.inf)
        self._short = _Side(subproblems, classes, untried_price=-1.0)
        self._keeping = _Side(subproblems, classes, untried_price=np.inf)

    def run(self, start: Floats) -> Floats:
        """Always work on the class with the lowest bound. Returns the last prices."""
        run = self.programme.run
        tolerance = run.parameters.floor_precision.at(run.options.gap)
        price = start.copy()
        stride = np.full(len(start), _FIRST_STRIDE)
        is_open = np.ones(len(start), bool)
        for _ in range(run.parameters.most_floor_rounds):
            self._try(np.flatnonzero(is_open), price[is_open])
            lowest = self._lowest()
            is_open = self._is_open(lowest, tolerance)
            if not is_open.any():
                break
            is_bracketed = self._is_bracketed(lowest)
            next_price = np.where(is_bracketed, self._crossing(lowest), self._outwards(lowest, start, stride))
            price = np.where(is_open, next_price, price)
            stride = np.where(is_open & ~is_bracketed, np.minimum(stride**2, _LONGEST_STRIDE), stride)
        return price

    def bracket(self) -> tuple[Paths, Paths]:
        """The lowest class's two plans: the one that is too short, and the other."""
        lowest = self._lowest()
        return lines_of(self._short.paths, lowest), lines_of(self._keeping.paths, lowest)

    def cheapest_keeping(self) -> Paths:
        """Of the plans in hand that keep the floor, in any class."""
        paths = self._keeping.paths
        return lines_of(paths, (np.arange(len(self.bound)), paths.priced.argmin(axis=1)))

    def disputed_setup(self) -> Mask:
        """Lines × routes × periods: the middle one of the setups on which those two disagree, if any."""
        short, keeping = self.bracket()
        differs = (setups_of(short) != setups_of(keeping)) & self._is_bracketed(self._lowest())[:, None, None]
        so_far = differs.reshape(len(differs), -1).cumsum(axis=1)
        is_middle = so_far == np.ceil(so_far[:, -1:] / 2)
        return differs & is_middle.reshape(differs.shape)

    def combination(self) -> Paths:
        """Of those two, the one that just keeps the floor. If their setups differ, the better of them."""
        short, keeping = self.bracket()
        have_same_setups = (setups_of(short) == setups_of(keeping)).all(axis=(1, 2))
        share = self._share_of_short(self._lowest(), may_combine=have_same_setups)
        return Paths(
            **{
                name: _combined(share, values, getattr(keeping, name))
                for name, values in short._asdict().items()
            }
        )

    def _try(self, lines: Indices, price: Floats) -> None:
        subproblems = with_price_on_shortage(lines_of(self.subproblems, lines), price)
        paths = self.programme.solve_by_class(subproblems, self.bound.shape[1])
        allowed = self.allowed[lines, None]
        self.bound[lines] = np.maximum(self.bound[lines], paths.priced - price[:, None] * allowed)
        shortage = total_of(paths, SHORTAGE)
        is_short = shortage > allowed
        self._short.take(
            lines, is_short & (price[:, None] > self._short.price[lines]), paths, shortage, price
        )
        self._keeping.take(
            lines, ~is_short & (price[:, None] < self._keeping.price[lines]), paths, shortage, price
        )

    # These take and give one class of each line.

    def _lowest(self) -> tuple[Indices, Indices]:
        return np.arange(len(self.bound)), self.bound.argmin(axis=1)

    def _is_bracketed(self, at: tuple[Indices, Indices]) -> Mask:
        return np.isfinite(self._short.paths.priced[at]) & np.isfinite(self._keeping.paths.priced[at])

    def _share_of_short(self, at: tuple[Indices, Indices], may_combine: Mask | bool) -> Floats:
        keeping = self._keeping.shortage[at]
        just_keeping = divided(self.allowed - keeping, self._short.shortage[at] - keeping, 0.0)
        either = np.where(np.isinf(self._keeping.paths.priced[at]), 1.0, 0.0)
        return np.where(self._is_bracketed(at) & may_combine, just_keeping, either)

    def _is_open(self, at: tuple[Indices, Indices], tolerance: float) -> Mask:
        """Whether another price may raise the bound, which cannot pass the two plans' combination."""
        bound = self.bound[at]
        share = self._share_of_short(at, may_combine=True)
        most = _combined(share, self._short.paths.priced[at], self._keeping.paths.priced[at])
        with np.errstate(invalid="ignore"):
            is_far = most - bound > tolerance * np.abs(bound)
        return np.isfinite(bound) & (is_far | np.isinf(self._keeping.price[at]))

    def _crossing(self, at: tuple[Indices, Indices]) -> Floats:
        with np.errstate(invalid="ignore"):
            dearer_by = self._keeping.paths.priced[at] - self._short.paths.priced[at]
            return np.maximum(
                divided(dearer_by, self._short.shortage[at] - self._keeping.shortage[at], 0.0), 0
            )

    def _outwards(self, at: tuple[Indices, Indices], start: Floats, stride: Floats) -> Floats:
        higher = np.maximum(self._short.price[at] * stride, start)
        lower = np.where(stride > _LONGEST_STRIDE_DOWN, 0, self._keeping.price[at] / stride)
        return np.where(np.isinf(self._keeping.price[at]), higher, lower)


def _combined(share: Floats, first: Floats, second: Floats) -> Floats:
    """Line by line. A side with no share may be infinite."""
    share = np.expand_dims(share, tuple(range(1, first.ndim)))
    return share * np.where(share > 0, first, 0) + (1 - share) * np.where(share < 1, second, 0)
