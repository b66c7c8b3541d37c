"""Which part of a bill of materials its picture shows, and in what order."""

import numpy as np

from ...problem.arrays import Floats, Indices, divided
from ...problem.bill import Bill

MOST_PER_LEVEL = 30
_LEAST_PRODUCTS = 3  # even if their bills then show only in part


def tiers_in_use(bill: Bill) -> list[Indices]:
    """The items of each level, without those that neither take nor are taken."""
    products, *others = bill.tiers
    return [products[bill.takes_components[products].any(axis=1)], *others]


def outline(bill: Bill, cost: Floats) -> list[Indices]:
    """For each level, the items to show from top to bottom.

    The costliest items of each level would have few lines between them. So a large bill shows the costliest
    products with all that goes into them, for as many products as fit.
    """
    tiers = tiers_in_use(bill)
    rank = _rank_of_costliest_product(bill, tiers, cost)
    tiers = [tier[np.lexsort((-cost[tier], rank[tier]))] for tier in tiers]
    first_without_room = [rank[tier[MOST_PER_LEVEL]] for tier in tiers if len(tier) > MOST_PER_LEVEL]
    products = max(min(first_without_room, default=bill.items), _LEAST_PRODUCTS)
    return _untangled(bill, [tier[rank[tier] < products][:MOST_PER_LEVEL] for tier in tiers])


def _rank_of_costliest_product(bill: Bill, tiers: list[Indices], cost: Floats) -> Indices:
    """By item, from 0, among the products that it goes into."""
    products = tiers[0]
    rank = np.full(bill.items, bill.items)
    rank[products[np.argsort(-cost[products], kind="stable")]] = np.arange(len(products))
    for level in range(len(tiers) - 1):
        lines = bill.of_parents_on(level)
        np.minimum.at(rank, lines.component, rank[lines.parent])
    return rank


def _untangled(bill: Bill, columns: list[Indices]) -> list[Indices]:
    """Fewer lines cross if each item stands at the mean height of its neighbours (the barycentre rule)."""
    shown = np.concatenate(columns)
    takes = bill.most_usage[shown][:, shown].toarray() > 0
    level = bill.level[shown]
    height = np.concatenate([_evenly(len(column)) for column in columns])
    members = [np.flatnonzero(level == number) for number in range(len(columns))]
    downwards = [(own, takes[:, own].T) for own in members[1:]]
    upwards = [(own, takes[own]) for own in reversed(members[:-1])]
    for own, is_neighbour in (*downwards, *upwards, *downwards):
        wanted = divided(is_neighbour @ height, is_neighbour.sum(axis=1), height[own])
        height[own[np.argsort(wanted, kind="stable")]] = _evenly(len(own))
    return [shown[own[np.argsort(height[own])]] for own in members]


def _evenly(count: int) -> Floats:
    """Heights between 0 and 1."""
    return (np.arange(count) + 0.5) / max(count, 1)
