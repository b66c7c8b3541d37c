"""The keys that say how large a lot may be, what it takes, and when and how much of it arrives."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, nan
from typing import Annotated

from ..declaration import (
    LEFT_OUT,
    Column,
    Flag,
    Floats,
    Indices,
    ItemKey,
    Key,
    Kind,
    Parameter,
    Unit,
)


@dataclass(frozen=True, eq=False, repr=False)
class LotFields:
    lead_time: Annotated[
        Indices,
        ItemKey(
            kind=Kind.WHOLE_PERIODS,
            meaning="from a lot's start until it can be sold",
            version=2,
            default=0,
            unit=Unit.PERIODS,
            hint="Periods from a lot's start until it can be sold.",
            column=Column(
                "leadtime lt productionleadtime manufacturingleadtime mfgleadtime replenishmentleadtime "
                "planningleadtime deliverytime lieferzeit vorlaufzeit durchlaufzeit wiederbeschaffungszeit "
                "wbz planlieferzeit eigenfertigungszeit delai delaidefabrication delaidelivraison plazo "
                "plazodeentrega tiempodeentrega tempodiconsegna levertijd doorlooptijd",
                rarer_headings="manufleadtime totalleadtime supplierleadtime vendorleadtime purchaseleadtime "
                "purchasingleadtime procurementleadtime deliveryleadtime replenishmenttime procurementtime "
                "planneddelivtime planneddeliverytime leadtimecalculation",
            ),
            flag=Flag("Periods until a lot can be sold"),
            parameter=Parameter("lead_time", name="item_lead_time", is_sparse=True),
        ),
    ]
    firm_lots: Annotated[
        Floats,
        ItemKey(
            kind=Kind.LIST_WITH_GAPS,
            meaning="a number fixes that period's lot, and `null` leaves it free. It pays and loads like "
            "any lot, but is exempt from the three lot rules.",
            version=2,
            default=None,
            null_means=nan,
            default_in_words="all free",
            unit=Unit.QUANTITY,
            hint="A number fixes that lot; null leaves it free.",
            column=Column("firmlots firmlot firmorders firmplannedorders", has_own_reader=True),
        ),
    ]
    lot_multiple: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SIZE,
            meaning="every lot is a whole multiple of this; 1 gives whole units",
            version=2,
            default=None,
            null_means=0,
            default_in_words="continuous",
            unit=Unit.QUANTITY,
            hint="Every lot is a whole multiple of this.",
            column=Column(
                "lotmultiple ordermultiple multiple qtymultiple quantitymultiple multiplequantity "
                "lotsizemultiple batchmultiple packsize packqty packquantity pack casepack casesize caseqty "
                "unitsperpack unitspercase roundingvalue roundingqty rundungswert verpackungseinheit vpe "
                "vielfaches conditionnement multiplo veelvoud",
                zero_is_none=True,
            ),
            flag=Flag("The pack size"),
            parameter=Parameter("lot_multiple", name="item_pack", is_sparse=True),
        ),
    ]
    min_lot: Annotated[
        Floats,
        ItemKey(
            kind=Kind.AMOUNT,
            meaning="the least that a lot may be, unless it is 0",
            version=2,
            default=0,
            unit=Unit.QUANTITY,
            column=Column(
                "minlot minimumlot minlotsize minimumlotsize moq minorderqty minorderquantity "
                "minimumorderqty minimumorderquantity minorder minimumorder minbatch minbatchsize "
                "minimumbatch minimumbatchsize mindestlosgrosse minlosgrosse mindestlos mindestmenge "
                "mindestbestellmenge lotminimum lotminimal lotmini loteminimo pedidominimo lottominimo",
                zero_is_none=True,
                over_steps=max,
            ),
            flag=Flag("The least lot"),
        ),
    ]
    max_lot: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SIZE,
            meaning="the most that a lot may be",
            version=2,
            default=None,
            null_means=inf,
            unit=Unit.QUANTITY,
            column=Column(
                "maxlot maximumlot maxlotsize maximumlotsize maxorderqty maxorderquantity maximumorderqty "
                "maximumorderquantity maxorder maximumorder maxbatch maxbatchsize maximumbatch "
                "maximumbatchsize maximalelosgrosse maxlosgrosse hochstlosgrosse lotmaximum lotmaximal "
                "lotmaxi lotemaximo lottomassimo",
                zero_is_none=True,
                over_steps=min,
            ),
            flag=Flag("The largest lot"),
        ),
    ]
    frozen_periods: Annotated[
        int,
        Key(
            kind=Kind.WHOLE_PERIODS,
            meaning="in this many first periods only firm lots start",
            version=2,
            default=0,
            unit=Unit.PERIODS,
            hint="In this many first periods only firm lots start.",
        ),
    ]
    components: Annotated[
        tuple[Mapping[str, float], ...],
        ItemKey(
            kind=Kind.SIZES_BY_NAME,
            meaning="how much of each other item [a unit takes](bills.md) when it is started",
            version=3,
            default=None,
            null_means={},
            hint="By item: what one unit started takes of it.",
        ),
    ] = LEFT_OUT
    yields: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SHARE,
            meaning="the share of a lot that arrives. Lots, their rules, loads, unit costs and components "
            "count what is started.",
            version=3,
            name="yield",
            default=1,
            hint="The share of a lot that arrives.",
            column=Column(
                "yield yieldrate yieldfactor yieldpercent yieldpct processyield productionyield ausbeute "
                "firstpassyield expectedyield goodrate gutanteil rendement rendimiento"
            ),
            flag=Flag("The share of a lot that arrives", metavar="SHARE"),
            parameter=Parameter("yield", name="item_yield", is_sparse=True),
        ),
    ] = LEFT_OUT
