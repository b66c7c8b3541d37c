"""A plan from a table, as this package writes it or as a planner has edited it."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from ..io.files import PathLike
from ..problem.errors import InputError, listed, quoted
from ..problem.instance import Instance, shop_of
from ..problem.plan import Plan
from ..tables.cells.spellings import spelling
from ..tables.cells.table import Dialect, Table
from ..tables.cells.vocabulary import is_summary, mentions_total
from ..tables.layout.calendar import Key, read_calendar
from ..tables.layout.names import loose_key, positions
from ..tables.layout.rows import drop_footnotes
from .sheets import as_text


def read_plan_table(path: PathLike, instance: Instance, dialect: Dialect) -> Plan:
    """Setups are where the lots are. A blank lot, or a missing row of a long table, is 0."""
    table = Table(path, "plan", dialect, instance.periods)
    item = table.column("item", first_wins=True)
    if item is None:
        raise InputError(
            f"{table.name}: there is no item column among {listed(table.headings, 8)}; call it 'item'"
        )
    drop_footnotes(table)
    is_order_list = "start" in table.words  # which has no row for an item that is not made
    items = _items(table, item, instance.item_names, all_needed=not is_order_list)
    table.keep_rows(items >= 0)
    items, rows = items[items >= 0], np.arange(len(table.cells))
    route = table.column("route", first_wins=True) if instance.routes else None
    routes, shape = _routes(table, route, items, instance), shop_of(instance).firm_lots.shape
    is_wide = {label.strip() for label in instance.periods} <= set(table.headings)
    period = None if is_wide else table.first_column("start", "period")
    if period is None:
        spare = [c for c in range(len(table.headings)) if c not in (item, route)]
        found = _periods(
            table,
            [table.headings[c] for c in spare],
            np.zeros(len(spare), int),
            instance,
            lambda n: table.place(None, spare[n]),
        )
        for t in sorted(set(range(len(instance.periods))) - set(found)):
            raise InputError(f"{table.name}: there is no column for period {instance.periods[t]}; add it")
        for c in np.array(spare)[found < 0]:
            if spelling(table.headings[c]) and not is_summary(table.headings[c]):
                raise InputError(f"{table.place(None, c)} is not a period of the instance; remove it")
        rows = rows.repeat((found >= 0).sum())
        columns, periods = (np.tile(values[found >= 0], len(items)) for values in (np.array(spare), found))
    else:
        lots = table.column("production", first_wins=True)
        if lots is None:
            raise InputError(
                f"{table.name}: there are no lots among {listed(table.headings, 8)}; call them 'production'"
            )
        labels, columns = table.texts(period), np.full(len(rows), lots)
        periods = _periods(table, labels, items, instance, lambda n: table.place(n, period))
        for n in np.flatnonzero(periods < 0):
            raise InputError(
                f"{table.place(n, period)}: {quoted(labels[n])} is not a period of the instance; correct it"
            )
    values = table.numbers(rows, columns)
    is_unknown = np.isnan(values) & ~np.isin(table.cells[rows, columns], ["", "-", "–", "—"])
    values = np.nan_to_num(values)
    cell = np.ravel_multi_index((items[rows], routes[rows], periods), shape)
    for wrong, fault in (
        (values < 0, "a lot must be 0 or more"),
        (is_unknown, "this is no lot; write a number, or leave it blank for none"),
        (np.bincount(cell)[cell] > 1, "this item and period are repeated; keep one"),
    ):
        for n in np.flatnonzero(wrong)[::-1]:
            raise InputError(f"{table.place(rows[n], columns[n])}: {fault}")
    return Plan.by_route(np.bincount(cell, values, np.prod(shape)).reshape(shape))


def _routes(table: Table, column: int | None, items: np.ndarray, instance: Instance) -> np.ndarray:
    """Each row's route. An item that has only one need not name it."""
    typed, routes = [""] * len(items) if column is None else table.texts(column), np.zeros(len(items), int)
    known: dict[tuple[int, str], int] = {}
    for n, (k, name) in enumerate(zip(items.tolist(), typed, strict=True) if instance.routes else ()):
        if (k, name) not in known:
            own = [route.name for route in instance.routes[k]]
            known[k, name] = int(positions([name], own)[0]) if name or len(own) > 1 else 0
            if known[k, name] < 0:
                raise InputError(
                    f"{table.name}: row {table.row_numbers[n]}: item "
                    f"{quoted(instance.item_names[k])} has the routes "
                    f"{listed(own)}; name one of them in a column 'route'"
                )
        routes[n] = known[k, name]
    return routes


def _items(table: Table, column: int, names: Sequence[str], *, all_needed: bool) -> np.ndarray:
    """Each row's item, or −1 for a total. A name that a spreadsheet has altered counts if it is unique."""
    alike = Counter(map(loose_key, names))
    loose = {loose_key(name): k for k, name in enumerate(names) if alike[loose_key(name)] == 1}
    exact = {name.strip(): k for k, name in enumerate(names)}
    typed = table.texts(column)
    position = {name: exact.get(name, loose.get(loose_key(name), -1)) for name in dict.fromkeys(typed)}
    for name, k in position.items():
        if k < 0 and not mentions_total(name):
            raise InputError(
                f"{table.place(typed.index(name), column)}: {quoted(name)} is not an item of the "
                "instance; correct it"
            )
    for k in sorted(set(range(len(names))) - set(position.values())) if all_needed else ():
        raise InputError(
            f"{table.name}: item {quoted(names[k])} is missing; add it, with lots of 0 if it is not made"
        )
    return np.array([position[name] for name in typed])


def _periods(
    table: Table, labels: list[str], owners: np.ndarray, instance: Instance, place: Callable[[int], str]
) -> np.ndarray:
    """Each label's period, or −1. Where the instance repeats a label, an owner's take turns."""
    places: dict[str, list[int]] = {}
    for t, label in enumerate(instance.periods):
        for spelt in {label.strip(), as_text(label).strip()}:
            places.setdefault(spelt, []).append(t)
    respelt = [label for label in dict.fromkeys(labels) if label not in places and spelling(label)]
    dated: dict[Key, int] = {
        key: t
        for t, label in enumerate(instance.periods)
        if (own := spelling(label))
        for key in own.moments.values()
    }
    if respelt and len({t for label in set(labels) for t in places.get(label, ())}) < len(instance.periods):
        calendar = read_calendar(
            respelt, lambda label: place(labels.index(label)), table.dialect.date_order, dated
        )
        places |= {label: [dated[key]] for label, key in calendar.key_of.items() if key in dated}
    turns: Counter[tuple[int, str]] = Counter()
    found = []
    for owner, label in zip(owners.tolist(), labels, strict=True):
        choices = places.get(label, [-1])
        if len(choices) > 1:
            turns[owner, label] += 1
            choices = choices[min(turns[owner, label], len(choices)) - 1 :]
        found.append(choices[0])
    return np.array(found, int)
