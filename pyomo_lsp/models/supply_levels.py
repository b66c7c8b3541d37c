"""The data of the `cycles` formulation: each span's supply levels, with its stock and shortage at each.

A *supply level* counts only what free lots have brought, since known arrivals may fall within a span.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..problem.arrays import Floats
from ..problem.demand.demand import curved_scores
from ..problem.shop import Shop
from ..problem.tolerance import to_packs
from .spans import Span, all_spans, free_lot_can_arrive, longest_span, suits_cycles

SPAN_TABLES = ("span_levels", "span_stock", "span_shortage")

# With these, a model's plans are about as near the optimum as those of the thesis's with as many segments.
_SEGMENTS_FOR_A_FINE_LEVEL = 2
_SEGMENTS_FOR_A_COARSE_LEVEL = 12
_FEWEST_FINE_LEVELS = 2
_SCORE_OF_MOST_PLANS = 0.45  # fine levels centre here, since a cycle mostly ends with some stock to spare
_LARGE_PACK = 0.1  # of the largest deviation
_NOISE = 1e-11  # of demand so far: less stock or shortage than this only upsets solvers


def fine_levels(segments: int, cycle_length: int) -> int:
    """A longer cycle needs fewer, since the error at its end is shared among more periods."""
    return max(round(segments / _SEGMENTS_FOR_A_FINE_LEVEL / np.sqrt(cycle_length)), _FEWEST_FINE_LEVELS)


def coarse_levels(segments: int) -> int:
    return max(segments // _SEGMENTS_FOR_A_COARSE_LEVEL, 1)


def entries_in_tables(shop: Shop, segments: int) -> int:
    """Estimate the pairs of a supply level and a period of its span, without making them."""
    entries = 0
    items = np.flatnonzero(suits_cycles(shop))
    for item, longest in zip(items, longest_span(shop)[items].tolist(), strict=True):
        is_certain = not shop.demand.std[item].any()
        for length in [*range(1, longest + 1), longest]:
            levels = (
                length if is_certain else fine_levels(segments, length) + length * coarse_levels(segments)
            )
            entries += shop.periods * length * levels
    return entries


def cycle_data(shop: Shop, segments: int, most: Floats, planned: Floats | None) -> dict[str, Any]:
    """`most` is the highest supply level, and `planned` a supply to be exact at. Both are items × periods."""
    names = shop.instance.item_names
    items = np.flatnonzero(suits_cycles(shop)).tolist()
    can_open = free_lot_can_arrive(shop)
    longest = longest_span(shop).tolist()
    data: dict[str, Any] = defaultdict(dict)
    for item in items:
        grid = _Grid(shop, item, segments, longest[item], most[item], planned)
        levels = {span: grid.levels(span) for span in all_spans(names[item], can_open[item], longest[item])}
        tables: tuple[dict[Span, Any], ...] = (levels, *_tabulated(shop, item, levels))
        for name, table in zip(SPAN_TABLES, tables, strict=True):
            data[name] |= {tuple(span): entry for span, entry in table.items()}
        data["level_threshold"] |= {(names[item], *index): level for index, level in grid.thresholds()}
    return {
        **data,
        "CYCLE_ITEMS": {None: [names[item] for item in items]},
        "SPANS": {None: list(data["span_levels"])},
        "LEVEL_THRESHOLDS": {None: list(data["level_threshold"])},
    }


class _Grid:
    """This places one item's supply levels.

    A span has fine levels where the loss of its last period bends, since that is where most of its shortage
    arises. It has coarse ones for each other loss that its periods have a part in.
    """

    def __init__(
        self, shop: Shop, item: int, segments: int, longest: int, most: Floats, planned: Floats | None
    ) -> None:
        self._shop = shop
        self._item = item
        self._segments = segments
        self._longest = longest
        self._most = most.tolist()
        self._planned = None if planned is None else (planned[item] - shop.known_supply[item]).tolist()
        self._pack = shop.instance.yields[item] * shop.instance.lot_multiple[item]
        # A chord's error can then cost a whole pack, while more levels cost little: many round to the same.
        self._has_large_packs = self._pack > _LARGE_PACK * shop.demand.std[item].max()
        count = coarse_levels(segments)
        scores = np.sqrt(2) * ndtri((np.arange(count) + 0.5) / count)  # spaced as in `curved_scores`
        self._coarse = {part: self._at_scores(scores, part.lag) for part in shop.measure.parts}
        self._fine = cache(self._fine_for)

    def levels(self, span: Span) -> tuple[float, ...]:
        cycle_length = len(span.periods) if span.opens else self._longest + 1
        levels = set(self._fine(cycle_length)[span.last - 1])
        for part, by_period in self._coarse.items():
            for t in span.periods:
                if t < span.last or part.lag > 0:
                    levels.update(by_period[t - 1])
        if self._planned is not None:
            levels.add(self._planned[span.first - 1])
        # The last lot before a span that opens no cycle has a whole span of the longest kind to itself.
        latest_lot = span.first if span.opens else span.first - self._longest
        top = self._most[latest_lot - 1] if latest_lot >= 1 else 0.0
        return tuple(sorted({0.0, top, *(level for level in levels if 0 < level < top)}))

    def thresholds(self) -> Iterator[tuple[tuple[int, int], float]]:
        """Give the levels at which shortage bends the wrong way, each with its period and number."""
        for part, by_period in self._coarse.items():
            if part.lies_below_its_chords:
                continue
            for t, levels in enumerate(by_period, start=1):
                within_reach = sorted({level for level in levels if 0 < level < self._most[t - 1]})
                yield from (((t, number), level) for number, level in enumerate(within_reach, start=1))

    def _fine_for(self, cycle_length: int) -> list[list[float]]:
        count = self._segments if self._has_large_packs else fine_levels(self._segments, cycle_length)
        return self._at_scores(curved_scores(count) + _SCORE_OF_MOST_PLANS, lag=0)

    def _at_scores(self, scores: Floats, lag: int) -> list[list[float]]:
        """By period: the levels that meet demand up to `lag` periods before with these scores.

        With packs they are levels that can occur, and lie on both sides of a certain demand.
        """
        shop = self._shop
        item = self._item
        demand = shop.demand[item, np.arange(1, shop.periods + 1) - lag, None]
        levels = demand.at_score(scores) - shop.known_supply[item, :, None]
        pack = self._pack
        nearest = to_packs(levels, pack, np.rint)
        sides = [
            np.where(demand.std > 0, nearest, to_packs(levels, pack, way)) for way in (np.floor, np.ceil)
        ]
        return np.hstack(sides).tolist()


_Table = dict[Span, tuple[tuple[float, ...], ...]]
"""By span, then by its period, then by its level."""


def _tabulated(shop: Shop, item: int, levels: dict[Span, tuple[float, ...]]) -> tuple[_Table, _Table]:
    """Give stock and shortage. All of an item's are computed at once, which is far faster than by span."""
    rows = [(t, own) for span, own in levels.items() for t in span.periods]
    periods = np.repeat([t - 1 for t, _ in rows], [len(own) for _, own in rows])
    supply = shop.known_supply[item, periods] + np.concatenate([own for _, own in rows])
    noise = _NOISE * shop.demand.mean[item, periods + 1]

    def by_span(values: Floats) -> _Table:
        flat = iter(np.where(np.abs(values) > noise, values, 0.0).tolist())
        return {
            span: tuple(tuple(islice(flat, len(own))) for _ in span.periods) for span, own in levels.items()
        }

    stock = shop.demand[item, periods + 1].stock(supply)
    shortage = shop.measure.shortage(supply, shop.demand, np.array(item), periods)
    return by_span(stock), by_span(shortage)
