"""The sheets and columns of a plant workbook. It is a saved format: add to it, and rename nothing.

The columns follow from the keys' declarations. A key with one value has a column beside its owner's name, or
a row of the settings. One that differs between periods has a row in `BY_PERIOD`, and one with a value for
each of several names has a sheet of its own.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from string import digits
from typing import NamedTuple

from ...problem.declaration import Key, Keys, Kind, in_order
from ...problem.fields import (
    ITEM_KEYS,
    MACHINE_KEYS,
    ROUTE_KEYS,
    SERVICE_KEYS,
    STORE_KEYS,
    TOP_KEYS,
    USE_KEYS,
)
from ..cells.bill_vocabulary import BILL_ROLES
from ..cells.vocabulary import ROLES, word

VERSION = "pyomo-lsp format version"
"""The setting by which a plant workbook is known."""
KEEP_PERIODS = "keep periods as they stand"
TIME_SETTINGS = {
    "capacity_unit": "time unit",
    "period_length": "period length",
    "day_length": "day length",
    "shift_length": "shift length",
    "working_days": "working days",
    "date_order": "date order",
    "dated_by": "dated by",
}
"""By the importer's keyword: the settings that say how to read the units and dates that a planner types."""

# What a cell may say in place of a number or a name.
SEE_BY_PERIOD = "by period"
UNLIMITED = "unlimited"
NOTHING = "nothing"
NO_TARGET = "none"
IN_UNITS = " units"
"""This follows a deviation that could be taken for a share of the forecast."""

_BY_NAME = (Kind.AMOUNTS_BY_NAME, Kind.SIZES_BY_NAME, Kind.SHARES_BY_NAME)
_ONLY_BY_PERIOD = (Kind.LIST, Kind.LIST_WITH_GAPS)
_OTHER_HEADINGS = {
    "parent": [*BILL_ROLES["parent"], *ROLES["item"]],
    "component": BILL_ROLES["component"],
    "quantity": [*ROLES["quantity"], *BILL_ROLES["quantity"]],
    "due": [*ROLES["due"], *ROLES["period"]],
    "machine": [*ROLES["machine"], "machines", "name"],
    "item": [*ROLES["item"], "items", "products"],
    "store": [*ROLES["store"], "name"],
    "demand_std": ROLES["std"],
    "demand_mean": ROLES["mean"],
    "setting": ["settings", "parameter", "key", "option"],
    "value": ["values"],
    "target": ["target", "servicelevel", "targetservicelevel", "serviceleveltarget"],
    "name": ["plant", "plantname"],
}
_NOTES = (
    "note notes comment comments remark remarks memo info readme help notiz notizen bemerkung bemerkungen "
    "kommentar anmerkung commentaire commentaires remarque remarques nota notas comentario"
)
_NOTE_WORDS = frozenset(_NOTES.split())


class Owner(NamedTuple):
    """The names that say whose a value is. The one machine of a plant without routes has none."""

    item: str | None = None
    route: str | None = None
    machine: str | None = None
    store: str | None = None


def is_for_notes(title: str) -> bool:
    """Tell whether a sheet or a column is only for the planner's eyes. There may be several, as "notes 2"."""
    return word(title).rstrip(digits) in _NOTE_WORDS or word(title).startswith("notes")


def heading_of(name: str) -> str:
    return name.replace("_", " ")


def spellings(name: str) -> list[str]:
    """Give the words that may head a key or another role, with our own first."""
    return [word(heading_of(name)), *_OTHER_HEADINGS.get(name, ROLES.get(name, []))]


def with_a_cell(keys: Keys, but_for: Keys | tuple[str, ...] = ()) -> dict[str, Key]:
    """Pick the keys whose value fits into one cell. A name is among the `labels` of its sheet."""
    elsewhere = (Kind.SECTION, Kind.LABELS, *_ONLY_BY_PERIOD, *_BY_NAME)
    return {name: key for name, key in keys.items() if key.kind not in elsewhere and name not in but_for}


def by_period(keys: Keys) -> dict[str, Key]:
    return {name: key for name, key in keys.items() if key.kind.is_by_period and key.kind.is_numeric}


@dataclass(frozen=True, eq=False)
class SheetFormat:
    """One sheet. Its `labels` are the columns of names, and `others` those that are no key."""

    title: str
    labels: tuple[str, ...]
    keys: Keys = field(default_factory=dict)
    others: tuple[str, ...] = ()
    other_titles: str = ""
    has_periods: bool = False

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return (*self.labels, *self.others, *self.keys)

    def is_called(self, title: str) -> bool:
        return word(title) in (word(self.title), *self.other_titles.split())


@dataclass(frozen=True)
class Listing:
    """The sheet of a key that has a number for each of several names, which stand in the column `name`."""

    key: Key
    form: SheetFormat
    name: str

    @property
    def number(self) -> str:
        return self.form.others[0]


SETTINGS = SheetFormat("settings", ("setting",), others=("value",))
DEMAND = SheetFormat("demand", ("item",), other_titles="forecast", has_periods=True)
ITEMS = SheetFormat(
    "items",
    ("item",),
    in_order(with_a_cell(ITEM_KEYS, but_for=("name", "receipts")), first=["description"]),
    other_titles="products parts",
)
MACHINES = SheetFormat(
    "machines",
    ("machine",),
    with_a_cell(MACHINE_KEYS),
    other_titles="machine resources capacity workcentres workcenters",
)
ROUTES = SheetFormat(
    "routes",
    ("item", "route", "machine"),
    with_a_cell({**USE_KEYS, **ROUTE_KEYS}, but_for=("name",)),
    other_titles="routing routings",
)
BILL = SheetFormat(
    "bill", ("parent", "component", "route"), others=("quantity",), other_titles="bom billofmaterials"
)
OPEN_ORDERS = SheetFormat(
    "open orders", ("item",), others=("due", "quantity"), other_titles="orders receipts"
)
STORES = SheetFormat("stores", ("store",), with_a_cell(STORE_KEYS, but_for=("name",)))
BY_PERIOD = SheetFormat(SEE_BY_PERIOD, Owner._fields, others=("figure",), has_periods=True)

TOP_SETTINGS = with_a_cell(TOP_KEYS, but_for=MACHINE_KEYS)
SERVICE_SETTINGS = with_a_cell(SERVICE_KEYS)


def _listings(keys: Keys, owners: tuple[str, ...], known: Mapping[str, tuple[str, str]]) -> Iterator[Listing]:
    """`known` has the headings of the names and of the numbers, where there are better than the usual."""
    for key in keys.values():
        if key.name == "components":
            yield Listing(key, BILL, "component")
        elif key.kind in _BY_NAME:
            name, number = known.get(key.name, ("name", key.name))
            yield Listing(key, SheetFormat(heading_of(key.name), (*owners, name), others=(number,)), name)


ITEM_LISTINGS = tuple(_listings(ITEM_KEYS, ("item",), {"space": ("store", "space")}))
SERVICE_LISTINGS = tuple(_listings(SERVICE_KEYS, (), {"groups": ("group", "target")}))

ALWAYS_WRITTEN = (SETTINGS, DEMAND, ITEMS, MACHINES, ROUTES, BILL, OPEN_ORDERS)
_LISTED = [listing.form for listing in (*ITEM_LISTINGS, *SERVICE_LISTINGS)]
FORMATS = tuple(dict.fromkeys([*ALWAYS_WRITTEN, BY_PERIOD, STORES, *_LISTED]))
"""In the order of a workbook's sheets."""
