"""The keys of the service that is promised."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Annotated

from ..declaration import (
    LEFT_OUT,
    Column,
    Flag,
    Floats,
    ItemKey,
    Key,
    Kind,
    Parameter,
    Unit,
)


@dataclass(frozen=True)
class Service:
    """The service level that is promised."""

    measure: Annotated[
        str,
        Key(
            kind=Kind.MEASURE,
            meaning="`beta`, `gamma` or `delta`; see [Mathematics](mathematics.md#the-problem). β is the "
            "fill rate.",
            version=1,
            default="beta",
            default_in_words="required with a target; otherwise `beta`",
        ),
    ]
    target: Annotated[
        float | None,
        Key(
            kind=Kind.SHARE,
            meaning="the level to reach. A target of 1 allows no shortage, so demand must be certain. It "
            "may be absent ² if something else makes the plan produce.",
            version=1,
            default=None,
            hint="In (0, 1]. 1 means no shortage at all and needs certain demand.",
        ),
    ]
    scope: Annotated[
        str,
        Key(
            kind=Kind.SCOPE,
            meaning="`aggregate`: the plant as a whole meets the target. `separate`: every item does.",
            version=1,
            default="aggregate",
        ),
    ]
    groups: Annotated[
        Mapping[str, float] | None,
        Key(
            kind=Kind.SHARES_BY_NAME,
            meaning="the level that each named [group](promises.md#groups-and-weights) must reach over its "
            "items together, on top of `target`",
            version=3,
            default=None,
            hint="By group: the level that its items must reach together.",
        ),
    ] = field(default=None, hash=False)


@dataclass(frozen=True, eq=False, repr=False)
class PromiseFields:
    service: Annotated[
        Service,
        Key(kind=Kind.SECTION, meaning="the promise, with the four keys below", version=1, default=None),
    ]
    cover_demand: Annotated[
        bool,
        Key(
            kind=Kind.SWITCH,
            meaning="if true, each item's supply reaches its total mean demand, so no planned backlog is "
            "handed on",
            version=1,
            default=False,
            hint="End without planned backlog.",
        ),
    ]
    min_service: Annotated[
        Floats,
        ItemKey(
            kind=Kind.LEVEL,
            meaning="the item's own floor in the same measure, on top of the target",
            version=1,
            default=None,
            null_means=-inf,
            hint="The item's own floor, on top of the target.",
            column=Column(
                "minservice minimumservice minservicelevel minimumservicelevel servicefloor",
                rarer_headings="minfillrate",
                refuses_rivals=True,
            ),
            flag=Flag("A floor", metavar="LEVEL"),
            parameter=Parameter("the floor, apart from the target", name="item_min_service", is_sparse=True),
        ),
    ]
    safety_stock: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="supply is at least this far above mean demand",
            version=2,
            default=None,
            null_means=-inf,
            unit=Unit.QUANTITY,
            hint="Supply stays this far above mean demand.",
            column=Column(
                "safetystock safetystockqty safetystockquantity safetyqty ss bufferstock minstock "
                "minimumstock sicherheitsbestand mindestbestand stockdesecurite stocksecurite "
                "stockdeseguridad stockseguridad scortadisicurezza veiligheidsvoorraad"
            ),
            flag=Flag("Supply above mean demand"),
        ),
    ]
    min_alpha: Annotated[
        Floats,
        ItemKey(
            kind=Kind.LEVEL,
            meaning="the least chance of no backlog at the end of a period",
            version=2,
            default=None,
            null_means=-inf,
            hint="The least chance of no backlog at a period's end.",
            column=Column("minalpha minimumalpha alpha cycleservicelevel", zero_is_none=True),
            flag=Flag("The least chance of no backlog", metavar="LEVEL"),
        ),
    ]
    item_groups: Annotated[
        tuple[str, ...],
        ItemKey(
            kind=Kind.TEXT,
            meaning="its [group](promises.md#groups-and-weights), such as an ABC class or a product family",
            version=3,
            name="group",
            default=None,
            null_means="",
            hint="An ABC class or a product family, for service.groups.",
            column=Column(
                "group servicegroup serviceclass abc abcclass abcclassification abccode abcindicator "
                "abccategory abcgroup abcklasse abckennzeichen classeabc claseabc family productfamily "
                "itemfamily productgroup itemgroup materialgroup gruppe produktgruppe artikelgruppe "
                "warengruppe produktfamilie familie groupe famille grupo familia",
                has_own_reader=True,
            ),
            flag=Flag("A group", metavar="NAME"),
        ),
    ] = LEFT_OUT
    service_weight: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SIZE,
            meaning="what a unit of its demand and shortage counts for in its group's level and the plant's. "
            "With the price, a level is a share of revenue.",
            version=3,
            default=1,
            hint="What a unit counts for in its group's level and the plant's.",
            column=Column("serviceweight serviceweighting servicelevelweight servicegewicht"),
            flag=Flag("What a unit counts for in a service level"),
            parameter=Parameter("service_weight", name="item_service_weight", is_sparse=True),
        ),
    ] = LEFT_OUT
