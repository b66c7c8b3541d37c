"""What an instance holds. Each key of the instance format is declared here once, on its field.

The schema, reading and writing, the models' parameters, the importer's columns, the flags and the reference
page follow from these declarations; `declaration.py` says what each part of one means.

To add a key, put a field at the end of `InstanceFields` with the default `LEFT_OUT`, so that the constructor
takes the arguments that it always has. Then run `python docs/generate.py`. A route or a resource may have the
key too if its class in `routing.py` gets a bare field of the same name, again at the end and with a default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf, nan
from typing import TYPE_CHECKING, Annotated, Any

from .declaration import (
    LEFT_OUT,
    Column,
    Flag,
    IfMissing,
    ItemKey,
    Key,
    Keys,
    Kind,
    Parameter,
    Unit,
    declared_on,
    shared_by,
)
from .routing import Resource, Route, Store, Use

if TYPE_CHECKING:
    from .arrays import Floats, Indices
else:
    Floats = Indices = Any  # see `declaration.py` for why NumPy is not imported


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
class InstanceFields:
    """The data of an `Instance`, without the checks and conversions that are built on it."""

    name: Annotated[
        str,
        Key(
            kind=Kind.NAME,
            meaning="what results and reports call the instance",
            version=1,
            default=None,
            null_means="instance",
            default_in_words="the file's name without its ending",
        ),
    ]
    item_names: Annotated[
        tuple[str, ...], ItemKey(kind=Kind.NAME, meaning="unique among the items", version=1, name="name")
    ]
    periods: Annotated[
        tuple[str, ...],
        Key(
            kind=Kind.LABELS,
            meaning="a label for each period",
            version=1,
            default=None,
            default_in_words="1, 2, …",
        ),
    ]
    capacity: Annotated[
        Floats,
        Key(
            kind=Kind.SERIES,
            meaning="the machine's time, in the unit of `setup_time` and `unit_time`; or `null`",
            version=1,
            default=None,
            null_means=inf,
            default_in_words="unlimited",
            unit=Unit.TIME_PER_PERIOD,
            hint="Time per period; null is unlimited.",
            column=Column(
                "capacity cap availablecapacity availabletime available hours machinehours minutes kapazitat",
                rarer_headings="regulartime workingtime machinetime verfugbar capacite capacidad capacita "
                "capaciteit disponible",
            ),
            parameter=Parameter("cap", is_mutable=True),
        ),
    ]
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
    setup_time: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="capacity that a setup takes",
            version=1,
            default=0,
            unit=Unit.TIME,
            hint="Capacity that a setup takes.",
            column=Column(
                "setuptime changeovertime setuphours setupminutes st rustzeit",
                rarer_headings="changeover rustentime umrustzeit tempsdereglage tempsreglage "
                "tempsdepreparation tempsdechangement tiempodepreparacion tiempopreparacion "
                "tiempodecambio tempodisetup tempodiattrezzaggio omsteltijd insteltijd",
                if_missing=IfMissing.USE_DEFAULT,
                refuses_rivals=True,
            ),
            flag=Flag("Capacity that a setup takes"),
            parameter=Parameter("st"),
        ),
    ]
    unit_time: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="capacity that a unit takes",
            version=1,
            default=1,
            unit=Unit.TIME_PER_UNIT,
            hint="Capacity that one unit takes.",
            column=Column(
                "unittime timeperunit processingtime productiontime runtime cycletime pt stuckzeit",
                rarer_headings="processtime machinetime piecetime timeperpiece stdruntime standardtime "
                "taktzeit zykluszeit bearbeitungszeit tempsunitaire tempsdecycle "
                "tiempounitario tiempodeciclo tiempociclo tempociclo tempounitario "
                "cyclustijd",
                if_missing=IfMissing.USE_DEFAULT,
                may_be_blank=False,
                refuses_rivals=True,
            ),
            flag=Flag("Capacity that a unit takes"),
            parameter=Parameter("pt"),
        ),
    ]
    initial_inventory: Annotated[
        Floats,
        ItemKey(
            kind=Kind.NUMBER,
            meaning="opening stock; negative for opening backlog",
            version=1,
            default=0,
            unit=Unit.QUANTITY,
            hint="Negative for an opening backlog.",
            column=Column(
                "initialinventory initialstock openingstock openinginventory startingstock "
                "startinginventory onhand stockonhand stock inventory bestand anfangsbestand",
                rarer_headings="qtyonhand quantityonhand onhandqty onhandquantity onhandstock "
                "onhandinventory inventoryonhand unitsonhand onhandbalance soh qoh "
                "currentstock currentinventory instock qtyinstock unitsinstock stockqty "
                "stockquantity stocklevel inventoryqty actualqty openingbalance "
                "balanceqty beginninginventory availablestock availableqty qtyavailable unrestricted "
                "unrestrictedstock freestock lagerbestand istbestand aktuellerbestand "
                "freiverwendbar stockinitial stockactuel stockdisponible enstock "
                "quantiteenstock existencias existencia inventario inventarioinicial "
                "stockinicial stockactual giacenza voorraad estoque",
                if_missing=IfMissing.USE_DEFAULT,
            ),
            flag=Flag("Opening stock"),
            parameter=Parameter("u⁰"),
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
    descriptions: Annotated[
        tuple[str, ...],
        ItemKey(
            kind=Kind.TEXT,
            meaning="shown beside the name",
            version=2,
            name="description",
            default=None,
            null_means="",
            column=Column(
                "description desc itemdescription productdescription partdescription materialdescription "
                "bezeichnung artikelbezeichnung beschreibung kurztext materialkurztext designation libelle "
                "descripcion descrizione omschrijving descricao itemname productname partname name"
            ),
            flag=Flag("A description", metavar="TEXT"),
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
    receipts: Annotated[
        Floats,
        ItemKey(
            kind=Kind.SERIES,
            meaning="open orders, by the period in which they arrive. They use no capacity and cost nothing.",
            version=2,
            default=0,
            unit=Unit.QUANTITY,
            hint="Open orders, by the period in which they arrive.",
            column=Column("receipts scheduledreceipts openorders zugange", has_own_reader=True),
            flag=Flag("What arrives in every period"),
            parameter=Parameter("receipts", name="orders_arriving", is_sparse=True),
        ),
    ]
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
    overtime: Annotated[
        Floats,
        Key(
            kind=Kind.SERIES,
            meaning="how far load may pass `capacity`; `null` is without limit",
            version=2,
            default=0,
            null_means=inf,
            unit=Unit.TIME_PER_PERIOD,
            hint="How far load may pass capacity; null is without limit.",
            column=Column(
                "overtime maxovertime overtimelimit overtimeavailable ot uberstunden uber mehrarbeit "
                "heuressupplementaires supplementaires horasextra extra straordinario overwerk"
            ),
            parameter=Parameter("overtime", name="most_overtime", is_sparse=True),
        ),
    ]
    overtime_cost: Annotated[
        Floats,
        Key(
            kind=Kind.SERIES,
            meaning="cost of a unit of load above `capacity`",
            version=2,
            default=0,
            unit=Unit.MONEY_PER_TIME,
            hint="Per unit of load above capacity.",
            column=Column("overtimecost overtimerate otcost uberstundenkosten mehrarbeitskosten"),
            parameter=Parameter("of a unit of load above capacity", is_mutable=True),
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
    resources: Annotated[
        tuple[Resource, ...],
        Key(
            kind=Kind.SECTION,
            meaning="a list of [several machines](#several-machines), in place of the one",
            version=2,
            default=None,
        ),
    ]
    routes: Annotated[
        tuple[tuple[Route, ...], ...],
        ItemKey(
            kind=Kind.SECTION,
            meaning="with `resources`, a list of [the ways to make the item](#several-machines)",
            version=2,
            default=None,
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
    carry_over: Annotated[
        bool,
        Key(
            kind=Kind.SWITCH,
            meaning="if true, the machine [stays set up](carry-over.md) from one period into the next",
            version=3,
            default=False,
            hint="It stays set up from one period into the next.",
            column=Column(
                "carryover setupcarryover carryoversetup carriesover keepssetup stayssetup rustubertrag "
                "rustzustandserhaltung"
            ),
        ),
    ] = LEFT_OUT
    initial_setup: Annotated[
        str | None,
        Key(
            kind=Kind.NAME,
            meaning="with `carry_over`, the item that the machine is set up for at the start",
            version=3,
            default=None,
            hint="With carry_over: the item that it is set up for at the start.",
            column=Column(
                "initialsetup initiallysetupfor setupfor currentsetup currentlysetupfor startingsetup "
                "openingsetup anfangsrustzustand rustzustand gerustetfur reglageinitial preparacioninicial"
            ),
        ),
    ] = LEFT_OUT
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
    max_cover: Annotated[
        Floats,
        ItemKey(
            kind=Kind.WHOLE_PERIODS,
            meaning="a lot may arrive only if all supply so far is [used within this many more "
            "periods](promises.md#shelf-life)",
            version=3,
            default=None,
            null_means=inf,
            unit=Unit.PERIODS,
            hint="A lot may arrive only if all supply so far is used within this many more periods.",
            column=Column(
                "maxcover maximumcover maxcoverage maximumcoverage maxstockcover maxreichweite "
                "maximalereichweite couverturemax couverturemaximale coberturamaxima"
            ),
            flag=Flag("Periods after its own that a lot may cover"),
            parameter=Parameter("max_cover", name="item_max_cover", is_sparse=True),
        ),
    ] = LEFT_OUT
    stores: Annotated[
        tuple[Store, ...],
        Key(
            kind=Kind.SECTION,
            meaning="a list of [places with limited space](promises.md#stores)",
            version=3,
            default=None,
            null_means=(),
        ),
    ] = LEFT_OUT
    space: Annotated[
        tuple[Mapping[str, float], ...],
        ItemKey(
            kind=Kind.AMOUNTS_BY_NAME,
            meaning="the space that a unit of expected stock takes in each store",
            version=3,
            default=None,
            null_means={},
            hint="By store: the space that a unit of expected stock takes.",
            column=Column(
                "space unitspace storagespace platzbedarf lagerplatzbedarf encombrement espace espacio",
                rarer_headings="volume unitvolume cube volumen footprint pallets paletten palettes palets",
                has_own_reader=True,
            ),
            flag=Flag("The space that a unit takes in its store"),
        ),
    ] = LEFT_OUT


def _as_override(key: Key) -> Key:
    """A route that leaves one of its item's keys out holds None for it."""
    return replace(key, default=None, null_means=None, hint=None)


TOP_KEYS: Keys = declared_on(InstanceFields, Key)
ITEM_KEYS: Keys = declared_on(InstanceFields, ItemKey)
SERVICE_KEYS: Keys = declared_on(Service, Key)

MACHINE_KEYS: Keys = shared_by(Resource, TOP_KEYS)
"""Those that stand at the top for one machine, and in each resource for several."""
RESOURCE_KEYS: Keys = {**declared_on(Resource, Key), **MACHINE_KEYS}
STORE_KEYS: Keys = declared_on(Store, Key)

USE_KEYS: Keys = shared_by(Use, ITEM_KEYS)
"""Those that stand in the item for one machine, and in its routes' uses for several."""
OVERRIDE_KEYS: Keys = {name: _as_override(key) for name, key in shared_by(Route, ITEM_KEYS).items()}
"""Those that a route takes from its item unless it has its own."""
ROUTE_KEYS: Keys = {**declared_on(Route, Key), **OVERRIDE_KEYS}

FORMAT_VERSION = max(
    key.version
    for keys in (TOP_KEYS, ITEM_KEYS, SERVICE_KEYS, RESOURCE_KEYS, STORE_KEYS, ROUTE_KEYS)
    for key in keys.values()
)
"""The newest that this release reads."""
