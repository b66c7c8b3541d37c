"""Where an item's supply levels lie in the `cycles` formulation.

A *supply level* counts only what free lots have brought, since known arrivals may fall within a span.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.special import ndtri

from ..problem.arrays import Floats, divided
from ..problem.demand.demand import FAR, curved_scores, spread_scores
from ..problem.shop import Shop
from ..problem.tolerance import to_packs
from .spans import Span

# With these, a model's plans are about as near the optimum as those of the thesis's with as many segments.
_SEGMENTS_FOR_A_FINE_LEVEL = 2
_SEGMENTS_FOR_A_COARSE_LEVEL = 12
_SEGMENTS_FOR_A_TAIL_LEVEL = 6
_FEWEST_FINE_LEVELS = 2
_SCORE_OF_MOST_PLANS = 0.45  # fine levels centre here, since a cycle mostly ends with some stock to spare
_TAIL_SCORES = np.arange(1.75, FAR, 0.125)  # where fine levels have thinned out
_TAIL_SPREAD = 0.4  # the deviation of tail levels' scores around the one that is called for
_LARGE_PACK = 0.1  # of the largest deviation

_ByPeriod = dict[int, list[float]]


class LevelGrid:
    """This places one item's supply levels, for spans within `periods`, which count from 1.

    `most` is the highest level, and `planned` a supply to be exact at. Both are by period of the horizon.

    A span has fine levels where the loss of its last period bends, since that is where most of its shortage
    arises, and tail levels if a high target puts its supply beyond most of those. It has coarse ones for each
    other loss that its periods have a part in.
    """

    def __init__(
        self,
        shop: Shop,
        item: int,
        periods: range,
        *,
        segments: int,
        longest: int,
        most: Floats,
        planned: Floats | None = None,
    ) -> None:
        self._shop = shop
        self._item = item
        self._periods = np.array(periods)
        self._segments = segments
        self._longest = longest
        self._most = most.tolist()
        self._planned = None if planned is None else (planned - shop.known_supply[item]).tolist()
        self._pack = shop.instance.yields[item] * shop.instance.lot_multiple[item]
        # A chord's error can then cost a whole pack, while more levels cost little: many round to the same.
        self._has_large_packs = self._pack > _LARGE_PACK * shop.demand.std[item].max()
        scores = spread_scores(max(segments // _SEGMENTS_FOR_A_COARSE_LEVEL, 1))
        self._coarse = {part: self._at_scores(scores, part.lag) for part in shop.measure.parts}
        demand = shop.demand[item, self._periods, None]
        self._backlog_in_tail = demand.backlog(demand.at_score(_TAIL_SCORES))
        self._at_end = cache(self._at_end_of_cycle)

    def levels(self, span: Span) -> tuple[float, ...]:
        cycle_length = len(span.periods) if span.opens else self._longest + 1
        levels = set(self._at_end(cycle_length)[span.last])
        for part, by_period in self._coarse.items():
            for t in span.periods:
                if t < span.last or part.lag > 0:
                    levels.update(by_period[t])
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
            for t, levels in by_period.items():
                within_reach = sorted({level for level in levels if 0 < level < self._most[t - 1]})
                yield from (((t, number), level) for number, level in enumerate(within_reach, start=1))

    def _at_end_of_cycle(self, cycle_length: int) -> _ByPeriod:
        """By the cycle's last period: its fine and tail levels."""
        levels = self._at_scores(curved_scores(self._fine_count(cycle_length)) + _SCORE_OF_MOST_PLANS, lag=0)
        called_for = self._score_called_for(cycle_length)
        in_tail = self._periods[called_for > _TAIL_SCORES[0]]
        if in_tail.size:
            around = spread_scores(max(self._segments // _SEGMENTS_FOR_A_TAIL_LEVEL, 1), _TAIL_SPREAD)
            tail = self._at_scores(called_for[:, None] + around, lag=0)
            for t in in_tail.tolist():
                levels[t] += tail[t]
        return levels

    def _fine_count(self, cycle_length: int) -> int:
        """A longer cycle needs fewer, since the error at its end is shared among more periods."""
        if self._has_large_packs:
            return self._segments
        count = round(self._segments / _SEGMENTS_FOR_A_FINE_LEVEL / np.sqrt(cycle_length))
        return max(count, _FEWEST_FINE_LEVELS)

    def _score_called_for(self, cycle_length: int) -> Floats:
        """By the cycle's last period: the score in the tail that the target, or the newsvendor, asks for."""
        shop = self._shop
        item = self._item
        target = max(shop.highest_joint_target[item], shop.floor[item], 0)
        allowed = (1 - target) * shop.weight[item] * cycle_length / shop.periods
        too_low = np.count_nonzero(self._backlog_in_tail > allowed, axis=1)
        backlog_cost = shop.instance.backlog_cost[item, self._periods - 1]
        holding_cost = shop.instance.holding_cost[item, self._periods - 1]
        chance = divided(backlog_cost, backlog_cost + cycle_length * holding_cost, 0.0)
        return np.maximum(_TAIL_SCORES.take(too_low, mode="clip"), ndtri(chance)).clip(max=FAR)

    def _at_scores(self, scores: Floats, lag: int) -> _ByPeriod:
        """By period: the levels that meet demand up to `lag` periods before with these scores.

        With packs they are levels that can occur, and lie on both sides of a certain demand.
        """
        shop = self._shop
        item = self._item
        demand = shop.demand[item, self._periods - lag, None]
        levels = demand.at_score(scores) - shop.known_supply[item, self._periods - 1, None]
        pack = self._pack
        nearest = to_packs(levels, pack, np.rint)
        sides = [
            np.where(demand.std > 0, nearest, to_packs(levels, pack, way)) for way in (np.floor, np.ceil)
        ]
        return dict(zip(self._periods.tolist(), np.hstack(sides).tolist(), strict=True))
