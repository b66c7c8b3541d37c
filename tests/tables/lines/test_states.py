import pytest

from pyomo_lsp.tables.lines.columns import Purpose
from pyomo_lsp.tables.lines.states import State, state_of

BOTH = {
    State.OPEN: "Open;Released;In Process;Not Started;To Deliver and Bill;To Receive and Bill;Partially "
    "Received;Pending Billing/Partially Fulfilled;Pending Fulfillment;Pending Receipt;REL PRT "
    "PDLV;Teilgeliefert;Not delivered;Ready to be shipped;Order received;Picking complete;Incomplete;Firm "
    "Planned;To Close;50% complete;Partiellement livrée;B;Approved;Half delivered;3 of 5 "
    "delivered;Semi-finished;Quote accepted",
    State.DRAFT: "Draft;Quotation Sent;RFQ;Entwurf;Brouillon;Simulated",
    State.STOPPED: "Stopped;10 - Abandoned;Gestoppt;REL DLFL",
    State.CLOSED: "Closed;Short Closed;COMPLETED;Done;To Bill;Fully Billed;Pending Billing;REL CNF DLV "
    "TECO;Abgeschlossen;Clôturée;Cerrado;Delivered",
    State.IN_DOUBT: "On Hold;Pending Approval;Blocked;Planned;Gesperrt",
}


@pytest.mark.parametrize("purpose", [Purpose.DEMAND, Purpose.SUPPLY])
@pytest.mark.parametrize("state", BOTH)
def test_the_states_of_usual_erps(state, purpose):
    found = {text: state_of(text, purpose) for text in BOTH[state].split(";")}
    assert found == dict.fromkeys(found, state)


@pytest.mark.parametrize(
    ("text", "of_a_customer", "of_a_supplier"),
    [("Shipped", State.CLOSED, State.OPEN), ("Received", State.OPEN, State.CLOSED)],
)
def test_shipped_and_received_depend_on_who_sends(text, of_a_customer, of_a_supplier):
    assert (state_of(text, Purpose.DEMAND), state_of(text, Purpose.SUPPLY)) == (of_a_customer, of_a_supplier)
