"""Bills whose numbers are not those of their items."""

BOM = (
    "Production BOM No.,Type,No.,Quantity per\n"
    "B1,Item,w,2\nB1,Production BOM,B3,3\nB2,Item,s,32\nB3,Item,nut,2\n"
)


def test_the_item_table_links_items_to_their_bills(taken):
    items = "Item,Production BOM No.\na,B1\nb,b1\nw,B2\ns,\nnut,\n"
    assert taken(BOM, items=items) == {"a": {"w": 2, "nut": 6}, "b": {"w": 2, "nut": 6}, "w": {"s": 32}}


def test_a_link_goes_before_a_bill_with_the_items_own_number(taken):
    bom = "Production BOM No.,No.,Quantity per\na,w,2\nb,f,5\n"
    assert taken(bom, items="Item,Production BOM No.\na,b\nb,\n") == {"a": {"f": 5}}


def test_without_the_link_the_refusal_asks_for_it(refused):
    assert "in a column 'Production BOM No.' of --items" in refused(BOM)
