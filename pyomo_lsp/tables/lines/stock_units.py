"""Keep track of the unit that each item is planned in, from one table to the next."""

from ..cells.numbers import BLANKS
from ..layout.names import case_key
from ..reading import Reading
from .units import UnitsOfItems, stock_unit_column, unit_column


def units_of_items(reading: Reading) -> UnitsOfItems:
    """The item table's units go first. Other tables add those of the items that it leaves open."""
    table = reading.tables.get("items")
    if reading.units_of_items or table is None:
        return reading.units_of_items
    column = stock_unit_column(table)
    if column is None and (column := unit_column(table)) is not None:
        is_of_a_sale = table.words[column].startswith(("sales", "purchase", "order", "verkauf", "bestell"))
        column = None if is_of_a_sale else column
    if column is not None:
        table.used[column] = "stock_unit"
        for item, unit in zip(table.texts(table.column_of("item")), table.texts(column), strict=True):
            if unit.lower() not in BLANKS:
                reading.units_of_items.setdefault(case_key(item), (unit, table.name))
    return reading.units_of_items
