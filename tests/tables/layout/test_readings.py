"""Where a table can be read in two ways, each flag that a message names gives its reading."""

import pytest

from pyomo_lsp.tables.layout.item_column import numbers_items

from ..building import refusal, warnings
from ..following import advised, demand_of


@pytest.mark.parametrize("header", ["Horizon,Product 1,Product 2", "n,SKU1,SKU2", "Step,Widget 1,Widget 2"])
def test_numbered_products_are_items(imported, header):
    instance = imported(forecast=f"{header}\n1,5,7\n2,6,8\n3,4,9\n")
    assert demand_of(instance) == dict(zip(header.split(",")[1:], [[5, 6, 4], [7, 8, 9]], strict=True))


@pytest.mark.parametrize(
    "header", ["no,Period 1,Period 2", "no,1,2", "no,t1,t2", "Item,P1,P2", "Art no,P1,P2"]
)
def test_numbered_periods_stay_periods(imported, header):
    assert demand_of(imported(forecast=f"{header}\n1,5,7\n2,6,8\n")) == {"1": [5, 7], "2": [6, 8]}


def test_numbers_down_and_codes_across_have_a_flag_for_each_reading(imported):
    text = "no,P1,P2\n1,5,7\n2,6,8\n"
    message = refusal(imported, forecast=text)
    assert demand_of(imported(forecast=text, **advised(message, "period-column"))) == {
        "P1": [5, 6],
        "P2": [7, 8],
    }
    assert demand_of(imported(forecast=text, **advised(message, "item-column"))) == {"1": [5, 7], "2": [6, 8]}


@pytest.mark.parametrize(
    ("fields", "cells"),
    [("ADDRESSLINE1,ADDRESSLINE2", "4 Mill Lane,Unit 2"), ("Phone 1,Phone 2,Phone 3", "555,556,"),
     ("Discount1,Discount2,Discount3", "5,0,0"), ("Note 1,Note 2", ",")],
)  # fmt: skip
def test_numbered_fields_of_order_lines_are_no_periods(imported, fields, cells):
    text = (
        f"PRODUCTCODE,ORDERDATE,QUANTITYORDERED,{fields}\na,2027-03-01,40,{cells}\na,2027-03-12,25,{cells}\n"
    )
    assert demand_of(imported(forecast=text, bucket="week")) == {"a": [40, 25]}


def test_a_date_beside_periods_leaves_the_table_wide(imported):
    text = "item,date,Period 1,Period 2,Period 3,Total qty\na,2027-01-04,1,2,3,6\n"
    assert demand_of(imported(forecast=text)) == {"a": [1, 2, 3]}


PARTS = "{},W1,W2\n101,WASHER,10,12\n102,WASHER,300,310\n103,SPRING,5,6\n"
BY_NUMBER = {"101": [10, 12], "102": [300, 310], "103": [5, 6]}


@pytest.mark.parametrize("header", ["Item Ref no,Description", "Art.-Nr.,Text", "Catalogue #,Name"])
@pytest.mark.parametrize("sums", [False, True])
def test_parts_that_share_a_description_stay_apart(imported, header, sums):
    assert demand_of(imported(forecast=PARTS.format(header), sum_repeats=sums)) == BY_NUMBER


@pytest.mark.parametrize("heading", ["No", "Product line", "Item type", "Order no", "Stock", "Part weight"])
def test_headings_that_number_no_items(heading):
    assert not numbers_items(heading)


@pytest.mark.parametrize("header", ["Drawing,Description", "Tunnus,Nimi", "Drawing,Name"])
def test_an_unknown_column_that_tells_parts_apart_is_named(imported, said, header):
    text = PARTS.format(header)
    message = refusal(imported, forecast=text)
    assert "--sum-repeats" not in message
    assert demand_of(imported(forecast=text, **advised(message, "item-column"))) == BY_NUMBER
    assert imported(forecast=text, **advised(message, "only")).demand_mean.tolist() == [[10, 12]]
    imported(forecast=text, sum_repeats=True)
    assert demand_of(imported(forecast=text, **advised(warnings(said), "item-column"))) == BY_NUMBER


def test_customers_are_added_up_or_chosen(imported, said):
    text = "item,customer,W1,W2\na,N,1,2\na,S,10,20\n"
    message = refusal(imported, forecast=text)
    assert "--item-column" not in message
    assert demand_of(imported(forecast=text, **advised(message, "sum-repeats"))) == {"a": [11, 22]}
    assert demand_of(imported(forecast=text, **advised(message, "only"))) == {"a": [1, 2]}
    assert not warnings(said)


def test_repeats_that_differ_in_their_dates(imported):
    text = "item,when,K1,K2\na,2027-03-01,1,2\na,2027-03-08,3,4\n"
    keywords = advised(refusal(imported, forecast=text), "period-column")
    assert demand_of(imported(forecast=text, mean_column="K1", **keywords)) == {"a": [1, 3]}


def test_a_pivots_items_may_be_its_groups_or_their_members(imported):
    text = "Row Labels,W1,W2\nA,11,22\nN,1,2\nS,10,20\nB,33,47\nN,3,7\nS,30,40\nGrand Total,44,69\n"
    message = refusal(imported, forecast=text)
    assert demand_of(imported(forecast=text, **advised(message, "exclude"))) == {"A": [11, 22], "B": [33, 47]}
    assert demand_of(imported(forecast=text, **advised(message, "sum-repeats"))) == {
        "N": [4, 9],
        "S": [40, 60],
    }


OUTLETS = "{}\n1,2027-03-01,101,0,4.5\n1,2027-03-08,108,1,8\n2,2027-03-01,201,0,4.5\n2,2027-03-08,208,0,8\n"
BY_OUTLET = {"1": [101, 108], "2": [201, 208]}


@pytest.mark.parametrize(
    "header", ["Outlet,Date,Weekly_Units,Promo_Flag,Temperature", "Filiale,Datum,Verkaufte Stück,Aktion,Grad"]
)
def test_measures_are_no_items(imported, said, header):
    text = OUTLETS.format(header)
    message = refusal(imported, forecast=text)
    assert demand_of(imported(forecast=text, **advised(message, "item-column"))) == BY_OUTLET
    assert demand_of(imported(forecast=text, **advised(message, "only"))) == {"item": [101, 108]}
    for keywords in (advised(message, "sum-repeats"), {"bucket": "week"}):
        said.clear()
        assert demand_of(imported(forecast=text, **keywords)) == {"item": [302, 316]}
        assert demand_of(imported(forecast=text, **advised(warnings(said), "item-column"))) == BY_OUTLET


def test_unknown_measures_have_a_flag_for_each_reading(imported):
    text = OUTLETS.format("Kauppa,Date,Myynti,Tarjous,Lampo")
    message = refusal(imported, forecast=text)
    assert refusal(imported, forecast=text, sum_repeats=True) == message
    assert demand_of(imported(forecast=text, **advised(message, "item-column", "mean-column"))) == BY_OUTLET
    by_column = imported(forecast=text, **advised(message, "ignore-column", "sum-repeats"))
    assert demand_of(by_column) == {"Myynti": [302, 316], "Tarjous": [0, 1], "Lampo": [9, 16]}


def test_items_across_beside_a_column_of_names(imported, said):
    text = "Shop,Week,nuts,bolts\nN,1,1,2\nS,1,10,20\n"
    message = refusal(imported, forecast=text)
    assert demand_of(imported(forecast=text, **advised(message, "item-column", "mean-column"))) == {
        "N": [1],
        "S": [10],
    }
    assert demand_of(imported(forecast=text, **advised(message, "only"))) == {"nuts": [1], "bolts": [2]}
    assert demand_of(imported(forecast=text, **advised(message, "sum-repeats"))) == {
        "nuts": [11],
        "bolts": [22],
    }
    assert "each column is taken for an item" in warnings(said)


@pytest.mark.parametrize(
    ("header", "items"),
    [("Boxes,Cartons,Labels", 3), ("Wall units,Doors,Promo pack", 3), ("A forecast,B forecast,C forecast", 3),
     ("A,B,Temperature", 2), ("A,B,Total units", 2), ("Weekly units,Promo,Footfall", 1)],
)  # fmt: skip
def test_which_columns_are_items(imported, header, items):
    assert len(imported(forecast=f"Week,{header}\n1,5,7,12\n2,6,9,15\n").item_names) == items


@pytest.mark.parametrize(
    "header",
    ["Wekk 1,Week 2,Week 3", "Week 1,Week 2,Weak 3", "Jna-27,Feb-27,Mar-27",
     "2027-02-14,2027-02-21,2027-02-30", "########,2027-02-14,2027-02-21", "2027-W01,2027-W02,2027-W93"],
)  # fmt: skip
def test_a_spoilt_first_or_last_period_is_refused(imported, header):
    text = f"item,{header}\na,1,2,3\n"
    message = refusal(imported, forecast=text)
    assert "is not a period like" in message and "--ignore-column" in message
    spoilt = message.split("'")[1]
    assert len(imported(forecast=text, ignore_columns=[spoilt]).periods) == 2


@pytest.mark.parametrize(
    "header",
    ["Jna,Feb,Mar", "W1,W2,", "n/a,12,13", ",W2,W3", "Wl,W2,W3", "W1,W2,W3x", "Jan-27,Feb-27,Mar-2O27"],
)
def test_a_heading_that_may_be_a_spoilt_period_is_warned_of(imported, said, header):
    imported(forecast=f"item,{header}\na,1,2,3\nb,4,5,7\n")
    assert "stands next to the periods" in warnings(said)


@pytest.mark.parametrize("header", ["Price,W1,W2", "W1,W2,Weight", "W1,W2,Total 2027", "Jan,Feb,Ergebnis"])
def test_other_columns_beside_the_periods_pass(imported, said, header):
    imported(forecast=f"item,{header}\na,1,2,3\n")
    assert "next to the periods" not in warnings(said)


def test_numbered_products_beside_any_periods(imported):
    by_product = {"Item 1": [5, 4], "Item 2": [6, 7]}
    assert demand_of(imported(forecast="Lag,Item 1,Item 2\n7,5,6\n14,4,7\n")) == by_product
    text = "Item 1,Item 2,Lag\n5,6,7\n4,7,14\n"
    assert "--period-column" in refusal(imported, forecast=text)
    assert demand_of(imported(forecast=text, period_column="Lag")) == by_product


def test_the_first_column_may_stand_last(imported):
    assert imported(forecast="Item 1,Item 2,n\n5,6,1\n4,7,2\n").item_names == ("Item 1", "Item 2")
    assert imported(forecast="W1,W2,Row Labels\n5,6,a\n4,7,b\n").item_names == ("a", "b")


def test_the_numbers_of_outlets_may_stand_last(imported):
    text = "Week,Takings,Wind,Kauppa\n1,5,2,1\n1,6,2,2\n2,7,2,1\n2,8,2,2\n"
    keywords = advised(refusal(imported, forecast=text, sum_repeats=True), "item-column", "mean-column")
    assert demand_of(imported(forecast=text, **keywords)) == {"1": [5, 7], "2": [6, 8]}


def test_order_lines_of_parts_that_share_a_name_are_warned_of(imported, said):
    rows = [f"{part},WASHER,2027-03-0{day},{part}" for day in (1, 8) for part in (5, 6)]
    text = "\n".join(["Drawing,Name,Date,Qty", *rows])
    imported(forecast=text, bucket="week")
    instance = imported(forecast=text, bucket="week", **advised(warnings(said), "item-column"))
    assert demand_of(instance) == {"5": [5, 5], "6": [6, 6]}
