"""A phantom is never made or stocked: its parents take its components."""

import re

import numpy as np

from ....problem.arrays import Indices, Mask
from ....problem.errors import InputError, blaming, listed, quoted
from ....problem.size_caps import check_bill
from .columns import BillColumns
from .in_force import is_set, rows_where
from .listings import Recipe
from .naming import Named

_PHANTOM = re.compile(r"phantom|kit\b|bausatz|fantome|fantasma|production bom|fertigungsstuckliste")


def find_phantoms(columns: BillColumns, named: Named) -> Mask:
    """Tell by item whether the bill marks it as one: on the lines that take it, or on its own."""
    table = columns.table
    lines = named.lines
    flag = columns.find("phantom")
    kind = table.column_of("line_type")
    is_marked = (rows_where(table, flag, is_set) | rows_where(table, kind, _PHANTOM.match))[lines.row]
    is_phantom = np.zeros(len(named.names), bool)
    is_phantom[named.component[is_marked]] = True
    has_no_bill = ~np.isin(named.component, named.parent)
    for wrong, fault in (
        (is_marked & has_no_bill, "is marked as a phantom, but has no components; add them"),
        (~is_marked & is_phantom[named.component], "is a phantom on other lines only; mark all or none"),
    ):
        for line in np.flatnonzero(wrong):
            place = table.place(lines.row[line], flag if flag is not None else kind or 0)
            raise InputError(f"{place}: {quoted(lines.component[line])} {fault}")
    is_kit = rows_where(table, columns.find("bill_type"), _PHANTOM.match)[lines.row]
    if lines.is_indented:  # there a row describes its own item
        is_phantom[named.component[is_kit & ~has_no_bill]] = True
    else:
        is_phantom[named.parent[is_kit]] = True
    return is_phantom


def pass_through(
    columns: BillColumns, names: list[str], recipes: dict[int, Recipe], is_phantom: Mask, level: Indices
) -> None:
    """Put each phantom's components in its place, from the deepest level up."""
    table = columns.table
    phantoms = np.flatnonzero(is_phantom & (level > 0)).tolist()
    if not phantoms:
        return
    for item in phantoms:
        if any(route for route, _ in recipes[item]):
            raise InputError(
                f"{table.name}: the phantom {quoted(names[item])} is never made, so it cannot have routes; "
                "leave the route of its lines blank"
            )
    lines = 0
    for parent in sorted(recipes, key=lambda item: -level[item]):
        recipe: Recipe = {}
        for (route, component), quantity in recipes[parent].items():
            parts = recipes[component] if is_phantom[component] else {("", component): 1.0}
            for (_, part), each in parts.items():
                recipe[route, part] = recipe.get((route, part), 0) + quantity * each
        recipes[parent] = recipe
        lines += len(recipe)
        with blaming(f"{table.name}, with its phantoms resolved"):
            check_bill(lines=lines, periods=1)
    table.remarks.append(
        f"These phantoms give way to their components: {listed([names[k] for k in phantoms])}."
    )
