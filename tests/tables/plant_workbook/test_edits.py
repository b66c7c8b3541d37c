"""What a planner does to the example is read rightly."""

from datetime import date, datetime

import pytest

from ...samples import item, plant
from .sheets import USUAL_SHEETS

WEEKS = [datetime(2027, 3, day) for day in (1, 8, 15, 22, 29)] + [datetime(2027, 4, 5)]


def test_the_example_as_it_is(example):
    example.check()


@pytest.mark.parametrize(
    "change",
    [
        lambda rows: [rows[0], *rows[:0:-1]],
        lambda rows: [["Joinery, spring 2027"], ["Updated", date(2027, 2, 1)], [], *rows],
        lambda rows: [[None, None, *row] for row in rows],
        lambda rows: [[*rows[0], "Notes"], *([*row, "ask Ann"] for row in rows[1:])],
        lambda rows: [line for row in rows for line in (row, [])],
        lambda rows: [*rows[:2], rows[0], *rows[2:]],
        lambda rows: [[f" {c.upper()} " if isinstance(c, str) else c for c in rows[0]], *rows[1:]],
        lambda rows: [[str(c) if type(c) in (int, float) else c for c in row] for row in rows],
    ],
    ids=["sorted", "title", "moved", "notes", "blank rows", "header again", "capitals", "numbers as text"],
)
def test_the_same_change_on_every_sheet(example, change):
    for title in USUAL_SHEETS:
        example.rewrite(title, change)
    example.check()


def test_columns_in_reverse(example):
    for title in USUAL_SHEETS:
        example.rewrite(title, lambda rows: [row[::-1] for row in rows])
    example.check("put in order of time")


def test_periods_keep_the_order_of_their_columns_if_asked(workbook_of):
    book = workbook_of(plant(item("a", [1, 2, 3]), periods=["W1", "W2", "W3"]))
    book.rewrite("demand", lambda rows: [[row[0], row[2], row[1], row[3]] for row in rows])
    book.check("add the setting 'keep periods as they stand' = yes")
    book["settings"].append(["keep periods as they stand", "yes"])
    book.expected = plant(item("a", [2, 1, 3]), periods=["W2", "W1", "W3"])
    book.check()


def test_rolling_on_by_a_week(example):
    example.rewrite("demand", lambda rows: [[row[0], *row[2:], 5] for row in rows])
    example["demand"]["G1"] = date(2027, 4, 12)
    example.expected["periods"] = [*example.expected["periods"][1:], "2027-04-12"]
    for name in ("chair", "stool", "tray"):
        example.item(name)["demand_mean"] = [*example.item(name)["demand_mean"][1:], 5]
    example.item("leg")["receipts"] = [600, 0, 0, 0, 0, 0]
    example.check()
    assert "  The first period gets 1 overdue order." in example.lines


def test_a_deleted_week_is_warned_of(example):
    example["demand"].delete_cols(5)
    example.read()
    assert "not evenly spaced" in example.lines[-1]


@pytest.mark.parametrize("label", ["Total", "TOTAL:", "Total furniture", "Итого", None])
def test_total_rows_and_columns(example, label):
    def with_sums(rows):
        columns = list(zip(*rows[1:], strict=True))[1:]
        return [*rows, [label, *(sum(c for c in own if type(c) in (int, float)) or None for own in columns)]]

    example.rewrite("demand", lambda rows: [[*rows[0], "Total"], *([*row, sum(row[1:])] for row in rows[1:])])
    for title in ("demand", "items", "machines", "open orders"):
        example.rewrite(title, with_sums)
    example.check()
    assert sum("is a total" in line for line in example.lines) == 4


def test_a_total_that_was_never_calculated(example):
    example["demand"].append(["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"])
    example.check()
    assert "  Row 5 is a total, and is left out." in example.lines


def test_a_name_that_sounds_like_a_total(workbook_of):
    book = workbook_of(plant(item("a", [1, 2]), item("b", [3, 4]), item("c", [5, 5])))
    for name, typed, warnings in (("Total care", "Total care", ()), ("Total", '"Total"', ())):
        book["items"]["A4"] = book["demand"]["A4"] = typed
        book.expected["items"][2]["name"] = name
        book.check(*warnings)
    book["items"]["A4"] = book["demand"]["A4"] = "Total"
    del book.expected["items"][2]
    book.check('quotation marks: "Total"', 'quotation marks: "Total"')


def test_one_machine_without_routes_or_bill(example):
    for title in ("routes", "bill", "open orders"):
        del example.book[title]
    example.refused("sheet 'machines', cell A3", "keep one machine")
    example["machines"].delete_rows(3)
    example["items"].delete_rows(5, 2)
    example.put("items", "chair", "unit time", 9)
    machine = example.expected.pop("resources")[0]
    example.expected |= {key: machine[key] for key in ("capacity", "overtime", "overtime_cost")}
    del example.expected["items"][3:]
    for own in example.expected["items"]:
        own.pop("components", None)
        del own["routes"]
    example.item("chair")["unit_time"] = 9
    example.check("the unit time is blank in")
    del example.book["machines"]
    assert "capacity" not in example.read().to_dict()


def test_a_new_item_with_its_route_and_bill(example):
    example["items"].append([4711, None, 0, 2, 30])
    example["demand"].append(["4711", 1, 2, 3, 4, 5, 6])
    example["routes"].append([4711, None, "Router ", 10, 2])
    example["bill"].append([4711, "LEG", 0.5])
    routes = [{"name": "Router", "uses": {"router": {"setup_time": 10, "unit_time": 2}}}]
    example.expected["items"].append(
        item("4711", [1, 2, 3, 4, 5, 6], holding=2, setup=30, routes=routes, components={"leg": 0.5})
    )
    example.check()


def test_blanks(example):
    example.put("demand", "stool", WEEKS[1], None)
    example.item("stool")["demand_mean"][1] = 0
    example.put("items", "tray", "initial inventory", None)
    del example.item("tray")["initial_inventory"]
    example.put("machines", "router", "capacity", None)
    del example.expected["resources"][0]["capacity"]
    for setting in ("name", "service measure"):
        example.put("settings", setting, "value", None)
    example.expected["name"] = "plant"
    example.check("demand is blank in C3", "capacity is blank in B2")


def test_an_item_that_lost_its_demand(example):
    example["demand"].delete_rows(4)
    del example.item("tray")["demand_mean"], example.item("tray")["demand_std"]
    example.check("no row on the sheet 'demand' for 'tray'")


def test_values_as_they_are_typed(example):
    example.put("settings", "service target", "value", "98 %")
    example.put("settings", "cover demand", "value", False)
    example.put("settings", "service measure", "value", "Gamma")
    example.expected |= {
        "service": {"measure": "gamma", "target": 0.98, "scope": "separate"},
        "cover_demand": False,
    }
    example.put("items", "chair", "demand std", 0.1, "0%")
    example.item("chair")["demand_std"] = [8, 9, 7, 11, 10, 9]
    example.put("items", "tray", "holding cost", "0,35")
    example.put("items", "tray", "max lot", 0)
    example.put("items", "tray", "yield", 97)
    example.put("items", None, "yield", "Yield (%)")
    example.item("tray").update({"holding_cost": 0.35, "yield": 0.97})
    example.put("items", "leg", "lead time", "10 days")
    example.item("leg")["lead_time"] = 2
    example.check()


@pytest.mark.parametrize(
    ("title", "name", "heading", "renamed", "value"),
    [
        ("items", "leg", "lead time", "Lead time (days)", 7),
        ("items", "leg", "lead time", "Lieferzeit (Tage)", 5),
        ("items", "leg", "min lot", "MOQ (pcs)", 500),
        ("items", "leg", "initial inventory", "On hand", 700),
        ("items", "leg", "setup cost", "Order cost (EUR)", 60),
        ("items", "chair", "demand std", "Std dev", 12),
        ("items", "leg", "item", "SKU", "leg"),
        ("routes", "chair", "setup time", "Changeover time (min)", 60),
        ("routes", "chair", "machine", "Work centre", "assembly"),
        ("bill", "chair", "quantity", "Qty per", 1),
        ("open orders", "leg", "due", "Delivery date", WEEKS[1]),
    ],
)
def test_other_headings(example, title, name, heading, renamed, value):
    example.put(title, name, heading, value, "yyyy-mm-dd" if heading == "due" else "General")
    example.put(title, None, heading, renamed)
    example.check()
    assert any(repr(renamed) in line for line in example.lines)


def test_units_are_converted(example):
    for machine, cost in (("router", 54), ("assembly", 42)):
        example.put("machines", machine, "capacity", 40)
        example.put("machines", machine, "overtime cost", cost)
    example.put("machines", None, "capacity", "Capacity (hours per week)")
    example.put("machines", None, "overtime cost", "Overtime cost per hour")
    for own in example.expected["items"]:
        example.put("items", own["name"], "holding cost", own["holding_cost"] * 52)
    example.put("items", None, "holding cost", "Holding cost per year")
    example.put("routes", "seat", "setup time", "1.5 h")
    example.check()


def test_the_advice_on_units_names_a_setting_that_works(workbook_of):
    book = workbook_of(plant(item("a", [1, 2, 3], lead_time=14, setup_time=2), capacity=600))
    book.put("items", "a", "lead time", 14)
    book.put("items", None, "lead time", "lead time (days)")
    book.refused("sheet 'items', cell", "the setting 'period length' = week")
    book.put("settings", "period length", "value", "week")
    book.put("items", None, "setup time", "setup time (hours)")
    book.item("a")["lead_time"] = 2
    book.check("give the setting 'time unit'")
    book.put("settings", "time unit", "value", "minutes")
    book.item("a")["setup_time"] = 120
    book.check()
    book.put("items", None, "setup time (hours)", "setup time (shifts)")
    book.refused("the setting 'shift length' = 8h")
    book["settings"].append(["shift length", "8h"])
    book.item("a")["setup_time"] = 960
    book.check()


def test_open_orders_on_any_date(example):
    for due, quantity in [
        (date(2027, 3, 14), 1),
        ("17.03.2027", 2),
        (date(2027, 3, 21), 4),
        (date(2026, 1, 1), 8),
    ]:
        example["open orders"].append(["tray", due, quantity])
    example["open orders"].append(["tray", datetime(2027, 4, 11, 15, 30), 16])
    example["open orders"].append(["tray", date(2027, 4, 12), 32])
    example.item("tray")["receipts"] = [8, 1, 6, 0, 0, 16]
    example.check("due after the last period is ignored: B9")


def test_a_date_that_could_be_either(example):
    example["open orders"].append(["tray", "03/04/2027", 5])
    example.refused("sheet 'open orders', cell B4", "the setting 'date order' = dmy")
    example["settings"].append(["date order", "dmy"])
    example.item("tray")["receipts"] = [0, 0, 0, 0, 5, 0]
    example.check()


def test_a_holiday_on_a_new_sheet_by_period(example):
    example.add(
        "by period", [["machine", "figure", "29.03.2027", date(2028, 1, 3)], ["router", "capacity", 1920, 5]]
    )
    example.expected["resources"][0]["capacity"] = [2400, 2400, 2400, 2400, 1920, 2400]
    example.check("cell D1: column '2028-01-03' is ignored")


def test_a_number_that_the_sheet_by_period_overrides(workbook_of):
    book = workbook_of(plant(item("a", [1, 2, 3]), capacity=[900, 800, 950]))
    book["machines"]["B2"] = 77
    book.check("B2 is not used")


def test_what_is_not_used_is_named(example):
    example.put("items", None, "min lot", "mim lot")
    del example.item("leg")["min_lot"]
    example.rewrite(
        "open orders", lambda rows: [[*rows[0], "Status", "Supplier"], *([*r, "x", "y"] for r in rows[1:])]
    )
    example.rewrite(
        "demand", lambda rows: [[*rows[0], "Price"], *([*row, 9] for row in rows[1:]), [], ["By Ann"]]
    )
    example["settings"].append(["frozen period", 2])
    example.add("notes", [["Call the supplier"]])
    example.add("stors", [["store", "capacity"]])
    example.check("mean 'min lot'", "'Price'", "'By Ann'", "mean 'frozen periods'", "mean 'stores'")
    assert {"  columns ignored: 'Supplier'", "Sheet 'notes': ignored"} <= set(example.lines)


def test_merged_cells(example):
    example["bill"].merge_cells("A2:A3")
    example["machines"].merge_cells("B2:B3")
    example["items"].row_dimensions[3].hidden = True
    example.check()
    assert "  Hidden rows count too: 3." in example.lines
    example["demand"].merge_cells("B2:C2")
    example.refused("sheet 'demand', cell B2", "merged")


def test_numbers_whose_format_has_a_unit(example):
    example.put("items", "leg", "lead time", 7, '0 "days"')
    example.put("items", "leg", "min lot", 500, '0 "pcs"')
    example.check()
    example.refused(example.put("items", "leg", "safety stock", 5, '0 "days"'), "plain number")


def test_a_sort_that_took_the_header_along(example):
    example.rewrite("settings", lambda rows: sorted(rows, key=lambda row: row[0]))
    example.rewrite("bill", lambda rows: [rows[1], rows[0], *rows[2:]])
    del example.item("chair")["components"]["seat"]
    example.check("sheet 'bill': row 1 is ignored")


@pytest.mark.parametrize(("side", "receipts"), [("start", [5, 0, 0]), ("end", [0, 5, 0])])
def test_weeks_that_are_named_by_their_sundays(workbook_of, side, receipts):
    book = workbook_of(plant(item("a", [1, 2, 3]), periods=["2027-03-07", "2027-03-14", "2027-03-21"]))
    book["open orders"].append(["a", date(2027, 3, 10), 5])
    book.item("a")["receipts"] = [0, 5, 0]
    book.check(f"the setting 'dated by' = {side}")
    book["settings"].append(["dated by", side])
    book.item("a")["receipts"] = receipts
    book.check()
