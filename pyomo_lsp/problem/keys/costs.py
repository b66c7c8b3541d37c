"""The keys of an item's costs."""

from dataclasses import dataclass
from math import nan
from typing import Annotated

from ..declaration import Column, Flag, Floats, IfMissing, ItemKey, Kind, Parameter, Unit


@dataclass(frozen=True, eq=False, repr=False)
class CostFields:
    holding_cost: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="cost of a unit in stock at the end of a period",
            version=1,
            unit=Unit.MONEY_PER_UNIT_AND_PERIOD,
            hint="Per unit in stock at the end of a period.",
            column=Column(
                "holdingcost holdingcosts holding holdcost holdingcostperunit unitholdingcost carryingcost "
                "inventorycost storagecost hc lagerkosten",
                rarer_headings="carryingcosts holdingrate carryingrate inventoryholdingcost "
                "inventorycarryingrate inventorycarryingcost "
                "lagerhaltungskosten lagerkostensatz coutdestockage coutdepossession "
                "coutstockage costedealmacenamiento costodealmacenamiento "
                "costodemantenimiento costodimantenimento voorraadkosten",
                if_missing=IfMissing.REFUSE,
                may_be_blank=False,
                refuses_rivals=True,
            ),
            flag=Flag("Cost per unit and period"),
            parameter=Parameter("hc", is_mutable=True),
        ),
    ]
    setup_cost: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="cost of making the item in a period at all",
            version=1,
            default=None,
            null_means=nan,
            default_in_words="required, unless every route has its own",
            unit=Unit.MONEY,
            hint="Needed unless every route has its own.",
            column=Column(
                "setupcost setupcosts changeovercost ordercost orderingcost sc rustkosten",
                rarer_headings="costsetup coutdelancement coutdereglage costedepreparacion "
                "costodepreparacion costodisetup omstelkosten",
                if_missing=IfMissing.REFUSE,
                may_be_blank=False,
                refuses_rivals=True,
            ),
            flag=Flag("Cost of a setup"),
            parameter=Parameter("sc", is_mutable=True),
        ),
    ]
    unit_cost: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="cost of a unit made",
            version=2,
            default=0,
            unit=Unit.MONEY_PER_UNIT,
            hint="Per unit made.",
            column=Column(
                "unitcost costperunit variablecost productioncost unitproductioncost stuckkosten "
                "herstellkosten coutunitaire costeunitario costounitario"
            ),
            flag=Flag("Cost of a unit made"),
            parameter=Parameter("of a unit made", is_mutable=True),
        ),
    ]
    backlog_cost: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="cost of a unit of expected backlog at the end of a period",
            version=2,
            default=0,
            unit=Unit.MONEY_PER_UNIT_AND_PERIOD,
            hint="Per unit of backlog at the end of a period.",
            column=Column(
                "backlogcost backordercost backorderingcost shortagecost latecost fehlmengenkosten"
            ),
            flag=Flag("Cost per late unit and period"),
            parameter=Parameter("of a unit of backlog", is_mutable=True),
        ),
    ]
