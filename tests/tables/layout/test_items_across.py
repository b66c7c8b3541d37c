from pyomo_lsp.tables.layout.items_across import columns_of_items

from ..building import layout_of, warnings
from ..following import advised, demand_of

SERIES = "Month,{}\nJan-27,10,20,33\nFeb-27,11,25,31\n"


def items_of(text, listed_items=()):
    layout = layout_of(text)
    return [layout.table.headings[c] for c in columns_of_items(layout, ("mean", "quantity"), listed_items)]


def test_a_holiday_is_an_item_unless_it_is_marked_with_ones():
    text = SERIES.format("Classic,Holiday,Premium")
    assert items_of(text) == ["Classic", "Holiday", "Premium"]
    assert items_of(text.replace(",20,", ",0,").replace(",25,", ",1,")) == ["Classic", "Premium"]


def test_the_weather_can_be_read_as_an_item(imported, said):
    text = SERIES.format("Sun,Rain,Mist")
    assert items_of(text) == ["Sun", "Mist"]
    assert items_of(text, {"rain"}) == ["Sun", "Rain", "Mist"]
    imported(forecast=text)
    assert demand_of(imported(forecast=text, **advised(warnings(said), "all-rows")))["Rain"] == [20, 25]


def test_an_item_called_volume_is_one_if_the_item_table_says_so(imported, said):
    text = SERIES.format("Volume,Shine,Repair")
    imported(forecast=text)
    assert "list them in the item table" in warnings(said)
    instance = imported(forecast=text, items="Item,Stock\nVolume,1\nShine,1\nRepair,1\n")
    assert demand_of(instance) == {"Volume": [10, 11], "Shine": [20, 25], "Repair": [33, 31]}
