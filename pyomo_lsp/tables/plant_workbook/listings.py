"""Read the sheets that have a number for each of several names: the bill, space and the groups' targets."""

from dataclasses import replace

from ...problem.declaration import Kind
from ...problem.errors import quoted
from .entries import Entry, Names
from .grid import Spot
from .layout import BILL, ITEM_LISTINGS, NOTHING, SERVICE_LISTINGS, Listing
from .plant import Plant


def read_listings(plant: Plant) -> None:
    known = {"component": plant.items, "store": plant.stores, "group": _groups(plant)}
    for listing in (*ITEM_LISTINGS, *SERVICE_LISTINGS):
        _read(plant, listing, known.get(listing.name))


def _groups(plant: Plant) -> Names[Entry]:
    groups = Names[Entry]("group", "items")
    for item in plant.items.by_name.values():
        if (name := item.data.get("group")) and name not in groups.by_name:
            groups.add(name, item.spots["group"], item)
    return groups


def _read(plant: Plant, listing: Listing, names: Names[Entry] | None) -> None:
    sheet = plant.sheets[listing.layout]
    key = listing.key.name
    lines: list[tuple[Entry, str, Spot]] = []
    for row in sheet.rows:
        entry = _owner(plant, listing, row)
        entry.data.setdefault(key, {})
        named = sheet.needed(row, listing.name)
        if listing.layout is BILL and _says_nothing(named):
            continue
        name = names.name_in(named) if names else named.text()
        if listing.layout is BILL and name == plant.items.name_in(sheet.needed(row, "parent")):
            raise named.fault(f"{quoted(name)} is its own component; remove that line of the bill")
        spot = sheet.needed(row, listing.number)
        first = entry.inner.setdefault(key, {}).setdefault(name, spot)
        if first != spot:
            raise named.fault(f"{quoted(name)} is repeated from row {first.row + 1}; make them one row")
        lines.append((entry, name, spot))
    if not lines:
        return
    kind = Kind.SHARE if listing.key.kind is Kind.SHARES_BY_NAME else Kind.AMOUNT
    spots = [spot for _, _, spot in lines]
    one_number = replace(listing.key, kind=kind, name=listing.number)
    numbers = plant.values.read(one_number, sheet.heading(spots[0].column), spots)
    for (entry, name, spot), number in zip(lines, numbers, strict=True):
        if number is None:
            raise spot.fault(f"{quoted(spot.cell)} is not a number; correct it, or delete the row")
        entry.data[key][name] = number


def _says_nothing(named: Spot) -> bool:
    """An item of that name has a quantity."""
    return named.shown().casefold() == NOTHING and named.sheet.text(named.row, "quantity") in ("", "0")


def _owner(plant: Plant, listing: Listing, row: int) -> Entry:
    if listing in SERVICE_LISTINGS:
        return plant.service
    sheet = plant.sheets[listing.layout]
    item = plant.items.called(sheet.needed(row, listing.layout.labels[0]))
    return plant.routes[item].called(sheet.needed(row, "route")) if sheet.text(row, "route") else item
