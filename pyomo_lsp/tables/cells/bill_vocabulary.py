"""What ERPs call the columns of a bill of materials. Of several that a table has, the first wins.

These words count only in a bill: in another table, "Level" or "Type" means something else.
"""

SCRAP_IN_PERCENT = (
    "componentscrap compscrap ausch komponentenausschuss kompausschuss assemblyscrap baugruppenausschuss "
    "scrappercent scrappercentage scrappct variablescrap"
)
"""Headings under which 2 means 2%, although they have no percent sign."""
SCRAP = (
    f"{SCRAP_IN_PERCENT} scrap scraprate scrapfactor waste wastage shrinkage ausschuss ausschussquote "
    f"verschnitt rebut "
    "tauxderebut rebutcomposant merma rechazo desecho scarto"
)
PER_PARENT = (
    "qtyperparent quantityperparent quantityper qtyper qtyperassembly quantityperassembly qtyperunit "
    "quantityperunit qpa mengepro mengeje quantitepar cantidadpor"
)
"""Headings that leave no doubt about what the quantity is for."""
ALTERNATIVES = (
    "alternativebom altbom alternative alternate alternatebom stlal versioncode version bomversion "
    "productionversion stucklistenalternative versionscode codeversion nomenclaturealternative codversion "
    "alternativa"
)
"""Each parent numbers these for itself, while a plant or a usage means the same for all."""
_PLANTS_AND_USAGES = "bomusage stlan plant werks werk site stucklistenverwendung division centro"

_HEADINGS = {
    "parent": "parent parentitem parentitemno parentitemnumber parentitemcode parentpart parentpartno "
    "parentpartnumber parentsku parentid parentno parentcode parentmaterial parentproduct parentassembly "
    "headermaterial assemblyitem assemblyno assemblynumber nexthigherassembly productionbomno kopfmaterial "
    "kopfartikel elternteil oberteil ubergeordneterartikel ubergeordneteartikelnr fertstucklistennr "
    "articleparent compose articlecompose nnomenclatureproduction padre articulopadre productopadre "
    "nolmproduccion assembly baugruppe ensemble conjunto",
    "component": "componentinternalreference componentnumber componentno componentcode componentid "
    "componentitem componentitemno componentitemnumber componentpartno memberitem componentitemcode "
    "componentpart componentpartnumber componentsku componentmaterial component bomcomponent child childitem "
    "childpart childpartnumber childsku childid idnrk ingredient rawmaterial komponentennummer komponentennr "
    "komponente stucklistenkomponente unterteil composant ncomposant numerodecomposant articlecomposant "
    "componente numerodecomponente nocomponente insumo hijo components",
    "level": "level bomlevel explosionlevel lvl lev lv indentation indent indentlevel indenture "
    "indenturelevel depth stufe auflosungsstufe stucklistenstufe ebene einruckung niveau niveaudeclatement "
    "nivel niveldeexplosion livello",
    "quantity": f"{PER_PARENT} componentquantity componentqty compqty childqty childquantity memberquantity "
    "komponentenmenge einsatzmenge quantitecomposant cantidadcomponente quantity qty menge quantite qte "
    "cantidad cant quantita aantal anzahl productqty usage qtyrequired quantityrequired requiredqty "
    "requiredquantity bomqty bomquantity coefficient consumption amount",
    "total_quantity": "qtypertopitem quantitypertopitem extendedquantity extendedqty extqty totalquantity "
    "totalqty cumulativequantity cumulativeqty explodedqty compqtycun compqtybun qtycun qtybun "
    "mengekme mengebme komponmengekme mngko mnglg gesamtmenge quantitetotale cantidadtotal",
    "base_quantity": "basequantity baseqty bmeng basismenge quantitedebase cantidadbase batchquantity "
    "batchqty batchsize batch outputquantity outputqty parentquantity parentqty perseries ansatzmenge "
    "ansatzgrosse referencequantity referenceqty recipesize recipequantity produces",
    "unit": "componentunit componentunitofmeasure componentuom compunit unitofmeasurecode "
    "productunitofmeasure unitofmeasure uom um unit un meins productuomid komponentenme einheitencode "
    "mengeneinheit masseinheit einheit me codeunite unitedemesure unite udm codunidadmedida unidaddemedida "
    "unidad",
    "base_unit": "parentunit parentuom itemuom",
    "stock_unit": "baseunitofmeasure baseunit baseuom stockuom stockunit defaultunitofmeasure inventoryunit "
    "bun basismengeneinheit basiseinheit basiseinheitencode bme unitedebase unidadmedidabase unidadbase",
    "scrap": SCRAP,
    "yield": "componentyield yield yieldfactor ausbeute rendement rendimiento",
    "route": "route routename routing routeid arbeitsplan gamme ruta",
    "bill_version": f"{ALTERNATIVES} {_PLANTS_AND_USAGES}",
    "valid_from": "validfrom startingdate effectivefrom effectivedate effectivitydate fromdate startdate "
    "datefrom datuv gultigab gultigvon startdatum datedebut datededebut debutdevalidite valablea validode "
    "validodesde fechainicial",
    "valid_to": "validto validuntil endingdate effectiveto effectiveuntil disabledate expirydate "
    "expirationdate obsoletedate todate enddate dateto datub gultigbis enddatum datefin datedefin "
    "findevalidite valablejusquau validoa validohasta validezhasta fechafinal",
    "active": "isactive isdefault active aktiv istaktiv actif activo",
    "status": "bomstatus status state statut estado",
    "phantom": "phantom phantomitem isphantom isphantomitem dumps dummy dummybaugruppe dummyposition fantome "
    "articlefantome fantasma ficticio",
    "line_type": "itemcategory ict postp positionstyp linetype componenttype supplytype type art tipo",
    "bill_number": "productionbomno productionbom bomno bomnumber bomid bomcode bom defaultbom "
    "fertstucklistennr stucklistennr nnomenclatureproduction nolmproduccion",
    "make_or_buy": "makebuy makeorbuy buymake makebuycode replenishmentsystem procurementtype procurement "
    "proctype beskz supplymethod beschaffungsart beschaffungsmethode systemereappro sistemareposicion",
    "bill_type": "bomtype stucklistentyp stucklistenart typedenomenclature tipodeldm",
}
BILL_ROLES = {role: headings.split() for role, headings in _HEADINGS.items()}
