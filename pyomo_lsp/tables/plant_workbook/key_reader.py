"""Read cells as the values of a key. A plain number is taken as it is, to its last digit."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NoReturn

from ...problem.arrays import Floats
from ...problem.declaration import Key, Kind, Unit
from ...problem.errors import InputError, quoted
from ..cells.cell import Amount, Cell, Labelled
from ..cells.common_words import FOR_SCALE
from ..cells.dialect import Dialect
from ..cells.numbers import Readings, number_in
from ..cells.units import Span, duration, plain, unit_of
from ..cells.units import Unit as StatedUnit
from ..cells.units_of_measure import is_pack
from ..cells.vocabulary import word
from ..cells.yes_no import NO, YES
from ..layout.calendar import Calendar
from ..options import ImportOptions, Sources, TimeOptions
from ..production.conversion import Units
from ..production.item_data import KEYS, read_key
from ..reading import Reading
from .excerpt import Excerpt, advising_settings, with_settings_for_flags
from .sheet_cells import Spot, addresses
from .sheet_formats import IN_UNITS, SEE_BY_PERIOD, UNLIMITED, heading_of

_FILL_RATE = "fillrate"
_NO_LIMIT = (UNLIMITED, "no limit", "infinite", "inf", "∞")
_NOT_CONVERTED = (None, Unit.QUANTITY, Unit.MONEY)
_TIMES = (Unit.PERIODS, Unit.TIME, Unit.TIME_PER_UNIT, Unit.TIME_PER_PERIOD)
_NO_TIME = re.compile(r"\b(std|min)\b")  # they are times only where a time is expected
_SCALE = re.compile(rf"\b({FOR_SCALE}|cents?|ct|pence|dozens?|1?[ ,.']?000s?|k(eur|usd)?)\b")


class ShareOfAnother(float):
    """A deviation as a percentage of the forecast, or a holding cost as one of the unit cost."""


def switch_in(spot: Spot) -> bool | None:
    text = plain(spot.text())
    if text and text not in (*YES, *NO):
        raise spot.fault(f"{quoted(spot.text())} is neither yes nor no; write one of them")
    return text in YES if text else None


class KeyReader:
    """This reads the cells of one workbook. `assumptions` are for the summary.

    `capacities` are the machines', as typed. They are what a guessed unit of time is warned of for.
    """

    def __init__(
        self, times: TimeOptions, dialect: Dialect, calendar: Calendar | None, capacities: list[Cell]
    ) -> None:
        self.dialect = dialect
        self._calendar = calendar or Calendar([], [], {})
        self._reading = Reading(ImportOptions(sources=Sources(capacity=capacities), times=times))

    @property
    def assumptions(self) -> list[str]:
        return list(map(with_settings_for_flags, self._reading.defaults))

    @cached_property
    def units(self) -> Units:
        return Units(self._reading, self._calendar)

    def read(self, key: Key, heading: Spot, spots: Sequence[Spot]) -> list[Any]:
        """A blank is None. A number may also be `UNLIMITED`, `SEE_BY_PERIOD` or a `ShareOfAnother`."""
        if key.kind is Kind.SWITCH:
            return list(map(switch_in, spots))
        if key.kind is Kind.MEASURE:
            return ["beta" if word(spot.text()) == _FILL_RATE else spot.text() or None for spot in spots]
        if not key.kind.is_numeric:
            return [spot.text() or None for spot in spots]
        unit = unit_of(heading.shown())
        values: list[Any] = [_figure(key, spot, unit) for spot in spots]
        _warn_of_shown_units(spots)
        figures = [n for n, value in enumerate(values) if value not in (None, UNLIMITED, SEE_BY_PERIOD)]
        if figures and (states_unit(heading, key) or any(isinstance(values[n], str) for n in figures)):
            converted = self._converted(
                key, heading, [spots[n] for n in figures], [values[n] for n in figures]
            )
            for n, value in zip(figures, converted, strict=True):
                is_share = isinstance(values[n], ShareOfAnother)
                values[n] = ShareOfAnother(value) if is_share else value
        return values

    def read_as(self, role: str, heading: Spot, spots: Sequence[Spot]) -> list[float | None]:
        """Read a column that only the importer knows, such as scrap, in the importer's way."""
        table = Excerpt([heading], [spots], self.dialect)
        table.used[0] = role
        with advising_settings():
            numbers = read_key("unit_time" if role == "rate" else role, table, table.all_rows, 0, self.units)
        table.hand_back_remarks()
        return _with_blanks(numbers)

    def _converted(self, key: Key, heading: Spot, spots: list[Spot], cells: list[Cell]) -> list[Any]:
        text = plain(heading.shown())
        unit = unit_of(heading.shown())
        if unit.pieces == 1 and _SCALE.search(text):
            _refuse_unit(heading, key)
        if key.unit not in _TIMES and unit_of(_NO_TIME.sub("", text)).span:
            _refuse_unit(heading, key)
        if key.unit in _NOT_CONVERTED and key.name != "overflow_cost":
            if unit.pieces != 1 or unit.per not in (None, Span("period"), self.units.period):
                _refuse_unit(heading, key)
            return cells
        table = Excerpt.of_column(heading, spots, cells, self.dialect)
        role = "lead_time" if key.name == "frozen_periods" else key.name  # both are rounded up
        table.used[0] = role
        with advising_settings():
            if role == "overflow_cost":
                numbers = self.units.per_period(table.numbers(table.all_rows, 0), table, 0)
            elif role in KEYS:
                numbers = read_key(role, table, table.all_rows, 0, self.units)
            else:
                numbers = self.units.converted(role, table, table.all_rows, 0)
        if not states_unit(heading, key):  # the importer would speak of the whole column
            wanted = "periods" if key.unit is Unit.PERIODS else self.units.machine
            table.remarks = [
                f"Times under {table.title(0)} are converted to {wanted}, where they have a unit."
            ]
        table.hand_back_remarks()
        return _with_blanks(numbers)


def _with_blanks(numbers: Floats) -> list[float | None]:
    return [None if math.isnan(number) else number for number in numbers.tolist()]


def _warn_of_shown_units(spots: Sequence[Spot]) -> None:
    """An item may be counted in boxes throughout, and a format may scale what it shows as "80 k"."""
    by_unit: dict[str, list[Spot]] = {}
    for spot in spots:
        if isinstance(cell := spot.cell, Labelled) and (
            is_pack(cell.unit) or _SCALE.search(plain(cell.unit))
        ):
            by_unit.setdefault(cell.unit, []).append(spot)
    for unit, own in by_unit.items():
        own[0].sheet.warnings.append(
            f"the format of {addresses(own)} shows {quoted(unit)}, but only the number counts; give it in "
            "the item's own unit, with a plain format."
        )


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


def _figure(key: Key, spot: Spot, headed: StatedUnit) -> Cell | None:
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
        if key.name == "demand_std" and text.endswith(IN_UNITS):
            with suppress(ValueError):
                return float(text.removesuffix(IN_UNITS))
        is_percentage = text.endswith("%")
        cell = _number(spot)
        if math.isnan(cell):
            return None
    if is_percentage or headed.is_percent:
        return _share(key, spot, cell, headed, is_percentage=is_percentage)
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


def _share(key: Key, spot: Spot, number: float, headed: StatedUnit, *, is_percentage: bool) -> float:
    """Either the cell or its heading has a percent sign."""
    if key.name == "holding_cost" and not headed.per:
        raise spot.fault(
            "the holding cost cannot be a percentage without its time; give it in money, or head the column "
            "'holding cost per year' for a share of the unit cost"
        )
    if not key.kind.is_fraction and key.name not in ("demand_std", "holding_cost"):
        wanted = f"in {key.unit.value}" if key.unit else "as a plain number"
        raise spot.fault(f"the {heading_of(key.name)} cannot be a percentage; give it {wanted}")
    if not is_percentage:
        if 0 < number <= 1:
            raise spot.fault(f"{number:g} could be {number:g}% or {100 * number:g}%; type it with its % sign")
        number = number_in(f"{number!r}%", True, lambda *_: "point")
    return float(number) if key.kind.is_fraction else ShareOfAnother(number)
