"""Read the sheets that have a number for each of several names: the bill, space and the groups' targets."""

from dataclasses import replace
from typing import Any

from ...problem.declaration import Kind
from ...problem.errors import quoted
from ..production.supply import DECIMALS
from .entries import Names, WorkbookEntry
from .sheet_cells import Spot
from .sheet_formats import BILL, ITEM_LISTINGS, NOTHING, SERVICE_LISTINGS, Listing
from .stand_ins import take_column
from .workbook_entries import WorkbookEntries


def read_listings(book: WorkbookEntries) -> None:
    known = {"component": book.items, "store": book.stores, "group": _groups(book)}
    for listing in (*ITEM_LISTINGS, *SERVICE_LISTINGS):
        _read(book, listing, known.get(listing.name))


def _groups(book: WorkbookEntries) -> Names[WorkbookEntry]:
    groups = Names[WorkbookEntry]("group", "items")
    for item in book.items.by_name.values():
        if (name := item.data.get("group")) and name not in groups.by_name:
            groups.add(name, item.spots["group"], item)
    return groups


def _read(book: WorkbookEntries, listing: Listing, names: Names[WorkbookEntry] | None) -> None:
    sheet = book.sheets[listing.form]
    key = listing.key.name
    lines: list[tuple[WorkbookEntry, str, Spot]] = []
    for row in sheet.rows:
        entry = _owner(book, listing, row)
        entry.data.setdefault(key, {})
        named = sheet.needed(row, listing.name)
        if listing.form is BILL and _says_nothing(named):
            continue
        name = names.name_in(named) if names else named.text()
        if listing.form is BILL and name == book.items.name_in(sheet.needed(row, "parent")):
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
    numbers = book.key_reader.read(one_number, sheet.heading(spots[0].column), spots)
    if listing.form is BILL:
        numbers = _with_scrap(book, spots, numbers)
    for (entry, name, spot), number in zip(lines, numbers, strict=True):
        if number is None:
            raise spot.fault(f"{quoted(spot.cell)} is not a number; correct it, or delete the row")
        entry.data[key][name] = number


def _with_scrap(book: WorkbookEntries, spots: list[Spot], quantities: list[Any]) -> list[Any]:
    sheet = book.sheets[BILL]
    heading = take_column(sheet, "scrap")
    if heading is None:
        return quantities
    sheet.remarks.append(f"{quoted(heading.cell)} raises what a line takes by that share.")
    scrap = book.key_reader.read_as(
        "scrap", heading, [spot._replace(column=heading.column) for spot in spots]
    )
    return [
        round(quantity * (1 + share), DECIMALS) if quantity and share else quantity
        for quantity, share in zip(quantities, scrap, strict=True)
    ]


def _says_nothing(named: Spot) -> bool:
    """An item of that name has a quantity."""
    return named.shown().casefold() == NOTHING and named.sheet.text(named.row, "quantity") in ("", "0")


def _owner(book: WorkbookEntries, listing: Listing, row: int) -> WorkbookEntry:
    if listing in SERVICE_LISTINGS:
        return book.service
    sheet = book.sheets[listing.form]
    item = book.items.called(sheet.needed(row, listing.form.labels[0]))
    return book.routes[item].called(sheet.needed(row, "route")) if sheet.text(row, "route") else item
