"""What people call their columns."""

import re
import unicodedata

# The first word that a table uses wins, where a role allows that.
_WORDS = {
    "item": "item itemid itemno itemnumber itemcode sku skuid skuno skucode uniqueid part partid partno "
    "partnumber partcode productid productcode productno productnumber article articleno articlenumber "
    "material materialno materialnumber artikel artikelnr artikelnummer product produkt produit producto "
    "articulo itemname productname partname name id code",
    "period": "date ds period datum fecha timestamp weekstart weekstarting weekcommencing weekending "
    "periodstart week wk weekno weeknumber isoweek calendarweek woche kw semaine semana month monat mois mes "
    "periode periodo quarter day bucket time t",
    "year": "year jahr annee ano",
    "mean": "mean demandmean meandemand forecast fcst demand expecteddemand forecastdemand demandforecast "
    "forecastqty forecastquantity forecastmean pointforecast demandqty quantity qty yhat prediction menge "
    "bedarf prognose absatz demande prevision demanda",
    "std": "std demandstd stddemand stddev stdev sd sigma deviation standarddeviation stddeviation "
    "demandstddev demanddeviation forecaststd forecastsd stdabw standardabweichung ecarttype",
    "cv": "cv coefficientofvariation",
    "holding_cost": "holdingcost holdingcosts holding holdcost holdingcostperunit unitholdingcost "
    "carryingcost inventorycost storagecost hc lagerkosten",
    "setup_cost": "setupcost setupcosts changeovercost ordercost orderingcost sc rustkosten",
    "setup_time": "setuptime changeovertime setuphours setupminutes st rustzeit",
    "unit_time": "unittime timeperunit processingtime productiontime runtime cycletime pt stuckzeit",
    "initial_inventory": "initialinventory initialstock openingstock openinginventory startingstock "
    "startinginventory onhand stockonhand stock inventory bestand anfangsbestand",
    "min_service": "minservice minimumservice minservicelevel minimumservicelevel servicefloor",
    "capacity": "capacity cap availablecapacity availabletime available hours machinehours minutes kapazitat",
    "production": "production lot lots lotsize quantity qty make",
}
ROLES = {role: words.split() for role, words in _WORDS.items()}
KNOWN_WORDS = frozenset(word for words in ROLES.values() for word in words)

_TOTAL = r"(grand|sub|overall)?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale|totalgeneral|allitems"
_SUMMARY = rf"{_TOTAL}|min(imum)?|max(imum)?|avg|average|mean|ytd|fy"


def plain(text: str) -> str:
    """Lower case without accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def word(heading: str) -> str:
    """A heading without case, spacing, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]+", "", plain(re.sub(r"(?<=.)[(\[][^()\[\]]{0,40}[)\]]\s*$", "", heading)))


def is_total(name: str) -> bool:
    return bool(re.fullmatch(_TOTAL, word(name)))


def mentions_total(name: str) -> bool:
    return bool(re.search(rf"\b({_TOTAL})\b", plain(name)))


def is_summary(heading: str) -> bool:
    """Total, MIN, "Sum 2027" and the like."""
    return bool(re.search(rf"\b({_SUMMARY})(\b|\d)", plain(heading)))
