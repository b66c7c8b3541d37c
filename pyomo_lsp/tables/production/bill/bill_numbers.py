"""Give bills that go by a number of their own to the items that the item table links them to."""

from dataclasses import replace

import numpy as np

from ...layout.names import case_key
from ..item_table import ItemTable
from .columns import BillColumns
from .lines import Lines


def with_items_as_parents(columns: BillColumns, lines: Lines, items: ItemTable | None) -> Lines:
    """Several items may share a bill, and each then gets its lines."""
    if items is None or lines.is_indented or (column := items.column_for_bill("bill_number")) is None:
        return lines
    if not (columns.has_bill_numbers or items.table.is_named("bill_number")):
        return lines
    items.table.used[column] = "bill_number"
    owners = _owners(lines, items, column)
    linked = {case_key(name) for names in owners.values() for name in names}
    inner_bills = set(map(case_key, set(lines.component))) - items.keys  # phantoms, which go by their number
    kept = []
    parents = []
    for line, number in enumerate(lines.parent):
        key = case_key(number)
        names = owners.get(key, [])
        if key in inner_bills or not (names or key in linked):
            names = [*names, number]
        kept += [line] * len(names)
        parents += names
    return replace(lines.only(np.array(kept, int)), parent=np.array(parents, object))


def _owners(lines: Lines, items: ItemTable, column: int) -> dict[str, list[str]]:
    """Give the items of each bill that has lines, by the `case_key` of its number."""
    numbers = set(map(case_key, set(lines.parent)))
    owners: dict[str, dict[str, str]] = {}
    for name, number in zip(items.names, items.table.texts(column), strict=True):
        if name and case_key(number) in numbers:
            owners.setdefault(case_key(number), {}).setdefault(case_key(name), name)
    return {number: list(names.values()) for number, names in owners.items()}
