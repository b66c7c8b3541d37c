"""Tell the periods under a banner such as Actuals from those under Forecast."""

from collections import Counter

from ...problem.errors import listed
from .cell import Cell, text_of
from .grid import Grid
from .header import most_periods
from .headings import unmerged
from .past_or_future import table_under
from .spellings import spelling
from .total_words import is_summary


def follow_banners(table: Grid, above: tuple[Cell, ...], role: str) -> None:
    """Leave out the actuals beside a forecast, or the forecast beside a history. Warn of other banners."""
    over = unmerged(list(map(text_of, above)), table.headings)
    banners = {c: over[c] for c in most_periods(table.headings)}
    kind_of = {banner: table_under(banner) for banner in banners.values()}
    others = [banner for banner, kind in kind_of.items() if kind not in (role, None)]
    if others and role in kind_of.values():
        for column in (c for c, banner in banners.items() if banner in others):
            table.words[column] = ""
        table.remarks.append(f"The periods under {listed(others)} are no {role}, and are not read.")
    elif role == "forecast":
        _warn_of_banners(table, {c: banner for c, banner in banners.items() if table.words[c]})


def _warn_of_banners(table: Grid, banners: dict[int, str]) -> None:
    """The words of a title stand over one period each, and years or quarters say nothing of the past."""
    widths = Counter(banners.values())
    if len(widths) != 2 or not all(map(_is_a_word, widths)):
        return
    first, second = widths
    is_telling = table_under(first) == "history" or table_under(second) == "forecast"
    if table_under(first) == "forecast" or not (is_telling or min(widths.values()) > 1):
        return
    start = next(table.headings[c] for c, banner in banners.items() if banner == second)
    table.warnings.append(
        f"the periods under both {first!r} and {second!r} are read as demand; if those under {first!r} are "
        f'past, plan from the others with --start "{start}".'
    )


def _is_a_word(banner: str) -> bool:
    return any(map(str.isalpha, banner)) and not spelling(banner) and not is_summary(banner)
