"""Add a parent's lines up, and count a bill that is listed several times once."""

import math
from collections import Counter
from collections.abc import Iterator

from ....problem.arrays import Floats
from ....problem.errors import InputError, listed, quoted
from ...cells.table import Table
from .columns import BillColumns
from .naming import Named

Recipe = dict[tuple[str, int], float]
"""What one unit of a parent takes, by route and component. The route "" stands for all."""

_ROUNDING = 1e-9
_ROUNDING_OF_TOTALS = 5e-3  # they are printed with a few decimals, and then divided


def recipes(columns: BillColumns, named: Named, quantity: Floats, *, sums_repeats: bool) -> dict[int, Recipe]:
    """Give the recipe of each parent. `quantity` is by line."""
    table = columns.table
    lines = named.lines
    routes = columns.texts(columns.find("route"))[lines.row].tolist()
    if columns.parent is not None:
        _refuse_versions(columns, named, routes)
    listings: dict[tuple[int, int], list[int]] = {}
    for line, listing in enumerate(zip(named.parent.tolist(), lines.listing.tolist(), strict=True)):
        listings.setdefault(listing, []).append(line)
    entries = list(zip(zip(routes, named.component.tolist(), strict=True), quantity.tolist(), strict=True))
    found: dict[int, Recipe] = {}
    first_line: dict[int, int] = {}
    added = 0
    for (parent, _), own in listings.items():
        recipe: Recipe = {}
        for line in own:
            key, amount = entries[line]
            recipe[key] = recipe.get(key, 0) + amount
        if parent in found:
            _refuse_conflict(columns, named, (first_line[parent], found[parent]), (own[0], recipe))
            continue
        found[parent] = recipe
        first_line[parent] = own[0]
        added += len(own) - len(recipe)
        if len(own) >= 2 * len(recipe) and not sums_repeats:
            _check_copies(table, named, own[0], Counter(entries[line] for line in own))
    table.remarks.extend(_remarks(added, relisted=len(listings) - len(found)))
    return found


def _refuse_versions(columns: BillColumns, named: Named, routes: list[str]) -> None:
    """Alternatives, or the bills of several plants, must not be added up."""
    table = columns.table
    lines = named.lines
    for column in columns.find_all("bill_version"):
        first: dict[tuple[int, str], str] = {}
        for line, version in enumerate(columns.texts(column)[lines.row]):
            if lines.above[line] >= 0:  # such listings are compared
                continue
            other = first.setdefault((named.parent[line], routes[line]), version)
            if other != version:
                heading = table.headings[column]
                raise InputError(
                    f"{table.place(lines.row[line], column)}: {quoted(lines.parent[line])} has several "
                    f'bills, {listed([other, version])}; keep one, as with --only "{heading}={other}", or '
                    f'tie each to the route of its name with --column route="{heading}"'
                )


def _refuse_conflict(
    columns: BillColumns, named: Named, first: tuple[int, Recipe], again: tuple[int, Recipe]
) -> None:
    """`first` and `again` are two listings of one parent, each with its first line."""
    table = columns.table
    rows = named.lines.row
    (first_line, known), (line, recipe) = first, again
    tolerance = _ROUNDING_OF_TOTALS if columns.is_total else _ROUNDING
    for key in (*known, *recipe):
        if math.isclose(known.get(key, 0), recipe.get(key, 0), rel_tol=tolerance):
            continue
        fix = "make the two agree"
        if known.keys() == recipe.keys() and not columns.is_total:
            title = table.title(columns.quantity)
            fix += f", or give --column total_quantity={title} if quantities count for a whole product"
        raise InputError(
            f"{table.place(rows[line], columns.quantity)}: {quoted(named.lines.parent[line])} takes "
            f"{recipe.get(key, 0):g} of {quoted(named.names[key[1]])} as it is listed from here on, but "
            f"{known.get(key, 0):g} as listed from row {table.row_numbers[rows[first_line]]}; {fix}"
        )


def _check_copies(
    table: Table, named: Named, line: int, counts: Counter[tuple[tuple[str, int], float]]
) -> None:
    """A flat export of several levels repeats a shared assembly's whole bill, and nothing shows it."""
    copies = math.gcd(*counts.values())
    if copies == 1 or named.lines.above[line] >= 0:
        return
    parent = quoted(named.lines.parent[line])
    if len(counts) == 1:
        table.warnings.append(f"{parent} has the same line {copies} times, and they are added up.")
        return
    raise InputError(
        f"{table.name}: row {table.row_numbers[named.lines.row[line]]}: the whole bill of {parent} stands "
        f"there {copies} times; keep one, or add them up with --sum-repeats"
    )


def _remarks(added: int, relisted: int) -> Iterator[str]:
    if added:
        yield f"Lines that are added to another for the same parent and component: {added:,}."
    if relisted:
        yield f"Further listings of an assembly, which agree and count once: {relisted:,}."
