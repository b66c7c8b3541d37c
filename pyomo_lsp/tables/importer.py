"""Build an instance from a planner's tables."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..io.file_kinds import split_sheet
from ..io.instance_file import name_from
from ..problem.arrays import Floats
from ..problem.errors import InputError
from ..problem.instance import Instance
from .demand.forecast import read_forecast
from .demand.uncertainty import Uncertainty, read_uncertainty
from .options import (
    DemandOptions,
    Headings,
    ImportOptions,
    MachineOptions,
    Notation,
    ServiceOptions,
    SharedValues,
    Sources,
    TimeOptions,
)
from .plant_workbook.importing import Usual, import_workbook, minding_a_lost_marker, warn_of_a_lost_marker
from .plant_workbook.recognition import opened_if_a_plant
from .production.assembly import assembled_data, item_table
from .reading import Reading
from .summary import describe_instance, report

_BETA = Usual("beta")
_AGGREGATE = Usual("aggregate")


def import_tables(
    forecast: Any,
    *,
    target: float | str | None = None,
    measure: str = _BETA,
    scope: str = _AGGREGATE,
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
    stock: Any = None,
    orders: Any = None,
    firm: Any = None,
    routes: Any = None,
    cumulative_std: Any = None,
    distribution: str | None = None,
    description: str | None = None,
    unit_cost: float | None = None,
    backlog_cost: float | None = None,
    backlog_ratio: float | None = None,
    lead_time: int | None = None,
    lot_multiple: float | None = None,
    min_lot: float | None = None,
    max_lot: float | None = None,
    safety_stock: float | None = None,
    min_alpha: float | str | None = None,
    receipts: float | None = None,
    overtime: float | str | None = None,
    overtime_cost: float | None = None,
    frozen_periods: int | None = None,
    bucket: str | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    only: Mapping[str, Any] | None = None,
    capacity_unit: str | None = None,
    period_length: str | None = None,
    day_length: str | None = None,
    shift_length: str | None = None,
    working_days: int | None = None,
    bom: Any = None,
    yield_: float | str | None = None,
    carry_over: bool = False,
    initial_setup: str | Mapping[str, str] | None = None,
    group: str | None = None,
    group_target: Mapping[str, float | str] | None = None,
    service_weight: float | None = None,
    max_cover: int | None = None,
    stores: Any = None,
    space: float | None = None,
    exclude: Mapping[str, Any] | None = None,
    skip_undated: bool = False,
    all_rows: bool = False,
    dated_by: str | None = None,
    time_zone: str | None = None,
    lead_time_unit: str | None = None,
) -> Instance:
    """Build an `Instance` from a forecast and the plant's other tables.

    Each table is a path or a pandas DataFrame; the keywords are the flags of `pyomo-lsp import`.
    `capacity` may also be a number or a list, and `yield_` is `--yield`. `group_target` has levels by group,
    and `initial_setup` is an item, or items by machine. `log` is called with each line of what was
    understood; without it, what may have been misunderstood is a `UserWarning`.

    `forecast` may also be a plant workbook, which takes only the keywords of the promise, `name` and `log`.

    Raises `InputError`, which names the table and the cell, or the flag, and the fix.
    """
    options = ImportOptions(
        sources=Sources(
            forecast=forecast,
            std=std,
            cumulative_std=cumulative_std,
            items=items,
            stock=stock,
            orders=orders,
            firm=firm,
            routes=routes,
            capacity=capacity,
            bom=bom,
            stores=stores,
        ),
        notation=Notation(
            encoding=encoding, decimal=decimal, date_order=date_order, dated_by=dated_by, time_zone=time_zone
        ),
        headings=Headings(
            item_column=item_column,
            period_column=period_column,
            mean_column=mean_column,
            std_column=std_column,
            columns=columns,
            ignore_columns=ignore_columns,
            only=only,
            exclude=exclude,
            skip_undated=skip_undated,
            all_rows=all_rows,
        ),
        demand=DemandOptions(
            bucket=bucket,
            start=start,
            horizon=horizon,
            clip_negative=clip_negative,
            missing_as_zero=missing_as_zero,
            sum_repeats=sum_repeats,
            cv=cv,
            interval=interval,
        ),
        shared=SharedValues(
            holding_cost=holding_cost,
            setup_cost=setup_cost,
            setup_time=setup_time,
            unit_time=unit_time,
            initial_inventory=initial_inventory,
            unit_cost=unit_cost,
            backlog_cost=backlog_cost,
            backlog_ratio=backlog_ratio,
            lead_time=lead_time,
            lot_multiple=lot_multiple,
            min_lot=min_lot,
            max_lot=max_lot,
            safety_stock=safety_stock,
            receipts=receipts,
            min_service=min_service,
            min_alpha=min_alpha,
            distribution=distribution,
            description=description,
            yield_=yield_,
            group=group,
            service_weight=service_weight,
            max_cover=max_cover,
            space=space,
        ),
        machines=MachineOptions(
            overtime=overtime,
            overtime_cost=overtime_cost,
            frozen_periods=frozen_periods,
            carry_over=carry_over,
            initial_setup=initial_setup,
        ),
        service=ServiceOptions(
            target=target, measure=measure, scope=scope, cover_demand=cover_demand, group_target=group_target
        ),
        times=TimeOptions(
            capacity_unit=capacity_unit,
            period_length=period_length,
            day_length=day_length,
            shift_length=shift_length,
            working_days=working_days,
            lead_time_unit=lead_time_unit,
        ),
        name=name,
    )
    if saved := opened_if_a_plant(forecast):
        return import_workbook(options, log, saved)
    with minding_a_lost_marker(options):
        reading = Reading(options)
        if not reading.has("forecast"):
            raise InputError("the forecast must be a path or a pandas DataFrame, not None")
        listed = item_table(reading)
        demand = read_forecast(reading, listed.keys if listed else ())
        layout = demand.layout
        if listed:
            listed.match(layout.names)
        uncertainty = read_uncertainty(reading, demand, listed)
        mean = demand.mean if uncertainty.mean is None else uncertainty.mean
        data = assembled_data(
            reading, layout, listed, mean.mean(axis=1), demand.column, covered=mean.shape[1]
        )
        _add_demand(reading, data["items"][: len(mean)], mean, uncertainty)
        instance = Instance.from_dict({"name": name or default_name(forecast), **data})
    warn_of_a_lost_marker(reading)
    report(reading, layout.calendar, describe_instance(instance, uncertainty.origin), log)
    return instance


def default_name(table: Any) -> str:
    """An instance is named after the file of its demand."""
    if not isinstance(table, str | os.PathLike):
        return "instance"
    path, _ = split_sheet(os.fspath(table))
    return name_from(path)


def _add_demand(
    reading: Reading, entries: list[dict[str, Any]], mean: Floats, uncertainty: Uncertainty
) -> None:
    key = "cumulative_std" if uncertainty.is_cumulative else "demand_std"
    for k, entry in enumerate(entries):
        std = uncertainty.std[k]
        if uncertainty.is_gamma is not None and uncertainty.is_gamma[k] and "distribution" not in entry:
            entry["distribution"] = "gamma"
            std = np.where(mean[k].cumsum() > 0, std, 0)  # a gamma with a mean of 0 cannot vary
        entry |= {"demand_mean": mean[k], key: std}
    if count := len([entry for entry in entries if "distribution" not in entry]):
        reading.defaults.append(f"distribution normal for {count:,} {'item' if count == 1 else 'items'}")
