"""Check that a table's labels are of one family, and find the one way of reading them all."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from datetime import datetime, timedelta

from ...problem.errors import InputError, quoted
from ..cells.spellings import Moment, Spelling, spelling
from ..cells.table import Table
from .ordering import in_order, is_even, months_apart

_NEAR = timedelta(days=14)
_ROWS_SAMPLED = 2000


class UnclearOrderError(InputError):
    """The dates do not show whether the day or the month comes first. `doubt` has no advice."""

    def __init__(self, doubt: str, ways: Sequence[str] = ()) -> None:
        flags = " or ".join(f"--date-order {way}" for way in ways)
        super().__init__(f"{doubt}; say which with {flags}" if ways else doubt)
        self.doubt = doubt


def order_shown_in(table: Table) -> str | None:
    """Give the order of day and month, if some of the table's columns of dates show it, and they agree."""
    shown = set()
    for cells in table.cells[:_ROWS_SAMPLED].T:
        spelt = [spelling(cell) for cell in set(cells) if isinstance(cell, str) and cell]
        dates = [found for found in spelt if found and found.kind == "date"]
        if len(dates) > len(spelt) / 2:
            ways = ({"dmy", "mdy"} & found.moments.keys() for found in dates)
            shown |= {way.pop() for way in ways if len(way) == 1}
    return shown.pop() if len(shown) == 1 else None


def check_one_family(labels: Sequence[str], spelt: dict[str, Spelling], place: Callable[[str], str]) -> None:
    """All labels must be dated, or all count in the same way."""
    families = {label: family_of(found) for label, found in spelt.items()}
    [(family, _)] = Counter(families.values()).most_common(1)
    usual = next(label for label in spelt if families[label] == family)
    for label in labels:
        if families.get(label) != family:
            raise InputError(
                f"{place(label)}: {quoted(label)} is not a period like {quoted(usual)}; correct it"
            )


def family_of(found: Spelling) -> str:
    return "dated" if isinstance(next(iter(found.moments.values())), datetime) else found.kind


def way_of_reading(
    spelt: dict[str, Spelling],
    place: Callable[[str], str],
    date_order: str | None,
    expected: Collection[Moment | str],
) -> str:
    """Find the one way of reading all labels: day or month first, Jan-27 as a month or a day, and so on."""
    doubtful = {label: found for label, found in spelt.items() if "" not in found.moments}
    if not doubtful:
        return ""
    possible = _possible_ways(doubtful, place)
    if date_order in possible:
        return str(date_order)
    keys = {way: [key for found in spelt.values() if (key := found.moment(way))] for way in possible}
    ways = _matching_ways(keys, expected) or _even_ways(keys)
    if not ways:
        ways = [way for way in possible if way != "ymd"] or possible  # a short year seldom comes first
    usual = ["ym", "my"]
    if "." in next(iter(doubtful)):  # dates with dots put the day first
        usual.append("dmy")
    for way in usual:
        if way in ways:
            return way
    for label, found in doubtful.items():
        if len({found.moments[way] for way in ways}) > 1:
            dates = " or ".join(f"{found.moments[way]:%d %B %Y}" for way in ways)
            raise UnclearOrderError(f"{place(label)}: {quoted(label)} could be {dates}", ways)
    return ways[0]


def _possible_ways(doubtful: dict[str, Spelling], place: Callable[[str], str]) -> list[str]:
    possible = set(next(iter(doubtful.values())).moments)
    for label, found in doubtful.items():
        possible &= found.moments.keys()
        if not possible:
            raise InputError(
                f"{place(label)}: {quoted(label)} is not written like the dates before it; correct it"
            )
    return sorted(possible)


def _matching_ways(keys: dict[str, list[Moment]], expected: Collection[Moment | str]) -> list[str]:
    """Give the ways that yield all expected periods; or else the one way that stays near them."""
    if not expected:
        return []
    matching = [way for way in keys if set(expected) <= set(keys[way])]
    dates = [key for key in expected if isinstance(key, datetime)]
    if matching or len(dates) < len(expected):
        return matching
    low, high = min(dates) - _NEAR, max(dates) + _NEAR
    is_near = {way: [isinstance(key, datetime) and low <= key <= high for key in keys[way]] for way in keys}
    mostly_near = [way for way in keys if is_near[way].count(True) > len(keys[way]) / 2]
    return mostly_near if len(mostly_near) == 1 and all(is_near[mostly_near[0]]) else []


def _even_ways(keys: dict[str, list[Moment]]) -> list[str]:
    """Give the ways that space three or more periods evenly."""
    distinct = {way: list(dict.fromkeys(own)) for way, own in keys.items()}
    even = [way for way, own in distinct.items() if len(own) > 2 and is_even(in_order(own, way))]
    if "ym" in keys and months_apart(sorted(distinct["ym"])):  # 2027-01, 2027-03, 2027-05 are not weeks
        even.append("ym")
    return even
