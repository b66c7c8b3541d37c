from datetime import date, timedelta

from pyomo_lsp.tables.plant_workbook.series import complete_demand, read_by_period, read_demand

from .sheets import entries_of

WEEKS = [date(2027, 3, 1) + timedelta(weeks=n) for n in range(6)]


def test_units_and_percentages_of_the_demand_side_by_side():
    book = entries_of(by_period=[["item", "figure", "W2", "W1"], ["a", "demand std", "25%", 3]])
    for step in (read_demand, read_by_period, complete_demand):
        step(book)
    assert book.items.by_name["a"].data["demand_std"] == [3, 5]


def test_a_firm_lot_goes_to_the_only_route(example):
    example.add("by period", [["item", "figure", WEEKS[4]], ["chair", "firm lots", 100]])
    example.item("chair")["routes"][0]["firm_lots"] = [None, None, None, None, 100, None]
    example.check()


def test_of_several_routes_one_must_be_named(example):
    example.add("by period", [["item", "figure", WEEKS[0]], ["tray", "firm lots", 100]])
    example.refused("sheet 'by period', cell B2", "a column 'route'")
    example.add_column("by period", "route", "mill")
    example.item("tray")["routes"][0]["firm_lots"] = [100, None, None, None, None, None]
    example.check()


def test_a_cumulative_deviation_in_place_of_a_blank_one(example):
    example.refused(
        example.put("items", "chair", "demand std", None), "'cumulative std' on the sheet 'by period'"
    )
    example.add("by period", [["item", "figure", *WEEKS], ["chair", "cumulative std", 1, 2, 3, 4, 5, 6]])
    del example.item("chair")["demand_std"]
    example.item("chair")["cumulative_std"] = [1, 2, 3, 4, 5, 6]
    example.check()
