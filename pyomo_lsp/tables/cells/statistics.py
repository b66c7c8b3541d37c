"""How forecasting tools head their intervals, quantiles and sample paths."""

import re
from typing import NamedTuple

_LEVEL = r"(\d+(?:[.,]\d+)?) ?%?"
_SIDE = r"(lo|hi|low|high|lower|upper|lwr|upr)(?:[-_ .]*(?:bound|limit|ci|pi))?"
_BOUND = re.compile(rf"(?:(.*?)[-_ .]+)?{_SIDE}(?:[-_ .(]*{_LEVEL}\)?)?")
_LEVEL_FIRST = re.compile(rf"x?{_LEVEL}[-_ .]*{_SIDE}")
_QUANTILE = re.compile(
    r"(?:(.*?)[-_ .]+)??(?:(p|q|ql|quantile|percentile|pct|x)[-_ .]*)?(\d*[.,]?\d+) ?(%|th(?: percentile)?)?"
)
SAMPLE = re.compile(r"(sample|path|sim|simulation|scenario|draw|rep|trajectory)[-_ .]*\d+", re.IGNORECASE)
MODEL = re.compile(
    r"auto[-_ ]?(arima|ets|ces|theta|tbats|mfles|regressive)|s?arimax?|ets|ces|ses\w*|"
    r".*naive|.*theta\w*|holt.*"
    r"|croston.*|adida|imapa|tsb|mstl|prophet|.*average|.*smoothing.*|.*regress\w+|lgbm|xgb\w*|n-?(hits|beats)x?",
    re.IGNORECASE,
)


class Bound(NamedTuple):
    """One end of a prediction interval."""

    model: str
    is_upper: bool
    level: float | None


def bound_in(heading: str) -> Bound | None:
    if found := _LEVEL_FIRST.fullmatch(heading.lower()):
        model, side, level = "", found[2], found[1]
    elif found := _BOUND.fullmatch(heading.lower()):
        model, side, level = (
            re.sub(r"[-_ .]*\b(ci|pi)$", "", (found[1] or "").replace("_", " ")),
            found[2],
            found[3],
        )
        model = (found[1] or "")[: len(model)]
    else:
        return None
    share = float(level.replace(",", ".")) if level else 0
    share = share / 100 if share > 1 else share
    return Bound(model, side[0] in "hu", share if 0 < share < 1 else None)


def quantile_in(heading: str) -> tuple[str, float] | None:
    """The model and the chance, of headings such as p10, 0.1, 10% and Model-median."""
    if median := re.fullmatch(r"(?:(.*?)[-_ .]+)?median[ae]?", heading.lower()):
        return median[1] or "", 0.5
    if not (found := _QUANTILE.fullmatch(heading.lower())) or bound_in(heading):
        return None
    number = float(found[3].replace(",", "."))
    is_share = number < 1 and not found[4]
    chance = number if is_share else number / 100
    is_marked = is_share or found[4] or found[2] not in (None, "x")
    return (found[1] or "", round(chance, 9)) if is_marked and 0 < chance < 1 else None


def is_statistic(heading: str) -> bool:
    return bool(bound_in(heading) or quantile_in(heading) or SAMPLE.fullmatch(heading))
