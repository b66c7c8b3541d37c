"""Uncertain demand. A new distribution is a file here, and a line in `DISTRIBUTIONS`."""

from .count import Count
from .distribution import Distribution
from .gamma import Gamma
from .normal import Normal

DISTRIBUTIONS: dict[str, Distribution] = {
    "normal": Normal(),
    "gamma": Gamma(),
    "count": Count(),
}
