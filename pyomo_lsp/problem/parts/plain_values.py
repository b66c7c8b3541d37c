"""From what Python callers pass, such as arrays, series and dates, to what an instance file would hold.

What cannot be converted is handed on as it is, for the file's own checks to refuse.
"""

import math
from collections.abc import Iterable, Mapping, Set
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from ..declaration import REQUIRED, Key, Kind
from ..dialect import python_name
from ..errors import InputError, blaming, quoted
from ..schema import checked_label
from ..size_caps import MAX_PERIODS

_BY_NAME = (Kind.AMOUNTS_BY_NAME, Kind.SIZES_BY_NAME, Kind.SHARES_BY_NAME)
_ALREADY_PLAIN = (float, int, str, bool, type(None))
_LARGEST_WHOLE = 2**53  # larger floats have lost digits


def plain_value(key: Key, value: Any) -> Any:
    if isinstance(value, type):  # a class has the attributes of its objects, but no values in them
        return value
    if getattr(value, "ndim", 1) > 1:
        value = _only_line(key, value)
    if key.kind in _BY_NAME and callable(getattr(value, "items", None)):
        with blaming(key.name):
            return {name: _scalar(number) for name, number in by_plain_name(value).items()}
    if key.kind.is_by_period and is_sequence(value):
        return _by_period(key, value)
    value = _scalar(value)
    if is_blank(value) and not key.kind.is_by_period:
        return None  # an empty cell of a data frame; as text it would be the name "nan"
    if key.kind in (Kind.NAME, Kind.TEXT):
        return _as_shown(value)
    return None if _is_no_limit(key, value) else value


def means_default(key: Key, value: Any) -> bool:
    """A blank does, as a blank cell does in a spreadsheet."""
    return value is key.default or (key.default is not REQUIRED and is_blank(value))


def _only_line(key: Key, table: Any) -> Any:
    """A table's one column or row. Going through a data frame would give its headings."""
    refusal = f"{python_name(key.name)}: a table of the shape {table.shape} is too much"
    if not key.kind.is_by_period and key.kind not in _BY_NAME:
        raise InputError(f"{refusal}; give one value")
    if table.ndim > 2 or 1 not in table.shape:
        raise InputError(f"{refusal}; give one row or column")
    if not hasattr(table, "iloc"):
        return np.ravel(table)
    return table.iloc[:, 0] if table.shape[1] == 1 else table.iloc[0]


def is_sequence(value: object) -> bool:
    """Whether it has several values in an order of their own."""
    is_iterable = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
    return is_iterable and not isinstance(value, str | bytes | bytearray | memoryview | Mapping | Set)


def plain_name(value: Any) -> str:
    plain = _scalar(value)
    return checked_label(None if is_blank(plain) else _as_shown(plain))


def _as_shown(name: Any) -> Any:
    """Pandas turns item 102 into 102.0 in a row or column that has other floats, or a blank."""
    is_whole = isinstance(name, float) and name.is_integer() and abs(name) < _LARGEST_WHOLE
    return int(name) if is_whole else name


def by_plain_name(values: Any) -> dict[str, Any]:
    """The names become text first, so that 100 and "100" are seen to be the same."""
    plain = {}
    for given, value in values.items():
        with blaming("a name"):
            name = plain_name(given)
        if name in plain:
            raise InputError(f"{quoted(name)} is repeated; give each name once")
        plain[name] = value
    return plain


def _by_period(key: Key, values: Any) -> list[Any] | None:
    dtype = getattr(values, "dtype", None)
    is_numeric_array = isinstance(dtype, np.dtype) and dtype.kind in "iuf"
    entries = values.tolist() if is_numeric_array else list(islice(values, MAX_PERIODS + 1))  # it may not end
    if len(entries) > MAX_PERIODS:
        raise InputError(f"{key.name}: has more values than the limit of {MAX_PERIODS} periods")
    if key.kind is Kind.LABELS:
        return [_label(value) for value in entries]
    numbers = entries if is_numeric_array else [_scalar(value) for value in entries]
    if key.kind is Kind.LIST_WITH_GAPS:
        return [None if is_blank(number) else number for number in numbers]
    if numbers and all(_is_no_limit(key, number) for number in numbers):
        return None
    return numbers


def _scalar(value: Any) -> Any:
    if type(value) in _ALREADY_PLAIN:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.timedelta64 | np.datetime64):
        # Its `item` may be a count of nanoseconds, which would pass for a number.
        return math.nan if np.isnat(value) else str(value)
    if isinstance(value, np.floating):
        return float(str(value))  # in single precision, 0.95 would else become 0.949999988
    if isinstance(value, np.generic):
        return value.item()
    return _as_float(value) if isinstance(value, Decimal | Fraction) else value


def _as_float(number: Decimal | Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
    except ValueError:  # a signalling NaN
        return math.nan


def _label(value: Any) -> Any:
    """A date is written as in 2027-03-01, which is how `orders` and the importer know it."""
    if is_blank(value):
        return None
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="M" if value.dtype == "datetime64[M]" else "auto"))
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "minutes")
    if isinstance(value, date):
        return value.isoformat()
    if hasattr(value, "start_time"):  # a pandas Period, which writes a week as its first and last day
        return str(value).partition("/")[0]
    return _as_shown(_scalar(value))


def is_blank(value: Any) -> bool:
    """Pandas's NA and NaT are known by their types' names, so that pandas need not be loaded."""
    if value is None:
        return True
    if isinstance(plain := _scalar(value), float):
        return math.isnan(plain)
    return type(plain).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _is_no_limit(key: Key, value: Any) -> bool:
    """An instance's arrays have infinity where its file has `null`, and may be passed back."""
    return isinstance(value, float) and math.isinf(value) and value == key.null_means
