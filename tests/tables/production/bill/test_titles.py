"""What stands above the header: the product and its quantity."""

import pytest

BILL = {"a": {"w": 2, "f": 1}, "w": {"s": 32}}
TOTALS = "Level,Component,Total qty\n.1,w,10\n..2,s,320\n.1,f,5\n"
RULE = "-" * 30 + "\n"
FOR_FIVE = {
    "required before base": "Material,a\nBase Qty (PC),2.000\nReqd Qty (PC),5.000\n\n" + TOTALS,
    "German": "Material;a\nEinsatzmenge (ST);5,0\n\n" + TOTALS.replace(",", ";"),
    "in one cell": "Material: a\nRequired quantity: 5\n" + TOTALS,
    "per parent": "Material,a\nBase quantity,5\n\nLevel,Component,Qty\n1,w,10\n2,s,32\n1,f,5\n",
    "flat": "Product,a\nQuantity,5\n\nParent,Component,Qty\na,w,10\na,f,5\nw,s,32\n",
    "printed": f"Material     a\nReqd Qty   (PC )     5\n{RULE}|Lev|Item|Component no.|Qty (CUn)|\n{RULE}"
    f"|.1 |0010|w | 10|\n|..2|0010|s |320|\n|.1 |0020|f |  5|\n{RULE}",
    "a list for each parent": "Material,a\nBase quantity,5\n\nItem,Component,Qty\n0010,w,10\n0020,f,5\n\n"
    "Material,w\nBase quantity,2\n\nItem,Component,Qty\n0010,s,64\n",
    "two pages": "Material,a\nQty,5\nLevel,Component,Total qty\n.1,w,10\n"
    "Material,a\nQty,5\nLevel,Component,Total qty\n..2,s,320\n.1,f,5\n",
}


@pytest.mark.parametrize("layout", FOR_FIVE)
def test_quantities_are_divided_by_the_titles(taken, told, layout):
    assert taken(FOR_FIVE[layout]) == BILL
    assert told("5 of a") and not told("Nothing says", warned=True)


def test_each_listing_has_its_own_title(taken):
    second = "\nMaterial,b\nReqd Qty,2\n\nLevel,Component,Total qty\n.1,w,6\n..2,s,192\n"
    assert taken("Material,a\nReqd Qty,5\n\n" + TOTALS + second) == {**BILL, "b": {"w": 3}}


def test_the_titles_unit_is_converted(taken):
    bom = "Material,a\nBase quantity,500 g\n\nComponent,Qty,Unit\nsalt,3,g\n"
    assert taken(bom, items="Item,Unit\na,kg\n") == {"a": {"salt": 6}}


def test_totals_for_an_unknown_quantity_name_the_fix(taken, told):
    assert taken("Material,a\n\n" + TOTALS)["a"] == {"w": 10, "f": 5}
    assert told("add a row such as 'Required quantity: 10'", warned=True)


def test_a_heading_for_one_unit_goes_before_the_title(taken, told):
    assert taken("Batch size,50\n\nParent,Component,Qty per unit\na,w,2\n") == {"a": {"w": 2}}
    assert told("the quantity in the title is ignored", warned=True)


def test_only_a_later_title_may_state_a_quantity(taken):
    bom = "Material,a\nComponent,Qty,Unit\nw,2,pc\n"
    bom += "Material,b\nRequired quantity: 4\nComponent,Qty,Unit\nw,12,pc\n"
    assert taken(bom) == {"a": {"w": 2}, "b": {"w": 3}}


def test_a_title_does_not_stand_in_for_a_column_of_parents(refused):
    assert "--column parent=HEADING" in refused("Bill of a\n\nUp,Component,Qty\na,w,2\nw,s,32\n")
