"""The keys of the machines, and of the time that lots take on them."""

from dataclasses import dataclass
from math import inf
from typing import Annotated

from ..declaration import LEFT_OUT, Column, Flag, Floats, IfMissing, ItemKey, Key, Kind, Parameter, Unit
from ..routing import Resource, Route


@dataclass(frozen=True, eq=False, repr=False)
class MachineFields:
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
