"""An item table that says what is made and what is bought."""

BOM = "Parent,Component,Qty\na,w,2\nw,s,32\n"
ITEMS = "Item,Replenishment System\na,Prod. Order\nb,Assembly\nw,Purchase\ns,Purchase\n"


def test_marks_that_disagree_with_the_bill_are_named(imported, said):
    imported(bom=BOM, items=ITEMS)
    buy, make = (line for line in said if line.startswith("Warning"))
    assert "says to buy 'w', but" in buy and "says to make 'b', but" in make


def test_a_route_settles_that_an_item_is_bought(imported, said):
    instance = imported(bom=BOM, items=ITEMS, routes="Item,Machine\na,Line\nb,Line\nw,bought in\n")
    assert instance.to_dict()["items"][2]["routes"] == [{"name": "bought in", "components": {}}]
    assert not [line for line in said if "says to buy" in line]
