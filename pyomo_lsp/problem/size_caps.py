"""The largest inputs that the package takes. `docs/limits.md` states them."""

from .errors import InputError

MAX_ITEMS = 50_000
MAX_PERIODS = 520
MAX_ITEM_PERIODS = 3_000_000
MAX_RESOURCES = 200
MAX_ROUTES = 12
MAX_USES = 8
MAX_ROUTE_PERIODS = 12_000_000
MAX_LEVELS = 100
MAX_BILL_LINES = 1_000_000
MAX_LINE_PERIODS = 60_000_000
MAX_FILE_BYTES = 200_000_000
MAX_TABLE_ROWS = MAX_ITEM_PERIODS + 1_000
MAX_TABLE_CELLS = 40_000_000
MAX_HISTORY_CELLS = 10_000_000
MAX_NESTING = 20
MAX_MODEL_SEGMENTS = 250_000
MAX_SCENARIOS = 10_000_000
MAX_NUMBER = 1e30


def check_size(items: int, periods: int) -> None:
    for count, most, what in (
        (items, MAX_ITEMS, "items"),
        (periods, MAX_PERIODS, "periods"),
        (items * periods, MAX_ITEM_PERIODS, "item-periods"),
    ):
        if count > most:
            raise InputError(
                f"{count:,} {what} are more than the limit of {most:,}; plan fewer items or periods at a time"
            )


def check_routing(*, resources: int, items: int, routes: int, uses: int, periods: int) -> None:
    """`routes` is the most that an item has, and `uses` the most resources that a route loads."""
    for count, most, what in (
        (resources, MAX_RESOURCES, "resources"),
        (routes, MAX_ROUTES, "routes for one item"),
        (uses, MAX_USES, "resources in one route"),
        (items * routes * uses * periods, MAX_ROUTE_PERIODS, "items × routes × uses × periods"),
    ):
        if count > most:
            raise InputError(
                f"{count:,} {what} are more than the limit of {most:,}; plan a part of the plant"
            )


def check_bill(*, lines: int, periods: int) -> None:
    for count, most, what in (
        (lines, MAX_BILL_LINES, "lines of the bill"),
        (lines * periods, MAX_LINE_PERIODS, "lines of the bill × periods"),
    ):
        if count > most:
            raise InputError(
                f"{count:,} {what} are more than the limit of {most:,}; plan a part of the plant"
            )
