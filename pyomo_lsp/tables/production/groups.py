"""Read each item's group, and check what it counts for in a level."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...problem.arrays import Floats, Indices
from ...problem.errors import InputError, listed, quoted, suggestion
from ..cells.grid import FILTER
from ..cells.numbers import BLANKS
from ..cells.table import Table
from ..cells.vocabulary import ROLES, word
from ..layout.names import case_key
from .item_data import ItemData

_VAGUE_HEADINGS = ("class", "itemclass", "klasse", "classe", "clase", "category", "kategorie", "segment")
"""Such a column holds the groups only if it has those with a target."""
_NO_GROUP = BLANKS - {"na"}  # that may be North America


class Groups(NamedTuple):
    """`of_item` is empty for an item in no group. `targets` are spelt as the items' groups are."""

    of_item: list[str]
    targets: dict[str, float]


class _Source(NamedTuple):
    """This column might hold the groups. `owner` has the item of each of the `rows`."""

    table: Table
    column: int
    rows: Indices
    owner: Indices

    def texts(self) -> list[str]:
        texts = self.table.texts(self.column)
        return ["" if texts[row].lower() in _NO_GROUP else texts[row] for row in self.rows.tolist()]

    def case_keys(self) -> set[str]:
        return set(map(case_key, set(self.texts())))


def read_groups(data: ItemData, sold: int) -> Groups:
    """The first `sold` items are those with demand. Names of groups match in any letter case."""
    reading = data.reading
    source = _chosen_source(data)
    groups = _by_item(data, source) if source else [""] * len(data.names)
    if shared := str(reading.shared.group or "").strip():
        data.note(f"group {quoted(shared)} (from --group)", groups.count(""))
        groups = [group or shared for group in groups]
    spelling = {case_key(group): group for group in reversed(groups) if group}
    targets: dict[str, float] = {}
    for name, level in reading.group_targets.items():
        if case_key(name) not in spelling:
            fix = _where_to_find(data, name, list(dict.fromkeys(filter(None, groups))))
            raise InputError(f"--group-target: no item is in the group {quoted(name)}; {fix}")
        if targets.setdefault(spelling[case_key(name)], level) != level:
            raise InputError(f"--group-target: {quoted(name)} is given twice; keep one")
    groups = [spelling.get(case_key(group), "") for group in groups]
    if source and (blank := [data.names[k] for k in range(sold) if not groups[k]]):
        source.table.remarks.append(f"These items are in no group: {listed(blank)}.")
    if source and targets and reading.options.service.target is None:
        _warn_of_items_without_a_target(source.table, data.names[:sold], groups, targets)
    return Groups(groups, targets)


def _sources(data: ItemData) -> Iterator[_Source]:
    """Give the free columns, and those that --only chooses by. The item table's come first."""
    layout = data.layout
    tables = [(data.items.table, data.items.rows, data.items.owner)] if data.items else []
    if "item column" not in layout.table.used.values():
        rows, first = np.unique(layout.row, return_index=True)
        tables.append((layout.table, rows, layout.item[first]))
    for table, rows, owner in tables:
        for column, own in enumerate(table.words):
            if own and table.used.get(column, FILTER) == FILTER:
                yield _Source(table, column, rows, owner)


def _chosen_source(data: ItemData) -> _Source | None:
    """Of an ABC class and a family, take the one that has the groups with a target."""
    sources = list(_sources(data))
    named = [word(name) for name in data.layout.table.dialect.columns.get("group", [])]
    if found := _headed(sources, named):
        return found[0]
    wanted = set(map(case_key, data.reading.group_targets))
    usual = _headed(sources, ROLES["group"])
    if not wanted:  # in a forecast, a group may be one of customers
        return next((own for own in usual if _first_clash(own) is None), None)
    vague = [own for own in _headed(sources, list(_VAGUE_HEADINGS)) if wanted & own.case_keys()]
    return max(usual + vague, key=lambda own: len(wanted & own.case_keys()), default=None)


def _headed(sources: list[_Source], words: list[str]) -> list[_Source]:
    return [own for heading in words for own in sources if own.table.words[own.column] == heading]


def _first_clash(source: _Source) -> int | None:
    """Give the position of the first row that puts its item into a second group."""
    first: dict[int, str] = {}
    for n, (item, text) in enumerate(zip(source.owner.tolist(), source.texts(), strict=True)):
        if text and first.setdefault(item, text) != text and case_key(first[item]) != case_key(text):
            return n
    return None


def _by_item(data: ItemData, source: _Source) -> list[str]:
    texts = source.texts()
    if (n := _first_clash(source)) is not None:
        raise InputError(
            f"{source.table.place(source.rows[n], source.column)}: item "
            f"{quoted(data.names[source.owner[n]])} is in another group in an earlier row; give it one"
        )
    source.table.used.setdefault(source.column, "group")
    groups = [""] * len(data.names)
    for item, text in zip(source.owner.tolist(), texts, strict=True):
        groups[item] = groups[item] or text
    return groups


def _where_to_find(data: ItemData, name: str, groups: list[str]) -> str:
    for source in _sources(data):
        if case_key(name) in source.case_keys():
            heading = source.table.headings[source.column]
            fix = f'if column {quoted(heading)} holds the groups, give --column group="{heading}"'
            return f"the groups are {listed(groups, 8)}; {fix}" if groups else fix
    return suggestion(name, groups) if groups else "add a column 'Group' to the table of --items"


def _warn_of_items_without_a_target(
    table: Table, sold: list[str], groups: list[str], targets: dict[str, float]
) -> None:
    if left_out := [name for name, group in zip(sold, groups, strict=False) if group not in targets]:
        table.warnings.append(
            f"no target holds for {listed(left_out)}; give their groups one with --group-target, or the "
            "plant one with --target."
        )


def checked_weights(data: ItemData, weights: Floats, sold: int) -> Floats:
    """`weights` are items × periods, as the tables give them. Only the first `sold` items need one."""
    if np.isnan(weights).all():
        return weights
    table = data.table_with("service_weight")
    for k in np.flatnonzero(weights[:sold, 0] == 0):
        raise InputError(
            f"{table.name}: item {quoted(data.names[k])} has a service_weight of 0, so it would never be "
            "served; give it a small one, or leave the cell blank"
        )
    blank = [data.names[k] for k in np.flatnonzero(np.isnan(weights[:sold, 0]))]
    if blank and data.reading.shared.service_weight is None:
        table.warnings.append(
            f"items without a service_weight count 1 a unit: {listed(blank)}; --service-weight changes that."
        )
    return np.where(weights == 0, np.nan, weights)  # a part that is not sold often has a price of 0
