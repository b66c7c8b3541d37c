"""Read numbers with either decimal mark, and with or without thousands separators."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

import numpy as np

from ...problem.arrays import Floats
from ...problem.errors import InputError
from ...problem.size_caps import MAX_NUMBER
from .cell import IN_ERROR, UNCALCULATED, Cell, Percentage, Shown, is_error

Mark = Literal["point", "comma"]
DECIMAL_MARKS: dict[str, Mark] = {"point": "point", ".": "point", "comma": "comma", ",": "comma"}
BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"))
"""These say nothing. #N/A is refused all the same where its value is needed."""

_PLAIN = re.compile(r"[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")  # three decimals could be thousands
_WITH_POINT = re.compile(
    r"[-+]?(([0-9]+|[1-9][0-9]{0,2}((,[0-9]{3})+|( [0-9]{3})+)"
    r"|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?|\.[0-9]+)"  # as in India: 12,34,567
    r"([eE][-+]?[0-9]+)?"
)
_TIDY = str.maketrans({"−": "-", **dict.fromkeys("\xa0\u202f\u2009'’", " "), **dict.fromkeys("$€£¥₹")})
_SWAP = str.maketrans(",.", ".,")
_DECIMALS_OF_A_SHARE = 15  # so that 0.7% is 0.007 exactly


class Readings(NamedTuple):
    """This is a text's value with each decimal mark, and None where that makes no number."""

    point: float | None
    comma: float | None


def readings(text: str) -> Readings:
    if plain := _PLAIN.fullmatch(text):
        value = float(text)
        has_point = bool(plain[1])
        return Readings(value, None if has_point else value)
    text = text.translate(_TIDY).strip()
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # accountants' negatives
        text = "-" + text.strip("()-")
    return Readings(_with_point(text), _with_point(text.translate(_SWAP)))


def _with_point(text: str) -> float | None:
    return float(text.replace(",", "").replace(" ", "")) if _WITH_POINT.fullmatch(text) else None


def is_number(text: str) -> bool:
    return readings(text) != (None, None)


def marks_shown(cells: Iterable[Cell]) -> set[Mark]:
    """Give the decimal marks that some cell can only be read with."""
    marks: set[Mark] = set()
    for cell in set(cells):
        if isinstance(cell, str) and not isinstance(cell, Shown):
            point, comma = readings(cell.removesuffix("%"))
            if (point is None) != (comma is None):
                marks.add("comma" if point is None else "point")
    return marks


def number_in(cell: Cell, percent: bool, decimal_mark: Callable[[str, Readings], Mark]) -> float:
    """A blank is NaN. `decimal_mark` chooses between the two readings of a cell such as 1.200."""
    if not isinstance(cell, str):
        value = cell
    elif isinstance(cell, Shown) and (percent or not isinstance(cell, Percentage)):
        value = cell.value
    else:
        value = _parsed(cell, percent, decimal_mark)
    if abs(value) > MAX_NUMBER:
        raise InputError(f"is larger than the limit of {MAX_NUMBER:g}; use larger units")
    return value


def _parsed(text: str, percent: bool, decimal_mark: Callable[[str, Readings], Mark]) -> float:
    is_percent = percent and text.endswith("%")
    found = readings(text[:-1] if is_percent else text)
    value = found.comma if found.point is None else found.point
    if value is None:
        if text.lower() in BLANKS and not is_error(text):
            return math.nan
        raise InputError(_fault(text))
    if found.comma is not None and found.comma != value and decimal_mark(text, found) == "comma":
        value = found.comma
    return round(value / 100, _DECIMALS_OF_A_SHARE) if is_percent else value


def _fault(text: str) -> str:
    if is_error(text):
        return IN_ERROR
    if text.startswith("="):
        return UNCALCULATED
    if text.endswith("%") and is_number(text[:-1]):
        return "is not a number but a percentage; write the amount itself, without %"
    return "is not a number; correct it"


def significant(values: Floats, digits: int) -> Floats:
    """Round to so many significant digits, exactly as writing and reading the numbers would."""
    rounded = [float(f"{value:.{digits}g}") for value in values.ravel().tolist()]
    return np.array(rounded).reshape(values.shape)
