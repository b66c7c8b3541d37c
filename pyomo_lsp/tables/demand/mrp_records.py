"""Read MRP records that stand one under another: a block of rows for each item, with periods across."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ...problem.errors import InputError, listed, quoted
from ..cells.cell import text_of
from ..cells.dialect import flag_with
from ..cells.figure_words import are_any_orders, is_gross_requirement
from ..cells.grid import Picked
from ..cells.header import most_periods
from ..cells.table import Table
from ..cells.vocabulary import ROLES, word
from ..layout.figures import demand_figure
from ..options import Headings
from .customer_orders import ROLE as CUSTOMER_ORDERS
from .record_blocks import Block, LabelledRows, is_usual

_ITEM = "Item"
_FIGURE = "Key figure"
_MOST_LABELS = 40  # of the rows that a record has
_ROWS_SAMPLED = 200
_LONGEST_ABBREVIATION = 2  # "GR" may be gross requirements, or an item

_Choice = Callable[[tuple[str, ...]], str | None]
"""This gives the label of the demand among a record's labels."""


def read_records(table: Table, headings: Headings, roles: Sequence[str]) -> Headings:
    """Leave such a table a row for each item's demand, and give the headings that then hold.

    Any other table stays as it is. `roles` are those that the demand may have.
    """
    _refuse_item_line_as_header(table)
    periods = most_periods(table.headings)
    if len(periods) < 2 or headings.period_column is not None or table.figures:
        return headings
    column = next((c for c in range(periods[0]) if (table.cells[:, c] != "").any()), None)
    if column is None:
        return headings
    named = [own for role in roles for own in table.dialect.columns.get(role, [])]
    wanted = set(map(word, [headings.mean_column] if headings.mean_column else named))

    @cache
    def demand_among(labels: tuple[str, ...]) -> str | None:
        found = [own for own in labels if word(own) in wanted] or list(filter(is_gross_requirement, labels))
        if found:
            return found[0]
        position = demand_figure(list(labels), [], roles)
        return None if position is None else labels[position]

    rows = LabelledRows(table, column, periods)
    if not _are_records(rows, demand_among):
        return headings
    blocks = rows.blocks()
    counted = [Block(block.name, _counted_rows(rows, block, demand_among, roles)) for block in blocks]
    return _rewritten(rows, blocks, [block for block in counted if block.rows], headings)


def _refuse_item_line_as_header(table: Table) -> None:
    """A line such as "Item, X1, Lead time, 2" above the periods has the better known words."""
    if table.words[0] not in ROLES["item"] or len(table.headings) < 2:
        return
    first, *labels = map(text_of, table.cells[:_MOST_LABELS, 0])
    if word(first) in ROLES["period"] and any(map(is_gross_requirement, labels)):
        raise InputError(
            f"{table.place(None, 0)} seems to head an MRP record; name each record's item in one cell, as in "
            f"'Item: {table.headings[1]}', on a line of its own"
        )


def _are_records(rows: LabelledRows, demand_among: _Choice) -> bool:
    """Tell whether the labels name figures, where a plain table's name items."""
    sample = range(min(len(rows.labels), _ROWS_SAMPLED))
    labels = [rows.labels[r] for r in sample if rows.has_figures(r)]
    distinct = tuple(dict.fromkeys(labels))
    if not 0 < len(distinct) <= _MOST_LABELS:
        return False
    demand = demand_among(distinct)
    if demand is None:
        _refuse_unknown_blocks(rows, labels[0])
        return False
    known = [label for label in labels if label == demand or is_usual(label) or rows.count[label] > 1]
    if labels[0] not in known or 2 * len(known) < len(labels):
        return False
    if rows.count[demand] > 1 and any(map(rows.heads_a_block, sample)):
        return True
    may_be_an_item = len(demand) <= _LONGEST_ABBREVIATION and rows.table.words[rows.column] in ROLES["item"]
    has_other_rows = any(is_usual(label) for label in distinct if label != demand)
    return has_other_rows and not may_be_an_item and not _has_a_column_of_items(rows, demand)


def _has_a_column_of_items(rows: LabelledRows, demand: str) -> bool:
    """The items may follow the labels, which are then key figures like any other."""
    table = rows.table
    others = [c for c in table.spare_columns() if c != rows.column and c not in rows.periods]
    has_names = rows.count[demand] > 1 and not all(map(table.is_numeric, others))
    return has_names or any(table.words[c] in ROLES["item"] for c in others)


def _refuse_unknown_blocks(rows: LabelledRows, first_label: str) -> None:
    """Blocks with the same rows may as well be regions, each with the same items."""
    table = rows.table
    starts = [r for r, label in enumerate(rows.labels) if label == first_label]
    heads = [
        r for r in (start - 1 for start in starts[1:]) if rows.repeats_the_header(r) and rows.heads_a_block(r)
    ]
    if not heads:
        return
    flag = flag_with("--exclude", table.headings[rows.column], [rows.labels[r] for r in heads])
    raise InputError(
        f"{table.place(heads[0], rows.column)}: {quoted(rows.labels[heads[0]])} heads a second block. If "
        f'each block is an item, name its row of demand, as in --mean-column "{first_label}"; if each row is '
        f"an item, add the blocks up with {flag} --sum-repeats"
    )


def _counted_rows(rows: LabelledRows, block: Block, demand_among: _Choice, roles: Sequence[str]) -> list[int]:
    """Give the row of demand, and then any of customers' orders. Gross requirements include those."""
    demand = demand_among(tuple(dict.fromkeys(rows.labels[r] for r in block.rows)))
    if demand is None:
        return []
    first, *again = (r for r in block.rows if rows.labels[r] == demand)
    if again:
        raise rows.unclear(again[0], f"is repeated from row {rows.table.row_numbers[first]}")
    if is_gross_requirement(demand) or "sales" in roles:
        return [first]
    named = list(map(word, rows.table.dialect.columns.get(CUSTOMER_ORDERS, [])))
    others = {r: rows.labels[r] for r in block.rows if r != first}
    return [first, *(r for r, label in others.items() if are_any_orders(label) or word(label) in named)]


def _rewritten(rows: LabelledRows, blocks: list[Block], counted: list[Block], headings: Headings) -> Headings:
    """Make a table of key figures from the `counted` rows, with a column for their items."""
    table = rows.table
    if not counted:
        raise InputError(f"{table.name}: no record has a row of demand; name it with --mean-column")
    if len(counted) > 1 and not counted[0].name:
        raise rows.unclear(counted[0].rows[0], "belongs to no item")
    kept = np.array([r for block in counted for r in block.rows])
    demand = rows.labels[kept[0]]
    _say_what_is_read(rows, blocks, set(kept.tolist()), demand)
    table.cells[[block.rows[0] for block in counted], rows.column] = demand
    table.headings[rows.column] = _FIGURE
    table.words[rows.column] = word(_FIGURE)
    picked = {_ITEM: Picked(kept, np.full(len(kept), rows.column))} if counted[0].name else {}
    table.spread(kept, (), picked)
    if picked:
        table.cells[:, -1] = [block.name for block in counted for _ in block.rows]
    has_orders = len(kept) > len(counted)
    if not has_orders:
        table.used[rows.column] = "figure"
    return replace(headings, item_column=next(iter(picked), None), mean_column=demand if has_orders else None)


def _say_what_is_read(rows: LabelledRows, blocks: list[Block], kept: set[int], demand: str) -> None:
    table = rows.table
    table.remarks.append(
        f"Each block of rows is an item, with {quoted(demand)} as its demand; --mean-column names another."
    )
    others = dict.fromkeys(rows.labels[r] for block in blocks for r in block.rows if r not in kept)
    if unused := [label for label in others if word(label) not in map(word, table.dialect.ignored)]:
        table.warnings.append(
            f"these rows are not used: {listed(unused, 8)}. Give open orders with --orders, and stock "
            "with --stock."
        )
    if lost := [block.name for block in blocks if kept.isdisjoint(block.rows)]:
        table.warnings.append(f"blocks without a row for {quoted(demand)} are ignored: {listed(lost)}.")
