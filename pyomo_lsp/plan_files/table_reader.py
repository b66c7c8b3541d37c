"""Read a plan from a table, as this package writes it or as a planner has edited it.

A wide table has a column for each period. A long one, such as a list of orders, has a row for each lot.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..io.files import PathLike
from ..problem.arrays import Floats, Indices, Mask
from ..problem.errors import InputError, listed, quoted
from ..problem.shop import Shop
from ..tables.cells.dialect import Dialect
from ..tables.cells.sources import InBook
from ..tables.cells.spellings import spelling
from ..tables.cells.table import Table
from ..tables.cells.total_words import has_word_for_total, is_summary
from ..tables.layout.calendar import Key
from ..tables.layout.date_order import UnclearOrderError
from ..tables.layout.labels import calendar_in
from ..tables.layout.names import loose_key, positions
from ..tables.layout.rows import drop_footnotes
from .sheets import as_text

_NONE = -1  # in place of an item's or a period's position
_NO_LOT = ("", "-", "–", "—")
_MOST_HEADINGS_SHOWN = 8


class _LotCells(NamedTuple):
    """For each cell that holds a lot: its place in the table, and its period."""

    rows: Indices
    columns: Indices
    periods: Indices


def table_of_lots(saved: InBook | PathLike, shop: Shop, decimal: str | None) -> Table:
    return Table(saved, "plan", Dialect(decimal=decimal), shop.instance.periods)


def lots_in(table: Table, shop: Shop) -> Floats:
    """As items × routes × periods. A blank lot, or a missing row of a long table, is 0."""
    labels = shop.instance.periods
    item_column = table.column("item", first_wins=True)
    if item_column is None:
        raise InputError(f"{table.name}: there is no item column among {_headings(table)}; call it 'item'")
    drop_footnotes(table)
    items = _items(table, item_column, shop.instance.item_names)
    table.keep_rows(items != _NONE)
    items = items[items != _NONE]
    route_column = table.column("route", first_wins=True) if shop.is_routed else None
    routes = _routes(table, route_column, items, shop)

    is_wide = {label.strip() for label in labels} <= set(table.headings)
    period_column = None if is_wide else table.first_column("start", "period")
    if period_column is None:
        cells = _wide_cells(table, labels, naming_columns=(item_column, route_column))
    else:
        cells = _long_cells(table, labels, period_column, items)

    lots = np.zeros(shop.firm_lots.shape)
    places = np.ravel_multi_index((items[cells.rows], routes[cells.rows], cells.periods), lots.shape)
    lots.flat[places] = _quantities(table, cells, is_repeated=np.bincount(places)[places] > 1)
    return lots


def doubt_about_due_dates(table: Table, shop: Shop) -> str | None:
    """Check a list of orders whose lots have been read. Only their starts count."""
    start = table.column_of("start")
    due = None if start is None else table.column("due", first_wins=True)
    if start is None or due is None:
        return None
    labels = shop.instance.periods
    with suppress(InputError):  # a column that does not count may hold anything
        items = _items(table, table.column_of("item") or 0, shop.instance.item_names)
        typed = table.texts(due)
        starts = _periods(table, table.texts(start), items, labels, lambda row: table.place(row, start))
        dues = _periods_by_spelling(table, typed, labels, lambda row: table.place(row, due))
        for row, period in enumerate(shop.arrivals.due(items, starts).tolist()):
            is_in_horizon = period < len(labels) or typed[row] in dues
            if typed[row] and is_in_horizon and period not in dues.get(typed[row], ()):
                arrival = f"in {labels[period]}" if period < len(labels) else "after the last period"
                return (
                    f"the lot in row {table.row_numbers[row]} is due in {typed[row]}, but by its start it "
                    f"arrives {arrival}. Only the start counts; change that to move the lot."
                )
    return None


def read_first_carries(saved: InBook | PathLike, shop: Shop) -> Mask:
    """Items × routes: those that a saved table or workbook shows as carried into the first period."""
    labels = shop.instance.periods
    is_carried = np.zeros(shop.has_route.shape, bool)
    with suppress(InputError):  # a table that a planner has made has no such marks
        table = table_of_lots(
            saved._replace(title="setups") if isinstance(saved, InBook) else saved, shop, None
        )
        item_column = table.needed_column("item")
        route_column = table.column("route", first_wins=True) if shop.is_routed else None
        if isinstance(saved, InBook):
            first_period = max(item_column, route_column or 0) + 1
            is_marked = np.array(["carried" in text for text in table.texts(first_period)])
        elif "carried" in table.words:
            periods = table.texts(table.needed_column("period"))
            marks = table.texts(table.words.index("carried"))
            is_marked = (np.array(periods) == labels[0]) & (np.array(marks) == "1")
        else:
            return is_carried
        table.keep_rows(is_marked)
        items = positions(table.texts(item_column), shop.instance.item_names)
        table.keep_rows(items >= 0)
        is_carried[items[items >= 0], _routes(table, route_column, items[items >= 0], shop)] = True
    return is_carried


def _headings(table: Table) -> str:
    return listed(table.headings, _MOST_HEADINGS_SHOWN)


def _wide_cells(table: Table, labels: Sequence[str], naming_columns: tuple[int, int | None]) -> _LotCells:
    columns = np.array([column for column in range(len(table.headings)) if column not in naming_columns], int)
    headings = [table.headings[column] for column in columns]
    one_owner = np.zeros(len(columns), int)
    periods = _periods(table, headings, one_owner, labels, lambda n: table.place(None, columns[n]))
    if missing := set(range(len(labels))) - set(periods):
        raise InputError(f"{table.name}: there is no column for period {labels[min(missing)]}; add it")
    is_period = periods != _NONE
    for column in columns[~is_period]:
        if spelling(table.headings[column]) and not is_summary(table.headings[column]):
            raise InputError(f"{table.place(None, column)} is not a period of the instance; remove it")
    row_count = len(table.cells)
    return _LotCells(
        rows=np.arange(row_count).repeat(is_period.sum()),
        columns=np.tile(columns[is_period], row_count),
        periods=np.tile(periods[is_period], row_count),
    )


def _long_cells(table: Table, labels: Sequence[str], period_column: int, items: Indices) -> _LotCells:
    lot_column = table.column("production", first_wins=True)
    if lot_column is None:
        raise InputError(f"{table.name}: there are no lots among {_headings(table)}; call them 'production'")
    typed = table.texts(period_column)
    periods = _periods(table, typed, items, labels, lambda row: table.place(row, period_column))
    if strays := np.flatnonzero(periods == _NONE).tolist():
        place = table.place(strays[0], period_column)
        raise InputError(f"{place}: {quoted(typed[strays[0]])} is not a period of the instance; correct it")
    return _LotCells(rows=np.arange(len(typed)), columns=np.full(len(typed), lot_column), periods=periods)


def _quantities(table: Table, cells: _LotCells, is_repeated: Mask) -> Floats:
    """The lot in each cell. A fault is shown at its last cell, which for a repeat is the later one."""
    values = table.numbers(cells.rows, cells.columns)
    is_unreadable = np.isnan(values) & ~np.isin(table.cells[cells.rows, cells.columns], _NO_LOT)
    for is_wrong, fault in (
        (values < 0, "a lot must be 0 or more"),
        (is_unreadable, "this is no lot; write a number, or leave it blank for none"),
        (is_repeated, "this item and period are repeated; keep one"),
    ):
        if is_wrong.any():
            last = np.flatnonzero(is_wrong)[-1]
            raise InputError(f"{table.place(cells.rows[last], cells.columns[last])}: {fault}")
    return np.nan_to_num(values)


def _items(table: Table, column: int, names: Sequence[str]) -> Indices:
    """Each row's item, or none for a total. A name that a spreadsheet has altered counts if it is unique."""
    alike = Counter(map(loose_key, names))
    loose = {loose_key(name): item for item, name in enumerate(names) if alike[loose_key(name)] == 1}
    exact = {name.strip(): item for item, name in enumerate(names)}
    typed = table.texts(column)
    item_of = {name: exact.get(name, loose.get(loose_key(name), _NONE)) for name in dict.fromkeys(typed)}
    for name, item in item_of.items():
        if item == _NONE and not has_word_for_total(name):
            place = table.place(typed.index(name), column)
            raise InputError(f"{place}: {quoted(name)} is not an item of the instance; correct it")
    is_order_list = "start" in table.words  # which has no row for an item that is not made
    missing = set(range(len(names))) - set(item_of.values())
    if missing and not is_order_list:
        name = quoted(names[min(missing)])
        raise InputError(f"{table.name}: item {name} is missing; add it, with lots of 0 if it is not made")
    return np.array([item_of[name] for name in typed], int)


def _routes(table: Table, column: int | None, items: Indices, shop: Shop) -> Indices:
    """Each row's route. An item that has only one need not name it."""
    typed = [""] * len(items) if column is None else table.texts(column)
    routes = np.zeros(len(items), int)
    route_of: dict[tuple[int, str], int] = {}
    for row, (item, name) in enumerate(zip(items.tolist(), typed, strict=True)):
        if (item, name) not in route_of:
            own = [route or "" for route in shop.route_names(item)]
            route = int(positions([name], own)[0]) if name or len(own) > 1 else 0
            if route < 0:
                raise InputError(
                    f"{table.name}: row {table.row_numbers[row]}: item "
                    f"{quoted(shop.instance.item_names[item])} has the routes {listed(own)}; "
                    "name one of them in a column 'route'"
                )
            route_of[item, name] = route
        routes[row] = route_of[item, name]
    return routes


def _periods(
    table: Table, typed: list[str], owners: Indices, labels: Sequence[str], place: Callable[[int], str]
) -> Indices:
    """The period of each typed label, if any. Where the instance repeats a label, an owner's take turns."""
    choices_of = _periods_by_spelling(table, typed, labels, place)
    turns: Counter[tuple[int, str]] = Counter()
    periods = []
    for owner, label in zip(owners.tolist(), typed, strict=True):
        choices = choices_of.get(label, [_NONE])
        turn = 0
        if len(choices) > 1:
            turn = min(turns[owner, label], len(choices) - 1)
            turns[owner, label] += 1
        periods.append(choices[turn])
    return np.array(periods, int)


def _periods_by_spelling(
    table: Table, typed: list[str], labels: Sequence[str], place: Callable[[int], str]
) -> dict[str, list[int]]:
    """The periods that each text may mean. A spreadsheet may have spelt the dates in its own way."""
    choices_of: dict[str, list[int]] = {}
    period_of_moment: dict[Key, int] = {}
    for period, label in enumerate(labels):
        for text in {label.strip(), as_text(label).strip()}:
            choices_of.setdefault(text, []).append(period)
        if spelt := spelling(label):
            period_of_moment |= dict.fromkeys(spelt.moments.values(), period)
    respelt = [text for text in dict.fromkeys(typed) if text not in choices_of and spelling(text)]
    found = {period for text in set(typed) for period in choices_of.get(text, ())}
    if respelt and len(found) < len(labels):
        try:
            calendar = calendar_in(table, respelt, lambda text: place(typed.index(text)), period_of_moment)
        except UnclearOrderError as error:  # the commands that read a plan have no --date-order
            raise InputError(f"{error.doubt}; write it as the instance does, like {labels[0]}") from None
        for text, moment in calendar.key_of.items():
            if moment in period_of_moment:
                choices_of[text] = [period_of_moment[moment]]
    return choices_of
