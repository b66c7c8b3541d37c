"""The largest inputs that the package takes. `docs/limits.md` states them."""

from .errors import InputError

MAX_ITEMS = 50_000
MAX_PERIODS = 520
MAX_ITEM_PERIODS = 3_000_000
MAX_FILE_BYTES = 200_000_000
MAX_TABLE_ROWS = MAX_ITEM_PERIODS + 1_000
MAX_TABLE_CELLS = 40_000_000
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
