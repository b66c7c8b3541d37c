"""What people call their columns."""

import re
from functools import lru_cache

from .units import SECONDS, plain, split_unit

# Where a table has several of a role's words, the first wins if the role allows that. A word after the bar
# counts only if the table has none from before it.
_WORDS = {
    "item": "item itemid itemno itemnumber itemcode sku skuid skuno skucode uniqueid part partid partno "
    "partnumber partcode productid productcode productno productnumber article articleno articlenumber "
    "material materialno materialnumber artikel artikelnr artikelnummer product produkt produit producto "
    "articulo itemname productname partname name id code | stockcode internalreference materialnummer "
    "materialnr sachnummer teilenummer codearticle codigoarticulo articolo codicearticolo artigo produto "
    "artikelcode seriesid series pn codigo codice referencia reference ref",
    "period": "date ds period datum fecha timestamp weekstart weekstarting weekcommencing weekending "
    "periodstart week wk weekno weeknumber isoweek calendarweek woche kw semaine semana month monat mois mes "
    "periode periodo quarter day bucket time t | requesteddate requireddate deliverydate duedate shipdate "
    "orderdate invoicedate salesdate postingdate transactiondate forecastdate yearmonth yearweek lieferdatum "
    "auftragsdatum bestelldatum belegdatum buchungsdatum datedecommande fechapedido fechadepedido tag jour "
    "dia data settimana mese maand",
    "year": "year jahr annee ano",
    "mean": "mean demandmean meandemand forecast fcst demand expecteddemand forecastdemand demandforecast "
    "forecastqty forecastquantity forecastmean pointforecast demandqty quantity qty yhat prediction menge "
    "bedarf prognose absatz demande prevision demanda",
    "quantity": "openquantity openqty remainingquantity remainingqty outstandingquantity outstandingqty "
    "outstanding remaining qtyopen offenemenge restmenge quantity qty menge quantite cantidad quantita "
    "aantal quantidade orderquantity orderqty orderedquantity orderedqty qtyordered quantityordered ordered "
    "bestellmenge auftragsmenge predictedmean predictions predicted units unitssold qtysold quantitysold "
    "salesqty salesquantity anzahl stuck pieces pcs volume",
    "sales": "sales actual actuals actualsales actualdemand history y shipped shipments sold consumption "
    "usage verbrauch verkauf ist ventes ventas vendite",
    "received": "received receivedqty receivedquantity qtyreceived quantityreceived delivered deliveredqty "
    "deliveredquantity completedqty qtycompleted producedqty geliefert geliefertemenge",
    "std": "std demandstd stddemand stddev stdev sd sigma deviation standarddeviation stddeviation "
    "demandstddev demanddeviation forecaststd forecastsd stdabw standardabweichung ecarttype | meanse se "
    "stderr stderror standarderror forecastse sefit desviacion desviacionestandar",
    "cumulative_std": "cumulativestd cumstd cumulativestddev cumulativesd cumulativedeviation",
    "cv": "cv coefficientofvariation",
    "distribution": "distribution demanddistribution verteilung distribucion",
    "figure": "keyfigure keyfigures kennzahl kennzahlen measure metric indicator indicateur indicador "
    "variable version scenario szenario datatype figure model cutoff snapshot quantile percentile statistic",
    "sample": "sample sampleid sampleno path pathid samplepath sim simulation draw rep replicate trajectory",
    "past_due": "pastdue overdue pastduedemand pastdueqty backlog backorder backorders backordered ruckstand "
    "uberfallig retard enretard arriere atrasado atrasos vencido arretrato achterstand",
    "description": "description desc itemdescription productdescription partdescription materialdescription "
    "bezeichnung artikelbezeichnung beschreibung kurztext materialkurztext designation libelle descripcion "
    "descrizione omschrijving descricao itemname productname partname name",
    "holding_cost": "holdingcost holdingcosts holding holdcost holdingcostperunit unitholdingcost "
    "carryingcost inventorycost storagecost hc lagerkosten | carryingcosts holdingrate carryingrate "
    "inventoryholdingcost lagerhaltungskosten lagerkostensatz coutdestockage coutdepossession coutstockage "
    "costedealmacenamiento costodealmacenamiento costodemantenimiento costodimantenimento voorraadkosten",
    "setup_cost": "setupcost setupcosts changeovercost ordercost orderingcost sc rustkosten | costsetup "
    "coutdelancement coutdereglage costedepreparacion costodepreparacion costodisetup omstelkosten",
    "unit_cost": "unitcost costperunit variablecost productioncost unitproductioncost stuckkosten "
    "herstellkosten coutunitaire costeunitario costounitario",
    "value": "unitvalue standardcost stdcost costprice itemvalue",
    "backlog_cost": "backlogcost backordercost backorderingcost shortagecost latecost fehlmengenkosten",
    "setup_time": "setuptime changeovertime setuphours setupminutes st rustzeit | changeover rustentime "
    "umrustzeit tempsdereglage tempsreglage tempsdepreparation tempsdechangement tiempodepreparacion "
    "tiempopreparacion tiempodecambio tempodisetup tempodiattrezzaggio omsteltijd insteltijd",
    "unit_time": "unittime timeperunit processingtime productiontime runtime cycletime pt stuckzeit | "
    "processtime machinetime piecetime timeperpiece stdruntime standardtime taktzeit zykluszeit "
    "bearbeitungszeit tempsunitaire tempsdecycle tiempounitario tiempodeciclo tiempociclo tempociclo "
    "tempounitario cyclustijd",
    "rate": "runrate productionrate outputrate rate speed linespeed runspeed throughput output leistung "
    "ausbringung cadence cadencia velocidad",
    "initial_inventory": "initialinventory initialstock openingstock openinginventory startingstock "
    "startinginventory onhand stockonhand stock inventory bestand anfangsbestand | qtyonhand quantityonhand "
    "onhandqty onhandquantity onhandstock onhandinventory inventoryonhand unitsonhand onhandbalance soh qoh "
    "currentstock currentinventory instock qtyinstock unitsinstock stockqty stockquantity stocklevel "
    "inventoryqty actualqty openingbalance beginninginventory availablestock availableqty qtyavailable "
    "unrestricted unrestrictedstock freestock lagerbestand istbestand aktuellerbestand freiverwendbar "
    "stockinitial stockactuel stockdisponible enstock quantiteenstock existencias existencia inventario "
    "inventarioinicial stockinicial stockactual giacenza voorraad estoque",
    "lead_time": "leadtime lt productionleadtime manufacturingleadtime mfgleadtime replenishmentleadtime "
    "planningleadtime deliverytime lieferzeit vorlaufzeit durchlaufzeit wiederbeschaffungszeit wbz "
    "planlieferzeit eigenfertigungszeit delai delaidefabrication delaidelivraison plazo plazodeentrega "
    "tiempodeentrega tempodiconsegna levertijd doorlooptijd",
    "lot_multiple": "lotmultiple ordermultiple multiple qtymultiple quantitymultiple multiplequantity "
    "lotsizemultiple batchmultiple packsize packqty packquantity pack casepack casesize caseqty "
    "unitsperpack unitspercase roundingvalue roundingqty rundungswert verpackungseinheit vpe vielfaches "
    "conditionnement multiplo veelvoud",
    "min_lot": "minlot minimumlot minlotsize minimumlotsize moq minorderqty minorderquantity minimumorderqty "
    "minimumorderquantity minorder minimumorder minbatch minbatchsize minimumbatch minimumbatchsize "
    "mindestlosgrosse minlosgrosse mindestlos mindestmenge mindestbestellmenge lotminimum lotminimal lotmini "
    "loteminimo pedidominimo lottominimo",
    "max_lot": "maxlot maximumlot maxlotsize maximumlotsize maxorderqty maxorderquantity maximumorderqty "
    "maximumorderquantity maxorder maximumorder maxbatch maxbatchsize maximumbatch maximumbatchsize "
    "maximalelosgrosse maxlosgrosse hochstlosgrosse lotmaximum lotmaximal lotmaxi lotemaximo lottomassimo",
    "safety_stock": "safetystock safetystockqty safetystockquantity safetyqty ss bufferstock minstock "
    "minimumstock sicherheitsbestand mindestbestand stockdesecurite stocksecurite stockdeseguridad "
    "stockseguridad scortadisicurezza veiligheidsvoorraad",
    "min_service": "minservice minimumservice minservicelevel minimumservicelevel servicefloor | minfillrate",
    "min_alpha": "minalpha minimumalpha alpha cycleservicelevel",
    "receipts": "receipts scheduledreceipts openorders zugange",
    "firm_lots": "firmlots firmlot firmorders firmplannedorders",
    "due": "due duedate deliverydate receiptdate expecteddate expecteddelivery arrival arrivaldate eta "
    "promiseddate finishdate finish enddate plannedend completiondate liefertermin lieferdatum endtermin "
    "termin fallig falligkeit echeance datedelivraison fechadeentrega fechaentrega vencimiento scadenza",
    "start": "start startdate plannedstart startweek startperiod release releasedate starttermin startdatum "
    "beginn debut datededebut inicio fechadeinicio",
    "status": "status state orderstatus statut estado stato",
    "machine": "machine machineid machinename resource resourceid workcenter workcentre workstation line "
    "productionline press equipment maschine arbeitsplatz anlage linie ressource poste postedecharge ligne "
    "maquina recurso centrodetrabajo linea macchina",
    "route": "route routename routing routeid alternative alternate productionversion arbeitsplan gamme ruta",
    "operation": "operation operationno op opno step sequence seq vorgang arbeitsgang operacion",
    "capacity": "capacity cap availablecapacity availabletime available hours machinehours minutes kapazitat "
    "| regulartime workingtime machinetime verfugbar capacite capacidad capacita capaciteit disponible",
    "overtime": "overtime maxovertime overtimelimit overtimeavailable ot uberstunden uber mehrarbeit "
    "heuressupplementaires supplementaires horasextra extra straordinario overwerk",
    "overtime_cost": "overtimecost overtimerate otcost uberstundenkosten mehrarbeitskosten",
    "production": "production lot lots lotsize quantity qty make",
}
ROLES = {role: words.replace("|", " ").split() for role, words in _WORDS.items()}
FIRST_CHOICE = {role: set(words.partition("|")[0].split()) for role, words in _WORDS.items()}
KNOWN_WORDS = frozenset(word for words in ROLES.values() for word in words)

_MEASURED = frozenset(
    word
    for role, words in ROLES.items()
    if re.search("cost|time|rate|capacity|safety", role)
    for word in words
    if len(word) > 2 or word == "lt"
)
_TOTAL = r"(grand|sub|overall)?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale|totalgeneral|allitems"
_SUMMARY = rf"{_TOTAL}|min(imum)?|max(imum)?|avg|average|mean|ytd|fy"


@lru_cache(4096)
def word(heading: str) -> str:
    """A heading without case, spacing, punctuation or unit."""
    whole = re.sub(r"[\W_]+", "", plain(re.sub(r"(?<=.)[(\[][^()\[\]]{0,40}[)\]]\s*$", "", heading)))
    rest, unit, counts_pieces = split_unit(heading)
    if counts_pieces and rest and unit.per and unit.per.name in (*SECONDS, "shift") and not unit.span:
        return "rate"
    if whole in KNOWN_WORDS:
        return whole
    if (
        unit.span
        and unit.span.name in SECONDS
        and not rest
        and not unit.per
        and re.search("/|per", whole + heading)
    ):
        return "unittime"
    return next((stem for stem in (rest, f"{rest}time" * bool(unit.span)) if stem in _MEASURED), whole)


def role_called(name: str) -> str | None:
    """A role by its own name, or by any heading that it usually has."""
    own = name.strip().lower().replace("-", "_").replace(" ", "_")
    return own if own in ROLES else next((role for role in ROLES if word(name) in ROLES[role]), None)


def is_total(name: str) -> bool:
    return len(name) < 40 and bool(re.fullmatch(_TOTAL, re.sub(r"[\W_]+|\(.*\)$", "", plain(name))))


def mentions_total(name: str) -> bool:
    return bool(re.search(rf"\b({_TOTAL})\b", plain(name)))


def is_summary(heading: str) -> bool:
    """Total, MIN, "Sum 2027" and the like."""
    return bool(re.search(rf"\b({_SUMMARY})(\b|\d)", plain(heading)))
