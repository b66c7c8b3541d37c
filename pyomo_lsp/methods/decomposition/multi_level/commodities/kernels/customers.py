"""Each end item's cheapest plan, when its units pay for their components and for shares of their setups.

Upwards through its tree, a running minimum gives what a unit of each node costs if it is needed by a period.
The end item then has the recursion of the pricing, with those costs on its units. Downwards, the plan's lots
are exploded along the cheapest choices. The innermost loops run over buckets, from 0 through slices.
"""

from math import inf
from typing import NamedTuple

from .....compiling.arrays import Floats1
from .arguments import EARLIER, KNOWN_STOCK, Demands, Flows, Prices, Shares, Trees, Workspace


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
        _fill(space.needed[: tree.nodes * tree.periods * tree.buckets], 0.0)
        _explode_end_item(trees, tree, last_point, demands, space, flows)
        for node in range(1, tree.nodes):
            _explode_node(trees, tree, node, prices, shares, space, flows)


def _place(tree: _Tree, node: int, t: int) -> int:
    return (node * tree.periods + t) * tree.buckets


def _fill(values: Floats1, value: float) -> None:
    for i in range(len(values)):
        values[i] = value


def _price_node(
    trees: Trees, tree: _Tree, node: int, prices: Prices, shares: Shares, space: Workspace, flows: Flows
) -> None:
    own = tree.root + node
    item = trees.item[own]
    offer = space.offer[: tree.buckets]
    for t in range(tree.periods):
        at = _place(tree, node, t)
        cheapest = space.cheapest[at : at + tree.buckets]
        source = space.source[at : at + tree.buckets]
        stock_price = prices.stock[item, t]
        if t == 0:
            _fill(cheapest, inf)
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
                total, owing = _add_shares(offer, owed, shares.fall[item, route, t], tree.bucket_size)
                flows.owed[item, route, t] += trees.usage[own] * total
                flows.owing[item, route, t] += trees.usage[own] * owing
            for bucket in range(len(cheapest)):
                source[bucket] = way if offer[bucket] <= cheapest[bucket] else source[bucket]
                cheapest[bucket] = min(offer[bucket], cheapest[bucket])


def _offer(trees: Trees, tree: _Tree, way: int, start: int, unit_price: float, space: Workspace) -> None:
    """What a unit costs on that way, with its components."""
    offer = space.offer[: tree.buckets]
    _fill(offer, unit_price)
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
        if owed[bucket] > 0:  # most are 0, and stay so
            owed[bucket] = max(owed[bucket] - fall, 0.0)
            offer[bucket] += owed[bucket]
            total += owed[bucket] * size[bucket]
            owing += size[bucket] if owed[bucket] > 0 else 0.0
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
    _fill(value, inf)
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


def _explode_node(
    trees: Trees, tree: _Tree, node: int, prices: Prices, shares: Shares, space: Workspace, flows: Flows
) -> None:
    own = tree.root + node
    item = trees.item[own]
    waiting = space.offer[: tree.buckets]
    _fill(waiting, 0.0)
    for t in range(tree.periods - 1, -1, -1):
        at = _place(tree, node, t)
        needed = space.needed[at : at + tree.buckets]
        source = space.source[at : at + tree.buckets]
        for bucket in range(len(waiting)):
            units = waiting[bucket] + needed[bucket]
            if units == 0:
                continue
            way = source[bucket]
            waiting[bucket] = units if way == EARLIER else 0.0
            if way == KNOWN_STOCK:
                flows.from_stock[item, t] += units
            elif way != EARLIER:
                route = trees.route[way]
                flows.lots[item, route, t] += units
                _take(trees, tree, way, t - trees.lead_time[own], bucket, units, space)
                if prices.setup[item, route, t] > 0:
                    share = trees.first_share[way] + t * tree.buckets + bucket
                    most_units = trees.usage[own] * tree.bucket_size[bucket]
                    if shares.owed[share] == 0:
                        flows.owing[item, route, t] += most_units
                    shares.owed[share] += shares.rise[item] * units / most_units
