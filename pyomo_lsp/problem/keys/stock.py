"""The keys of the stock that is there or on order, and of the limits on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Annotated

from ..declaration import (
    LEFT_OUT,
    Column,
    Flag,
    Floats,
    IfMissing,
    ItemKey,
    Key,
    Kind,
    Parameter,
    Unit,
)
from ..routing import Store


@dataclass(frozen=True, eq=False, repr=False)
class StockFields:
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
