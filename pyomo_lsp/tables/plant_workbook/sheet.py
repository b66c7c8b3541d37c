"""One sheet as a planner has left it: find its header, its columns by role, and the rows that count."""

import math
from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ...problem.errors import InputError, listed, quoted
from ...problem.formatting import counted
from ..cells.books.sheet import Merge
from ..cells.books.sheet import Sheet as SavedSheet
from ..cells.cell import (
    IN_ERROR,
    UNCALCULATED,
    Cell,
    Formula,
    Rows,
    cell_name,
    filled_texts,
    is_error,
    text_of,
)
from ..cells.numbers import is_number
from ..cells.vocabulary import KNOWN_WORDS, ROLES, is_summary, is_total, mentions_total, word
from .layout import NOTE_WORDS, OPEN_ORDERS, Layout, heading_of, spellings
from .quoting import unquoted

_ROWS_SEARCHED = 50  # for the header
_LIKE_A_TYPO = 0.8  # the share of letters that agree
_SAME_SUM = 1e-9


class Spot(NamedTuple):
    """A cell, with its place. Rows and columns count from 0. As text, it is what a message calls it."""

    sheet: "Sheet"
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        cells = self.sheet.cells[self.row]
        return cells[self.column] if self.column < len(cells) else ""

    @property
    def address(self) -> str:
        return cell_name(self.row + 1, self.column)

    def __str__(self) -> str:
        return f"{self.sheet}, cell {self.address}"

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")

    def shown(self) -> str:
        """Give the cell as text, unless it has no value to show."""
        cell = self.cell
        if isinstance(cell, Formula):
            raise self.fault(f"{quoted(cell)} {UNCALCULATED}")
        if is_error(cell):
            raise self.fault(f"{quoted(cell)} {IN_ERROR}")
        return str(text_of(cell))

    def text(self) -> str:
        return unquoted(self.shown())


class Sheet:
    """`columns` are by role, and `rows` are those with data. A sheet that is not there has neither.

    `spare` are the other columns. `remarks` and `warnings` are for the summary.
    """

    def __init__(self, layout: Layout, saved: SavedSheet | None = None) -> None:
        saved = saved or SavedSheet(layout.title)
        self.layout = layout
        self.title = saved.title
        self.cells = _with_merges_filled(saved)
        self.remarks = list(saved.remarks)
        self.warnings = list(saved.warnings)
        self.header = 0
        self.columns: dict[str, int] = {}
        self.spare: list[int] = []
        self.rows: list[int] = []
        filled = [r for r, row in enumerate(self.cells) if any(cell != "" for cell in row)]
        if not filled:
            return
        self.header = self._found_header(filled)
        self.columns = self._found_columns()
        self.spare = [c for c in range(max(map(len, self.cells))) if c not in self.columns.values()]
        self._warn_of_figures_above_header()
        body = [r for r in filled if r > self.header and self.cells[r] != self.cells[self.header]]
        self.rows = self._without_totals(self._without_notes([r for r in body if self._has_data(r)]))
        self._check_merges(saved.merges)
        if hidden := set(saved.hidden_rows).intersection(self.rows):
            self.remarks.append(f"Hidden rows count too: {listed([row + 1 for row in sorted(hidden)])}.")

    def __str__(self) -> str:
        return f"sheet {self.title!r}"

    def heading(self, column: int) -> Spot:
        return Spot(self, self.header, column)

    def spot(self, row: int, role: str) -> Spot | None:
        return Spot(self, row, self.columns[role]) if role in self.columns else None

    def needed(self, row: int, role: str) -> Spot:
        """Give a cell that must not be blank."""
        spot = self.spot(row, role)
        if spot is None:
            free = self.heading(len(filled_texts(self.cells[self.header])) + self._first_column())
            raise free.fault(f"the column {heading_of(role)!r} is missing; add it, or correct its heading")
        if not spot.text():
            raise spot.fault(f"the {heading_of(role)} is blank; fill it in")
        return spot

    def text(self, row: int, role: str) -> str:
        spot = self.spot(row, role)
        return spot.text() if spot else ""

    def has_numbers(self, column: int) -> bool:
        """Tell whether most of a column's cells are numbers, where they are not blank."""
        cells = self.filled_cells(column)
        return sum(map(_is_figure, cells)) > len(cells) / 2

    def filled_cells(self, column: int) -> list[Cell]:
        return [cell for row in self.rows if (cell := Spot(self, row, column).cell) != ""]

    def _first_column(self) -> int:
        return next(c for c, cell in enumerate(self.cells[self.header]) if cell != "")

    # The header

    def _found_header(self, filled: list[int]) -> int:
        """It names the most columns. Of such rows, it is the first of the fullest."""

        def fitness(row: int) -> tuple[int, int]:
            words = set(_words(self.cells[row]))
            known = sum(not words.isdisjoint(spellings(role)) for role in self.layout.columns)
            return known, len(filled_texts(self.cells[row]))

        header = max(filled[:_ROWS_SEARCHED], key=fitness)
        if not fitness(header)[0]:
            headings = listed(list(map(heading_of, self.layout.columns)), 3)
            raise Spot(self, header, 0).fault(f"there is no row with the headings {headings}; put it back")
        return header

    def _found_columns(self) -> dict[str, int]:
        """Our own headings come first, so that "Name" beside "item" is a description."""
        words = _words(self.cells[self.header])
        columns: dict[str, int] = {}
        for most_spellings in (1, None):
            for role in self.layout.columns:
                known = spellings(role)[:most_spellings]
                found = [c for c, own in enumerate(words) if own in known and c not in columns.values()]
                if found and role not in columns:
                    found.sort(key=lambda c: known.index(words[c]))
                    columns[role] = self._only_one(role, found, words)
        return columns

    def _only_one(self, role: str, found: list[int], words: list[str]) -> int:
        """Of an item's number and its name, the usual one will do. Two figures are a doubt."""
        first, *others = map(self.heading, found)
        is_name = role in (*self.layout.labels, "description")
        for other in others:
            if not is_name or words[other.column] == words[first.column]:
                raise other.fault(
                    f"{quoted(other.cell)} and {quoted(first.cell)} in {first.address} both give the "
                    f"{heading_of(role)}; delete or rename one"
                )
        return first.column

    def _warn_of_figures_above_header(self) -> None:
        for row in range(self.header):
            cells = [Spot(self, row, column).cell for column in self.columns.values()]
            is_full = "" not in cells[: len(self.layout.labels) + len(self.layout.others)]
            if (is_full or self.layout.keys) and any(isinstance(cell, float) for cell in self.cells[row]):
                self.warnings.append(f"row {row + 1} is ignored, as it stands above the headings.")

    # The rows

    def _has_data(self, row: int) -> bool:
        if any(Spot(self, row, column).cell != "" for column in self.columns.values()):
            return True
        return self.layout.has_periods and any(map(_is_figure, self.cells[row]))

    def _without_notes(self, rows: list[int]) -> list[int]:
        """A note under the table is a lone text, with a blank row between."""
        start = len(rows)
        while start and self._is_lone_text(rows[start - 1]):
            start -= 1
        for n in range(start, len(rows)):
            if rows[n] > (rows[n - 1] if n else self.header) + 1:
                for row in rows[n:]:
                    note = quoted(filled_texts(self.cells[row])[0])
                    self.warnings.append(f"row {row + 1} is taken for a note, and ignored: {note}.")
                return rows[:n]
        return rows

    def _is_lone_text(self, row: int) -> bool:
        cells = set(self.cells[row]) - {""}
        return len(cells) == 1 and isinstance(cells.pop(), str)

    def _without_totals(self, rows: list[int]) -> list[int]:
        kept: list[int] = []
        since_total = 0
        for row in rows:
            name = next(filter(None, self._names_in(row)), "")
            if unquoted(name) != name or (name and not mentions_total(name)):
                kept.append(row)
                continue
            others = kept or [other for other in rows if other != row]  # a total may stand first
            if self._sums_up(row, kept[since_total:]) or self._sums_up(row, others):
                self.remarks.append(f"Row {row + 1} is a total, and is left out.")
            elif is_total(name):
                self.warnings.append(
                    f"row {row + 1} is taken for a total, and left out; if {name} is a name, put it in "
                    f'quotation marks: "{name}".'
                )
            else:
                kept.append(row)
                continue
            since_total = len(kept)
        return kept

    def _check_merges(self, merges: list[Merge]) -> None:
        """A number holds for each row that it spans, but not for each column, nor for each order."""
        rows = set(self.rows)
        for merge in merges:
            spot = Spot(self, merge.top, merge.left)
            is_read = self.layout.has_periods or merge.left in self.columns.values()
            is_quantity = self.layout is OPEN_ORDERS and merge.left == self.columns.get("quantity")
            if (
                merge.top in rows
                and is_read
                and _is_figure(spot.cell)
                and (merge.left < merge.right or is_quantity)
            ):
                raise spot.fault("the number is in a merged cell; unmerge it, and fill each cell in")

    def _names_in(self, row: int) -> Iterator[str]:
        spots = (self.spot(row, role) for role in self.layout.labels)
        return (text_of(spot.cell) for spot in spots if spot)

    def _sums_up(self, row: int, parts: Sequence[int]) -> bool:
        numbers = {c: cell for c, cell in enumerate(self.cells[row]) if isinstance(cell, float)}
        if len(parts) < 2 or not any(numbers.values()):
            return False
        for column, number in numbers.items():
            cells = (Spot(self, part, column).cell for part in parts)
            if not math.isclose(
                sum(cell for cell in cells if isinstance(cell, float)), number, rel_tol=_SAME_SUM
            ):
                return False
        return True

    # The summary

    def describe(self) -> Iterator[str]:
        yield f"Sheet {self.title!r}: {counted(len(self.rows), 'row')}"
        renamed = [
            f"{quoted(heading)} as {heading_of(role)}"
            for role, column in self.columns.items()
            if (heading := self.heading(column).cell) != heading_of(role)
        ]
        if renamed:
            yield f"  columns used: {', '.join(renamed)}"
        if ignored := [self._column_name(column) for column in self.spare if self.filled_cells(column)]:
            yield f"  columns ignored: {', '.join(ignored)}"
        yield from (f"  {remark}" for remark in dict.fromkeys(self.remarks))

    def doubts(self) -> Iterator[str]:
        """Give the warnings, with one for each ignored column that may have been meant to count."""
        yield from (f"{self}: {warning}" for warning in dict.fromkeys(self.warnings))
        free = [heading_of(role) for role in self.layout.columns if role not in self.columns]
        for column in self.spare:
            heading = text_of(self.heading(column).cell)
            is_sum = self.layout.has_periods and is_summary(heading)
            if not self.filled_cells(column) or is_harmless(heading) or is_sum:
                continue
            near = get_close_matches(heading.lower(), free, 1, _LIKE_A_TYPO)
            if near or self.has_numbers(column) or word(heading) in KNOWN_WORDS:
                fix = f"did you mean {near[0]!r}?" if near else "if it is only a note, head it 'notes'."
                yield f"{self.heading(column)}: column {self._column_name(column)} is ignored; {fix}"

    def _column_name(self, column: int) -> str:
        heading = self.heading(column)
        return quoted(text_of(heading.cell)) if heading.cell != "" else heading.address.rstrip("0123456789")


def is_harmless(heading: str) -> bool:
    """Tell whether a column is there only for the planner's eyes."""
    return word(heading) in NOTE_WORDS or word(heading) in ROLES["description"] or is_total(heading)


def addresses(spots: Collection[Spot]) -> str:
    return listed([spot.address for spot in spots]).replace("'", "")


def _with_merges_filled(saved: SavedSheet) -> Rows:
    rows = list(saved.rows)
    for merge in saved.merges:
        value = saved.cell(merge.top, merge.left)
        for r in range(merge.top + 1, min(merge.bottom + 1, len(rows))):
            before = (*rows[r], *[""] * merge.left)[: merge.left]
            rows[r] = (*before, value, *rows[r][merge.left + 1 :])
    return rows


def _words(row: Sequence[Cell]) -> list[str]:
    """A heading in quotation marks is a period's label, whatever it says."""
    return [word(cell) if isinstance(cell, str) and unquoted(cell) == cell else "" for cell in row]


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float | Formula) or is_number(cell.removesuffix("%"))
