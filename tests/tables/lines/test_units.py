from functools import partial

import pytest

from ..building import refusal, warnings


def lines(headings, *rows):
    return f"item,date,{headings}\n" + "".join(f"a,2027-03-02,{row}\n" for row in rows)


@pytest.fixture(params=["demand", "history", "supply", "stock"])
def total(request, sum_as):
    return partial(sum_as, request.param)


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Qty,UOM,Qty in Stock UOM", ["3,Box,144", "20,Piece,20"]),
        ("Qty,Pack,Qty in each", ["3,Case,144", "20,Each,20"]),
        ("Qty,UOM,Stock Qty", ["3,Box,144", "20,Nos,20"]),
        ("Quantity,Unit of Measure Code,Qty. per Unit of Measure", ["3,BOX,48", "20,PCS,1"]),
        ("Quantity,Unit of Measure Code,Quantity (Base)", ["3,BOX,144", "20,PCS,20"]),
        ("Qty,UOM,UOM Conversion Factor,Stock UOM", ["3,Box,48,Nos", "20,Nos,,Nos"]),
        ("Menge,Einheit,Umrechnungsfaktor", ["3,Karton,48", "20,Stück,1"]),
        ("Qty,Unit,Units per box", ["3,Box,48", "20,pcs,48"]),
        ("Qty,Unit", ["12,Dozen", "20,Units"]),
        ("Qty,Unit", ["4000,g", "160,kg"]),
        ("Qty,Unit", ["144,EA", "10,pcs", "10,"]),
        ("Qty,Unit", ["144,Boxes", "20,BX"]),
        ("Qty,Unit", ["144,Retail", "20,Trade"]),
        ("Qty,Unit,Factor", ["144,pcs,1.5", "20,pcs,1.5"]),
    ],
)
def test_lines_are_added_up_in_one_unit(total, headings, rows):
    assert total(lines(headings, *rows)) == pytest.approx(164)


def test_the_stock_on_hand_is_no_converted_quantity(imported):
    assert imported(orders=lines("Qty,Unit,Stock qty", "144,pcs,900", "20,pcs,900")).receipts.sum() == 164


def test_boxes_beside_pieces_are_refused_without_a_factor(total):
    text = lines("Qty,UOM,Holds", "3,Box,48", "20,Piece,1")
    message = refusal(total, text)
    assert "row 2, column 'UOM': 'a' is in 'Box' here, but in 'Piece' on another line" in message
    assert "--column unit_factor=HEADING" in message
    assert total(text, columns={"unit_factor": "Holds"}) == 164
    assert total(text, ignore_columns=["UOM"]) == 23


def test_a_line_is_refused_in_another_unit_than_its_own_stock(total):
    assert "in 'Nos' in its column 'Stock UOM'" in refusal(total, lines("Qty,UOM,Stock UOM", "3,Box,Nos"))


def test_each_item_may_have_a_unit_of_its_own(imported):
    text = lines("Qty,UOM", "3,Box") + "b,2027-03-02,5,kg\n"
    assert imported(forecast=text, bucket="week").demand_mean.tolist() == [[3], [5]]


def test_the_open_part_is_converted(imported):
    text = lines("Qty,Delivered Qty,UOM,Qty in Stock UOM", "3,1,Box,144")
    assert imported(forecast=text, bucket="week").demand_mean.sum() == 96
    assert imported(orders=text).receipts.sum() == 96


def test_the_item_table_says_which_unit_is_planned_in(imported, said):
    items = "item,unit\na,kg\nb,pcs\n"
    assert imported(items=items, orders=lines("Qty,Unit", "2,t")).receipts.sum() == 2000
    assert "but in 'kg' in" in refusal(imported, items=items, orders=lines("Qty,Unit", "2,Box"))
    assert imported(items=items, orders=lines("Qty,UOM", "2,KILO-A")).receipts.sum() == 2
    assert "'a' is in 'KILO-A' here" in warnings(said)


def test_rows_of_a_wide_forecast_are_not_added_across_units(imported):
    text = "item,unit,W1,W2\na,Box,1,2\na,pcs,30,40\n"
    assert "'a' is in 'Box' here" in refusal(imported, forecast=text, sum_repeats=True)


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Quantity,Reserved Qty. (Base),Unit of Measure Code", "100,30,PCS"),
        ("Qty,Unit,Purchase unit,Conversion factor", "100,pcs,Box,12"),
        ("Qty,Unit,Case size", "100,Case,12"),
    ],
)
def test_figures_that_convert_nothing(total, headings, row):
    assert total(lines(headings, row)) == 100


def test_a_quantity_that_is_converted_already(imported):
    text = lines("Qty,UOM,Conversion Factor,Pieces", "2,Box,12,24")
    assert imported(forecast=text, bucket="week", mean_column="Pieces").demand_mean.sum() == 24
    text = lines("Stock Qty,Stock UOM,Conversion Factor", "24,Nos,12")
    assert imported(forecast=text, bucket="week").demand_mean.sum() == 24


def test_the_first_stock_unit_holds(total):
    assert total(lines("Qty,Stock UOM", "5,kg", "600,g")) == pytest.approx(5.6)


def test_a_wide_forecast_and_a_heading_state_units_too(imported):
    forecast = "item,unit,2027-03-01,2027-03-08\na,kg,120,130\n"
    assert imported(forecast=forecast, orders=lines("Qty (t)", "2")).receipts.sum() == 2000


def test_the_item_table_may_say_what_a_box_holds(imported):
    items = "item,unit,units per box\na,pcs,12\nb,pcs,\n"
    assert imported(items=items, orders=lines("Qty,UoM", "5,Box")).receipts.sum() == 60


def test_units_under_an_unknown_heading_are_warned_of(total, said):
    text = lines("Qty,Sold as", "2,Dozen", "6,Piece")
    assert total(text) == 8
    assert '--column unit="Sold as"' in warnings(said)
    assert total(text, columns={"unit": "Sold as"}) == 30
