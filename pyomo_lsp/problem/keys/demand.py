"""The keys of demand from outside the plant."""

from dataclasses import dataclass
from math import nan
from typing import Annotated

from ..declaration import Column, Flag, Floats, ItemKey, Kind, Unit


@dataclass(frozen=True, eq=False, repr=False)
class DemandFields:
    demand_mean: Annotated[
        Floats,
        ItemKey(
            kind=Kind.LIST,
            meaning="mean demand from outside the plant; its length sets the number of periods",
            version=1,
            default=None,
            null_means=0,
            default_in_words="none ³, but some item must have it",
            unit=Unit.QUANTITY,
        ),
    ]
    demand_std: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="the standard deviation of each period's demand; 0 if it is certain",
            version=1,
            default=None,
            null_means=nan,
            default_in_words="required with `demand_mean`, or `cumulative_std`",
            unit=Unit.QUANTITY,
            hint="Standard deviation of demand; 0 is certain demand.",
        ),
    ]
    distributions: Annotated[
        tuple[str, ...],
        ItemKey(
            kind=Kind.DISTRIBUTION,
            meaning="[`normal`, `gamma` or `count`](demand.md)",
            version=2,
            name="distribution",
            default="normal",
            column=Column("distribution demanddistribution verteilung distribucion"),
            flag=Flag("How demand is distributed", metavar="normal|gamma|count"),
        ),
    ]
    cumulative_std: Annotated[
        Floats,
        ItemKey(
            kind=Kind.LIST,
            meaning="in place of `demand_std`: [the deviation of demand up to each "
            "period](demand.md#errors-that-persist)",
            version=2,
            default=None,
            null_means=nan,
            unit=Unit.QUANTITY,
            hint="Standard deviation of demand up to each period, in place of demand_std.",
            column=Column(
                "cumulativestd cumstd cumulativestddev cumulativesd cumulativedeviation", has_own_reader=True
            ),
        ),
    ]
