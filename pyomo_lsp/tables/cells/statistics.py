"""Read the headings that forecasting tools give their intervals, quantiles and sample paths."""

import re
from typing import NamedTuple

MEDIAN = 0.5
SAME_CHANCE = 1e-9
"""Chances that differ by less are equal but for rounding."""

_MODEL_FIRST = r"(?:(?P<model>.*?)[-_ .]+)"
_COVERAGE = r"(?P<coverage>\d+(?:[.,]\d+)?) ?%?"
_SIDE = r"(?P<side>lo|hi|low|high|lower|upper|lwr|upr)(?:[-_ .]*(?:bound|limit|ci|pi))?"
_BOUND = re.compile(rf"{_MODEL_FIRST}?{_SIDE}(?:[-_ .(]*{_COVERAGE}\)?)?")
_COVERAGE_FIRST = re.compile(rf"x?{_COVERAGE}[-_ .]*{_SIDE}")
_MEDIAN = re.compile(rf"{_MODEL_FIRST}?median[ae]?")
_QUANTILE = re.compile(
    rf"{_MODEL_FIRST}??(?:(?P<prefix>p|q|ql|quantile|percentile|pct|x)[-_ .]*)?"
    r"(?P<number>\d*[.,]?\d+) ?(?P<percent>%|th(?: percentile)?)?"
)
_DECIMALS = 9
_LONGEST_HEADING = 200  # the search takes long in a longer text
SAMPLE = re.compile(r"(sample|path|sim|simulation|scenario|draw|rep|trajectory)[-_ .]*\d+", re.IGNORECASE)
MODEL = re.compile(
    r"auto[-_ ]?(arima|ets|ces|theta|tbats|mfles|regressive)|s?arimax?|ets|ces|ses\w*|"
    r".*naive|.*theta\w*|holt.*"
    r"|croston.*|adida|imapa|tsb|mstl|prophet|.*average|.*smoothing.*|.*regress\w+|lgbm|xgb\w*|n-?(hits|beats)x?",
    re.IGNORECASE,
)


class Bound(NamedTuple):
    """This is one end of a prediction interval. `coverage` is the chance that demand falls inside."""

    model: str
    is_upper: bool
    coverage: float | None


class Quantile(NamedTuple):
    model: str
    chance: float


def bound_in(heading: str) -> Bound | None:
    """Read headings such as "Lo 80", "80%_lower" and "Model-hi-95"."""
    if len(heading) > _LONGEST_HEADING:
        return None
    if found := _COVERAGE_FIRST.fullmatch(heading.lower()):
        model = ""
    elif found := _BOUND.fullmatch(heading.lower()):
        model = _without_kind_of_interval(found["model"] or "")
    else:
        return None
    coverage = float(found["coverage"].replace(",", ".")) if found["coverage"] else 0
    if coverage > 1:
        coverage /= 100
    is_upper = found["side"].startswith(("hi", "up"))
    return Bound(model, is_upper, coverage if 0 < coverage < 1 else None)


def _without_kind_of_interval(model: str) -> str:
    """The model of "obs_ci_lower" is "obs"."""
    ending = re.search(r"[-_ .]*\b(ci|pi)$", model.replace("_", " "))
    return model[: ending.start()] if ending else model


def quantile_in(heading: str) -> Quantile | None:
    """Read headings such as "p10", "0.1", "10%" and "Model-median"."""
    if len(heading) > _LONGEST_HEADING:
        return None
    if median := _MEDIAN.fullmatch(heading.lower()):
        return Quantile(median["model"] or "", MEDIAN)
    found = _QUANTILE.fullmatch(heading.lower())
    if not found or bound_in(heading):
        return None
    number = float(found["number"].replace(",", "."))
    is_share = number < 1 and not found["percent"]
    chance = number if is_share else number / 100
    is_marked = is_share or found["percent"] or found["prefix"] not in (None, "x")  # R puts X before numbers
    if not is_marked or not 0 < chance < 1:
        return None
    return Quantile(found["model"] or "", round(chance, _DECIMALS))


def is_statistic(heading: str) -> bool:
    return bool(bound_in(heading) or quantile_in(heading) or SAMPLE.fullmatch(heading))
