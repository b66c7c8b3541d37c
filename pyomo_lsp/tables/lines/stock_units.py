"""Keep track of the unit that each item is planned in, from one table to the next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Indices
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.units_of_measure import PIECES, is_pack, kind_and_size
from ..layout.names import case_key
from ..reading import Reading
from .columns import rough_numbers
from .unit_columns import is_of_a_trade, pack_columns, stock_unit_column, unit_columns


@dataclass(frozen=True)
class StockUnits:
    """By an item's `case_key`, `units` has its unit and who says so, and `packs` the pieces in each pack."""

    units: dict[str, tuple[str, str]]
    packs: dict[tuple[str, str], float]

    def learn(self, items: Sequence[str], units: Sequence[str], source: str) -> None:
        """An item keeps the first unit that it is given."""
        for item, unit in dict.fromkeys(zip(items, units, strict=True)):
            if unit.lower() not in BLANKS:
                self.units.setdefault(case_key(item), (unit, source))

    def learn_packs(self, table: Table, rows: Indices, items: Sequence[str]) -> None:
        for column, pack in pack_columns(table).items():
            sizes = rough_numbers(table, column)[rows].tolist()
            for item, size in dict.fromkeys(zip(items, sizes, strict=True)):
                if size > 1:
                    self.packs.setdefault((case_key(item), pack), size)

    def factor(self, item: str, unit: str, planned: str) -> float | None:
        """Give what one `unit` holds of the `planned` one, if that is known."""
        kind, size = kind_and_size(unit)
        planned_kind, planned_size = kind_and_size(planned)
        if kind == planned_kind:
            return size / planned_size
        if planned_kind == PIECES and is_pack(unit):
            pieces = self.packs.get((case_key(item), kind), self.packs.get((case_key(item), "")))
            return pieces and pieces / planned_size
        return None


def stock_units(reading: Reading) -> StockUnits:
    """The item table's units go first. Other tables add those of the items that it leaves open."""
    known = StockUnits(reading.units_of_items, reading.packs_of_items)
    table = reading.tables.get("items")
    if known.units or table is None:
        return known
    items = table.texts(table.column_of("item"))
    known.learn_packs(table, np.arange(len(items)), items)
    if (column := item_unit_column(table)) is not None:
        table.used[column] = "stock_unit"
        known.learn(items, table.texts(column), table.name)
    return known


def item_unit_column(table: Table) -> int | None:
    """Find the column of the item table that has the unit of the stock."""
    for column in (table.column_of("stock_unit"), stock_unit_column(table)):
        if column is not None:
            return column
    return next((c for c in unit_columns(table) if not is_of_a_trade(table, c)), None)
