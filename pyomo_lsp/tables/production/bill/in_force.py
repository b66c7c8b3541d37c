"""Leave out the lines that do not count: those that are filtered, inactive, out of date, or no material."""

import re
from collections.abc import Callable

import numpy as np

from ....problem.arrays import Array, Mask
from ....problem.errors import InputError, listed, quoted
from ...cells.numbers import BLANKS
from ...cells.table import Table
from ...cells.units import plain
from ...cells.yes_no import NO
from ...layout.calendar import Calendar, read_calendar
from ...layout.labels import calendar_in
from .alternatives import other_alternatives, wanted_alternatives
from .columns import BillColumns
from .lines import Lines

_INACTIVE = re.compile(
    r"inacti|inaktiv|closed|cancel|obsol|archiv|draft|delet|under development|in entwicklung|gesperrt|"
    r"abgeschl|geloscht|annul|clotur|cerrad"
)
_NO_MATERIAL = re.compile(
    r"(t|text|texte|texto|comment|document|resource|ressource|recurso|labou?r|operation|"
    r"(work|machine) ?cent(er|re)|arbeitsplatz(gruppe)?|(poste|centre) de charge|"
    r"centro (de )?(trabajo|maquina))$"
)
_SAP_CATEGORIES = ("itemcategory", "ict", "postp", "positionstyp")  # there, D is a document
_NEVER = {"dmy": "31/12/9999", "mdy": "12/31/9999"}
_FAR_YEAR = "(9999|4712|2999|1753|0001|1899|1900)"
_NO_LIMIT = re.compile(rf"(.*\D)?{_FAR_YEAR}(\D.*)?|{_FAR_YEAR}\d{{4}}|2958465|[0\W]*")
"""What ERPs write for "always" and "never". A spreadsheet counts 2958465 days to the end of 9999."""


def is_set(text: str) -> bool:
    """Read a tick box."""
    return text.lower() not in NO and text.lower() not in BLANKS


def rows_where(table: Table, column: int | None, test: Callable[[str], object]) -> Mask:
    """`test` gets each text in lower case and without accents."""
    texts = table.texts(column)
    holds = {text: bool(test(plain(text))) for text in set(texts)}
    return np.array([holds[text] for text in texts], bool)


def lines_in_force(columns: BillColumns, lines: Lines, calendar: Calendar) -> Lines:
    table = columns.table
    wanted = wanted_alternatives(columns)
    is_out = ~table.chosen_rows(but_for=wanted)

    def leave_out(rows: Mask, notes: list[str], which: str) -> None:
        if numbers := table.row_numbers[rows & ~is_out].tolist():
            notes.append(f"{which} are ignored: {listed(numbers)}.")
        is_out[rows] = True

    leave_out(_inactive(columns), table.warnings, "rows that are inactive")
    leave_out(_no_material(columns), table.remarks, "Rows that are no material")
    for column, versions in wanted.items():
        others = other_alternatives(columns, lines.without(is_out), column, versions)
        leave_out(others, table.remarks, "Rows of alternatives that --only does not choose")
    out_of_date = _out_of_date(columns, lines.without(is_out), calendar)
    leave_out(out_of_date, table.remarks, f"Rows that are not valid in period {calendar.labels[0]}")
    return lines.without(is_out)


def _inactive(columns: BillColumns) -> Mask:
    table = columns.table
    is_inactive = rows_where(table, columns.find("status"), _INACTIVE.match)
    for column in columns.find_all("active"):
        is_inactive |= rows_where(table, column, NO.__contains__)
    return is_inactive


def _no_material(columns: BillColumns) -> Mask:
    """A line may be a text, a drawing, or the time of a worker or a machine."""
    table = columns.table
    column = columns.find("line_type")
    is_other = rows_where(table, column, _NO_MATERIAL.match)
    if column is not None and table.words[column] in _SAP_CATEGORIES:
        is_other |= rows_where(table, column, "d".__eq__)
    if column is not None and columns.component is not None:  # Business Central's comments have neither
        is_other |= (table.cells[:, [column, columns.component]] == "").all(axis=1)
    return is_other


def _out_of_date(columns: BillColumns, lines: Lines, calendar: Calendar) -> Mask:
    """An instance has one bill for all periods: that of its first day."""
    table = columns.table
    start = columns.find("valid_from")
    end = columns.find("valid_to")
    if not calendar.is_dated:
        _without_dates(table, start, end)
        return np.zeros(len(table.cells), bool)
    edges = calendar.edges().astype("datetime64[D]")
    starts, ends = _days(table, (start, end))
    is_out = (starts > edges[0]) | (ends < edges[0])
    _refuse_two_valid(table, lines.without(is_out), start, starts, ends, edges[0])
    changes = ((starts > edges[0]) & (starts < edges[-1])) | ((ends >= edges[0]) & (ends < edges[-1] - 1))
    changing = lines.only(changes[lines.row])
    if parents := list(dict.fromkeys(changing.parent)):
        table.warnings.append(
            f"the bill of {listed(parents)} changes within the plan (rows "
            f"{listed(table.row_numbers[changing.row].tolist())}); that of {edges[0]} holds throughout."
        )
    return is_out


def _without_dates(table: Table, start: int | None, end: int | None) -> None:
    """Lines that all began on one day and never end hold whenever the plan is."""
    for column, most in ((end, 0), (start, 1)):
        dates = _stated(table, column)
        if column is not None and len(dates) > most:
            raise InputError(
                f"{table.place(table.texts(column).index(dates[-1]), column)}: the line is valid only for a "
                "time, but the periods are no dates; give them their year, or keep the valid lines and use "
                f"--ignore-column {table.title(column)}"
            )


def _stated(table: Table, column: int | None) -> list[str]:
    texts = dict.fromkeys(table.texts(column))
    return [text for text in texts if text.lower() not in BLANKS and not _NO_LIMIT.fullmatch(text)]


def _days(table: Table, columns: tuple[int | None, ...]) -> list[Array]:
    """Give each column's dates; NaT, which is neither before nor after any, where a row has none.

    The columns are read together, as one date may show whether all have the day or the month first.
    """
    column_of = {
        label: column for column in columns if column is not None for label in _stated(table, column)
    }
    texts = [table.texts(column) for column in columns]

    def place(label: str) -> str:
        return table.place(table.texts(column_of[label]).index(label), column_of[label])

    day_of = {}
    if labels := list(column_of):
        shown = [order for order, never in _NEVER.items() if any(never in own for own in texts)]
        order = table.dialect.date_order or next(iter(shown), None)
        dates = read_calendar(labels, place, order) if order else calendar_in(table, labels, place)
        if not dates.is_dated:
            raise InputError(f"{place(labels[0])}: {quoted(labels[0])} is not a date; correct it")
        day_of = dates.key_of
    return [np.array([day_of.get(text) for text in own], "datetime64[D]") for own in texts]


def _refuse_two_valid(
    table: Table, lines: Lines, column: int | None, starts: Array, ends: Array, day: np.datetime64
) -> None:
    """A later line for the same component may add to the earlier one, or replace it."""
    if column is None:
        return
    has_ends = table.column_of("valid_to") is not None
    first_row: dict[tuple[int, str, str], int] = {}
    for line, row in enumerate(lines.row.tolist()):
        first = first_row.setdefault((lines.listing[line], lines.parent[line], lines.component[line]), row)
        is_handed_over = ends[first] == day == starts[row] or ends[row] == day == starts[first]
        if first != row and (is_handed_over or (not has_ends and str(starts[first]) != str(starts[row]))):
            raise InputError(
                f"{table.place(row, column)}: {lines.subject(line)} is also in row "
                f"{table.row_numbers[first]}, with other dates; remove the line that was replaced, or add "
                f"both up with --ignore-column {table.title(column)}"
            )
