"""Each end item's cheapest plan, when its units pay for their components and for shares of their setups.

Upwards through its tree, a running minimum gives what a unit of each node costs if it is needed by a period.
The end item then has the recursion of the pricing, with those costs on its units. Downwards, the plan's lots
are exploded along the cheapest choices. The innermost loops run over buckets, from 0 through slices. Few
buckets have shares or needs in any one period, so those loops keep to the *band* that does.
"""

from math import inf
from typing import NamedTuple

from .....compiling.arrays import Floats1, Indices2
from .....compiling.kernels.vectors import fill
from .arguments import EARLIER, FIRST, KNOWN_STOCK, STOP, Demands, Flows, Prices, Shares, Trees, Workspace


class _Tree(NamedTuple):
    number: int
    root: int
    nodes: int
    periods: int
    buckets: int
    bucket_size: Floats1


def cheapest_choices(
    trees: Trees, demands: Demands, prices: Prices, shares: Shares, space: Workspace, flows: Flows
) -> None:
    """Fill in `flows`, and move the shares by one step."""
    for number in range(len(trees.first_node) - 1):
        root = trees.first_node[number]
        sizes = trees.bucket_size[trees.first_bucket[number] : trees.first_bucket[number + 1]]
        tree = _Tree(
            number, root, trees.first_node[number + 1] - root, prices.unit.shape[2], len(sizes), sizes
        )
        for node in range(tree.nodes - 1, 0, -1):
            _price_node(trees, tree, node, prices, shares, space, flows)
        last_point = _plan_end_item(trees, tree, demands, prices, space, flows)
        _explode_end_item(trees, tree, last_point, demands, space, flows)
        for node in range(1, tree.nodes):
            _explode_node(trees, tree, node, prices, shares, space, flows)


def _place(tree: _Tree, node: int, t: int) -> int:
    return (node * tree.periods + t) * tree.buckets


def _widen(bands: Indices2, line: int, bucket: int) -> None:
    is_empty = bands[line, FIRST] >= bands[line, STOP]
    bands[line, FIRST] = bucket if is_empty else min(bands[line, FIRST], bucket)
    bands[line, STOP] = bucket + 1 if is_empty else max(bands[line, STOP], bucket + 1)


def _narrow(bands: Indices2, line: int, values: Floats1) -> None:
    while bands[line, FIRST] < bands[line, STOP] and values[bands[line, FIRST]] == 0:
        bands[line, FIRST] += 1
    while bands[line, FIRST] < bands[line, STOP] and values[bands[line, STOP] - 1] == 0:
        bands[line, STOP] -= 1


def _price_node(
    trees: Trees, tree: _Tree, node: int, prices: Prices, shares: Shares, space: Workspace, flows: Flows
) -> None:
    own = tree.root + node
    item = trees.item[own]
    offer = space.offer[: tree.buckets]
    # In a loop of its own, so that the processor fetches the bands from memory side by side.
    for way in range(trees.first_way[own], trees.first_way[own + 1]):
        for t in range(tree.periods):
            first = trees.first_share[way] + t * tree.buckets
            _narrow(shares.band, way * tree.periods + t, shares.owed[first : first + tree.buckets])

    for t in range(tree.periods):
        at = _place(tree, node, t)
        cheapest = space.cheapest[at : at + tree.buckets]
        source = space.source[at : at + tree.buckets]
        stock_price = prices.stock[item, t]
        if t == 0:
            fill(cheapest, inf)
        before = space.cheapest[at - tree.buckets : at] if t else cheapest
        for bucket in range(len(cheapest)):
            source[bucket] = EARLIER if before[bucket] < stock_price else KNOWN_STOCK
            cheapest[bucket] = min(before[bucket], stock_price)

        for way in range(trees.first_way[own], trees.first_way[own + 1]):
            route = trees.route[way]
            if prices.unit[item, route, t] == inf:
                continue
            _offer(trees, tree, way, t - trees.lead_time[own], prices.unit[item, route, t], space)
            if prices.setup[item, route, t] > 0:
                first = trees.first_share[way] + t * tree.buckets
                owed = shares.owed[first : first + tree.buckets]
                low = shares.band[way * tree.periods + t, FIRST]
                high = shares.band[way * tree.periods + t, STOP]
                fall = shares.fall[item, route, t]
                total, owing = _add_shares(offer[low:high], owed[low:high], fall, tree.bucket_size[low:high])
                flows.owed[item, route, t] += trees.usage[own] * total
                flows.owing[item, route, t] += trees.usage[own] * owing
            for bucket in range(len(cheapest)):
                source[bucket] = way if offer[bucket] <= cheapest[bucket] else source[bucket]
                cheapest[bucket] = min(offer[bucket], cheapest[bucket])


def _offer(trees: Trees, tree: _Tree, way: int, start: int, unit_price: float, space: Workspace) -> None:
    """What a unit costs on that way, with its components."""
    offer = space.offer[: tree.buckets]
    fill(offer, unit_price)
    for line in range(trees.first_line[way], trees.first_line[way + 1]):
        at = _place(tree, trees.component[line], start)
        of_component = space.cheapest[at : at + tree.buckets]
        quantity = trees.quantity[line]
        for bucket in range(len(offer)):
            offer[bucket] += quantity * of_component[bucket]


def _add_shares(offer: Floats1, owed: Floats1, fall: float, size: Floats1) -> tuple[float, float]:
    """Returns what a unit of usage owes in all, and for how many units."""
    total = 0.0
    owing = 0.0
    for bucket in range(len(offer)):
        share = max(owed[bucket] - fall, 0.0)
        owed[bucket] = share
        offer[bucket] += share
        total += share * size[bucket]
        owing += size[bucket] * (share > 0)
    return total, owing


def _plan_end_item(
    trees: Trees, tree: _Tree, demands: Demands, prices: Prices, space: Workspace, flows: Flows
) -> int:
    """Returns the point at which its cheapest plan ends."""
    item = trees.item[tree.root]
    first = demands.first_point[tree.number]
    stop = demands.first_point[tree.number + 1]
    points = demands.points[first:stop]
    bucket = demands.bucket[first:stop]
    value = space.value[: len(points)]
    fill(value, inf)
    value[0] = 0.0
    turn = 0
    for t in range(tree.periods):
        for way in range(trees.first_way[tree.root], trees.first_way[tree.root + 1]):
            origin = space.origin[turn * len(points) : (turn + 1) * len(points)]
            turn += 1
            for point in range(len(points)):
                origin[point] = -1
            unit_price = prices.unit[item, trees.route[way], t]
            if unit_price == inf:
                continue
            _offer(trees, tree, way, t - trees.lead_time[tree.root], unit_price, space)
            setup_price = prices.setup[item, trees.route[way], t]
            least = value[0]
            start = 0
            for point in range(1, len(points)):
                least += space.offer[bucket[point]] * (points[point] - points[point - 1])
                if value[point] <= least:
                    least = value[point]
                    start = point
                elif least + setup_price < value[point]:
                    value[point] = least + setup_price
                    origin[point] = start
        for point in range(len(points)):
            value[point] += demands.cost[t, first + point]
            value[point] += prices.shortage[item] * demands.shortage[t, first + point]

    last = 0
    for point in range(len(points)):
        if value[point] < value[last]:
            last = point
    flows.priced[tree.number] = value[last]
    return last


def _explode_end_item(
    trees: Trees, tree: _Tree, point: int, demands: Demands, space: Workspace, flows: Flows
) -> None:
    item = trees.item[tree.root]
    first = demands.first_point[tree.number]
    points = demands.points[first : demands.first_point[tree.number + 1]]
    first_way = trees.first_way[tree.root]
    ways = trees.first_way[tree.root + 1] - first_way
    for t in range(tree.periods - 1, -1, -1):
        flows.shortage[item] += demands.shortage[t, first + point]
        for way in range(first_way + ways - 1, first_way - 1, -1):
            origin = space.origin[(t * ways + way - first_way) * len(points) + point]
            if origin < 0:
                continue
            flows.setups[item, trees.route[way], t] = 1.0
            flows.lots[item, trees.route[way], t] += points[point] - points[origin]
            start = t - trees.lead_time[tree.root]
            for above in range(origin + 1, point + 1):
                units = points[above] - points[above - 1]
                _take(trees, tree, way, start, demands.bucket[first + above], units, space)
            point = origin


def _take(
    trees: Trees, tree: _Tree, way: int, start: int, bucket: int, units: float, space: Workspace
) -> None:
    for line in range(trees.first_line[way], trees.first_line[way + 1]):
        space.needed[_place(tree, trees.component[line], start) + bucket] += trees.quantity[line] * units
        _widen(space.band, trees.component[line] * tree.periods + start, bucket)


def _explode_node(
    trees: Trees, tree: _Tree, node: int, prices: Prices, shares: Shares, space: Workspace, flows: Flows
) -> None:
    own = tree.root + node
    item = trees.item[own]
    waiting = space.offer[: tree.buckets]
    fill(waiting, 0.0)
    low = tree.buckets  # only the buckets from here up to `high` may be waiting
    high = 0
    for t in range(tree.periods - 1, -1, -1):
        at = _place(tree, node, t)
        needed = space.needed[at : at + tree.buckets]
        source = space.source[at : at + tree.buckets]
        line = node * tree.periods + t
        if space.band[line, FIRST] < space.band[line, STOP]:
            low = min(low, space.band[line, FIRST])
            high = max(high, space.band[line, STOP])
            space.band[line, STOP] = 0
        buckets = range(low, high)
        low = tree.buckets
        high = 0
        for bucket in buckets:
            units = waiting[bucket] + needed[bucket]
            if units == 0:
                continue
            needed[bucket] = 0.0
            way = source[bucket]
            waiting[bucket] = units if way == EARLIER else 0.0
            if way == KNOWN_STOCK:
                flows.from_stock[item, t] += units
            elif way == EARLIER:
                low = min(low, bucket)
                high = bucket + 1
            else:
                route = trees.route[way]
                flows.lots[item, route, t] += units
                _take(trees, tree, way, t - trees.lead_time[own], bucket, units, space)
                if prices.setup[item, route, t] > 0:
                    share = trees.first_share[way] + t * tree.buckets + bucket
                    most_units = trees.usage[own] * tree.bucket_size[bucket]
                    if shares.owed[share] == 0:
                        flows.owing[item, route, t] += most_units
                    shares.owed[share] += shares.rise[item] * units / most_units
                    _widen(shares.band, way * tree.periods + t, bucket)
