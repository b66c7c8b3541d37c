"""Tell from a status, such as "Draft", "To Bill" or SAP's "REL TECO", how far an order line has come."""

import re
from enum import Enum

from ..cells.measures import spaced
from .columns import Purpose


class State(Enum):
    """The value is how the summary calls such lines."""

    OPEN = "open"
    DRAFT = "not yet ordered"
    STOPPED = "stopped"
    CLOSED = "closed"
    IN_DOUBT = "held, returned or not yet firm"


def _words(*alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(alternatives)})\b")


_UNFINISHED = _words(
    r"part(ly|ial\w*|iel\w*)?|teil\w*|par[cz]ial\w*|deels|gedeeltelijk|not|non|no|nicht|niet|nao|pas|nothing",
    r"half|semi|some|short(?! closed)|accepted|\d+ of",
    r"to (be|close|complete|finish|fulfill?)|being|ready|awaiting|waiting|almost|nearly|reopened|\d\d?(?= %)",
)
_DRAFT = _words(
    r"draft|estimate|quot(e|ation)s?|rfq|proposal|proposed|simulat(ed|ion)|inquiry|enquiry|unsubmitted",
    r"entwurf|angebot|anfrage|simuliert|brouillon|devis|borrador|presupuesto|cotizacion|bozza|preventivo",
    r"concept|offerte|rascunho",
)
_STOPPED = _words(
    r"stopped|stop|halted|abandoned|terminated|discontinued|scrapped|expired|lost|inactive|obsolete|dlfl"
    r"|lovm",
    r"gestoppt|angehalten|verworfen|arretee?|stoppee?|abandonnee?|detenid[oa]|parad[oa]|fermat[oa]|gestopt",
)
_CLOSED = _words(
    r"closed|complete[d]?|done|fulfill?ed|archived|delivered|completely processed|teco|clsd|dlv",
    r"(ab)?geschlossen|erledigt|beendet|(aus|end)?geliefert|tabg|abgs|glft",
    r"clos(e|ee)?|cloturee?|fermee?|terminee?|soldee?|livree?|achevee?|fait",
    r"cerrad[oa]|completad[oa]|terminad[oa]|finalizad[oa]|entregad[oa]|hecho|concluid[oa]|fechad[oa]",
    r"chius[oa]|completat[oa]|evas[oa]|consegnat[oa]|(af)?gesloten|voltooid|afgerond|geleverd",
)
_MADE = _words(r"finished|built|produced|fertig(gestellt|gemeldet)?")
_SENT = _words(r"shipped|di?e?spatched|versandt|versendet|expediee?|enviad[oa]|spedit[oa]|verzonden")
_RECEIVED = _words(r"received$|eingegangen$|erhalten$|recue?$|receptionnee?$|recibid[oa]$|ricevut[oa]$")
_BILLED = re.compile(
    r"(fully )?(billed|invoiced)|to (bill|invoice)|pending bill(ing)?|fakturiert|facturee?|facturad[oa]"
)
_AN_ORDER_THAT_CAME_IN = re.compile(r"(order|auftrag|bestellung|commande|pedido) \w+")
_ANOTHER_STEP = _words(
    r"pick\w*|pack\w*|payment|credit|approval|review|check|planning|design|set ?up|kitting|quality|inspection"
)
_IN_DOUBT = _words(
    r"hold|held|blocked|locked|suspended|paused|parked|frozen|disputed|planned|tentative|provisional",
    r"unconfirmed|unapproved|approval|to approve|blanket|returns?|returned|refund(ed)?|credit memo|invoiced$"
    r"|lkd",
    r"gesperrt|bloquee?|suspendue?|en attente|bloquead[oa]|suspendid[oa]|en espera|sospes[oa]|geblokkeerd",
)
_FIRM = _words(r"firm|fixed|approved")


def state_of(status: str, purpose: Purpose) -> State:
    text = spaced(status)
    if not _UNFINISHED.search(text):
        if _DRAFT.search(text):
            return State.DRAFT
        if _STOPPED.search(text):
            return State.STOPPED
        if _is_closed(text, purpose):
            return State.CLOSED
    return State.IN_DOUBT if _IN_DOUBT.search(text) and not _FIRM.search(text) else State.OPEN


def _is_closed(text: str, purpose: Purpose) -> bool:
    """What a supplier has shipped is still to arrive, and a customer's order that was received is open."""
    if _ANOTHER_STEP.search(text):
        return False
    if text == "invoiced" and not purpose.is_demand:  # it may be paid in advance
        return False
    if _MADE.search(text):  # a customer has yet to be sent it
        return not purpose.is_demand
    if _CLOSED.search(text) or _BILLED.fullmatch(text):
        return True
    if purpose is Purpose.DEMAND:
        return bool(_SENT.search(text))
    return bool(_RECEIVED.search(text)) and not _AN_ORDER_THAT_CAME_IN.fullmatch(text)
