import pytest

from ..building import refusal, warnings
from .workbooks import book_of, table_in

WIDE = [["Item", "Jan-27", "Feb-27"], ["a", 1, 2], ["b", 3, 4]]
LONG = [["Item", "Week", "Qty"], ["a", 1, 5], ["a", 2, 6]]
EARLIER = [["Item", "Jan-26", "Feb-26"], ["a", 7, 7], ["b", 9, 8]]
STOCK = [["Item", "On hand"], ["a", 1], ["b", 2]]
ORDERS = [["Item", "Due", "Qty"], ["a", "2027-03-01", 5]]
CHANGES = [["Version", "Date", "Author"], [1, "2027-01-04", "Ute"], [2, "2027-02-04", "Jo"]]
ITEMS = [["Item", "Setup cost"], ["a", 1], ["b", 2]]
COVER = [["Demand plan"], ["Prepared by", "Planning"], ["Date", "2026-12-01"], ["Version", 3]]


@pytest.mark.parametrize(
    ("role", "sheets", "chosen"),
    [
        ("forecast", {"Actuals 2026": WIDE, "Forecast 2027": WIDE}, "Forecast 2027"),
        ("history", {"Forecast 2027": WIDE, "Actuals 2026": WIDE}, "Actuals 2026"),
        ("forecast", {"Ist 2026": WIDE, "Plan 2027": WIDE}, "Plan 2027"),
        ("forecast", {"Réel": WIDE, "Feuil2": WIDE}, "Feuil2"),
        ("forecast", {"Forecast (old)": WIDE, "Forecast v2": WIDE}, "Forecast v2"),
        ("forecast", {"Forecast notes": COVER, "Data": LONG}, "Data"),
        ("forecast", {"Front": CHANGES, "Data": WIDE}, "Data"),
        ("forecast", {"Forecast": COVER, "Data": WIDE}, "Data"),
        ("forecast", {"Sheet1": ITEMS, "Sheet2": WIDE, "Sheet3": []}, "Sheet2"),
        ("items", {"Sheet1": WIDE, "Sheet2": ITEMS}, "Sheet2"),
        ("items", {"Cover": COVER, "Sheet2": [["Teil", "Preis"], ["a", 1], ["b", 2]]}, "Sheet2"),
        ("orders", {"Forecast": LONG, "Orders": [["Item", "Due", "Qty"]]}, "Orders"),
    ],
)
def test_the_sheet_is_chosen_by_its_title_and_its_table(xlsx, role, sheets, chosen):
    assert table_in(xlsx(book_of(**sheets)), role).sheet == chosen


@pytest.mark.parametrize(
    "titles",
    [
        ("Sheet1", "Forecast v2"),
        ("2026", "2027"),
        ("Demand 2026", "2027"),
        ("Forecast 2026", "Forecast 2027"),
    ],
)
def test_two_sheets_that_suit_alike_are_refused_until_one_is_named(imported, xlsx, titles):
    path = xlsx(book_of(**{titles[0]: WIDE, titles[1]: LONG}))
    message = refusal(imported, forecast=path)
    assert all(f'"{path}#{title}"' in message for title in titles)
    assert table_in(f"{path}#{titles[1]}").texts(2) == ["5", "6"]


def test_the_summary_names_the_other_sheets_with_a_table(imported, xlsx, said):
    imported(forecast=xlsx(book_of(Cover=COVER, Forecast=WIDE, Promotions=LONG)))
    assert any("Other sheets with a table are not read for this one: 'Promotions'." in line for line in said)


@pytest.mark.parametrize(
    ("role", "sheets"),
    [
        ("forecast", {"North": WIDE, "South": WIDE}),
        ("forecast", {"Data": WIDE, "Raw": LONG}),
        ("forecast", {"2027": WIDE, "Forecast accuracy": WIDE}),
        ("forecast", {"Units": WIDE, "Sales plan EUR": WIDE}),
        ("forecast", {"Data": WIDE, "Forecast 2026": EARLIER}),
        ("stock", {"Export": STOCK, "Blocked stock": STOCK}),
        ("stock", {"Export": [["Item", "Qty"], ["a", 1]], "Blocked stock": STOCK}),
        ("orders", {"Sheet1": ORDERS, "Closed orders": ORDERS}),
        ("items", {"Sheet1": ITEMS, "Discontinued items": ITEMS}),
    ],
)
def test_the_first_sheet_that_suits_is_read_with_a_warning_until_one_is_named(xlsx, role, sheets):
    path = xlsx(book_of(**sheets))
    table = table_in(path, role)
    assert table.sheet == next(iter(sheets))
    for title in sheets:
        assert f'"{path}#{title}"' in table.warnings[0]
        named = table_in(f"{path}#{title}", role)
        assert (named.sheet, named.warnings) == (title, [])


def test_a_first_sheet_that_may_be_last_years_is_refused(imported, xlsx):
    path = xlsx(book_of(Sheet1=EARLIER, Sheet2=WIDE))
    assert f'"{path}#Sheet2"' in refusal(imported, forecast=path)
    assert imported(forecast=f"{path}#Sheet2").demand_mean.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("sheets", "is_doubted"),
    [
        ({"Sales": WIDE, "Production plan": WIDE}, True),
        ({"Forecast v3": WIDE, "Demand": EARLIER}, True),
        ({"Forecast": WIDE, "Forecast 2026": EARLIER}, False),
        ({"Actuals 2026": EARLIER, "Forecast 2027": WIDE}, False),
        ({"Data": WIDE, "Capacity": WIDE, "Items": ITEMS}, False),
    ],
)
def test_a_sheet_that_is_passed_over_gets_a_warning_only_if_it_is_likely(
    imported, xlsx, said, sheets, is_doubted
):
    imported(forecast=xlsx(book_of(**sheets)))
    assert ("could be the forecast table too" in warnings(said)) == is_doubted
