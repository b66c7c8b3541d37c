"""Which item and period each figure of a table belongs to, whether the table is wide or long."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...problem.arrays import Array
from ...problem.errors import InputError, listed, quoted
from .calendar import Calendar, Key, read_calendar
from .header import period_groups
from .table import Table
from .vocabulary import KNOWN_WORDS, ROLES, is_summary, is_total, mentions_total


@dataclass(frozen=True)
class Layout:
    """A record is one item in one period. In a wide table each record has its own `column`.

    A table without an item column has the one item "".
    """

    table: Table
    names: list[str]
    calendar: Calendar
    row: Array
    item: Array
    period: Array
    column: Array | None

    def values(self, column: int | None = None, *, percent: bool = False) -> Array:
        """Each record's figure in `column`, or in its own."""
        columns = self.column if column is None else column
        assert columns is not None
        return self.table.numbers(self.row, columns, percent=percent)

    def place(self, record: int, column: int | None) -> str:
        own = self.column[record] if column is None and self.column is not None else column
        return self.table.place(self.row[record], own or 0)

    def subject(self, item: int, period: int) -> str:
        owner = f"item {quoted(self.names[item])} in " if self.names[item] else ""
        return f"{owner}period {self.calendar.labels[period]}"

    def only(self, items: Sequence[int], periods: Sequence[int]) -> "Layout":
        """The records of these items and periods, numbered in the order given."""
        new_item, new_period = np.full(len(self.names), -1), np.full(len(self.calendar.keys), -1)
        new_item[list(items)], new_period[list(periods)] = range(len(items)), range(len(periods))
        item, period, old = new_item[self.item], new_period[self.period], self.calendar
        kept = (item >= 0) & (period >= 0)
        calendar = replace(old, labels=[old.labels[t] for t in periods], keys=[old.keys[t] for t in periods])
        column = None if self.column is None else self.column[kept]
        names = [self.names[k] for k in items]
        return Layout(self.table, names, calendar, self.row[kept], item[kept], period[kept], column)

    def total(self, values: Array) -> Array:
        """Items × periods: the sum of each one's records."""
        shape = len(self.names), len(self.calendar.keys)
        return np.bincount(self.item * shape[1] + self.period, values, shape[0] * shape[1]).reshape(shape)

    def refuse_repeats(self, fix: str) -> None:
        repeated = np.flatnonzero(self.total(np.ones(len(self.row)))[self.item, self.period] > 1)
        if repeated.size:
            k, t = self.item[repeated[0]], self.period[repeated[0]]
            first, again = np.flatnonzero((self.item == k) & (self.period == t))[:2]
            key = self.table.column_of("period")
            fix += "" if self.names[k] else ", or name the item column with --item-column"
            raise InputError(
                f"{self.place(again, key)}: {self.subject(k, t)} is repeated "
                f"from row {self.table.row_numbers[self.row[first]]}; {fix}"
            )


def name_key(name: str) -> str:
    """Programs differ in how they store an accented letter or a space."""
    return unicodedata.normalize("NFC", name).replace("\xa0", " ")


def read_layout(
    table: Table, item_name: str | None = None, period_name: str | None = None, expected: Collection[Key] = ()
) -> Layout:
    item = table.column("item", item_name, first_wins=True)
    wide = [] if period_name else _period_columns(table)
    has_period = bool(set(table.words) & set(ROLES["period"]))
    if (
        wide
        and (not has_period or len(wide) > 2 or not set(table.words) & set(ROLES["mean"]))
        and (len(wide) > 1 or not has_period)
    ):
        return _wide(table, item, wide, expected)
    period = table.column("period", period_name, first_wins=True)
    if period is None:
        raise InputError(
            f"{table.name}: row {table.header_row} ({listed(table.headings, 8)}) has no period column and no "
            "periods such as 2027-01-04, Jan-27 or W1; name the period column with --period-column"
        )
    return _long(table, item, period, expected)


def _period_columns(table: Table) -> list[int]:
    headings = [
        h if own and c not in table.used else ""
        for c, (h, own) in enumerate(zip(table.headings, table.words, strict=True))
    ]
    groups = period_groups(headings)
    kinds = sorted(
        groups, key=lambda kind: (len(groups[kind]), kind in ("date", "week", "month")), reverse=True
    )
    return groups[kinds[0]] if kinds else []


def _refuse_stray_periods(table: Table, columns: list[int]) -> None:
    """A misspelt period must not be dropped as if it were a description."""
    shapes = {re.sub(r"\d+", "0", table.headings[c]) for c in columns} - {"0"}
    for c in table.spare_columns():
        heading = table.headings[c]
        if (heading and not table.words[c]) or table.words[c] in KNOWN_WORDS or is_summary(heading):
            continue
        is_subtotal = re.fullmatch(r"(\d{4})?[qh]\d(\d\d|\d{4})?|\d{4}", table.words[c])
        is_among = columns[0] < c < columns[-1] or re.sub(r"\d+", "0", heading) in shapes
        is_other_period = period_groups([heading]).keys() & {"date", "week", "month", "m", "w"}
        if (is_among or is_other_period) and not is_subtotal and table.is_numeric(c):
            raise InputError(
                f"{table.place(None, c)} is not a period like {table.title(columns[0])}; "
                "correct its heading, or leave it out with --ignore-column"
            )


def _wide(table: Table, item: int | None, columns: list[int], expected: Collection[Key]) -> Layout:
    table.used.update(dict.fromkeys(columns, "period column"))
    before = [c for c in table.spare_columns() if c < columns[0]]
    if item is None and before and len(table.cells) > 1:
        item = next((c for c in before if not table.is_numeric(c)), before[0])
        table.used[item] = "item"
    _refuse_stray_periods(table, columns)
    drop_footnotes(table)
    headings = [table.headings[c] for c in columns]

    def place(label: str) -> str:
        return table.place(None, table.headings.index(label))

    calendar = read_calendar(list(dict.fromkeys(headings)), place, table.dialect.date_order, expected)
    periods = _positions(calendar, headings)
    if len(calendar.keys) < len(columns):
        again = next(c for n, c in enumerate(columns) if periods[n] in periods[:n])
        raise InputError(f"{table.place(None, again)}: this period is repeated; remove one, or add the year")
    names, items = _numbered(table.texts(item) if item is not None else [""] * len(table.cells))
    rows = np.arange(len(items)).repeat(len(columns))
    return Layout(
        table, names, calendar, rows, items[rows], np.tile(periods, len(items)), np.tile(columns, len(items))
    )


def _long(table: Table, item: int | None, period: int, expected: Collection[Key]) -> Layout:
    drop_footnotes(table)
    labels = table.texts(period)
    if closing := {label for label in set(labels) if not label or is_total(label)}:
        names = table.texts(item) if item is not None else [""] * len(labels)
        is_sum = np.array([
            label in closing and (bool(label) or mentions_total(name) or (not name and r == len(labels) - 1))
            for r, (label, name) in enumerate(zip(labels, names, strict=True))
        ])  # fmt: skip
        if is_sum.any():
            table.remarks.append(f"Rows of totals are ignored: {listed(table.row_numbers[is_sum].tolist())}.")
            table.keep_rows(~is_sum)
            labels = table.texts(period)
    if "" in labels:
        raise InputError(f"{table.place(labels.index(''), period)}: the period is blank; fill it in")
    labels = _with_years(table, period, labels)
    distinct = list(dict.fromkeys(labels))
    calendar = read_calendar(
        distinct, lambda label: table.place(labels.index(label), period), table.dialect.date_order, expected
    )
    names, items = _numbered(_filled_down(table.texts(item)) if item is not None else [""] * len(labels))
    layout = Layout(table, names, calendar, np.arange(len(labels)), items, _positions(calendar, labels), None)
    if isinstance(calendar.keys[0], str) and not expected:
        order = np.argsort(items, kind="stable")
        back = order[1:][(np.diff(layout.period[order]) < 0) & (np.diff(items[order]) == 0)]
        if back.size:
            raise InputError(
                f"{layout.place(back[0], period)}: the order of the periods is not clear; use dates "
                "or numbers"
            )
    return layout


def _with_years(table: Table, period: int, labels: list[str]) -> list[str]:
    """Join a column of years to one of weeks or months."""
    if (
        not all(re.fullmatch(r"\D*\d?\d?", label) for label in set(labels))
        or (year := table.column("year")) is None
    ):
        return labels
    unit = "W" if re.search("w|sem", table.words[period]) else "Q" if table.words[period] == "quarter" else ""
    return [
        f"{y}-{unit}{label.zfill(2 - (unit == 'Q'))}" if label.isdigit() else f"{y}-{label}"
        for y, label in zip(table.texts(year), labels, strict=True)
    ]


def _filled_down(names: list[str]) -> list[str]:
    """A pivot table names each item only in its first row."""
    given = [name for name in names if name]
    if len(given) < len(names) and len(set(given)) == len(given):
        for r in range(1, len(names)):
            names[r] = names[r] or names[r - 1]
    return names


def drop_footnotes(table: Table) -> None:
    """Rows with one cell that is a comment, or that closes the table as a sentence or after a gap."""
    lone = (
        np.flatnonzero((table.cells != "").sum(axis=1) == 1) if len(table.headings) > 1 else np.empty(0, int)
    )
    kept, end = np.ones(len(table.cells), bool), len(table.cells)
    for r in lone[::-1]:
        text = next(str(cell) for cell in table.cells[r] if cell != "")
        after_gap = r > 0 and table.row_numbers[r] > table.row_numbers[r - 1] + 1
        is_prose = re.search(r": |\S+ \S+ \S+ \S|^\(?\d+ rows|^end\b", text, re.IGNORECASE) or is_total(text)
        if text.startswith("# ") or (r == end - 1 and (is_prose or (after_gap and " " in text))):
            kept[r], end = False, end - (r == end - 1)
    if not kept.all():
        table.remarks.append(f"Rows of notes are ignored: {listed(table.row_numbers[~kept].tolist())}.")
        table.keep_rows(kept)


def _positions(calendar: Calendar, labels: list[str]) -> Array:
    position = {key: t for t, key in enumerate(calendar.keys)}
    return np.array([position[calendar.key_of[label]] for label in labels])


def _numbered(names: list[str]) -> tuple[list[str], Array]:
    position: dict[str, int] = {}
    number = {name: position.setdefault(name_key(name), len(position)) for name in dict.fromkeys(names)}
    spelt = {k: name for name, k in reversed(number.items())}
    return [spelt[k] for k in range(len(position))], np.array([number[name] for name in names])
