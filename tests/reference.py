"""The problem's definition in plain Python, sharing no code with the package."""

import math
from dataclasses import dataclass, field
from functools import cache
from statistics import NormalDist

import numpy as np
from scipy.special import gammaincc, gammaln

NORMAL = NormalDist()


@cache
def expected_excess(supply, mean, variance, distribution="normal"):
    if not variance:
        return max(mean - supply, 0)
    if distribution == "normal":
        z = (supply - mean) / math.sqrt(variance)
        return math.sqrt(variance) * (NORMAL.pdf(z) - z * NORMAL.cdf(-z))
    if distribution == "gamma":
        shape, x = mean**2 / variance, max(supply, 0) * mean / variance
        return mean * gammaincc(shape + 1, x) - supply * gammaincc(shape, x)
    wholes = np.arange(math.ceil(max(supply, 0)))
    return mean - supply + (supply - wholes) @ np.exp(_log_chances(wholes, mean, variance))


def chance_of_no_backlog(supply, mean, variance, distribution="normal"):
    if not variance:
        return float(supply >= mean * (1 - 1e-9))
    if distribution == "normal":
        return NORMAL.cdf((supply - mean) / math.sqrt(variance))
    if distribution == "gamma":
        return 1 - gammaincc(mean**2 / variance, max(supply, 0) * mean / variance)
    return np.exp(_log_chances(np.arange(math.floor(supply + 1e-7) + 1), mean, variance)).sum()


def _log_chances(wholes, mean, variance):
    if variance <= mean * (1 + 1e-9):
        return wholes * math.log(mean) - mean - gammaln(wholes + 1)
    size, hit = mean**2 / (variance - mean), mean / variance
    ways = gammaln(wholes + size) - gammaln(size) - gammaln(wholes + 1)
    return ways + size * math.log(hit) + wholes * math.log1p(-hit)


def series(owner, key, periods, default=None):
    value = owner.get(key, default)
    return value if isinstance(value, list) else [value] * periods


@dataclass
class Figures:
    cost: float = 0
    level: float = 1
    group_levels: dict = field(default_factory=dict)
    space: dict = field(default_factory=dict)
    slack: dict = field(default_factory=dict)
    """For each constraint, how far it is from being broken, as a share."""

    @property
    def faults(self):
        return [name for name, slack in self.slack.items() if slack < -1e-6]


@dataclass
class ItemFigures(Figures):
    """`load` is resources × periods."""

    short: float = 0
    weight: float = 0
    load: np.ndarray = None
    supply: list = field(default_factory=list)
    stock: list = field(default_factory=list)


def resources_of(data):
    return data.get("resources") or [{**data, "name": "machine"}]


def routes_of(item):
    return item.get("routes") or [{**item, "uses": {"machine": item}}]


def components_of(item, route):
    own = route.get("components")
    return (item.get("components") or {}) if own is None else own


def taken_by_parents(data, lots):
    """By each item's name and period. An item's lots have a line for each route."""
    taken = {item["name"]: np.zeros(len(lots[0][0])) for item in data["items"]}
    for item, own in zip(data["items"], lots, strict=True):
        for route, made in zip(routes_of(item), own, strict=True):
            for name, quantity in components_of(item, route).items():
                taken[name] += quantity * np.array(made, float)
    return taken


def check_item(data, item, lots, setups, taken=None, carried=None):
    """`lots`, `setups` and `carried` have a line for each route. `taken` is what parents take, by period."""
    periods, names = len(lots[0]), [resource["name"] for resource in resources_of(data)]
    figures = ItemFigures(load=np.zeros((len(names), periods)))
    has_free_lot = [False] * periods
    for r, (route, made, flags) in enumerate(zip(routes_of(item), lots, setups, strict=True)):
        own = {**item, **{key: value for key, value in route.items() if value is not None}}
        setup_cost, unit_cost, firm = (
            series(own, k, periods, d) for k, d in (("setup_cost", 0), ("unit_cost", 0), ("firm_lots", None))
        )
        for t, lot in enumerate(made):
            figures.cost += flags[t] * setup_cost[t] + lot * unit_cost[t]
            has_free_lot[t] |= lot > 0 and firm[t] is None
            is_ready = flags[t] or (carried is not None and carried[r][t])
            if not _is_allowed(own, lot, is_ready, firm[t], t < data.get("frozen_periods", 0)):
                figures.slack[item["name"], "lot", r, t] = -1
            is_too_late = t + item.get("lead_time", 0) >= periods
            if lot and firm[t] is None and is_too_late and components_of(item, route):
                figures.slack[item["name"], "late lot", r, t] = -1
            for name, use in route.get("uses", {}).items():
                time = (
                    flags[t] * series(use, "setup_time", periods, 0)[t]
                    + lot * series(use, "unit_time", periods, 1)[t]
                )
                figures.load[names.index(name), t] += time
    taken = [0] * periods if taken is None else taken
    net = _net_supply(item, np.sum(lots, axis=0).tolist(), taken, figures)
    _add_cover(item, net, taken, has_free_lot, figures)
    _add_stock(data, item, net, figures)
    return figures


def _net_supply(item, made, taken, figures):
    lead, receipts = item.get("lead_time", 0), series(item, "receipts", len(made), 0)
    opening = item.get("initial_inventory", 0)
    net, gross, used = [], opening, 0
    for t in range(len(made)):
        gross += receipts[t] + (item.get("yield", 1) * made[t - lead] if t >= lead else 0)
        used += taken[t]
        if used:
            figures.slack[item["name"], "material", t] = (gross - used - min(opening, 0)) / used
        net.append(max(gross - used, min(opening, 0)))
    return net


def _add_cover(item, net, taken, has_free_lot, figures):
    """When a lot arrives, there may be no more in stock than is used in that period and the next few."""
    cover, lead, means = (
        item.get("max_cover"),
        item.get("lead_time", 0),
        series(item, "demand_mean", len(net), 0),
    )
    for t in range(lead, len(net) - cover) if cover is not None else ():
        if has_free_lot[t - lead]:
            allowed = sum(means[: t + cover + 1]) + sum(taken[t + 1 : t + cover + 1])
            figures.slack[item["name"], "max_cover", t] = (allowed - net[t]) / (allowed or 1)


def _is_allowed(rules, lot, is_set_up, firm, is_frozen):
    if lot and not is_set_up:
        return False
    if firm is not None or is_frozen or not lot:
        return math.isclose(lot, firm or 0, rel_tol=1e-6)
    packs = lot / (rules.get("lot_multiple") or lot)
    is_in_range = (
        rules.get("min_lot", 0) * (1 - 1e-6) <= lot <= (rules.get("max_lot") or math.inf) * (1 + 1e-6)
    )
    return is_in_range and abs(packs - round(packs)) <= 1e-6


def _add_stock(data, item, net, figures):
    periods, service, lead, name = (
        len(net),
        data.get("service") or {},
        item.get("lead_time", 0),
        item["name"],
    )
    keys = ("demand_std", "holding_cost", "backlog_cost", "demand_mean")
    std, holding, backlog_cost, means = (series(item, key, periods, 0) for key in keys)
    kind, measure = item.get("distribution", "normal"), service.get("measure", "beta")
    mean, variance = 0, 0
    for t in range(periods):
        supply = min(net[t:])
        already_late = expected_excess(supply, mean, variance, kind) if measure == "beta" else 0
        mean += means[t]
        variance = item["cumulative_std"][t] ** 2 if "cumulative_std" in item else variance + std[t] ** 2
        backlog = expected_excess(supply, mean, variance, kind)
        figures.short += backlog - already_late
        figures.weight += mean if measure == "delta" else means[t]
        figures.cost += holding[t] * (net[t] - mean + backlog) + backlog_cost[t] * backlog
        figures.supply.append(supply)
        figures.stock.append(net[t] - mean + backlog)
        if t >= lead + data.get("frozen_periods", 0):
            if (safety := series(item, "safety_stock", periods)[t]) is not None:
                figures.slack[name, "safety", t] = (net[t] - mean - safety) / (mean + safety or 1)
            if item.get("min_alpha"):
                figures.slack[name, "alpha", t] = (
                    chance_of_no_backlog(supply, mean, variance, kind) - item["min_alpha"]
                )
    floors = [item.get("min_service"), service.get("target") if service.get("scope") == "separate" else None]
    for number, floor in enumerate(floors):
        if floor is not None and figures.weight:
            figures.slack[name, f"floor {number}"] = 1 - figures.short / figures.weight - floor
    if data.get("cover_demand"):
        figures.slack[name, "cover"] = (supply - mean) / (mean or 1)


def machine_series(data, periods):
    """Capacity, the most load, and the cost of overtime, each as resources × periods."""
    capacity, overtime, cost = (
        np.array([series(own, key, periods, default) for own in resources_of(data)], float)
        for key, default in (("capacity", None), ("overtime", 0), ("overtime_cost", 0))
    )
    capacity = np.nan_to_num(capacity, nan=np.inf, posinf=np.inf)
    return capacity, capacity + np.nan_to_num(overtime, nan=np.inf), cost


def wrong_carries(data, setups, carried):
    """Play each machine's state forwards. The tables have a line for each route of each item."""
    routes = [
        (item["name"], route.get("uses", {}), setups[k][r], carried[k][r])
        for k, item in enumerate(data["items"])
        for r, route in enumerate(routes_of(item))
    ]
    keepers = [resource for resource in resources_of(data) if resource.get("carry_over")]
    for name, uses, _, flags in routes:
        if any(flags) and not any(keeper["name"] in uses for keeper in keepers):
            yield name, "carried"
    for keeper in keepers:
        own = [route for route in routes if keeper["name"] in route[1]]
        may_be_left = {n for n, route in enumerate(own) if route[0] == keeper.get("initial_setup")}
        for t in range(len(routes[0][2])):
            kept = {n for n, route in enumerate(own) if route[3][t]}
            if len(kept) > 1 or not kept <= may_be_left:
                yield keeper["name"], "carried", t
            may_be_left = {n for n, route in enumerate(own) if route[2][t]} or kept


def add_joint_figures(data, parts, figures):
    """The levels of the plant and its groups, and the stores. `parts` has each item's figures."""
    service, pairs = data.get("service") or {}, list(zip(data["items"], parts, strict=True))

    def level(members):
        short = sum(item.get("service_weight", 1) * part.short for item, part in members)
        weight = sum(item.get("service_weight", 1) * part.weight for item, part in members)
        return 1 - short / weight if weight else 1

    figures.level = level(pairs)
    if service.get("target") and service.get("scope") != "separate":
        figures.slack["target"] = figures.level - service["target"]
    for group in {item["group"] for item in data["items"] if item.get("group")}:
        figures.group_levels[group] = level([pair for pair in pairs if pair[0].get("group") == group])
    for group, target in (service.get("groups") or {}).items():
        figures.slack["group", group] = figures.group_levels[group] - target
    for store in data.get("stores") or ():
        name = store["name"]
        space = sum(item.get("space", {}).get(name, 0) * np.array(part.stock) for item, part in pairs)
        figures.space[name] = space
        for t, room in enumerate(series(store, "capacity", len(space))):
            if store.get("overflow_cost") is None:
                figures.slack["store", name, t] = (room - space[t]) / (room or 1)
            else:
                figures.cost += series(store, "overflow_cost", len(space))[t] * max(space[t] - room, 0)


def check(data, lots, setups, carried=None):
    """An item's lots, setups and carries are a line, or a line for each route."""
    figures = Figures()
    carried = [np.zeros(np.shape(own), int) for own in setups] if carried is None else carried
    lots, setups, carried = (
        [own if "routes" in item else [own] for item, own in zip(data["items"], table, strict=True)]
        for table in (lots, setups, carried)
    )
    taken = taken_by_parents(data, lots)
    parts = [
        check_item(data, item, lots[k], setups[k], taken[item["name"]], carried[k])
        for k, item in enumerate(data["items"])
    ]
    load = sum(part.load for part in parts)
    capacity, most, price = machine_series(data, load.shape[1])
    figures.cost = sum(part.cost for part in parts) + (price * np.maximum(load - capacity, 0)).sum()
    figures.slack = {name: slack for part in parts for name, slack in part.slack.items()}
    figures.slack |= dict.fromkeys(wrong_carries(data, setups, carried), -1)
    add_joint_figures(data, parts, figures)
    for at in zip(*np.nonzero(np.isfinite(most)), strict=True):
        figures.slack["capacity", *at] = (most[at] - load[at]) / (most[at] or 1)
    return figures
