"""The bill of materials as boxes and lines, with a column for each level. `bill.html` draws them."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ...problem.arrays import Indices
from ...problem.formatting import amount, percent
from ..evaluated_plan import EvaluatedPlan
from ..orders import is_purchase
from .bill_outline import outline, tiers_in_use
from .style import short

_MOST_LINKS = 600
_MOST_LINKS_WITH_USAGE = 120
_LONGEST_NAME = 21

# In pixels.
_BOX_WIDTH = 160
_BOX_HEIGHT = 20
_ROW_HEIGHT = 26
_TALLEST_ROW = 50
_USUAL_HEIGHT = 520  # rows spread out over this, which keeps the lines of a small bill apart
_PAGE_WIDTH = 950
_GAP_RANGE = (80, 230)
_MARGIN = 1  # for the boxes' outlines
_ROOM_FOR_USAGE = (28, 12)
_LEAST_SCALE = 0.8  # the picture scrolls rather than shrink further

_SPOTS_FOR_USAGE = (0.8, 0.68, 0.55, 0.42, 0.3, 0.2)  # shares of the way from parent to component


class Point(NamedTuple):
    x: int
    y: int


class Label(NamedTuple):
    x: int
    y: int
    text: str


class Box(NamedTuple):
    """`look` is its style's classes, and `title` what pointing at it shows."""

    x: int
    y: int
    text: str
    title: str
    look: str


@dataclass(frozen=True)
class Link:
    """From a parent to a component. It `is_far` if it skips a level."""

    start: Point
    end: Point
    usage: float
    title: str
    is_far: bool

    @property
    def path(self) -> str:
        """A cubic Bézier curve that is level at both ends."""
        start = self.start
        end = self.end
        middle = (start.x + end.x) // 2
        return f"M{start.x} {start.y}C{middle} {start.y} {middle} {end.y} {end.x} {end.y}"

    def at(self, share: float) -> Point:
        """A point of the `path`."""
        across = 1.5 * share * (1 - share) + share**3
        down = share**2 * (3 - 2 * share)
        return Point(
            round(self.start.x + across * (self.end.x - self.start.x)),
            round(self.start.y + down * (self.end.y - self.start.y)),
        )


@dataclass(frozen=True)
class BillPicture:
    width: int
    height: int
    headings: list[Label]
    boxes: list[Box]
    links: list[Link]
    usages: list[Label]
    items_left_out: int
    links_left_out: int

    box_width: ClassVar[int] = _BOX_WIDTH
    box_height: ClassVar[int] = _BOX_HEIGHT

    @property
    def least_width(self) -> int:
        return round(_LEAST_SCALE * self.width)


def bill_picture(evaluated: EvaluatedPlan) -> BillPicture:
    """The shop must have a bill."""
    bill = evaluated.shop.bill
    tiers = tiers_in_use(bill)
    columns = outline(bill, evaluated.figures.item_cost)
    rests = [np.setdiff1d(tier, column) for tier, column in zip(tiers, columns, strict=True)]
    gap = int(np.clip((_PAGE_WIDTH - len(tiers) * _BOX_WIDTH) / (len(tiers) - 1), *_GAP_RANGE))
    lefts = [_MARGIN + level * (_BOX_WIDTH + gap) for level in range(len(tiers))]
    rows = max(map(len, columns))
    room = int(np.clip(_USUAL_HEIGHT, rows * _ROW_HEIGHT, rows * _TALLEST_ROW))
    bottom = _ROW_HEIGHT + room  # the headings have a row at the top
    corners = {
        item: Point(left, round(_ROW_HEIGHT / 2 + room * (row + 0.5) / len(column)))
        for left, column in zip(lefts, columns, strict=True)
        for row, item in enumerate(column.tolist())
    }
    summaries = [
        _summary_box(evaluated, rest, Point(left, bottom))
        for left, rest in zip(lefts, rests, strict=True)
        if rest.size
    ]
    links, links_left_out = _links(evaluated, corners)
    return BillPicture(
        width=lefts[-1] + _BOX_WIDTH + _MARGIN,
        height=bottom + _ROW_HEIGHT if summaries else bottom,
        headings=[_heading(level, len(tier), lefts[level]) for level, tier in enumerate(tiers)],
        boxes=_item_boxes(evaluated, corners) + summaries,
        links=links,
        usages=_usages(links) if len(links) <= _MOST_LINKS_WITH_USAGE else [],
        items_left_out=sum(map(len, rests)),
        links_left_out=links_left_out,
    )


def _heading(level: int, items: int, left: int) -> Label:
    name = f"Level {level}" if level else "Products"
    return Label(left, _ROW_HEIGHT // 2, f"{name} ({items:,})")


def _item_boxes(evaluated: EvaluatedPlan, corners: dict[int, Point]) -> list[Box]:
    shop = evaluated.shop
    is_bought = np.all(is_purchase(shop) | ~shop.has_route, axis=1)
    boxes = []
    for item, corner in corners.items():
        name = shop.instance.item_names[item]
        level = evaluated.service_level(item)
        facts = [
            name,
            shop.instance.descriptions[item],
            f"cost {amount(evaluated.figures.item_cost[item])}",
            f"lots of {amount(evaluated.plan.production[item].sum())} in all",
            "" if level is None else f"service level {percent(level)}",
        ]
        look = ("bought" if is_bought[item] else "made") + (" sold" if shop.is_sold[item] else "")
        title = "\n".join(filter(None, facts))
        boxes.append(Box(corner.x, corner.y, short(name, _LONGEST_NAME), title, look))
    return boxes


def _summary_box(evaluated: EvaluatedPlan, items: Indices, corner: Point) -> Box:
    title = f"cost {amount(evaluated.figures.item_cost[items].sum())} in all"
    return Box(corner.x, corner.y, f"{len(items):,} more", title, "rest")


def _links(evaluated: EvaluatedPlan, corners: dict[int, Point]) -> tuple[list[Link], int]:
    """Those between the costliest of the items shown, and how many more there are."""
    bill = evaluated.shop.bill
    names = evaluated.instance.item_names
    cost = evaluated.figures.item_cost
    shown = np.array(list(corners))
    usage = bill.most_usage[shown][:, shown].tocoo()
    parents = shown[usage.row]
    components = shown[usage.col]
    middle = _BOX_HEIGHT // 2
    links = []
    for pair in np.argsort(-np.minimum(cost[parents], cost[components]), kind="stable")[:_MOST_LINKS]:
        parent = parents[pair]
        component = components[pair]
        link = Link(
            start=Point(corners[parent].x + _BOX_WIDTH, corners[parent].y + middle),
            end=Point(corners[component].x, corners[component].y + middle),
            usage=float(usage.data[pair]),
            title=f"{names[parent]} takes {usage.data[pair]:g} × {names[component]}",
            is_far=bool(bill.level[component] > bill.level[parent] + 1),
        )
        links.append(link)
    return links, usage.nnz - len(links)


def _usages(links: list[Link]) -> list[Label]:
    """The quantities other than 1, each at the first spot on its line that is clear of the others."""
    width, height = _ROOM_FOR_USAGE
    labels: list[Label] = []
    for link in links:
        if link.usage == 1 or link.is_far:  # a far line runs behind boxes
            continue
        for spot in map(link.at, _SPOTS_FOR_USAGE):
            if all(abs(spot.x - other.x) >= width or abs(spot.y - other.y) >= height for other in labels):
                labels.append(Label(spot.x, spot.y, f"{link.usage:.4g}"))
                break
    return labels
