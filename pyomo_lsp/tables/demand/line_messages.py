"""Name the lines of demand that were taken for totals, or may be. They are rows, or columns of items."""

from dataclasses import dataclass

import numpy as np

from ...problem.arrays import Indices
from ...problem.errors import listed
from ..cells.table import Table
from ..layout.sum_messages import excluding, say_kept, say_left_out, shown_rows


@dataclass(frozen=True)
class LineMessages:
    """Each line has one of `names`, and starts in its one of `first_rows`. `line` and `row` are by record."""

    table: Table
    names: list[str]
    first_rows: Indices
    line: Indices
    row: Indices

    def left_out(self, lines: list[int], *, is_confirmed: bool) -> None:
        if lines:
            say_left_out(self.table, self._shown(lines), is_confirmed=is_confirmed)

    def doubt(self, lines: list[int], reason: str) -> None:
        if lines:
            lines = sorted(lines)
            say_kept(self.table, self._shown(lines), reason, self._flag_against(lines))

    def exceeded(self, grand_total: int, times: float) -> None:
        column = self.table.column_of("item")
        fix = "delete them"
        if self._are_columns():
            fix = "leave each out with --ignore-column"
        elif column is not None and self.table.headings[column]:
            fix = f'name them in --exclude "{self.table.headings[column]}=NAME,NAME"'
        self.table.warnings.append(
            f"the demand is {times:.1f} times {self._shown([grand_total])}, so some of its items may be "
            f"subtotals; {fix}."
        )

    def _flag_against(self, lines: list[int]) -> str | None:
        if self._are_columns():
            return " ".join(f'--ignore-column "{self.names[n]}"' for n in lines)
        return excluding(self.table, self.row[np.isin(self.line, lines)])

    def _are_columns(self) -> bool:
        return "item column" in self.table.used.values()

    def _shown(self, lines: list[int]) -> str:
        names = listed([self.names[n] for n in lines])
        return names if self._are_columns() else f"{names} ({shown_rows(self.table, self.first_rows[lines])})"
