import numpy as np
import pytest

from pyomo_lsp.tables.demand.total_lines import TotalLines
from pyomo_lsp.tables.layout.total_labels import said_in

from ..building import layout_of, warnings
from ..following import advised, demand_of

JARS = (
    "Item,W1,W2,W3\nRed,113,127,141\nBlue,45,87,12\nCap,158,214,153\n"
    "Small,53,61,77\nLarge,19,31,17\nLid,72,92,94\n"
)


def totals_in(text, listed_items=()):
    layout = layout_of(text)
    lines = TotalLines(layout, layout.values(), layout.item, said_in(layout.table, []), listed_items)
    return [layout.names[k] for k in np.unique(layout.item[lines.records()])], layout.table


def test_sums_that_nothing_confirms_are_left_out_with_a_warning():
    names, table = totals_in(JARS)
    assert names == ["Cap", "Lid"]
    assert table.warnings == [
        "rows that add up others are ignored: 'Cap', 'Lid' (rows 4, 7); --all-rows reads them."
    ]


def test_a_grand_total_confirms_them():
    names, table = totals_in(JARS + "Total,230,306,247\n")
    assert names == ["Cap", "Lid", "Total"] and not table.warnings


def test_the_item_table_overrules_them():
    assert totals_in(JARS, {"cap", "lid"})[0] == []


def test_a_group_whose_member_is_excluded_shows_in_the_grand_total(imported, said):
    text = (
        "Row Labels,Jan,Feb,Mar\nPots,1504,2713,4301\nA,1002,2006,3500\nB,502,707,801\nTrays,913,1151,1377\n"
        "C,410,520,655\nD,503,631,722\nGrand Total,2417,3864,5678\n"
    )
    imported(forecast=text, exclude={"Row Labels": "B"})
    assert "1.8 times 'Grand Total'" in warnings(said) and '--exclude "Row Labels=NAME,NAME"' in warnings(
        said
    )
    assert imported(forecast=text, exclude={"Row Labels": "B,Pots,Trays"}).item_names == ("A", "C", "D")


def test_the_advice_names_every_row_in_doubt(imported, said):
    text = JARS.replace("Cap", '"Cap, flat"') + "Box,7,90,31\nBag,11,3,58\n"
    imported(forecast=text)
    assert '--exclude "Item=Cap, flat" --exclude "Item=Lid"' in warnings(said)
    assert len(imported(forecast=text, exclude={"Item": ["Cap, flat", "Lid"]}).item_names) == 6


@pytest.mark.parametrize("heading", ["Customer", "Note"])
@pytest.mark.parametrize(("day", "demand"), [("10", [100, 100]), ("02", [200, 0])])
def test_a_dated_line_counts_though_it_equals_two_others(imported, said, heading, day, demand):
    text = (
        f"Item,{heading},Date,Qty\nA,X,2027-03-01,50\nA,Y,2027-03-02,50\n"
        f"A,,2027-03-{day},100\nB,X,2027-03-08,50\n"
    )
    assert demand_of(imported(forecast=text, bucket="week"))["A"] == demand
    without = imported(forecast=text, bucket="week", **advised(warnings(said), "exclude"))
    assert demand_of(without)["A"] == [100, 0]


def test_all_customers_are_no_further_customer(imported, said):
    text = (
        "Item,Customer,W1,W2\nA,All customers,15,27\nA,X,10,20\nA,Y,5,7\n"
        "B,All customers,9,11\nB,X,4,5\nB,Y,5,6\n"
    )
    assert demand_of(imported(forecast=text, sum_repeats=True)) == {"A": [15, 27], "B": [9, 11]}
    assert not warnings(said)
