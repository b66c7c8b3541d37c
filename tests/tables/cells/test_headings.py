import pytest

from pyomo_lsp.tables.cells.vocabulary import ROLES, word

from ..building import table_of


@pytest.mark.parametrize(
    "header",
    [
        "Item,Cost,,Time (min),\n,Holding,Setup,Setup,Unit",
        ",Costs,,Times in min,\nItem,Holding,Setup,Setup,Unit",
        "Item,Cost,Cost,Time [min],Time [min]\nItem,Holding,Setup,Setup,Unit",
        "Item,Cost,,Time,\n,Holding,Setup,Setup (min),Unit (min)",
        ",Cost,,Machine (min),\nItem,Holding cost,Setup cost,Setup time,Unit time",
        "Item,Holding,Setup,,Unit\n,cost,cost,time (min),time (min)",
        "Artikel,Kosten,,Zeit (min),\n,Lager,Rüsten,Rüsten,Stück",
        "Article,Coût,,Temps (min),\n,Stockage,Réglage,Réglage,Unitaire",
        "Artículo,Costes,,Tiempo (min),\n,Almacenamiento,Preparación,Preparación,Unitario",
        "Master data,,,,\nItem,Cost,,Time (min),\n,Holding,Setup,Setup,Unit",
    ],
)
def test_two_rows_of_words_make_the_headings(imported, header):
    items = f"{header}\na,1,150,30,2\nb,2,250,40,3\n"
    instance = imported(items=items, capacity=15, capacity_unit="hours")
    keys = (instance.holding_cost, instance.setup_cost, 60 * instance.setup_time, 60 * instance.unit_time)
    assert [key.ravel()[0] for key in keys] == pytest.approx([1, 150, 30, 2])


def test_a_cost_takes_its_time_from_above_but_a_stock_does_not():
    table = table_of("Item,Cost per year,,Time (days),,\n,Holding,Setup,Lead,Setup,Safety stock\na,1,2,3,4,5")
    assert table.headings[1] == "Holding cost (per year)" and table.headings[5] == "Safety stock"


def test_stock_stands_over_its_kinds():
    words = table_of("Item,Stock,\n,Opening,Safety\na,1,2").words
    assert words[1] in ROLES["initial_inventory"] and words[2] == word("Safety stock")


def test_a_word_that_is_repeated_keeps_the_one_above():
    headings = table_of("Item,Cost,,North,South\n,Holding,Setup,Bins,Bins\na,1,2,3,4").headings
    assert headings[3:] == ["North Bins", "South Bins"]


@pytest.mark.parametrize(
    "text",
    [
        "Item,Colour,Demand plan in units,,\n,,Jan-27,Feb-27,Mar-27\na,red,10,20,35",
        ",Item,Colour,Forecast,,\n,,,Jan-27,Feb-27,Mar-27\n,a,red,10,20,35",
    ],
)
def test_a_banner_may_stand_over_the_months(imported, text):
    instance = imported(forecast=text + "\n")
    assert (list(instance.item_names), instance.demand_mean.tolist()) == (["a"], [[10, 20, 35]])


@pytest.mark.parametrize("title", [",Stock,,", ",Cost,,", "Item,4711,,", "Plant,North,Time,9:30"])
def test_a_title_changes_no_heading(title):
    headings = ["Item", "Setup cost", "Lead time", "Stock"]
    assert table_of(f"{title}\n{','.join(headings)}\na,1,2,3\nb,4,5,6", "items").headings == headings


@pytest.mark.parametrize(
    ("header", "headings"),
    [
        ("Item,Stock,Min lot\n,pcs,pcs", "Stock (pcs),Min lot (pcs)"),
        ("Item,Safety stock,Setup time\n,units,min", "Safety stock (units),Setup time (min)"),
        ("Item,Setup cost,Stock\n,EUR,pcs", "Setup cost (EUR),Stock (pcs)"),
        ("Date,Bolts,Nuts\n,pcs,kg", "Bolts (pcs),Nuts (kg)"),
        ("Date,Bolts,Nuts\n,pcs,pcs", "Bolts (pcs),Nuts (pcs)"),
        ("Week,Forecast,Std\n,pcs,pcs", "Forecast (pcs),Std (pcs)"),
        ("Item,Lot size,\n,Min,Max", "Min lot size,Max lot size"),
        (",Month,\nItem,Capacity,Overtime", "Capacity,Overtime"),
    ],
)
def test_a_row_of_units_leaves_the_headings(header, headings):
    assert table_of(f"{header}\na,5,30\nb,6,40", "items").headings[1:] == headings.split(",")


def test_quantities_are_read_under_a_row_of_units(imported):
    instance = imported(items="Item,Stock,Min lot,Setup time\n,pcs,pcs,min\na,5,30,2\nb,6,40,3\n")
    assert instance.initial_inventory.tolist() == [5, 6]
    assert [item["min_lot"] for item in instance.to_dict()["items"]] == [30, 40]


@pytest.mark.parametrize("lower", ["Setup time,Unit time", "Changeover,Per piece", "Setup,Unit"])
def test_a_bare_unit_holds_for_the_times_under_it(imported, lower):
    items = f"Item,Hours,\n,{lower}\na,2,0.1\nb,2,0.1\n"
    instance = imported(items=items, capacity=900, capacity_unit="minutes")
    assert (instance.setup_time.ravel()[0], instance.unit_time.ravel()[0]) == (120, 6)


def test_a_bare_time_holds_for_the_costs_under_it(imported):
    instance = imported(items="Item,Per year,\n,Holding cost,Backlog cost\na,104,520\nb,104,520\n")
    assert (instance.holding_cost.ravel()[0], instance.backlog_cost.ravel()[0]) == (2, 10)


def test_a_very_long_heading_is_kept():
    heading = "x" + " " * 50_000 + "y"
    assert table_of(f"Item,Cost,,\n,Holding,Setup,{heading}\na,1,2,3").headings[3] == heading
