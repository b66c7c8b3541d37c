"""Read each store's capacity and overflow cost, by period."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError, blaming, listed, quoted
from ...problem.size_caps import check_stores
from ..cells.cell import text_of
from ..cells.columns import value_column
from ..cells.numbers import BLANKS, is_number
from ..cells.table import Table
from ..cells.vocabulary import ROLES
from ..layout.layout import Layout
from ..layout.names import case_key
from ..layout.total_rows import drop_totals
from ..reading import Reading
from .conversion import Units
from .item_table import refuse_negative
from .period_tables import Figures, filled, is_finer, layout_by_period, looked_up
from .space_units import SpaceUnit, space_heading, unit_in, words_of

_ONLY_STORE = "store"
_UNIT_HEADINGS = ("unit", "uom", "unitofmeasure", "capacityunit", "einheit", "unite", "unidad")
_ROOM_HEADINGS = (*ROLES["capacity"], *ROLES["space"], "storagecapacity", "maxcapacity", "lagerkapazitat")


@dataclass(frozen=True)
class StoreRow:
    """`capacity` and `overflow_cost` are by period. `unit` is the capacity's, if the table states it."""

    name: str
    capacity: Floats
    overflow_cost: Floats | None
    unit: SpaceUnit | None

    @property
    def entry(self) -> dict[str, Any]:
        """This is the store in the instance format."""
        return {"name": self.name, "capacity": self.capacity, "overflow_cost": self.overflow_cost}


def read_stores(reading: Reading, forecast: Layout, units: Units, covered: int) -> list[StoreRow]:
    """The table must cover the first `covered` periods. Later ones that it lacks get the usual figures."""
    table = reading.tables["stores"]
    _take_row_of_units(table)
    cost_column = table.column("overflow_cost", first_wins=True)
    column = _room_column(table)
    if column is not None:
        drop_totals(table, column)
    layout = layout_by_period(reading, table, forecast.calendar, "store", ("capacity",))
    _check_layout(layout, forecast)
    if layout.column is not None:
        if column is not None:
            raise InputError(
                f"{table.place(None, column)} and the columns of periods could both be the capacity; keep one"
            )
    elif column is None:
        column = value_column(table, "capacity")
    capacity = filled(
        *looked_up(Figures("capacity", layout, column, layout.values(column)), forecast, covered)
    )
    costs: list[Floats | None] = [None] * len(layout.names)
    if cost_column is not None:
        costs = _overflow_costs(layout, cost_column, forecast, units, covered)
    return [
        StoreRow(name or _ONLY_STORE, own, cost, unit)
        for name, own, cost, unit in zip(layout.names, capacity, costs, _units(layout, column), strict=True)
    ]


def _take_row_of_units(table: Table) -> None:
    """Move a first row such as "pallets", "$" into the headings. It has no name and no number."""
    texts = [text_of(cell) for cell in table.cells[0]]
    if texts[0] or len(table.cells) == 1 or any(map(is_number, texts)):
        return
    for column, text in enumerate(texts):
        if text.lower() not in BLANKS:
            table.headings[column] += f" ({text.strip('()[]')})"
    table.keep_rows(np.arange(len(table.cells)) > 0)


def _room_column(table: Table) -> int | None:
    """Find the capacity's column, whose heading may end in any unit of space."""
    if table.is_named("capacity"):
        return table.column("capacity")
    rests = {c: space_heading(words_of(table.headings[c])).rest for c in table.spare_numbers()}
    found = (c for own in _ROOM_HEADINGS for c, rest in rests.items() if own in (rest, table.words[c]))
    column = next(found, None)
    if column is not None:
        table.used[column] = "capacity"
    return column


def _check_layout(layout: Layout, forecast: Layout) -> None:
    table = layout.table
    with blaming(table.name):
        check_stores(len(layout.names))
    if "" in layout.names and len(layout.names) > 1:
        record = int(np.argmax(layout.item == layout.names.index("")))
        raise InputError(f"{layout.place(record, table.column_of('store'))}: the store is blank; fill it in")
    spelling: dict[str, str] = {}
    for name in layout.names:
        if (earlier := spelling.setdefault(case_key(name), name)) != name:
            raise InputError(f"{table.name}: {listed([earlier, name])} may be one store; spell it one way")
    if is_finer(layout.calendar, forecast.calendar):
        raise InputError(
            f"{table.name}: its periods are shorter than the plan's, and space cannot be added up; give each "
            "store one capacity for each period of the plan, or one for all"
        )


def _overflow_costs(
    layout: Layout, column: int, forecast: Layout, units: Units, covered: int
) -> list[Floats | None]:
    """A store without any has a hard limit. A cost that is given once holds for all periods."""
    table = layout.table
    values = layout.values(column)
    refuse_negative(table, layout.row, column, values)
    values = units.per_period(values, table, column)
    is_priced = []
    for store in range(len(layout.names)):
        is_own = layout.item == store
        given = np.unique(values[is_own & ~np.isnan(values)])
        if len(given) <= 1:
            values[is_own] = given.sum()
        is_priced.append(len(given) > 0)
        if len(given) and not given.any():
            table.warnings.append(
                f"overflow of {quoted(layout.names[store] or _ONLY_STORE)} costs 0, so its capacity limits "
                "nothing; for a hard limit, leave the cost blank."
            )
    costs = filled(*looked_up(Figures("overflow_cost", layout, column, values), forecast, covered))
    return [cost if has_cost else None for cost, has_cost in zip(costs, is_priced, strict=True)]


def _units(layout: Layout, column: int | None) -> list[SpaceUnit | None]:
    """Look in a column of units, and else in the capacity's heading or a wide table's corner."""
    table = layout.table
    units = [unit_in(table.headings[column or 0])] * len(layout.names)
    unit_column = next((c for c in table.spare_columns() if table.words[c] in _UNIT_HEADINGS), None)
    if unit_column is None:
        return units
    table.used[unit_column] = "unit"
    texts = table.texts(unit_column)
    for store, name in enumerate(layout.names):
        typed = sorted({texts[row] for row in layout.row[layout.item == store].tolist()} - {""})
        if len(set(map(unit_in, typed))) > 1:
            raise InputError(
                f"{table.place(None, unit_column)} has several units for {quoted(name)}, "
                f"{listed(typed)}; use one"
            )
        if typed:
            units[store] = unit_in(typed[0])
    return units
