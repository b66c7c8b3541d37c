"""Batches, scrap and units of measure."""

import pytest

UNITS = "Parent,Component,Qty,Unit\n"
LOSSES = {
    "Scrap %: 0.5": 201,
    "Scrap (%): 2%": 204,
    "Component scrap: 2": 204,
    "Scrap: 0.02": 204,
    "Ausschuss in %: 150": 500,
    "Scrap: ": 200,
    "Yield: 80%": 250,
}
"""What a quantity of 200 becomes, by heading and cell."""


@pytest.mark.parametrize("column", LOSSES)
def test_losses_raise_what_is_taken(taken, column):
    heading, cell = column.split(": ")
    assert taken(f"Parent,Component,Qty,{heading}\na,w,200,{cell}\n") == {"a": {"w": LOSSES[column]}}


@pytest.mark.parametrize(("heading", "cell"), [("Scrap %", 0.02), ("Scrap", 0.5)])
def test_scrap_that_may_be_meant_otherwise_is_a_warning(taken, told, heading, cell):
    taken(f"Parent,Component,Qty,{heading}\na,w,200,{cell}\n")
    assert told(f"so {cell} is taken as", warned=True)


@pytest.mark.parametrize(
    "bom",
    [
        "Parent,Batch size,Component,Qty\na,10,w,20\na,,f,10\nw,2,s,64\n",
        "Level,Item,Qty per,Base qty\n0,a,1,10\n1,w,20,2\n2,s,64,\n1,f,10,\n",
        "Level,Item,Qty per,Base qty\n0,a,1,10\n1,w,20,2\n2,s,64,1\n1,f,10,1\n",
        "Level,Item,Qty per,Base qty\n0,a,1,\n1,w,20,10\n2,s,64,2\n1,f,10,10\n",
    ],
)
def test_a_batch_stands_on_its_lines_or_on_its_parents_row(taken, bom):
    assert taken(bom) == {"a": {"w": 2, "f": 1}, "w": {"s": 32}}


def test_units_are_converted_to_the_item_tables(taken, told):
    items = "Item,Base unit\na,PC\nb,PC\npaint,kg\ntube,m\nnut,Stk\n"
    bom = UNITS + "a,paint,250,g\nb,paint,0.5,KG\na,tube,1200,mm\na,nut,2,dozen\n"
    assert taken(bom, items=items) == {"a": {"paint": 0.25, "tube": 1.2, "nut": 24}, "b": {"paint": 0.5}}
    assert told("converted to the item table's unit for 'paint', 'tube', 'nut'")
    assert taken("Parent,Component,Quantity (g)\na,paint,250\n", items=items) == {"a": {"paint": 0.25}}


def test_a_batch_in_another_unit(taken):
    bom = "Product,Quantity,Unit of Measure,BoM Lines/Component,BoM Lines/Quantity\na,500,g,salt,3\n"
    assert taken(bom, items="Item,UoM\na,kg\n") == {"a": {"salt": 6}}


def test_levels_do_not_settle_the_decimal_mark(taken, refused):
    bom = "Level;Item;Qty\n0;a;1\n.1;w;2,000\n"
    assert "--decimal" in refused(bom)
    assert taken(bom, decimal="comma") == {"a": {"w": 2}}


@pytest.mark.parametrize(
    ("bom", "phrase"),
    [
        (UNITS + "a,w,0,\n", "row 2, column 'Qty': the quantity for 'w' in 'a' must be above 0, not 0"),
        (UNITS + "a,w,2,\na,w,-1,\n", "not -1. By-products cannot be planned"),
        (UNITS + "a,w,,\n", "the quantity of 'w' in 'a' is blank"),
        (UNITS + "a,w,some,\n", "'some' is not a number"),
        (UNITS + "a,p,2,kg\nb,p,200,g\n", "'p' is in 'g' here, but in 'kg' on another line"),
        ("Parent,Component,Qty,Scrap\na,w,2,3\n", "could be a percentage, a factor or pieces"),
        ("Parent,Component,Qty,Scrap\na,w,2,-3%\n", "must be 0 or more"),
        ("Parent,Component,Qty,Yield\na,w,2,0\n", "the yield of 'w' must be above 0"),
        ("Parent,Component,Qty,Base qty\na,w,2,0\n", "column 'Base qty'"),
        (
            "Parent,Component,Qty,Base qty\na,w,2,1\na,f,2,5\na,s,2,\n",
            "base quantity for 's' in 'a' is blank",
        ),
        ("Parent,Component,Total qty\na,w,2\n", "needs an indented bill"),
        ("Parent,Component,Qty,Fixed qty\na,w,2,\na,f,1,X\n", "a fixed quantity for each lot"),
        ("Parent,Component,Qty,Type\na,w,2,By-product\n", "a by-product"),
        ("Parent,Component,Qty,AltItemGroup\na,w,2,1\n", "one of several substitutes"),
    ],
)
def test_a_quantity_that_cannot_be_planned_is_refused(refused, bom, phrase):
    assert phrase in refused(bom)


def test_a_unit_of_another_kind_than_the_stocks_is_refused(refused):
    message = refused(UNITS + "a,b,2,box\n", items="Item,Unit\nb,pcs\n")
    assert "'b' is in 'box' here, but in 'pcs' in the item table" in message


def test_a_quantity_may_have_its_unit_in_its_cell(taken):
    bom = "Parent,Component,Qty\na,wax,40 g\nb,wax,1.5kg\nb,w,2\n"
    assert taken(bom, items="Item,Unit\nwax,kg\n") == {"a": {"wax": 0.04}, "b": {"wax": 1.5, "w": 2}}


def test_a_plain_quantity_that_may_be_a_total_names_both_readings(taken, told):
    bom = "Level,Item,Qty\n0,a,1\n1,w,2\n2,s,64\n"
    assert taken(bom, columns={"total_quantity": "Qty"})["w"] == {"s": 32}
    assert taken(bom, columns={"quantity": "Qty"})["w"] == {"s": 64}
    assert not told("Qty", warned=True)
    assert taken(bom)["w"] == {"s": 64}
    assert told("--column total_quantity='Qty'", warned=True)


def test_totals_are_taken_to_be_without_scrap(taken, told):
    bom = "Level,Item,Total qty,Scrap %\n0,a,10,\n1,w,25,25\n2,s,75,\n"
    assert taken(bom) == {"a": {"w": 3.125}, "w": {"s": 3}}
    assert told("if it includes the scrap, give --ignore-column 'Scrap %'", warned=True)
    assert taken(bom, ignore_columns=["Scrap %"]) == {"a": {"w": 2.5}, "w": {"s": 3}}
