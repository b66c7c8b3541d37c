"""The periods, which are the headings of the demand. Labels stay as they are typed."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from difflib import SequenceMatcher

from ...problem.errors import InputError, listed, quoted
from ..cells.dialect import Dialect
from ..cells.spellings import spelling
from ..cells.total_words import has_word_for_total, is_summary
from ..cells.vocabulary import word
from ..layout.calendar import UNEVEN, Calendar, read_calendar
from ..layout.sides import has_plain_dates
from ..production.due_dates import periods_due
from .excerpt import Excerpt, advising_settings, with_settings_for_flags
from .ignored_columns import is_harmless
from .plant_sheet import PlantSheet
from .quoting import in_quotes, kept_text, unquoted
from .sheet_cells import Spot
from .sheet_formats import BY_PERIOD, KEEP_PERIODS, spellings

_LIKE_A_TYPO = 0.75  # the share of letters that agree, with all digits alike
_ROLE_WORDS = frozenset(own for role in BY_PERIOD.columns for own in spellings(role))


def heading_for(label: str) -> str:
    return in_quotes(label) if _is_beside_periods(label) else kept_text(label)


def need_keeping(headings: Sequence[str]) -> bool:
    """Tell whether the reader would sort, drop, refuse or doubt these, unless it is told to keep them."""
    labels = list(map(unquoted, headings))
    if len(set(labels)) < len(labels) or len(_block(labels)) < len(labels):
        return True
    calendar = _calendar_in_this_order(labels, Dialect())
    return calendar is None or calendar.remark == UNEVEN


class Periods:
    """`labels` are in order of time, and `columns` are theirs on the sheet of demand.

    `calendar` is None where the periods are kept in an order that their labels do not have.
    """

    def __init__(self, demand: PlantSheet, dialect: Dialect, *, are_kept: bool) -> None:
        self._dialect = dialect
        headings = _period_headings(demand)
        if not headings:
            raise demand.heading(len(demand.columns)).fault("there are no periods; head a column with each")
        if are_kept:
            self.calendar = _calendar_in_this_order([heading.text() for heading in headings], dialect)
        else:
            headings = _without_other_columns(headings)
            self.calendar, headings = _in_order_of_time(headings, dialect)
        self.labels = [heading.text() for heading in headings]
        self.columns = [heading.column for heading in headings]
        demand.spare = [column for column in demand.spare if column not in self.columns]

    def columns_on(self, sheet: PlantSheet) -> list[int | None]:
        """Give each period's column on another sheet. Labels that repeat are matched in their order."""
        columns: list[int | None] = [None] * len(self.labels)
        free: dict[str, list[int]] = {}
        for period, label in enumerate(self.labels):
            free.setdefault(label, []).append(period)
        for heading in _period_headings(sheet):
            label = heading.text() if heading.text() in free else self._spelt_as_ours(heading.text())
            if label in free:
                if not free[label]:
                    raise heading.fault(f"the period {quoted(label)} is repeated; delete one of its columns")
                columns[free[label].pop(0)] = heading.column
            elif meant := self._period_around(label):
                raise heading.fault(
                    f"{quoted(label)} is no period, but lies in {quoted(meant)}; head the column with that"
                )
        sheet.spare = [column for column in sheet.spare if column not in columns]
        return columns

    def _spelt_as_ours(self, label: str) -> str:
        if self.calendar:
            with suppress(InputError):
                own = read_calendar([label], str, self._dialect.date_order, self.calendar.keys)
                if own.keys[0] in self.calendar.keys:
                    return self.labels[self.calendar.keys.index(own.keys[0])]
        return label

    def _period_around(self, label: str) -> str | None:
        found = spelling(label)
        if self.calendar and self.calendar.is_dated and found and found.kind == "date":
            with suppress(InputError):
                own = read_calendar([label], str, self._dialect.date_order, self.calendar.keys)
                period = int(self.calendar.locate(own.keys)[0])
                if 0 <= period < len(self.labels):
                    return self.labels[period]
        return None

    def due_in(self, spots: Sequence[Spot]) -> list[int]:
        """Give the period of each date: −1 before the first, and the number of periods after the last."""
        counts = Counter(self.labels)
        period_of = {label: period for period, label in enumerate(self.labels) if counts[label] == 1}
        by_kind: dict[str, list[Spot]] = {}  # so that each is held against the periods, and not another cell
        for spot in spots:
            if spot.text() not in period_of:
                by_kind.setdefault(self._kind_of_date(spot), []).append(spot)
        for own in by_kind.values():
            period_of |= self._located(own)
        return [period_of[spot.text()] for spot in spots]

    def _kind_of_date(self, spot: Spot) -> str:
        found = spelling(spot.text())
        if not self.calendar or not found:
            cause = "names several periods" if spot.text() in self.labels else "is not a period or a date"
            raise spot.fault(f"{quoted(spot.text())} {cause}; the periods are {listed(self.labels)}")
        return found.kind

    def _located(self, spots: list[Spot]) -> dict[str, int]:
        assert self.calendar, "without one, every due date is a label"
        texts = [spot.text() for spot in spots]
        table = Excerpt.of_column(spots[0].sheet.heading(spots[0].column), spots, texts, self._dialect)
        with advising_settings():
            periods = periods_due(table, table.all_rows, 0, self.calendar)
        table.hand_back_remarks()
        return dict(zip(texts, periods.tolist(), strict=True))


def _is_beside_periods(heading: str) -> bool:
    """Tell whether it heads names, notes or sums. "FY27 P1" is no sum."""
    is_sum = has_word_for_total(heading) or (is_summary(heading) and not any(map(str.isdigit, heading)))
    return is_sum or is_harmless(heading) or word(heading) in _ROLE_WORDS


def _period_headings(sheet: PlantSheet) -> list[Spot]:
    headings = []
    for heading in map(sheet.heading, sheet.spare):
        shown = heading.shown()
        has_numbers = sheet.has_numbers(heading.column)
        if not shown and has_numbers:
            raise heading.fault("the heading is blank; write the period there, or 'notes'")
        has_only_text = sheet.filled_cells(heading.column) and not has_numbers
        is_meant = shown and not _is_beside_periods(shown) and (spelling(shown) or not has_only_text)
        if is_meant or unquoted(shown) != shown:
            headings.append(heading)
    return headings


def _without_other_columns(headings: list[Spot]) -> list[Spot]:
    """A heading with the shape of the period beside it is a mistyped period."""
    labels = [heading.text() for heading in headings]
    block = _block(labels)
    for outside, inside in ((block[0] - 1, block[0]), (block[-1] + 1, block[-1])):
        if 0 <= outside < len(labels) and _have_one_shape(labels[outside], labels[inside]):
            raise headings[outside].fault(
                f"{quoted(labels[outside])} is not a period like {quoted(labels[inside])}; correct it, or "
                "head the column 'notes'"
            )
    return [headings[n] for n in block]


def _have_one_shape(label: str, other: str) -> bool:
    shapes = [re.sub(r"\d", "0", text.lower()) for text in (label, other)]
    return SequenceMatcher(None, shapes[0], shapes[1]).ratio() >= _LIKE_A_TYPO


def _block(labels: Sequence[str]) -> range:
    """Where most labels spell a period, those before the first and after the last are something else."""
    spelt = [n for n, label in enumerate(labels) if spelling(label)]
    return range(spelt[0], spelt[-1] + 1) if len(spelt) > len(labels) / 2 else range(len(labels))


def _calendar(labels: Sequence[str], place: Callable[[str], str], dialect: Dialect) -> Calendar:
    with advising_settings():
        calendar = read_calendar(
            list(dict.fromkeys(labels)), place, dialect.date_order, (), dialect.period_length
        )
    if dialect.dated_by and has_plain_dates(calendar) and not calendar.side:
        return calendar.dated_by(dialect.dated_by)
    return calendar


def _calendar_in_this_order(labels: Sequence[str], dialect: Dialect) -> Calendar | None:
    with suppress(InputError):
        calendar = _calendar(labels, str, dialect)
        if [calendar.key_of.get(label) for label in labels] == calendar.keys:
            return calendar
    return None


def _in_order_of_time(headings: list[Spot], dialect: Dialect) -> tuple[Calendar, list[Spot]]:
    labels = [heading.text() for heading in headings]
    calendar = _calendar(labels, lambda label: str(headings[labels.index(label)]), dialect)
    heading_of: dict[object, Spot] = {}
    for label, heading in zip(labels, headings, strict=True):
        first = heading_of.setdefault(calendar.key_of[label], heading)
        if first != heading:
            raise heading.fault(
                f"{quoted(label)} is the same period as {first.address}; give each its year, or delete one"
            )
    ordered = [heading_of[key] for key in calendar.keys]
    demand = headings[0].sheet
    if ordered != headings:
        demand.warnings.append(
            f"the periods are put in order of time, from {quoted(ordered[0].text())} to "
            f"{quoted(ordered[-1].text())}; to keep their order, add the setting {KEEP_PERIODS!r} = yes."
        )
    if calendar.remark:
        (demand.warnings if calendar.remark == UNEVEN else demand.remarks).append(calendar.remark)
    demand.remarks += map(with_settings_for_flags, calendar.notes)
    return calendar, ordered
