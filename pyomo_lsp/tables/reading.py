"""A `Reading` is one import under way: its checked options, its open tables and what it has assumed."""

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import fields
from datetime import tzinfo
from difflib import get_close_matches
from numbers import Real
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from ..problem.declaration import Kind
from ..problem.errors import InputError, blaming, quoted, suggestion
from ..problem.fields import ITEM_KEYS
from ..problem.parsing import parse_distribution, parse_fraction, whole_number
from ..problem.size_caps import MAX_NUMBER
from .cells.dialect import Dialect
from .cells.numbers import DECIMAL_MARKS
from .cells.table import Table
from .cells.units import Span, span_in
from .cells.vocabulary import ALL_ROLES, role_called, word
from .layout.buckets import BUCKETS
from .layout.calendar import DATE_ORDERS
from .options import TABLES, ImportOptions, SharedValues, TableRole, flag

_LEAST_CV_MEANT_AS_PERCENT = 5  # a ratio may be above 1, but 20 is surely meant as 20%


class Reading:
    """This checks the options, and opens the tables that they name.

    `shared`, `cv`, `interval` and `group_targets` are those options as numbers. `defaults` are lines for the
    summary. `units_of_items` and `packs_of_items` grow as tables name them.
    """

    def __init__(self, options: ImportOptions) -> None:
        _check_one_uncertainty(options)
        _check_choices(options)
        _check_counts(options)
        _check_switches(options)
        self.options = options
        self.shared = _checked_shared(options.shared)
        self.group_targets = _group_targets(options.service.group_target)
        self.interval = _fraction("--interval", options.demand.interval)
        self.cv = _ratio(options.demand.cv)
        if self.interval == 1:
            raise InputError("--interval must be below 100%")
        dialect = _dialect(options)
        self.tables = _opened_tables(options, dialect)
        _check_headings(list(self.tables.values()), dialect)
        self.defaults: list[str] = []
        self.units_of_items: dict[str, tuple[str, str]] = {}
        self.packs_of_items: dict[tuple[str, str], float] = {}

    def has(self, role: TableRole) -> bool:
        return role in self.tables

    def item_heading(self, table: Table) -> str | None:
        """The item column that was named for the forecast may have that name in other tables too."""
        heading = self.options.headings.item_column
        return heading if heading in table.headings else None

    def period_heading(self, table: Table) -> str | None:
        """The period column that was named for the forecast may have that name in other tables too."""
        heading = self.options.headings.period_column
        return heading if heading in table.headings else None


def checked_amount(option: str, value: Any, *, signed: bool = False) -> float | None:
    """An option's value must be a finite number, if it is given."""
    if value is None:
        return None
    least = -MAX_NUMBER if signed else 0
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not least <= value <= MAX_NUMBER:
        kind = "a finite number" if signed else "a finite number, 0 or more"
        raise InputError(f"{option} must be {kind}, not {quoted(value)}")
    return float(value)


def checked_span(option: str, value: Any) -> Span | None:
    """An option's value must be a length of time, if it is given."""
    if value is None:
        return None
    span = span_in(str(value))
    if span is None:
        raise InputError(f"{option} must be a length of time, such as week or 7.5h, not {quoted(value)}")
    return span


def _check_one_uncertainty(options: ImportOptions) -> None:
    ways = (
        options.sources.std,
        options.sources.cumulative_std,
        options.headings.std_column,
        options.demand.cv,
        options.demand.interval,
    )
    if len([way for way in ways if way is not None]) > 1:
        raise InputError("give only one of --std, --cumulative-std, --std-column, --cv and --interval")


def _check_choices(options: ImportOptions) -> None:
    for option, value, known in (
        ("--decimal", options.notation.decimal, DECIMAL_MARKS),
        ("--date-order", options.notation.date_order, DATE_ORDERS),
        ("--dated-by", options.notation.dated_by, ("start", "end")),
        ("--bucket", options.demand.bucket, BUCKETS),
    ):
        if value is not None and not (isinstance(value, str) and value in known):
            raise InputError(f"{option} {quoted(value)} is not known; {suggestion(str(value), known)}")


def _check_counts(options: ImportOptions) -> None:
    if options.demand.horizon is not None:
        whole_number("--horizon", options.demand.horizon, least=1, most=10**9)
    if options.times.working_days is not None:
        whole_number("--working-days", options.times.working_days, least=1, most=7)
    if options.machines.frozen_periods is not None:
        whole_number("--frozen-periods", options.machines.frozen_periods, least=0, most=10**4)


def _check_switches(options: ImportOptions) -> None:
    for keyword, value in (
        ("carry_over", options.machines.carry_over),
        ("skip_undated", options.headings.skip_undated),
        ("all_rows", options.headings.all_rows),
    ):
        if not isinstance(value, Hashable) or value not in (None, True, False):
            raise InputError(f"{keyword} must be True or False, not {quoted(value)}")


def _group_targets(given: Any) -> dict[str, float]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"group_target must be a dictionary such as {{'A': 0.98}}, not {quoted(given)}")
    targets = {}
    for group, level in given.items():
        with blaming(f"--group-target {quoted(group)}"):
            targets[str(group)] = parse_fraction(level)
    return targets


def _checked_shared(given: SharedValues) -> SharedValues:
    if checked_amount("--service-weight", given.service_weight) == 0:
        raise InputError("--service-weight must be above 0; for items that matter little, give a small one")
    if (checked_amount("--max-cover", given.max_cover) or 0) % 1:
        raise InputError(f"--max-cover counts whole periods, not {given.max_cover:g}; round it down")
    if not isinstance(given.group, str | Real | None):
        raise InputError(f"--group is one name for all items, not {quoted(given.group)}")
    keys = {keyword.name: keyword.name.rstrip("_") for keyword in fields(given)}
    return SharedValues(**{keyword: _checked_value(key, given.of(key)) for keyword, key in keys.items()})


def _checked_value(key: str, value: Any) -> Any:
    kind = ITEM_KEYS[key].kind if key in ITEM_KEYS else Kind.AMOUNT
    if kind is Kind.TEXT:
        return value
    if kind is Kind.DISTRIBUTION:
        with blaming(flag(key)):
            return value and parse_distribution(value)
    if kind.is_fraction:
        return _fraction(flag(key), value, zero=kind is Kind.LEVEL)
    return checked_amount(flag(key), value, signed=kind is Kind.NUMBER)


def _fraction(option: str, value: Any, *, zero: bool = False) -> float | None:
    with blaming(option):
        return None if value is None else parse_fraction(value, zero=zero)


def _ratio(cv: Any) -> float | None:
    if isinstance(cv, str):
        text = cv.strip().replace(",", ".")
        try:
            cv = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            raise InputError(f"--cv must be a ratio such as 0.2 or 20%, not {quoted(cv)}") from None
    ratio = checked_amount("--cv", cv)
    if ratio is not None and ratio >= _LEAST_CV_MEANT_AS_PERCENT:
        raise InputError(
            f"--cv {ratio:g} makes the deviation {ratio:g} times the mean; write {ratio / 100:g} or "
            f"{ratio:g}%"
        )
    return ratio


def _dialect(options: ImportOptions) -> Dialect:
    headings = options.headings
    columns: dict[str, list[str]] = {}
    for name, named in _lists_by_name("columns", headings.columns).items():
        role = role_called(name)
        if role is None:
            raise InputError(f"--column: {quoted(name)} is not a role; {suggestion(name, ALL_ROLES)}")
        columns.setdefault(role, []).extend(named)
    return Dialect(
        encoding=options.notation.encoding,
        decimal=options.notation.decimal,
        date_order=options.notation.date_order,
        period_length=checked_span("--period-length", options.times.period_length),
        dated_by=options.notation.dated_by,
        time_zone=_time_zone(options.notation.time_zone),
        ignored=tuple(_as_list(headings.ignore_columns or ())),
        columns=columns,
        only=_lists_by_name("only", headings.only),
        exclude=_lists_by_name("exclude", headings.exclude),
        skips_undated=headings.skip_undated,
        reads_all_rows=headings.all_rows,
    )


def _time_zone(name: str | None) -> tzinfo | None:
    if name is None:
        return None
    try:
        return ZoneInfo(str(name))
    except (KeyError, ValueError, OSError):
        known = sorted(available_timezones())
        near = get_close_matches(str(name), known, 1) or ["Europe/Berlin"]
        raise InputError(f"--time-zone {quoted(name)} is not known; give one such as {near[0]}") from None


def _lists_by_name(keyword: str, given: Any) -> dict[str, list[str]]:
    if not hasattr(given, "shape") and not given:  # an array has no truth value
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{keyword} must be a dictionary, not {quoted(given)}")
    return {str(name): _as_list(values) for name, values in given.items()}


def _as_list(values: Any) -> list[str]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return [str(value) for value in values]
    return [str(values)]


def _opened_tables(options: ImportOptions, dialect: Dialect) -> dict[TableRole, Table]:
    headings = options.headings
    given = (headings.item_column, headings.period_column, headings.mean_column, headings.std_column)
    named = [heading for heading in given if heading]
    return {
        role: Table(options.sources.of(role), role, dialect, named)
        for role in TABLES
        if _is_table(options.sources.of(role), role)
    }


def _is_table(source: Any, role: TableRole) -> bool:
    """A capacity may be numbers instead; a pandas Series is a table if its index holds the periods."""
    if role != "capacity" or isinstance(source, str | os.PathLike):
        return source is not None
    if hasattr(source, "columns"):
        return True
    return hasattr(source, "iloc") and (source.index.name is not None or source.index.dtype.kind not in "iu")


def _check_headings(tables: list[Table], dialect: Dialect) -> None:
    """A heading that the user named must stand in some table."""
    headings = {heading for table in tables for heading in (*table.headings, *table.figures.values())}
    words = {word(heading) for heading in headings}
    named = [("--column", heading) for group in dialect.columns.values() for heading in group]
    named += [("--only", heading) for heading in dialect.only]
    named += [("--exclude", heading) for heading in dialect.exclude]
    for option, heading in named:
        if word(heading) in words:
            continue
        if not any((table.cells == heading).any() for table in tables):  # it may name a key figure
            raise InputError(
                f"{option}: no table has a column {quoted(heading)}; {suggestion(heading, sorted(headings))}"
            )
