"""The data of the `cycles` formulation: each span's supply levels, with its stock and shortage at each."""

from collections import defaultdict
from itertools import islice
from typing import Any

import numpy as np

from ..problem.arrays import Floats
from ..problem.shop import Shop
from .level_grid import LevelGrid
from .spans import Span, all_spans, free_lot_can_arrive, longest_span, spans_beginning, suits_cycles

SPAN_TABLES = ("span_levels", "span_stock", "span_shortage")

_NOISE = 1e-11  # of demand so far: less stock or shortage than this only upsets solvers
_ITEMS_IN_A_SAMPLE = 40
_SEGMENTS_IN_A_SAMPLE = 200


def entries_in_tables(shop: Shop, segments: int) -> int:
    """Estimate the pairs of a supply level and a period of its span. This is quick at any size."""
    items = np.flatnonzero(suits_cycles(shop))
    if not items.size:
        return 0
    sample = np.random.default_rng(0).permutation(items)[:_ITEMS_IN_A_SAMPLE].tolist()
    sample_segments = min(segments, _SEGMENTS_IN_A_SAMPLE)
    longest = longest_span(shop).tolist()
    entries = sum(_entries_from_middle_period(shop, item, sample_segments, longest[item]) for item in sample)
    return entries * shop.periods * len(items) * int(segments) // (len(sample) * sample_segments)


def _entries_from_middle_period(shop: Shop, item: int, segments: int, longest: int) -> int:
    middle = shop.periods // 2 + 1
    periods = range(middle, min(middle + longest, shop.periods + 1))
    no_cap = np.full(shop.periods, np.inf)
    grid = LevelGrid(shop, item, periods, segments=segments, longest=longest, most=no_cap)
    spans = spans_beginning("", middle, shop.periods, longest, can_open=True)
    return sum(len(span.periods) * len(grid.levels(span)) for span in spans)


def cycle_data(shop: Shop, segments: int, most: Floats, planned: Floats | None) -> dict[str, Any]:
    """`most` is the highest supply level, and `planned` a supply to be exact at. Both are items × periods."""
    names = shop.instance.item_names
    items = np.flatnonzero(suits_cycles(shop)).tolist()
    can_open = free_lot_can_arrive(shop)
    longest = longest_span(shop).tolist()
    data: dict[str, Any] = defaultdict(dict)
    for item in items:
        grid = LevelGrid(
            shop,
            item,
            range(1, shop.periods + 1),
            segments=segments,
            longest=longest[item],
            most=most[item],
            planned=None if planned is None else planned[item],
        )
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
