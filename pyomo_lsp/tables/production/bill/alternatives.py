"""Choose among a parent's alternative bills with --only."""

import numpy as np

from ....problem.arrays import Mask
from ...cells.bill_vocabulary import ALTERNATIVES
from ...cells.dialect import values_meant
from ...cells.vocabulary import word
from ...layout.names import case_key
from .columns import BillColumns
from .lines import Lines


def wanted_alternatives(columns: BillColumns) -> dict[int, list[str]]:
    """Give the values of --only for each column of alternatives."""
    table = columns.table
    given = {word(heading): values for heading, values in table.dialect.only.items()}
    named = table.named_columns("bill_version")
    return {
        column: values_meant(given[table.words[column]], set(table.texts(column)))
        for column in columns.candidates("bill_version")
        if table.words[column] in given
        and (column in named or columns.heading_word(column) in ALTERNATIVES.split())
    }


def other_alternatives(columns: BillColumns, lines: Lines, column: int, wanted: list[str]) -> Mask:
    """Tell which rows give way to the first of `wanted` that their parent has. Without one, all stay."""
    versions = [text.casefold() for text in columns.table.texts(column)]
    is_other = np.zeros(len(versions), bool)
    for rows in _rivals(lines, versions):
        own = {versions[row] for row in rows}
        chosen = next((version for version in wanted if version in own), None)
        if chosen is not None:
            is_other[rows] = [versions[row] != chosen for row in rows]
    return is_other


def _rivals(lines: Lines, versions: list[str]) -> list[list[int]]:
    """Group the rows among which one bill is chosen: a parent's lines, and a product's own rows."""
    groups: dict[str | int, list[int]] = {}
    line_rows = set(lines.row.tolist())
    for row, above, parent in zip(lines.row.tolist(), lines.above.tolist(), lines.parent, strict=True):
        if above < 0:
            groups.setdefault(case_key(parent), []).append(row)
        elif above not in line_rows and versions[above]:
            groups.setdefault(case_key(parent), []).append(above)
        elif versions[row]:  # in an indented bill, a part may well have none
            groups.setdefault(above if above in line_rows else case_key(parent), []).append(row)
    return list(groups.values())
