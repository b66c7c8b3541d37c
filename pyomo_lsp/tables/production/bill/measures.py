"""Turn a bill's units of measure into those in which each item is planned."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ....problem.arrays import Array, Floats, Indices
from ....problem.errors import InputError, listed, quoted
from ...cells.bill_vocabulary import BILL_ROLES
from ...cells.numbers import BLANKS
from ...cells.table import Table
from ...cells.units_of_measure import PIECES, is_unit, kind_and_size
from ...layout.names import positions
from ...lines.unit_columns import stock_unit_column
from ..item_table import ItemTable

_NUMBER_AND_UNIT = re.compile(r"([\d.,]+)\s*([^\W\d]\w*)\.?")


def take_units_from_cells(table: Table, column: int) -> Array:
    """Give each row's unit, such as the g of "250 g", and leave only the number in its cell."""
    units = np.full(len(table.cells), "", object)
    for row, cell in enumerate(table.cells[:, column].tolist()):
        found = _NUMBER_AND_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        if found and is_unit(found[2]):
            table.cells[row, column] = found[1]
            units[row] = found[2]
    return units


def stock_units(items: ItemTable | None, names: Sequence[str]) -> list[str]:
    """Give each item's unit, as far as the item table says."""
    units = [""] * len(names)
    if items is None:
        return units
    table = items.table
    column = _unit_column(table)
    if column is not None and not table.is_numeric(column):
        table.used[column] = "stock_unit"
        for item, unit in zip(positions(items.names, names).tolist(), table.texts(column), strict=True):
            if item >= 0 and unit.lower() not in BLANKS:
                units[item] = unit
    return units


def _unit_column(table: Table) -> int | None:
    """Beside a bill, a plain "Unit" counts by its heading alone. Order lines also look at its cells."""
    named = [*table.named_columns("stock_unit"), *table.named_columns("unit")]
    plain = [table.words.index(own) for own in BILL_ROLES["unit"] if own in table.words]
    return next((c for c in (*named, stock_unit_column(table), *plain) if c is not None), None)


class Measures:
    """An item is planned in its `stock_units`, or else in the first unit that the bill gives it."""

    def __init__(self, names: Sequence[str], stock_units: list[str], remarks: list[str]) -> None:
        self._names = names
        self._stock_units = stock_units
        self._first_units: dict[int, str] = {}
        self._remarks = remarks

    def factors(self, items: Indices, units: Sequence[str], place: Callable[[int], str]) -> Floats:
        """Give the factor for each quantity, from its item and unit. `place` names the nth one's cell."""
        pairs = list(zip(items.tolist(), units, strict=True))
        factor_of = {}
        for item, unit in dict.fromkeys(pairs):
            try:
                factor_of[item, unit] = 1.0 if unit.lower() in BLANKS else self._factor(item, unit)
            except InputError as error:
                raise InputError(f"{place(pairs.index((item, unit)))}: {error}") from None
        if converted := [self._names[item] for (item, _), factor in factor_of.items() if factor != 1]:
            self._remarks.append(
                f"Quantities are converted to the item table's unit for {listed(converted)}."
            )
        return np.array([factor_of[pair] for pair in pairs], float)

    def _factor(self, item: int, unit: str) -> float:
        own = self._stock_units[item] or self._first_units.setdefault(item, unit)
        if own == unit:
            return 1.0
        kind, size = kind_and_size(unit)
        own_kind, own_size = kind_and_size(own)
        subject = f"{quoted(self._names[item])} is in {quoted(unit)} here, but in {quoted(own)}"
        if not self._stock_units[item] and (kind, size) != (own_kind, own_size):
            raise InputError(
                f"{subject} on another line; use one unit, or give that of its stock in a column 'Unit' of "
                "the item table"
            )
        if kind != own_kind:
            raise InputError(f"{subject} in the item table; give the quantity in {quoted(own)}")
        return size / own_size

    def unconfirmed(self) -> list[str]:
        """Give the units, other than pieces, that only the bill states."""
        units = dict.fromkeys(self._first_units.values())
        return [unit for unit in units if kind_and_size(unit) != (PIECES, 1)]
