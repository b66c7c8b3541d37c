"""Warn of figures that are valid, but seldom what a planner means."""

from collections.abc import Iterable, Sequence

from ...problem.declaration import Key
from ...problem.fields import ITEM_KEYS, MACHINE_KEYS
from ...problem.formatting import counted
from ...problem.instance import Instance
from ..cells.cell import text_of
from ..cells.units import duration
from ..production.lead_time import Doubt, doubt_about_unit
from .entries import WorkbookEntry
from .key_reader import ShareOfAnother, states_unit
from .plant_sheet import PlantSheet
from .sheet_cells import Spot, addresses
from .sheet_formats import IN_UNITS, ITEMS, MACHINES, NO_TARGET, ROUTES, SETTINGS, heading_of
from .workbook_entries import WorkbookEntries

_LEAST_USUAL_DEVIATION = 0.05  # of the mean demand
_LEAST_USUAL_OVERTIME = 0.02  # of the capacity; hours that are read as minutes give less


def warn_of_doubts(book: WorkbookEntries) -> None:
    """This comes while percentages are still as they were typed."""
    _check_lead_times(book)
    _warn_of_small_deviations(book)
    _warn_of_small_overtime(book)
    _warn_of_blanks(book)


def may_be_a_share(deviation: object, means: Sequence[float]) -> bool:
    """Tell whether a deviation such as 0.2 is so small that 20% may be meant."""
    if not isinstance(deviation, int | float) or not means:
        return False
    return 0 < deviation < min(1, _LEAST_USUAL_DEVIATION * sum(means) / len(means))


def warn_of_no_target(book: WorkbookEntries, instance: Instance) -> None:
    """`instance` is as flags have left it. To cover demand promises nothing about when."""
    spot = book.service.spots.get("target")
    promises = ("min_service", "min_alpha", "safety_stock", "backlog_cost")
    if instance.service.target or instance.service.groups or (spot and spot.cell != ""):
        return
    if not any(key in item.data for item in book.items.by_name.values() for key in promises):
        book.sheets[SETTINGS].warnings.append(
            f"the service target is {f'blank in {spot.address}' if spot else 'missing'}, so the plan may "
            f"serve demand late; give one such as 95%, or write {NO_TARGET!r}."
        )


def _has_unit(spot: Spot, key: Key) -> bool:
    return bool(duration(text_of(spot.cell))) or states_unit(spot.sheet.heading(spot.column), key)


def _check_lead_times(book: WorkbookEntries) -> None:
    horizon = len(book.periods.labels)
    doubtful = []
    for item in book.items.by_name.values():
        lead_time = item.data.get("lead_time")
        if not lead_time or _has_unit(item.spots["lead_time"], ITEM_KEYS["lead_time"]):
            continue
        doubt = doubt_about_unit(lead_time, horizon, book.key_reader.units.period)
        if doubt is Doubt.REFUSE:
            raise item.spots["lead_time"].fault(
                f"a lead time of {lead_time:g} is far beyond the plan's {counted(horizon, 'period')}; "
                f"{_with_a_unit(lead_time)}"
            )
        if doubt is Doubt.WARN:
            doubtful.append(item)
    if doubtful:
        book.sheets[ITEMS].warnings.append(
            f"the lead time in {addresses([item.spots['lead_time'] for item in doubtful])} is taken as "
            f"periods, but may be days; {_with_a_unit(doubtful[0].data['lead_time'])}."
        )


def _with_a_unit(lead_time: float) -> str:
    return f"type '{lead_time:g} days' or '{lead_time:g} periods', or add the unit to the heading"


def _warn_of_small_deviations(book: WorkbookEntries) -> None:
    small = [
        item
        for item in book.items.by_name.values()
        if may_be_a_share(item.data.get("demand_std"), item.data.get("demand_mean", ()))
        and not isinstance(item.data["demand_std"], ShareOfAnother)
        and not item.spots["demand_std"].shown().endswith(IN_UNITS)
    ]
    if small:
        first = small[0].data["demand_std"]
        book.sheets[ITEMS].warnings.append(
            f"the demand std in {addresses([item.spots['demand_std'] for item in small])} is taken as units, "
            f"but may be a share of the forecast; type '{100 * first:g}%' or '{first:g}{IN_UNITS}'."
        )


def _warn_of_small_overtime(book: WorkbookEntries) -> None:
    """A unit that is stated for the capacity does not hold for the column beside it."""
    for machine in book.machines.by_name.values():
        capacity = machine.data.get("capacity")
        overtime = machine.data.get("overtime")
        if not (isinstance(capacity, float) and isinstance(overtime, float)):
            continue
        spot = machine.spots["overtime"]
        is_converted = machine.spots["capacity"].cell != capacity
        is_small = 0 < overtime < _LEAST_USUAL_OVERTIME * capacity
        if is_converted and is_small and not _has_unit(spot, MACHINE_KEYS["overtime"]):
            book.sheets[MACHINES].warnings.append(
                f"the overtime in {spot.address} is taken as {overtime:g} "
                f"{book.key_reader.units.machine or 'time units'}, although the capacity is given in another "
                "unit; add the unit to its heading, as in 'overtime (hours)'."
            )


def _warn_of_blanks(book: WorkbookEntries) -> None:
    _warn_of_blank("capacity", book.machines.by_name.values(), book.sheets[MACHINES], "so there is no limit")
    if book.is_routed:
        uses = [use for own in book.uses.values() for use in own.values()]
        _warn_of_blank("unit_time", uses, book.sheets[ROUTES], "so a unit takes 1")
    elif book.top.data.get("capacity") is not None:
        _warn_of_blank("unit_time", book.items.by_name.values(), book.sheets[ITEMS], "so a unit takes 1")


def _warn_of_blank(key: str, entries: Iterable[WorkbookEntry], sheet: PlantSheet, effect: str) -> None:
    lacking = [entry for entry in entries if key not in entry.data]
    if lacking and key in sheet.columns:
        cells = addresses([entry.spots[key] for entry in lacking])
        sheet.warnings.append(f"the {heading_of(key)} is blank in {cells}, {effect}.")
    elif lacking:
        sheet.warnings.append(f"there is no column {heading_of(key)!r}, {effect}.")
