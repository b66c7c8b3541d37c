"""What people call their columns. A *role* is what a column holds: a key of the instance, or one below."""

import re
from functools import lru_cache

from ...problem.declaration import Column, Unit, in_order
from ...problem.fields import ITEM_KEYS, MACHINE_KEYS
from .bill_vocabulary import BILL_ROLES, SCRAP
from .units import SECONDS, plain, split_unit

_KEYS = {**ITEM_KEYS, **MACHINE_KEYS}
_OTHER_COLUMNS = {
    "item": Column(
        "item itemid itemno itemnumber itemcode sku skuid skuno skucode uniqueid part partid partno "
        "partnumber partcode productid productcode productno productnumber article articleno articlenumber "
        "material materialno materialnumber artikel artikelnr artikelnummer product produkt produit "
        "producto articulo productionitem itemtomanufacture itemname productname partname name id code",
        rarer_headings="stockcode internalreference materialnummer materialnr sachnummer teilenummer "
        "codearticle codigoarticulo articolo codicearticolo artigo produto artikelcode "
        "productinternalreference "
        "seriesid series pn codigo codice referencia reference ref",
    ),
    "period": Column(
        "date ds period datum fecha timestamp weekstart weekstarting weekcommencing weekending periodstart "
        "week wk weekno weeknumber isoweek calendarweek woche kw semaine semana month monat mois mes "
        "periode periodo quarter day bucket time t",
        rarer_headings="requesteddate requireddate deliverydate duedate shipdate orderdate invoicedate "
        "salesdate postingdate transactiondate forecastdate yearmonth yearweek lieferdatum "
        "auftragsdatum bestelldatum belegdatum buchungsdatum datedecommande fechapedido "
        "fechadepedido tag jour dia data settimana mese maand",
    ),
    "year": Column("year jahr annee ano"),
    "mean": Column(
        "mean demandmean meandemand forecast fcst demand expecteddemand forecastdemand demandforecast "
        "forecastqty forecastquantity forecastmean pointforecast demandqty quantity qty yhat prediction "
        "menge bedarf prognose absatz demande prevision demanda"
    ),
    "quantity": Column(
        "openquantity openqty remainingquantity remainingqty outstandingquantity outstandingqty outstanding "
        "remaining qtyopen offenemenge restmenge quantity qty menge quantite cantidad quantita aantal "
        "quantidade orderquantity orderqty orderedquantity orderedqty qtyordered quantityordered ordered "
        "bestellmenge auftragsmenge predictedmean predictions predicted units unitssold qtysold "
        "quantitysold salesqty salesquantity anzahl stuck pieces pcs volume"
    ),
    "sales": Column(
        "sales actual actuals actualsales actualdemand history y shipped shipments sold consumption usage "
        "verbrauch verkauf ist ventes ventas vendite"
    ),
    "received": Column(
        "received receivedqty receivedquantity qtyreceived quantityreceived delivered deliveredqty "
        "deliveredquantity completedqty qtycompleted producedqty geliefert geliefertemenge"
    ),
    "std": Column(
        "std demandstd stddemand stddev stdev sd sigma deviation standarddeviation stddeviation "
        "demandstddev demanddeviation forecaststd forecastsd stdabw standardabweichung ecarttype",
        rarer_headings="meanse se stderr stderror standarderror forecastse sefit desviacion "
        "desviacionestandar",
    ),
    "cv": Column("cv coefficientofvariation"),
    "figure": Column(
        "keyfigure keyfigures kennzahl kennzahlen measure metric indicator indicateur indicador variable "
        "version scenario szenario datatype figure model cutoff snapshot quantile percentile statistic"
    ),
    "sample": Column(
        "sample sampleid sampleno path pathid samplepath sim simulation draw rep replicate trajectory"
    ),
    "past_due": Column(
        "pastdue overdue pastduedemand pastdueqty backlog backorder backorders backordered ruckstand "
        "uberfallig retard enretard arriere atrasado atrasos vencido arretrato achterstand"
    ),
    "value": Column("unitvalue standardcost stdcost costprice itemvalue"),
    "scrap": Column(SCRAP),
    "shelf_life": Column(
        "shelflife totalshelflife maxshelflife maximumshelflife productshelflife haltbarkeit "
        "gesamthaltbarkeit haltbarkeitsdauer mindesthaltbarkeit dureedevie dureedeconservation vidautil "
        "houdbaarheid expirationtime"
    ),
    "rate": Column(
        "runrate productionrate outputrate rate speed linespeed runspeed throughput output leistung "
        "ausbringung cadence cadencia velocidad"
    ),
    "due": Column(
        "due duedate deliverydate receiptdate expecteddate expecteddelivery arrival arrivaldate eta "
        "promiseddate finishdate finish enddate plannedend completiondate liefertermin lieferdatum "
        "endtermin termin fallig falligkeit echeance datedelivraison fechadeentrega fechaentrega "
        "vencimiento scadenza"
    ),
    "start": Column(
        "start startdate plannedstart startweek startperiod release releasedate starttermin startdatum "
        "beginn debut datededebut inicio fechadeinicio"
    ),
    "status": Column("status state orderstatus statut estado stato"),
    "machine": Column(
        "machine machineid machinename resource resourceid workcenter workcentre workstation line "
        "productionline press equipment maschine arbeitsplatz anlage linie ressource poste postedecharge "
        "ligne maquina recurso centrodetrabajo linea macchina"
    ),
    "store": Column(
        "store storename storeid lager entrepot almacen",
        rarer_headings="warehouse warehousename warehouseid warehousecode storage storagelocation "
        "storagearea storagezone storagetype location locationcode zone area room tank lagerort magasin",
    ),
    "overflow_cost": Column(
        "overflowcost overflowprice overflowrate costofoverflow uberlaufkosten coutdedebordement "
        "costededesbordamiento"
    ),
    "route": Column(
        "route routename routing routeid alternative alternate productionversion arbeitsplan gamme ruta"
    ),
    "operation": Column("operation operationno op opno step sequence seq vorgang arbeitsgang operacion"),
    "customer_orders": Column("customerorders"),
    "until": Column(""),
    "location": Column(""),
    "unit_factor": Column(""),
    "stock_quantity": Column(""),
    "production": Column("production lot lots lotsize quantity qty make"),
}
_KEY_COLUMNS = {name: key.column for name, key in _KEYS.items() if key.column}
# A message lists the first roles. A heading that two roles have names the earlier one in --column.
_FIRST = (
    "item", "period", "year", "mean", "quantity", "sales", "received", "std", "cumulative_std", "cv",
    "distribution", "figure", "sample", "past_due",
)  # fmt: skip
_COLUMNS = in_order(_KEY_COLUMNS | _OTHER_COLUMNS, _FIRST)

ROLES = {role: f"{column.headings} {column.rarer_headings}".split() for role, column in _COLUMNS.items()}
FIRST_CHOICE = {role: set(column.headings.split()) for role, column in _COLUMNS.items()}
# These say nothing of a table's layout: a plant may plan by "Family", and call an item "ABC" or "Tank".
_MAY_BE_ITEMS = ("group", "store", "space")
KNOWN_WORDS = frozenset(word for role, words in ROLES.items() if role not in _MAY_BE_ITEMS for word in words)
ALL_ROLES = tuple({**ROLES, **BILL_ROLES})

_KEYS_WITH_UNITS = [name for name in _KEY_COLUMNS if _KEYS[name].unit not in (None, Unit.QUANTITY)]
_MEASURED = frozenset(
    word
    for role in (*_KEYS_WITH_UNITS, "rate", "shelf_life", "safety_stock")  # the last may be given as a time
    for word in ROLES[role]
    if len(word) > 2 or word == "lt"
)
"""The words that a unit may follow. Other abbreviations of two letters would be found by chance."""

_ENDING_IN_BRACKETS = r"(?<=.)[(\[][^()\[\]]{0,40}[)\]]\s*$"


_BEFORE_A_LINES_FIELD = re.compile(
    r"^(order[ _]lines?|auftrags(zeilen|positionen)|bestell(zeilen|positionen)|lignes de (la )?commande"
    r"|l[ií]neas del? (pedido|la orden)) ?/|^lineitem ",
    re.IGNORECASE,
)
_AFTER_A_LINES_FIELD = re.compile(r"\(((sales|purchase) order item|items)\)$", re.IGNORECASE)


def is_of_a_line(heading: str) -> bool:
    """Some ERPs mark the fields of an order's lines: "Order Lines/Quantity", "Quantity (Items)"."""
    return bool(_BEFORE_A_LINES_FIELD.search(heading) or _AFTER_A_LINES_FIELD.search(heading))


def field_of(heading: str) -> str:
    """Give a heading without that mark."""
    return _AFTER_A_LINES_FIELD.sub("", _BEFORE_A_LINES_FIELD.sub("", heading)).strip() or heading


@lru_cache(4096)
def word(heading: str) -> str:
    """Strip a heading of its case, spacing, punctuation and unit."""
    heading = field_of(heading)
    whole = re.sub(r"[\W_]+", "", plain(re.sub(_ENDING_IN_BRACKETS, "", heading)))
    rest, unit, counts_pieces = split_unit(heading)
    is_per_time = unit.per and unit.per.name in (*SECONDS, "shift") and not unit.span
    if counts_pieces and rest and is_per_time:
        return "rate"
    if whole in KNOWN_WORDS:
        return whole
    is_bare_time = unit.span and unit.span.name in SECONDS and not rest and not unit.per
    if is_bare_time and re.search("/|per", whole + heading):  # as in "min/piece"
        return "unittime"
    if rest in _MEASURED:
        return rest
    if unit.span and f"{rest}time" in _MEASURED:  # as in "lead days"
        return f"{rest}time"
    # Whatever stores count in, as in "overflow cost per pallet".
    return next((own for own in ROLES["overflow_cost"] if rest.startswith(own)), whole)


def role_called(name: str) -> str | None:
    """Find a role by its own name, or by any heading that it usually has."""
    own = name.strip().lower().replace("-", "_").replace(" ", "_")
    if own in ALL_ROLES:
        return own
    return next((role for role, words in ROLES.items() if word(name) in words), None)
