"""One sheet as a planner has left it: find its header and its columns, and say what was not used."""

from collections.abc import Iterator, Sequence
from string import digits

from ...problem.errors import listed, quoted
from ...problem.formatting import counted
from ..cells.books.sheet import Sheet
from ..cells.cell import Cell, filled_texts, text_of
from ..cells.vocabulary import word
from .ignored_columns import advice_on_ignored
from .quoting import unquoted
from .rows import check_merges, rows_with_data, warn_of_a_scale_in_the_title
from .sheet_cells import SheetCells, Spot
from .sheet_formats import SheetFormat, heading_of, spellings

_ROWS_SEARCHED = 50  # for the header


class PlantSheet(SheetCells):
    """`spare` are the columns without a role. A sheet that is not there has no columns and no rows."""

    def __init__(self, form: SheetFormat, saved: Sheet | None = None) -> None:
        saved = saved or Sheet(form.title)
        super().__init__(saved)
        self.form = form
        self.spare: list[int] = []
        filled = [r for r, row in enumerate(self.cells) if any(cell != "" for cell in row)]
        if not filled:
            return
        self.header = self._found_header(filled)
        self.columns = self._found_columns()
        self.spare = [c for c in range(max(map(len, self.cells))) if c not in self.columns.values()]
        self.rows = rows_with_data(self, form)
        warn_of_a_scale_in_the_title(self)
        check_merges(self, form, saved.merges)
        if hidden := set(saved.hidden_rows).intersection(self.rows):
            self.remarks.append(f"Hidden rows count too: {listed([row + 1 for row in sorted(hidden)])}.")

    # The header

    def _found_header(self, filled: list[int]) -> int:
        """It names the most columns. Of such rows, it is the first of the fullest."""

        def fitness(row: int) -> tuple[int, int]:
            words = set(_words(self.cells[row]))
            known = sum(not words.isdisjoint(spellings(role)) for role in self.form.columns)
            return known, len(filled_texts(self.cells[row]))

        header = max(filled[:_ROWS_SEARCHED], key=fitness)
        if not fitness(header)[0]:
            headings = listed(list(map(heading_of, self.form.columns)), 3)
            raise Spot(self, header, 0).fault(f"there is no row with the headings {headings}; put it back")
        return header

    def _found_columns(self) -> dict[str, int]:
        """Our own headings come first, so that "Name" beside "item" is a description."""
        words = _words(self.cells[self.header])
        columns: dict[str, int] = {}
        for most_spellings in (1, None):
            for role in self.form.columns:
                known = spellings(role)[:most_spellings]
                found = [c for c, own in enumerate(words) if own in known and c not in columns.values()]
                if found and role not in columns:
                    found.sort(key=lambda c: known.index(words[c]))
                    columns[role] = self._only_one(role, found, words)
        return columns

    def _only_one(self, role: str, found: list[int], words: list[str]) -> int:
        """Of an item's number and its name, the usual one will do. Two figures are a doubt."""
        first, *others = map(self.heading, found)
        is_name = role in (*self.form.labels, "description")
        for other in others:
            if not is_name or words[other.column] == words[first.column]:
                raise other.fault(
                    f"{quoted(other.cell)} and {quoted(first.cell)} in {first.address} both give the "
                    f"{heading_of(role)}; delete or rename one"
                )
        return first.column

    def take_spare(self, role: str, column: int) -> None:
        """Record that a column is read although the format does not have it."""
        self.columns[role] = column
        self.spare.remove(column)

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
        for column in self.spare:
            if advice := advice_on_ignored(self, self.form, column):
                yield f"{self.heading(column)}: column {self._column_name(column)} is ignored; {advice}"

    def _column_name(self, column: int) -> str:
        heading = self.heading(column)
        return quoted(text_of(heading.cell)) if heading.cell != "" else heading.address.rstrip(digits)


def _words(row: Sequence[Cell]) -> list[str]:
    """A heading in quotation marks is a period's label, whatever it says."""
    return [word(cell) if isinstance(cell, str) and unquoted(cell) == cell else "" for cell in row]
