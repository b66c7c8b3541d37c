"""Tell the periods under a banner such as Actuals from those under Forecast."""

import re

from .cell import Cell, text_of
from .header import most_periods
from .headings import unmerged
from .units import plain

_PAST = re.compile(r"\b(actuals?|hist\w*|ist(werte|daten|zahlen)?|vorjahr|reel(le)?s?|realises?|real(es)?)\b")
_FUTURE = re.compile(r"forecast|fcst|prognose|prevision|pronostico|\bplan(ung)?\b")


def table_spoken_of(text: str) -> str | None:
    """Give "history" for words of the past, "forecast" for those of the future, or else None."""
    is_past = bool(_PAST.search(plain(text)))
    if is_past == bool(_FUTURE.search(plain(text))):
        return None
    return "history" if is_past else "forecast"


def periods_of_another_table(headings: list[str], above: tuple[Cell, ...], role: str) -> dict[int, str]:
    """Give the banners by column, of the actuals beside a forecast or of the forecast beside a history."""
    banners = unmerged(list(map(text_of, above)), headings)
    kind_of = {c: table_spoken_of(banners[c]) for c in most_periods(headings)}
    if role not in kind_of.values():
        return {}
    return {c: banners[c] for c, kind in kind_of.items() if kind not in (role, None)}
