"""Read cells as the values of a key. A plain number is taken as it is, to its last digit."""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NoReturn

from ...problem.declaration import Key, Kind, Unit
from ...problem.errors import InputError, quoted
from ..cells.cell import Amount, Cell, Labelled
from ..cells.dialect import Dialect
from ..cells.numbers import Readings, number_in
from ..cells.units import Span, duration, plain, unit_of
from ..layout.calendar import Calendar
from ..options import ImportOptions, Sources, TimeOptions
from ..production.conversion import Units
from ..production.item_data import KEYS, read_key
from ..reading import Reading
from .excerpt import Excerpt, advising_settings, with_settings_for_flags
from .sheet_cells import Spot
from .sheet_formats import SEE_BY_PERIOD, UNLIMITED, heading_of

_YES = ("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "si")
_NO = ("no", "n", "false", "0", "nein", "falsch", "non", "faux")
_NO_LIMIT = (UNLIMITED, "no limit", "infinite", "inf", "∞")
_NOT_CONVERTED = (None, Unit.QUANTITY, Unit.MONEY)
_TIMES = (Unit.PERIODS, Unit.TIME, Unit.TIME_PER_UNIT, Unit.TIME_PER_PERIOD)
_NO_TIME = re.compile(r"\b(std|min)\b")  # they are times only where a time is expected
_SCALE = re.compile(r"\b(thousands?|millions?|tsd|mio|cents?|ct|pence|dozens?|1?[ ,.']?000s?|k(eur|usd)?)\b")
_DECIMALS_OF_A_SHARE = 15  # so that 7.1 per cent is 0.071


class ShareOfAnother(float):
    """A deviation that was given as a percentage of the forecast."""


def switch_in(spot: Spot) -> bool | None:
    text = plain(spot.text())
    if text and text not in (*_YES, *_NO):
        raise spot.fault(f"{quoted(spot.text())} is neither yes nor no; write one of them")
    return text in _YES if text else None


class KeyReader:
    """This reads the cells of one workbook. `assumptions` are for the summary."""

    def __init__(self, times: TimeOptions, dialect: Dialect, calendar: Calendar | None) -> None:
        self._times = times
        self._dialect = dialect
        self._calendar = calendar or Calendar([], [], {})
        # Any capacity will do to make `Units` say when it has had to guess the unit of time.
        self._reading = Reading(ImportOptions(sources=Sources(capacity=1.0), times=times))

    @property
    def assumptions(self) -> list[str]:
        return list(map(with_settings_for_flags, self._reading.defaults))

    @cached_property
    def _units(self) -> Units:
        return Units(self._reading, self._calendar)

    def read(self, key: Key, heading: Spot, spots: Sequence[Spot]) -> list[Any]:
        """A blank is None. A number may also be `UNLIMITED`, `SEE_BY_PERIOD` or a `ShareOfAnother`."""
        if key.kind is Kind.SWITCH:
            return list(map(switch_in, spots))
        if not key.kind.is_numeric:
            return [spot.text() or None for spot in spots]
        in_percent = unit_of(heading.shown()).is_percent
        values: list[Any] = [_figure(key, spot, in_percent=in_percent) for spot in spots]
        figures = [n for n, value in enumerate(values) if value not in (None, UNLIMITED, SEE_BY_PERIOD)]
        if figures and (states_unit(heading, key) or any(isinstance(values[n], str) for n in figures)):
            converted = self._converted(
                key, heading, [spots[n] for n in figures], [values[n] for n in figures]
            )
            for n, value in zip(figures, converted, strict=True):
                values[n] = value
        return values

    def _converted(self, key: Key, heading: Spot, spots: list[Spot], cells: list[Cell]) -> list[Any]:
        text = plain(heading.shown())
        unit = unit_of(heading.shown())
        if unit.pieces == 1 and _SCALE.search(text):
            _refuse_unit(heading, key)
        if key.unit not in _TIMES and unit_of(_NO_TIME.sub("", text)).span:
            _refuse_unit(heading, key)
        if key.unit in _NOT_CONVERTED and key.name != "overflow_cost":
            if unit.pieces != 1 or unit.per not in (None, Span("period"), self._units.period):
                _refuse_unit(heading, key)
            return cells
        table = Excerpt(heading, spots, cells, self._dialect)
        role = "lead_time" if key.name == "frozen_periods" else key.name  # both are rounded up
        table.used[0] = role
        with advising_settings():
            if role == "overflow_cost":
                numbers = self._units.per_period(table.numbers(table.all_rows, 0), table, 0)
            elif role in KEYS:
                numbers = read_key(role, table, table.all_rows, 0, self._units)
            else:
                numbers = self._units.converted(role, table, table.all_rows, 0)
        table.hand_back_remarks()
        return [None if math.isnan(number) else number for number in numbers.tolist()]


def states_unit(heading: Spot, key: Key) -> bool:
    """Our own headings state none, although "std" is German for hours."""
    text = heading.shown()
    if text.lower() == heading_of(key.name):
        return False
    unit = unit_of(text)
    return bool(unit.span or unit.per or unit.pieces != 1 or _SCALE.search(plain(text)))


def _refuse_unit(heading: Spot, key: Key) -> NoReturn:
    wanted = f" in {key.unit.value}" if key.unit else ""
    raise heading.fault(
        f"the unit of {quoted(heading.cell)} cannot be converted; give the {heading_of(key.name)}{wanted}, "
        "and take the unit out of the heading"
    )


def _figure(key: Key, spot: Spot, *, in_percent: bool) -> Cell | None:
    """Text is given back only for a word that the key allows, or for a time with its own unit."""
    cell = spot.cell
    is_percentage = False
    has_unit = isinstance(cell, Labelled) and unit_of(cell.unit).per
    if has_unit or (isinstance(cell, Amount) and key.unit not in _TIMES):
        raise spot.fault("its format has a unit that cannot be converted; make it a plain number")
    if isinstance(cell, str):
        text = spot.shown()
        if key.kind is Kind.SERIES and text.lower() == SEE_BY_PERIOD:
            return SEE_BY_PERIOD
        if key.null_means == math.inf and text.lower() in _NO_LIMIT:
            return UNLIMITED
        if key.unit in _TIMES and duration(text):
            return text
        is_percentage = text.endswith("%")
        cell = _number(spot)
        if math.isnan(cell):
            return None
    if is_percentage or in_percent:
        return _share(key, spot, cell, is_percentage=is_percentage)
    if cell == 0 and key.kind is Kind.SIZE and key.column and key.column.zero_is_none:
        return None
    return float(cell)


def _number(spot: Spot) -> float:
    def refuse(_text: str, values: Readings) -> NoReturn:
        raise InputError(f"could be {values.point:g} or {values.comma:g}; type it as a number, not as text")

    text = spot.shown()
    try:
        if text.lower() == "nan":  # a calculation that failed, where "n/a" is a choice
            raise InputError("is not a number; correct it")
        return number_in(spot.cell, True, refuse)
    except InputError as error:
        raise spot.fault(f"{quoted(spot.cell)} {error}") from None


def _share(key: Key, spot: Spot, number: float, *, is_percentage: bool) -> float:
    """Either the cell or its heading has a percent sign."""
    if not key.kind.is_fraction and key.name != "demand_std":
        wanted = f"in {key.unit.value}" if key.unit else "as a plain number"
        raise spot.fault(f"the {heading_of(key.name)} cannot be a percentage; give it {wanted}")
    if not is_percentage:
        if 0 < number <= 1:
            raise spot.fault(f"{number:g} could be {number:g}% or {100 * number:g}%; type it with its % sign")
        number = round(number / 100, _DECIMALS_OF_A_SHARE)
    return float(number) if key.kind.is_fraction else ShareOfAnother(number)
