"""The largest inputs that the package takes. `docs/limits.md` states them."""

from .errors import InputError

MAX_ITEMS = 50_000
MAX_PERIODS = 520
MAX_ITEM_PERIODS = 3_000_000
MAX_RESOURCES = 200
MAX_ROUTES = 12
MAX_USES = 8
MAX_ROUTE_PERIODS = 12_000_000
MAX_STORES = 200
MAX_GROUP_TARGETS = 1_000
MAX_LEVELS = 100
MAX_BILL_LINES = 1_000_000
MAX_LINE_PERIODS = 60_000_000
MAX_FILE_BYTES = 200_000_000
MAX_TABLE_ROWS = MAX_ITEM_PERIODS + 1_000
MAX_TABLE_CELLS = 40_000_000
MAX_HISTORY_CELLS = 10_000_000
MAX_NESTING = 20
MAX_MODEL_SEGMENTS = 250_000
MAX_CYCLE_ENTRIES = 2_000_000
MAX_SCENARIOS = 10_000_000
MAX_NUMBER = 1e30
MIN_COMPONENT_QUANTITY = 1e-12


def check_size(items: int, periods: int) -> None:
    fix = "plan fewer items or periods at a time"
    _check(items, MAX_ITEMS, "items", fix)
    _check(periods, MAX_PERIODS, "periods", fix)
    _check(items * periods, MAX_ITEM_PERIODS, "item-periods", fix)


def check_routing(*, resources: int, items: int, routes: int, uses: int, periods: int) -> None:
    """`routes` is the most that an item has, and `uses` the most resources that a route loads."""
    _check(resources, MAX_RESOURCES, "resources")
    _check(routes, MAX_ROUTES, "routes for one item")
    _check(uses, MAX_USES, "resources in one route")
    _check(items * routes * uses * periods, MAX_ROUTE_PERIODS, "items × routes × uses × periods")


def check_stores(stores: int) -> None:
    _check(stores, MAX_STORES, "stores")


def check_groups(targets: int) -> None:
    _check(targets, MAX_GROUP_TARGETS, "groups with a target", "join some, or give their items a min_service")


def check_bill(*, lines: int, periods: int) -> None:
    _check(lines, MAX_BILL_LINES, "lines of the bill")
    _check(lines * periods, MAX_LINE_PERIODS, "lines of the bill × periods")


def _check(count: int, most: int, what: str, fix: str = "plan a part of the plant") -> None:
    if count > most:
        raise InputError(f"{count:,} {what} are more than the limit of {most:,}; {fix}")
