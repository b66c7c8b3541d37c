"""The bill of materials of one import: the items that it adds, and what each item takes."""

from collections.abc import Iterator, Sequence

import numpy as np

from ....problem.arrays import Floats, Mask
from ....problem.bill import levels_of
from ....problem.errors import InputError, blaming, listed, quoted
from ....problem.size_caps import check_bill, check_size
from ...layout.layout import Layout
from ...layout.names import case_key, positions
from ...reading import Reading
from ..item_table import ItemTable
from .bill_numbers import with_items_as_parents
from .columns import BillColumns
from .in_force import lines_in_force
from .lines import Lines, read_lines
from .listings import Recipe, recipes
from .measures import Measures, stock_units
from .naming import needed_lines
from .phantoms import find_phantoms, pass_through
from .quantities import read_quantities
from .titles import Titles

Components = dict[str, float]

_DIGITS = 12  # drops the noise of a division, so that 3 × 1.02 is 3.06


class BillTable:
    """`names` are those of the demand's `layout`, and after them the components that have no demand."""

    def __init__(self, reading: Reading, layout: Layout, items: ItemTable | None) -> None:
        self.table = table = reading.tables["bom"]
        periods = len(layout.calendar.keys)
        with blaming(table.name):
            check_bill(lines=len(table.cells), periods=1)
        titles = Titles(table)
        columns = BillColumns(table, reading.item_heading(table))
        all_lines = read_lines(columns, titles, reading.options.sources.bom, layout.names)
        all_lines = with_items_as_parents(columns, all_lines, items)
        lines = lines_in_force(columns, all_lines, layout.calendar)
        named = needed_lines(columns, lines, layout.names, items.keys if items else ())
        is_phantom = find_phantoms(columns, named)
        is_planned = ~is_phantom
        is_planned[: len(layout.names)] = True  # a kit may be sold
        with blaming(table.name):
            check_size(int(is_planned.sum()), periods)
            level = levels_of(named.parent, named.component, named.names)
        measures = Measures(named.names, stock_units(items, named.names), table.remarks)
        quantity = read_quantities(columns, titles, named, measures)
        found = recipes(columns, named, quantity, sums_repeats=reading.options.demand.sum_repeats)
        pass_through(columns, named.names, found, is_phantom, level)

        planned = np.flatnonzero(is_planned).tolist()
        number = (is_planned.cumsum() - 1).tolist()
        self.names = [named.names[item] for item in planned]
        self._level = level[planned]
        self._recipes: list[Recipe] = [
            {(route, number[part]): each for (route, part), each in found.get(item, {}).items()}
            for item in planned
        ]
        with blaming(table.name):
            check_bill(lines=sum(map(len, self._recipes)), periods=periods)
        table.form += ", indented" if (lines.above >= 0).any() else ", flat"
        table.remarks.extend(self._remarks(len(layout.names)))
        self._warn_of_emptied(all_lines)

    @property
    def has_components(self) -> Mask:
        """By item."""
        return np.array([bool(recipe) for recipe in self._recipes])

    @property
    def is_part(self) -> Mask:
        """By item: whether it goes into others, and is made of none."""
        return (self._level > 0) & ~self.has_components

    def requirement(self, mean: Floats) -> Floats:
        """By item, about what a period needs of it. `mean` is a period's demand, of the items with one."""
        need = mean.tolist() + [0.0] * (len(self.names) - len(mean))
        for parent in np.argsort(self._level, kind="stable").tolist():
            most: dict[int, float] = {}
            recipe = self._recipes[parent]
            for (route, part), each in recipe.items():
                most[part] = max(most.get(part, 0), each + (recipe.get(("", part), 0) if route else 0))
            for part, each in most.items():
                need[part] += each * need[parent]
        return np.array(need)

    def components(self, item: int, routes: Sequence[str]) -> tuple[Components, dict[int, Components]]:
        """Give what the item takes, and by position what each of its `routes` with lines of its own takes."""
        recipe = self._recipes[item]
        typed = list(dict.fromkeys(route for route, _ in recipe))
        if not any(typed) or (len(typed) == 1 and not routes):
            return self._taken(recipe, typed), {}
        typed = [route for route in typed if route]
        found = positions(typed, routes).tolist()
        if -1 in found:
            fix = f"its routes are {listed(routes)}" if routes else "give the routes with --routes"
            raise InputError(
                f"{self.table.name}: {quoted(self.names[item])} has no route "
                f"{quoted(typed[found.index(-1)])}; {fix}"
            )
        by_route = {
            route: self._taken(
                recipe, ["", *(own for own, r in zip(typed, found, strict=True) if r == route)]
            )
            for route in found
        }
        return self._taken(recipe, [""]), by_route

    def _taken(self, recipe: Recipe, routes: list[str]) -> Components:
        taken: Components = {}
        for (route, part), each in recipe.items():
            if route in routes:
                taken[self.names[part]] = taken.get(self.names[part], 0) + each
        return {name: float(f"{each:.{_DIGITS}g}") for name, each in taken.items()}

    def _remarks(self, products: int) -> Iterator[str]:
        is_sold = np.arange(len(self.names)) < products
        for what, items in (
            ("Components without a demand of their own", ~is_sold),
            ("Components that also have demand, on top of what parents take", is_sold & (self._level > 0)),
            ("Items with demand and no bill", (self._level == 0) & ~self.has_components),
        ):
            if names := [self.names[item] for item in np.flatnonzero(items)]:
                yield f"{what}: {listed(names)}."

    def _warn_of_emptied(self, all_lines: Lines) -> None:
        parents = set(map(case_key, set(all_lines.parent)))
        without = [self.names[item] for item in np.flatnonzero(~self.has_components)]
        if emptied := [name for name in without if case_key(name) in parents]:
            self.table.warnings.append(f"all lines of {listed(emptied)} are left out, so nothing is taken.")
