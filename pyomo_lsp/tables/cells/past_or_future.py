"""Tell whether words such as Actuals or Forecast speak of a history or of a forecast."""

import re

from .common_words import FOR_FORECAST
from .units import plain

_PAST = re.compile(r"\b(actuals?|hist\w*|ist(werte|daten|zahlen)?|vorjahr|reel(le)?s?|realises?|real(es)?)\b")
_FUTURE = re.compile(rf"{FOR_FORECAST}|\bplan(ung)?\b")
_ONLY_IN_BANNERS = {
    "history": re.compile(
        r"\b(act|past|sold|shipped|invoiced|billed|delivered|verkauft|geliefert|fakturiert|vendus?|factures?"
        r"|vendid[oa]s?|facturad[oa]s?|consuntivo|werkelijk)\b"
    ),
    "forecast": re.compile(
        r"\b(fc|planned|budget|outlook|project(ed|ions?)|expected|estimated?|geplant|soll|vorschau|prevus?"
        r"|previst[oa]s?|presupuesto)\b"
    ),
}
"""These are clear beside a banner of the other kind, but not as the title of a sheet."""


def table_spoken_of(text: str) -> str | None:
    """Give "history" for words of the past, "forecast" for those of the future, or else None."""
    is_past = bool(_PAST.search(plain(text)))
    if is_past == bool(_FUTURE.search(plain(text))):
        return None
    return "history" if is_past else "forecast"


def table_under(banner: str) -> str | None:
    """Do the same for a banner over periods."""
    kinds = [kind for kind, words in _ONLY_IN_BANNERS.items() if words.search(plain(banner))]
    return table_spoken_of(banner) or (kinds[0] if len(kinds) == 1 else None)
