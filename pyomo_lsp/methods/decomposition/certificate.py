"""Prove a bound at given prices on grids finer than the search can afford to hold."""

from ...problem.loss import Array
from .incumbent import Incumbent
from .pricing import bound_on_grid

_MOST_CELLS_AN_ITEM = 4_000_000


def certify(best: Incumbent, prices: Array, count: int) -> None:
    """Refine from `count` levels while that may matter. What a grid loses falls with its size squared."""
    bound = None
    for factor in (1, 3, 3, 2):
        if best.is_settled or count * factor * best.plant.periods > _MOST_CELLS_AN_ITEM:
            return
        best.report("proving the bound")
        count *= factor
        bound, coarser = bound_on_grid(best.plant, prices, count, best.run), bound
        best.prove(bound)
        if coarser is not None and (bound - coarser) / (factor**2 - 1) < 0.1 * best.run.options.gap * abs(
            bound
        ):
            return
