"""One import's tables and settings, checked once."""

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from ..methods.options import whole_number
from ..problem.errors import InputError, blaming, quoted, suggestion
from ..problem.formatting import parse_fraction
from ..problem.schema import parse_distribution
from ..problem.size_caps import MAX_NUMBER
from .cells.numbers import DECIMAL_MARKS
from .cells.table import Dialect, Table
from .cells.units import Span, span_in
from .cells.vocabulary import ROLES, role_called, word
from .layout.buckets import BUCKETS
from .layout.calendar import DATE_ORDERS

TABLES = (
    "forecast",
    "history",
    "std",
    "cumulative_std",
    "items",
    "stock",
    "orders",
    "firm",
    "routes",
    "capacity",
)
AMOUNTS = (
    *(
        "holding_cost",
        "setup_cost",
        "setup_time",
        "unit_time",
        "initial_inventory",
        "unit_cost",
        "backlog_cost",
    ),
    *("lead_time", "lot_multiple", "min_lot", "max_lot", "safety_stock", "receipts"),
)
_COLUMN_KEYS = ("item_column", "period_column", "mean_column", "std_column")


def flag(key: str) -> str:
    return "--" + key.replace("_", "-")


class Reading:
    """`reading[key]` is a keyword of `import_tables`, and None if it was not given.

    `shared` has the values for items that have none in a table. `defaults` are lines for the summary.
    """

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        self._keywords = keywords
        self._check_words()
        self.shared: dict[str, Any] = {key: self.amount(key) for key in AMOUNTS}
        self.shared |= {key: _level(key, self[key], zero=True) for key in ("min_service", "min_alpha")}
        with blaming("--distribution"):
            self.shared["distribution"] = self["distribution"] and parse_distribution(self["distribution"])
        self.shared["description"] = self["description"]
        self.interval, self.cv = _level("interval", self["interval"]), _ratio(self["cv"])
        if self.interval == 1:
            raise InputError("--interval must be below 100%")
        ignored = tuple(_several(self["ignore_columns"] or ()))
        self.dialect = Dialect(
            self["encoding"],
            self["decimal"],
            self["date_order"],
            ignored,
            self._columns(),
            self._pairs("only"),
        )
        named = [self[key] for key in _COLUMN_KEYS if self[key]]
        self.tables = {
            role: Table(self[role], role, self.dialect, named)
            for role in TABLES
            if _is_table(self[role], role)
        }
        self._check_headings()
        self.defaults: list[str] = []

    def __getitem__(self, key: str) -> Any:
        return self._keywords.get(key)

    def heading_in(self, table: Table, key: str) -> str | None:
        """A column that was named for the forecast may have that name in other tables too."""
        return self[key] if self[key] in table.headings else None

    def amount(self, key: str) -> float | None:
        return _amount(flag(key), self[key], -MAX_NUMBER if key == "initial_inventory" else 0)

    def span(self, key: str) -> Span | None:
        if self[key] is None:
            return None
        if (found := span_in(str(self[key]))) is None:
            raise InputError(
                f"{flag(key)} must be a length of time, such as week or 7.5h, not {quoted(self[key])}"
            )
        return found

    def _check_words(self) -> None:
        if (
            sum(self[key] is not None for key in ("std", "cumulative_std", "cv", "interval", "std_column"))
            > 1
        ):
            raise InputError("give only one of --std, --cumulative-std, --std-column, --cv and --interval")
        for key, known in (("decimal", DECIMAL_MARKS), ("date_order", DATE_ORDERS), ("bucket", BUCKETS)):
            if self[key] is not None and self[key] not in known:
                raise InputError(
                    f"{flag(key)} {quoted(self[key])} is not known; {suggestion(str(self[key]), known)}"
                )
        for key, least, most in (("horizon", 1, 10**9), ("working_days", 1, 7), ("frozen_periods", 0, 10**4)):
            if self[key] is not None:
                whole_number(flag(key), self[key], least, most)

    def _pairs(self, key: str) -> dict[str, list[str]]:
        if not isinstance(pairs := self[key] or {}, Mapping):
            raise InputError(f"{key} must be a dictionary, not {quoted(pairs)}")
        return {str(name): _several(values) for name, values in pairs.items()}

    def _columns(self) -> dict[str, list[str]]:
        columns: dict[str, list[str]] = {}
        for name, headings in self._pairs("columns").items():
            if (role := role_called(name)) is None:
                raise InputError(f"--column: {quoted(name)} is not a role; {suggestion(name, ROLES)}")
            columns.setdefault(role, []).extend(headings)
        return columns

    def _check_headings(self) -> None:
        tables = self.tables.values()
        headings = {heading for table in tables for heading in (*table.headings, *table.figures.values())}
        words = set(map(word, headings))
        for option, named in (("--column", self.dialect.columns.values()), ("--only", [self.dialect.only])):
            for heading in (heading for group in named for heading in group if word(heading) not in words):
                if not any((table.cells == heading).any() for table in tables):  # it may name a key figure
                    raise InputError(
                        f"{option}: no table has a column {quoted(heading)}; "
                        f"{suggestion(heading, sorted(headings))}"
                    )


def _several(values: Any) -> list[str]:
    return (
        list(map(str, values))
        if isinstance(values, Iterable) and not isinstance(values, str)
        else [str(values)]
    )


def _is_table(source: Any, role: str) -> bool:
    """A capacity may be numbers instead; a pandas Series is a table if its index holds the periods."""
    if role != "capacity" or isinstance(source, str | os.PathLike):
        return source is not None
    has_periods = hasattr(source, "iloc") and (
        source.index.name is not None or source.index.dtype.kind not in "iu"
    )
    return hasattr(source, "columns") or has_periods


def _amount(option: str, value: Any, least: float = 0) -> float | None:
    if value is not None and (
        isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= MAX_NUMBER
    ):
        raise InputError(
            f"{option} must be a finite number{'' if least else ', 0 or more'}, not {quoted(value)}"
        )
    return None if value is None else float(value)


def _level(key: str, value: Any, *, zero: bool = False) -> float | None:
    with blaming(flag(key)):
        return None if value is None else parse_fraction(value, zero=zero)


def _ratio(cv: Any) -> float | None:
    """Unlike a level, it may be above 1; but 20 is surely meant as 20%."""
    if isinstance(cv, str):
        text = cv.strip().replace(",", ".")
        try:
            cv = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        except ValueError:
            raise InputError(f"--cv must be a ratio such as 0.2 or 20%, not {quoted(cv)}") from None
    ratio = _amount("--cv", cv)
    if ratio is not None and ratio >= 5:
        raise InputError(
            f"--cv {ratio:g} makes the deviation {ratio:g} times the mean; write {ratio / 100:g} or "
            f"{ratio:g}%"
        )
    return ratio
