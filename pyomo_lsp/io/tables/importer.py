"""Build an instance from a planner's tables."""

import os
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np

from ...methods.options import whole_number
from ...problem.errors import InputError, blaming, quoted, suggestion
from ...problem.instance import Instance
from ...problem.levels import parse_fraction
from ...problem.limits import MAX_NUMBER
from ..instance_file import name_from
from . import uncertainty
from .calendar import DATE_ORDERS
from .capacity import read_capacity
from .forecast import check_demand, read_forecast
from .item_data import ItemTable, item_values
from .layout import read_layout
from .numbers import DECIMAL_MARKS
from .sources import cell_of, split_sheet, text_of
from .summary import describe_instance, describe_table
from .table import Dialect, Table


def import_tables(
    forecast: Any,
    *,
    target: float | str,
    measure: str = "beta",
    scope: str = "aggregate",
    cover_demand: bool = False,
    items: Any = None,
    capacity: Any = None,
    std: Any = None,
    cv: float | str | None = None,
    interval: float | str | None = None,
    holding_cost: float | None = None,
    setup_cost: float | None = None,
    setup_time: float | None = None,
    unit_time: float | None = None,
    initial_inventory: float | None = None,
    min_service: float | str | None = None,
    start: Any = None,
    horizon: int | None = None,
    item_column: str | None = None,
    period_column: str | None = None,
    mean_column: str | None = None,
    std_column: str | None = None,
    ignore_columns: Iterable[str] = (),
    clip_negative: bool = False,
    missing_as_zero: bool = False,
    sum_repeats: bool = False,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
    log: Callable[[str], None] | None = None,
) -> Instance:
    """Each table is a path or a pandas DataFrame; the keywords are the flags of `pyomo-lsp import`.

    `capacity` may also be a number or a list. `log` is called with each line of what was understood.
    """
    if sum(way is not None for way in (std, cv, interval, std_column)) > 1:
        raise InputError("give only one of --std, --std-column, --cv and --interval")
    for flag, value, known in (
        ("--decimal", decimal, DECIMAL_MARKS),
        ("--date-order", date_order, DATE_ORDERS),
    ):
        if value is not None and value not in known:
            raise InputError(f"{flag} {quoted(value)} is not known; {suggestion(str(value), known)}")
    shared = {
        "holding_cost": _amount("--holding-cost", holding_cost),
        "setup_cost": _amount("--setup-cost", setup_cost),
        "setup_time": _amount("--setup-time", setup_time),
        "unit_time": _amount("--unit-time", unit_time),
        "initial_inventory": _amount("--initial-inventory", initial_inventory, -MAX_NUMBER),
        "min_service": _level("--min-service", min_service, zero=True),
    }
    level, ratio = _level("--interval", interval), _ratio(cv)
    if level == 1:
        raise InputError("--interval must be below 100%")
    dialect = Dialect(
        encoding,
        decimal,
        date_order,
        (ignore_columns,) if isinstance(ignore_columns, str) else tuple(ignore_columns),
    )
    named = [column for column in (item_column, period_column, mean_column, std_column) if column]
    tables = {
        role: Table(source, role, dialect, named)
        for role, source in (("forecast", forecast), ("std", std), ("items", items), ("capacity", capacity))
        if role == "forecast" or isinstance(source, str | os.PathLike) or _is_table(source, role)
    }

    item_table = ItemTable(tables["items"], item_column) if "items" in tables else None
    demand = read_forecast(
        read_layout(tables["forecast"], item_column, period_column),
        mean_column,
        None if start is None else text_of(cell_of(start)),
        None if horizon is None else whole_number("--horizon", horizon, 1),
        item_table.rows if item_table else (),
    )
    check_demand(
        demand, clip_negative=clip_negative, missing_as_zero=missing_as_zero, sum_repeats=sum_repeats
    )
    layout = demand.layout
    if "std" in tables:
        names = [
            column if column in tables["std"].headings else None for column in (item_column, period_column)
        ]
        deviations = read_layout(tables["std"], names[0], names[1], layout.calendar.keys)
        deviation, origin = uncertainty.from_table(demand, deviations), "its own table"
    elif ratio is not None:
        deviation, origin = uncertainty.from_ratio(demand, ratio), f"{ratio:g} × the mean"
    else:
        deviation, origin = uncertainty.from_columns(demand, std_column, level, item_table)
    series = {"demand_mean": layout.total(demand.mean), "demand_std": deviation}
    series |= {role: item_values(role, layout, item_table, value) for role, value in shared.items()}
    if "capacity" in tables:
        capacity = read_capacity(tables["capacity"], layout, period_column)

    stem = (
        name_from(split_sheet(os.fspath(forecast))[0])
        if isinstance(forecast, str | os.PathLike)
        else "instance"
    )
    only_listed = next(iter(item_table.rows)) if item_table and len(item_table.rows) == 1 else ""
    instance = Instance.from_dict(
        {
            "name": name or stem,
            "periods": layout.calendar.labels,
            "capacity": capacity,
            "service": {"measure": measure, "target": target, "scope": scope},
            "cover_demand": cover_demand,
            "items": [_item(own or only_listed or "item", k, series) for k, own in enumerate(layout.names)],
        }
    )
    if log:
        if item_table:
            item_table.remark_on(layout.names)
        layout.table.remarks += filter(None, [layout.calendar.remark])
        lines = [
            line
            for role, table in tables.items()
            for line in describe_table(f"{role.capitalize()} table", table)
        ]
        for line in (*lines, *describe_instance(instance, origin)):
            log(line)
    return instance


def _is_table(source: Any, role: str) -> bool:
    """A capacity may be numbers instead; a pandas Series is a table if its index holds the periods."""
    if role != "capacity":
        return source is not None
    has_periods = hasattr(source, "iloc") and (
        source.index.name is not None or source.index.dtype.kind not in "iu"
    )
    return hasattr(source, "columns") or has_periods


def _item(name: str, k: int, series: dict[str, np.ndarray]) -> dict[str, Any]:
    item: dict[str, Any] = {"name": name}
    for key, table in series.items():
        values = table[k]
        if not np.isnan(values[0]):
            item[key] = values if key == "demand_mean" or (values != values[0]).any() else float(values[0])
    return item


def _amount(flag: str, value: Any, least: float = 0) -> float | None:
    if value is not None and (
        isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= MAX_NUMBER
    ):
        raise InputError(
            f"{flag} must be a finite number{'' if least else ', 0 or more'}, not {quoted(value)}"
        )
    return None if value is None else float(value)


def _level(flag: str, value: Any, *, zero: bool = False) -> float | None:
    with blaming(flag):
        return None if value is None else parse_fraction(value, zero=zero)


def _ratio(cv: Any) -> float | None:
    """Unlike a level, it may be above 1; but 20 is surely meant as 20%."""
    if isinstance(cv, str):
        text = cv.strip().replace(",", ".")
        try:
            cv = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            raise InputError(f"--cv must be a ratio such as 0.2 or 20%, not {quoted(cv)}") from None
    ratio = _amount("--cv", cv)
    if ratio is not None and ratio >= 5:
        raise InputError(
            f"--cv {ratio:g} makes the deviation {ratio:g} times the mean; write {ratio / 100:g} or "
            f"{ratio:g}%"
        )
    return ratio
