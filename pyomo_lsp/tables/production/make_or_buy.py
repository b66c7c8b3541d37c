"""Warn where the item table's "make or buy" disagrees with the bill, which decides."""

import re
from typing import Any

from ...problem.errors import listed
from ..cells.units import plain
from .item_table import ItemTable

# SAP writes F for what is bought, and E for what is made.
_BUY = re.compile(r"[bf]$|buy|bought|purchas|extern|einkauf|kauf|zukauf|fremd|achat|achet|compra")
_MAKE = re.compile(r"[me]$|make|made|manufact|prod|assembl|in.?house|eigen|fertig|fabri")


def check_make_or_buy(items: ItemTable, entries: list[dict[str, Any]]) -> None:
    """`entries` are the items in the instance format, with their routes and components."""
    table = items.table
    if (column := items.column_for_bill("make_or_buy")) is None:
        return
    table.used[column] = "make_or_buy"
    texts = table.texts(column)
    mark_of = {item: plain(texts[row]) for item, row in zip(items.owner.tolist(), items.rows, strict=True)}
    to_buy = [entries[item] for item, mark in mark_of.items() if _BUY.match(mark)]
    to_make = [entries[item] for item, mark in mark_of.items() if _MAKE.match(mark)]
    if names := [entry["name"] for entry in to_buy if _has_components(entry) and _is_only_made(entry)]:
        table.warnings.append(
            f"{table.title(column)} says to buy {listed(names)}, but what has a bill is made and takes its "
            "components; to buy an item, remove its lines from the bill, or give it the route 'bought in' "
            "with --routes."
        )
    if names := [entry["name"] for entry in to_make if not _has_components(entry)]:
        table.warnings.append(
            f"{table.title(column)} says to make {listed(names)}, but what has no bill takes no components; "
            "add any lines that are missing."
        )


def _has_components(entry: dict[str, Any]) -> bool:
    return any(owner.get("components") for owner in (entry, *entry.get("routes", [])))


def _is_only_made(entry: dict[str, Any]) -> bool:
    """A route without a machine is a purchase or a subcontractor."""
    return all(route["uses"] for route in entry.get("routes", []))
