"""Choose among a history's columns: find the demand in units, and keep money from passing for it."""

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError, listed
from ..cells.cell import text_of
from ..cells.columns import value_column
from ..cells.measures import CURRENCY, Measure, likeliest_demand, measure_of
from ..cells.numbers import readings
from ..cells.table import Table
from ..cells.vocabulary import ROLES

_ROWS_SAMPLED = 200
_RIVALS = {
    Measure.DEMAND: (Measure.QUANTITY,),
    Measure.QUANTITY: (Measure.SOLD,),
    Measure.SOLD: (Measure.ORDERED,),
    Measure.ORDERED: (Measure.ACTUAL, Measure.SALES),
    Measure.VOLUME: (Measure.SALES,),
    Measure.SALES: (Measure.SOME_QUANTITY,),
}
"""The key is preferred, but these could be the demand just as well."""


def quantity_column(table: Table, heading: str | None) -> int:
    """`heading` is that of the demand, if it is known."""
    if heading or table.is_named("mean") or table.is_named("quantity"):
        return value_column(table, "mean", heading)
    if table.is_named("sales"):
        return value_column(table, "sales")
    numbers = table.spare_numbers()
    found = [numbers[n] for n in likeliest_demand([table.headings[c] for c in numbers])]
    if len(found) != 1 and not _are_alike(table, found):
        column = value_column(table, "mean")
        _refuse_money(table, column)
        return column
    column = found[0]
    table.used[column] = "sales" if table.words[column] in ROLES["sales"] else "mean"
    return column


def _are_alike(table: Table, columns: list[int]) -> bool:
    """Of such columns, as what was shipped and what was invoiced, the first will do."""
    return bool(columns) and Measure.QUANTITY < measure_of(table.headings[columns[0]]) <= Measure.SALES


def explain_choice(table: Table, column: int) -> None:
    """Say which other columns might have been the demand, and warn if one is as plausible."""
    if any(map(table.has_named, ("mean", "sales", "quantity"))):
        return
    own = measure_of(table.headings[column])
    measures = {c: measure_of(table.headings[c]) for c in table.spare_numbers() if c != column}
    others = [c for c, measure in measures.items() if measure <= Measure.MONEY]
    rivals = [c for c in others if measures[c] in (own, *_RIVALS.get(own, ())) and not _shows_money(table, c)]
    if own is Measure.SOME_QUANTITY:
        rivals = [c for c, measure in measures.items() if measure is not Measure.MONEY]
    if rivals:
        table.warnings.append(
            f"the demand is taken to be {table.title(column)}, but may be "
            f"{listed([table.headings[c] for c in rivals])}; name its column with --mean-column."
        )
    elif others:
        table.remarks.append(
            f"The demand is {table.title(column)}, not {listed([table.headings[c] for c in others])}; "
            "--mean-column chooses another."
        )


def _shows_money(table: Table, column: int) -> bool:
    if measure_of(table.headings[column]).is_in_units:
        return False
    texts = [text_of(cell) for cell in table.cells[:_ROWS_SAMPLED, column]]
    return any(CURRENCY.search(text.lower()) or next(filter(None, readings(text)), 0) % 1 for text in texts)


def _refuse_money(table: Table, column: int) -> None:
    if measure_of(table.headings[column]) is Measure.MONEY:
        raise InputError(
            f"{table.place(None, column)} holds money, but demand is counted in units; add a column of "
            f'quantities, or read it all the same with --mean-column "{table.headings[column]}"'
        )


def warn_of_money(table: Table, column: int, values: Floats) -> None:
    """A heading such as "Sales" or "Amount" leaves it open, but cents and currency signs speak for money."""
    heading = table.headings[column]
    measure = measure_of(heading)
    if measure not in (Measure.SALES, Measure.AMOUNT) or table.has_named("mean") or table.has_named("sales"):
        return
    texts = [heading, *map(str, table.cells[:_ROWS_SAMPLED, column])]
    is_neutral = table.words[column] == "value"  # as any table of pandas or R has it
    has_cents = not is_neutral and (np.nan_to_num(values) % 1).any()
    if has_cents or any(CURRENCY.search(text.lower()) for text in texts):
        table.warnings.append(
            f"column {table.title(column)} is read as units, but may be money; name the column of "
            "quantities with --mean-column, even if it is this one."
        )
    else:
        table.remarks.append(f"{table.title(column)} is taken to count units, not money.")
