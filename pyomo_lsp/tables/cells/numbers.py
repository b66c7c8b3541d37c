"""Numbers with either decimal mark, and with or without thousands separators."""

import math
import re
from collections.abc import Callable, Iterable

from ...problem.errors import InputError
from ...problem.size_caps import MAX_NUMBER
from .cell import UNCALCULATED, Cell

DECIMAL_MARKS = {"point": 0, ".": 0, "comma": 1, ",": 1}
BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"))

_PLAIN = re.compile(r"[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")
_WITH_POINT = re.compile(
    r"[-+]?(([0-9]+|[1-9][0-9]{0,2}((,[0-9]{3})+|( [0-9]{3})+)"
    r"|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?|\.[0-9]+)"
    r"([eE][-+]?[0-9]+)?"
)
_TIDY = str.maketrans({"−": "-", **dict.fromkeys("\xa0\u202f\u2009'’", " "), **dict.fromkeys("$€£¥₹")})
_SWAP = str.maketrans(",.", ".,")


def readings(text: str) -> tuple[float | None, float | None]:
    """The value if the decimal mark is a point, and if it is a comma; None where that makes no number."""
    if plain := _PLAIN.fullmatch(text):
        return float(text), None if plain[1] else float(text)
    text = text.translate(_TIDY).strip()
    if text[-1:] == "-" or (text[:1], text[-1:]) == ("(", ")"):  # accountants' negatives
        text = "-" + text.strip("()-")
    return _with_point(text), _with_point(text.translate(_SWAP))


def _with_point(text: str) -> float | None:
    return float(text.replace(",", "").replace(" ", "")) if _WITH_POINT.fullmatch(text) else None


def marks_shown(cells: Iterable[Cell]) -> set[int]:
    """The decimal marks that some cell can only be read with."""
    marks = set()
    for cell in set(cells):
        if isinstance(cell, str):
            point, comma = readings(cell.removesuffix("%"))
            if (point is None) != (comma is None):
                marks.add(int(point is None))
    return marks


def number_in(cell: Cell, percent: bool, decimal_mark: Callable[[str, tuple[float, float]], int]) -> float:
    """NaN for a blank. `decimal_mark` chooses between the two `readings` of a cell such as 1.200."""
    value = cell
    if isinstance(value, str):
        is_percent = percent and value.endswith("%")
        point, comma = readings(value[:-1] if is_percent else value)
        if point is not None and comma is not None and point != comma:
            value = (point, comma)[decimal_mark(value, (point, comma))]
        elif (only := comma if point is None else point) is not None:
            value = only
        elif value.lower() in BLANKS:
            return math.nan
        else:
            raise InputError(UNCALCULATED if value.startswith("=") else "is not a number; correct it")
        value = round(value / 100, 15) if is_percent else value
    if abs(value) > MAX_NUMBER:
        raise InputError(f"is larger than the limit of {MAX_NUMBER:g}; use larger units")
    return value
