"""Tell the user which lines of demand were taken for totals, and which may be."""

from dataclasses import dataclass

from ...problem.arrays import Indices
from ...problem.errors import listed
from ..cells.table import Table
from ..layout.rows import READS_THEM


@dataclass(frozen=True)
class LineNotes:
    """Each line has one of `names`, and starts in one of the table's `rows`."""

    table: Table
    names: list[str]
    rows: Indices

    def left_out(self, lines: list[int], *, is_sure: bool) -> None:
        if not lines:
            return
        note = f"that add up others are ignored: {self._shown(lines)}; {READS_THEM}."
        if is_sure:
            self.table.remarks.append(f"Rows {note}")
        else:
            self.table.warnings.append(f"rows {note}")

    def doubt(self, lines: list[int], reason: str) -> None:
        if lines:
            self.table.warnings.append(
                f"these count as demand, but may be totals that {reason}: {self._shown(sorted(lines))}. "
                f"Leave a total out with {self._flag_against(min(lines))}."
            )

    def counted_twice(self, grand_total: int) -> None:
        self.table.warnings.append(
            f"the demand is a multiple of {self._shown([grand_total])}, so some rows may be subtotals; leave "
            "them out with --exclude HEADING=VALUE."
        )

    def _flag_against(self, line: int) -> str:
        name = self.names[line]
        column = self.table.column_of("item")
        if self._are_columns():
            return f'--ignore-column "{name}"'
        if column is not None and self.table.headings[column] and self.names.count(name) == 1:
            return f'--exclude "{self.table.headings[column]}={name}"'
        return "--exclude HEADING=VALUE"

    def _are_columns(self) -> bool:
        return "item column" in self.table.used.values()

    def _shown(self, lines: list[int]) -> str:
        names = listed([self.names[n] for n in lines])
        if self._are_columns():
            return names
        numbers = self.table.row_numbers[self.rows[lines]].tolist()
        return f"{names} ({'row' if len(numbers) == 1 else 'rows'} {listed(numbers)})"
