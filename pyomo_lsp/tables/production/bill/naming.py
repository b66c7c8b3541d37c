"""Match a bill's names with the forecast's, and find the items that its products need."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from ....problem.arrays import Array, Indices, Mask
from ....problem.errors import InputError, listed, quoted
from ...cells.cell import is_error
from ...cells.numbers import BLANKS
from ...cells.table import Table
from ...cells.units import plain
from ...layout.names import CODE_AND_NAME, case_key, loose_key, positions
from .columns import BillColumns
from .lines import Lines

_NO_NAME = BLANKS - {"na", "nan", "none", "null"}


class Named(NamedTuple):
    """`names` are the products' and then their components'. `parent` and `component` are by line."""

    names: list[str]
    lines: Lines
    parent: Indices
    component: Indices


def needed_lines(
    columns: BillColumns, lines: Lines, products: Sequence[str], listed_items: Collection[str]
) -> Named:
    """Keep the lines that the `products` need. `listed_items` are the `case_key`s of the item table."""
    table = columns.table
    typed = np.column_stack([lines.parent, lines.component]).ravel()
    if list(products) == [""]:
        products = [_only_product(table, lines)]
    names, numbers = _numbered(typed, products, listed_items)
    parent, component = numbers.reshape(-1, 2).T
    is_needed = _needed(len(products), len(names), parent, component)
    kept = is_needed[parent]
    _report_strays(columns, names, len(products), np.setdiff1d(parent, component), has_lines=bool(kept.any()))
    lines = lines.only(kept)
    for line, name in enumerate(lines.component):
        if name.lower() in _NO_NAME or is_error(name):
            place = table.place(lines.row[line], columns.component or 0)
            fault = f"is {quoted(name)}" if name else "is blank"
            raise InputError(f"{place}: a component of {quoted(lines.parent[line])} {fault}; name it")
    number = is_needed.cumsum() - 1
    names = [name for name, needed in zip(names, is_needed, strict=True) if needed]
    _warn_of_near_misses(table, names, len(products))
    return Named(names, lines, number[parent[kept]], number[component[kept]])


def _only_product(table: Table, lines: Lines) -> str:
    """A forecast of one series need not name it."""
    components = set(map(case_key, set(lines.component)))
    products = [name for name in dict.fromkeys(lines.parent) if case_key(name) not in components]
    if len(products) != 1:
        raise InputError(
            f"{table.name}: the demand names no item, so it could be that of {listed(products) or 'any'}; "
            "give it an item column"
        )
    return str(products[0])


def _numbered(
    typed: Array, products: Sequence[str], listed_items: Collection[str]
) -> tuple[list[str], Indices]:
    """Give the products and then the bill's other items, and the number of each of `typed` among them."""
    distinct = list(dict.fromkeys(typed))
    meant = _as_other_tables_write(distinct, {*map(case_key, products), *listed_items})
    names = list(products)
    number_of_key: dict[str, int] = {}
    number_of = {}
    for own, name, number in zip(distinct, meant, positions(meant, products).tolist(), strict=True):
        if number < 0:
            number = number_of_key.setdefault(case_key(name), len(names))
            if number == len(names):
                names.append(name)
        number_of[own] = number
    return names, np.array([number_of[own] for own in typed], int)


def _as_other_tables_write(names: list[str], known: set[str]) -> list[str]:
    """Of "[W-28] Wheel", keep the part that the other tables use: all of it, the code, or the name."""
    parts = [CODE_AND_NAME.fullmatch(name) for name in names]
    part = max(
        range(3), key=lambda n: len([found for found in parts if found and case_key(found[n]) in known])
    )
    return [found[part] if found else name for name, found in zip(names, parts, strict=True)]


def _needed(products: int, items: int, parent: Indices, component: Indices) -> Mask:
    """Tell by item whether it is one of the first so many, or goes into one."""
    market = items  # a node that takes each product
    sources = np.append(parent, np.full(products, market))
    targets = np.append(component, np.arange(products))
    places = (sources.astype(np.int32), targets.astype(np.int32))
    graph = csr_array((np.ones(len(sources)), places), shape=(items + 1, items + 1))
    is_needed = np.zeros(items + 1, bool)
    is_needed[breadth_first_order(graph, market, return_predecessors=False)] = True
    return is_needed[:items]


def _report_strays(
    columns: BillColumns, names: list[str], products: int, tops: Indices, *, has_lines: bool
) -> None:
    """`tops` are the parents that go into nothing."""
    table = columns.table
    strays = [names[item] for item in tops.tolist() if item >= products]
    planned = {loose_key(name): name for name in names}
    planned |= {loose_key(name): name for name in names[:products]}
    alike = [(name, planned[loose_key(name)]) for name in strays if planned[loose_key(name)] != name]
    hint = "".join(f" Is {quoted(name)} meant to be {quoted(other)}?" for name, other in alike[:1])
    if columns.has_bill_numbers and columns.parent is not None:
        hint += (
            " If a bill's number is not its item's, link the two in a column "
            f"{table.title(columns.parent)} of --items."
        )
    if not has_lines:
        parents = f" ({listed(strays)})" if strays else ""
        raise InputError(
            f"{table.name}: no parent in this bill{parents} is an item with demand "
            f"({listed(names[:products])}); give each product a row above its components, or check which "
            f"column is the parent.{hint}"
        )
    if strays:
        table.warnings.append(
            f"the bills of items that have no demand and go into nothing are ignored: {listed(strays)}.{hint}"
        )


def _warn_of_near_misses(table: Table, names: list[str], products: int) -> None:
    first: dict[str, str] = {}
    for item, name in enumerate(names):
        other = first.setdefault(loose_key(plain(name)).strip(".,;:* "), name)
        if other != name and item >= products:
            table.warnings.append(f"{quoted(name)} and {quoted(other)} are taken as two items.")
            return
