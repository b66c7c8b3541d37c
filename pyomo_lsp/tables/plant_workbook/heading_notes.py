"""The note on each heading. That of a key comes from its declaration, unless that speaks of JSON."""

import re

from ...problem.declaration import REQUIRED, Key, Kind, Unit
from .sheet_formats import (
    BILL,
    BY_PERIOD,
    KEEP_PERIODS,
    NO_TARGET,
    NOTHING,
    SEE_BY_PERIOD,
    UNLIMITED,
    VERSION,
    SheetFormat,
)

_MEANINGS = {
    "name": "What plans and reports call this plant",
    "measure": "How service is measured. beta: the share of demand met from stock at once, or fill rate. "
    "gamma and delta also count how long customers wait",
    "target": f"The service level that the plan must reach, such as 95%, or '{NO_TARGET}'",
    "scope": "aggregate: the plant as a whole reaches the target. separate: every item does",
    "cover_demand": "yes: the plan makes enough for all of the forecast, and leaves no backlog to the next",
    "frozen_periods": "In this many first periods no new lot may start, other than firm lots",
    "demand_std": "How far a period's demand usually is from the forecast: its standard deviation. Give "
    "units, or a share of the forecast such as 20%, or 0 if demand is certain. Blank if it is not sold",
    "setup_cost": "What it costs to set up for one lot, or to place one order, whatever its size",
    "setup_time": "The machine's time that setting up for one lot takes",
    "unit_time": "The machine's time that one unit takes",
    "lead_time": "How long it takes from starting or ordering a lot until it can be used or sold",
    "min_service": "A service level that this item must reach by itself, on top of the plant's target",
    "distribution": "The shape of demand: normal; gamma if it is lumpy; count for slow movers",
    "capacity": f"How much there is in a period. A machine's may be '{UNLIMITED}'",
    "overtime": f"How much more time can be had in a period, at the overtime cost. It may be '{UNLIMITED}'",
    "carry_over": "yes: the machine stays set up from one period into the next, which saves a setup",
    "overflow_cost": "What a unit of space above the capacity costs a period. Blank: there is no more",
}
_ON_SHEETS = {
    ("items", "setup_time"): "Only for a plant with one machine and no routes.",
    ("items", "unit_time"): "Only for a plant with one machine and no routes.",
    ("routes", "setup_cost"): "It counts once for the route, however many machines that takes.",
}
_UNITS = {
    Unit.PERIODS: "In periods, unless you add a unit, as in (days).",
    Unit.TIME: "In the time unit of the settings.",
    Unit.TIME_PER_UNIT: "In the time unit of the settings.",
    Unit.TIME_PER_PERIOD: "In the time unit of the settings.",
    Unit.MONEY_PER_UNIT_AND_PERIOD: "In money for one period, unless you add a time, as in (per year).",
    Unit.MONEY_PER_TIME: "In money for one time unit of the settings.",
}
_OTHERS = {
    "setting": "What is set. Each has a note of its own.",
    "value": "Your choice. The note on each setting says what a blank means.",
    VERSION: "This tells pyomo-lsp how to read the workbook. Leave it as it is.",
    KEEP_PERIODS: "yes: the periods are planned in the order of the demand's columns, whatever they say.",
    "time unit": "What capacity and all other machine times are counted in, such as minutes or hours.",
    "period length": "Such as week. It is needed only to convert units, if the periods do not show it.",
    "item": "The item's name or number, as on the sheet 'items'.",
    ("items", "item"): "The item's name or number. List each product, part and material once.",
    ("demand", "item"): "An item that customers buy. Parts that only go into other items need no row.",
    ("demand", "period"): "The forecast for this period, in units. A date is its period's first day, but a "
    "Sunday ends its week. To plan further, add columns.",
    "machine": "A machine, line or crew whose time is limited. Without routes there is just one.",
    (
        "routes",
        "route",
    ): "A name for one way to get the item. Rows with the same name are one route, whose "
    "lots load all of those machines. Of several routes, the plan takes the best.",
    ("routes", "machine"): "The machine that it runs on. Leave it blank for an item that is bought in.",
    "parent": "The item that is made.",
    "component": f"An item that goes into it. Write '{NOTHING}' for a route that takes none, as when buying.",
    (BILL.title, "quantity"): "How much of the component one unit of the parent takes.",
    (BILL.title, "route"): "Usually blank. A route that is named here takes only the lines that name it.",
    "due": "When it arrives: a period, or any date. What is overdue arrives in the first period.",
    "quantity": "What is still to arrive, from a supplier or from a lot that is under way.",
    "store": "A warehouse, cold room or tank whose space is limited.",
    "group": "A group that items name on the sheet 'items'.",
    "target": "The service level that the group's items must reach together, such as 98%.",
    "figure": "What changes from period to period, such as capacity, holding cost or firm lots.",
    "period": "The figure in this period. A blank takes the number from the figure's own column. A blank "
    "firm lot is left to the plan, while 0 forbids a lot.",
    (BY_PERIOD.title, "route"): "The route, if the figure is one of a route.",
    (BY_PERIOD.title, "machine"): "The machine, if the figure is a machine's or a route's time on it.",
}


def note_on(form: SheetFormat, column: str) -> str:
    if column in form.keys:
        return note_on_key(form.keys[column], _ON_SHEETS.get((form.title, column), ""), form)
    return _OTHERS.get((form.title, column)) or _OTHERS.get(column, "")


def note_on_key(key: Key, more: str = "", form: SheetFormat | None = None) -> str:
    meaning = _MEANINGS.get(key.name) or _in_plain_words(key.meaning)
    sentences = [f"{meaning.rstrip('.')}.", _UNITS.get(key.unit, "") if key.unit else "", more]
    if key.kind.is_fraction and key.name not in _MEANINGS:
        sentences.append("Write it as 95%.")
    if form and form.title == "routes" and key.default is None:
        sentences.append("Blank: as on the sheet 'items'.")
    elif key.default is not REQUIRED and key.default is not None:
        sentences.append(f"Blank: {'no' if key.default is False else key.default}.")
    if key.kind is Kind.SERIES:
        sentences.append(f"Periods that differ go on a sheet '{SEE_BY_PERIOD}'.")
    return " ".join(filter(None, sentences))


def _in_plain_words(markdown: str) -> str:
    text = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", markdown)
    text = re.sub(r"[`²³]", "", text).replace("_", " ")
    return text[0].upper() + text[1:]
