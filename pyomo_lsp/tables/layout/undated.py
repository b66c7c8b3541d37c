"""Find the lines that have no date, and refuse them unless the user has said to leave them out."""

import re
from collections.abc import Sequence

import numpy as np

from ...problem.arrays import Indices, Mask
from ...problem.errors import InputError, listed, quoted
from ...problem.formatting import counted
from ..cells.spellings import DATED_KINDS, LONGEST_LABEL, spelling
from ..cells.table import Table

_NULL_DATE = re.compile(
    r"([0./-]+|1899\W12\W3[01]|3[01]\W12\W1899|12\W3[01]\W1899|(0001|1753|1900)\W?01\W?0[01]"
    r"|0?[01]\W0?[01]\W(0001|1753|1900))([ T]\d\d?:.*)?"
)
"""What databases and spreadsheets write for a date that was never entered."""
_NEVER = re.compile(r"9999\W?12\W?31|31\W12\W9999|12\W31\W9999")
"""This is a date, and an order for it is simply past the horizon. The flag leaves it out as well."""
_PLACEHOLDER = re.compile(r"\W*(n\W?a|nan|nat|null|none|t\W?b\W?[acd]|unknown)?\W*", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_LONGEST_DATE = len("2027-03-01")
_FEW = 0.25  # of the rows; more look like dates that are written only once, as in a pivot table


def with_dates(table: Table, rows: Indices, column: int, labels: Sequence[str]) -> Mask:
    """Tell which of the `rows` have a date. `labels` are their texts in the `column`."""
    undated, usual = undated_labels(labels)
    if table.dialect.skips_undated:
        undated |= {label for label in labels if "9999" in label and _NEVER.match(label)}
    if not undated:
        return np.ones(len(labels), bool)
    is_undated = np.fromiter(map(undated.__contains__, labels), bool, len(labels))
    count = int(is_undated.sum())
    if not table.dialect.skips_undated:
        first = int(is_undated.argmax())
        noun = "period" if table.used.get(column) == "period" else "date"
        fault = f"the {noun} is blank; fill it in"
        if labels[first]:
            like = f"is not a period like {quoted(usual)}" if usual else "is no date"
            fault = f"{quoted(labels[first])} {like}; correct it"
        raise InputError(
            f"{table.place(rows[first], column)}: {fault}, or leave out the "
            f"{counted(count, 'undated row')} with --skip-undated"
        )
    numbers = listed(table.row_numbers[rows[is_undated]].tolist())
    finding = f"--skip-undated leaves out {count:,} of {counted(len(labels), 'row')}: {numbers}."
    is_much = count > max(1, _FEW * len(labels))
    (table.warnings if is_much else table.remarks).append(finding)
    return ~is_undated


def undated_labels(labels: Sequence[str]) -> tuple[set[str], str | None]:
    """Give the labels that stand for no date, and one that is a period, if any is.

    Among dates, any word is none. Among numbered periods only the likes of "n/a" are, as 0 may be a period.
    """
    starts = {label[:_LONGEST_DATE] for label in labels}  # timestamps may all differ, but their days do not
    doubtful = {
        start
        for start in starts
        if _NULL_DATE.fullmatch(re.split("[ T]", start)[0]) or not _DIGIT.search(start)
    }
    unusual = {label for label in labels if label[:_LONGEST_DATE] in doubtful} if doubtful else set()
    suspects = {label for label in unusual if _NULL_DATE.fullmatch(label) or not _DIGIT.search(label)}
    if not suspects:
        return set(), None
    usual = next((label for label in labels if label not in suspects), None)
    found = spelling(usual) if usual else None
    if found and found.kind in DATED_KINDS:
        return suspects, usual
    suspects = {label for label in suspects if len(label) <= LONGEST_LABEL}
    undated = {label for label in suspects if _PLACEHOLDER.fullmatch(label) or _is_written_in_full(label)}
    return undated, usual if found else None


def _is_written_in_full(label: str) -> bool:
    return len(label) >= len("00000000") and bool(_NULL_DATE.fullmatch(label))
