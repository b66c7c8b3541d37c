import pytest

from ..building import refusal
from .workbooks import book_of, table_in

WIDE = [["Item", "Jan-27", "Feb-27"], ["a", 1, 2], ["b", 3, 4]]
LONG = [["Item", "Week", "Qty"], ["a", 1, 5], ["a", 2, 6]]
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
    [("North", "South"), ("2026", "2027"), ("Demand 2026", "2027"), ("Forecast 2026", "Forecast 2027")],
)
def test_two_sheets_that_suit_alike_are_refused_until_one_is_named(imported, xlsx, titles):
    path = xlsx(book_of(**{titles[0]: WIDE, titles[1]: LONG}))
    message = refusal(imported, forecast=path)
    assert all(f'"{path}#{title}"' in message for title in titles)
    assert table_in(f"{path}#{titles[1]}").texts(2) == ["5", "6"]


def test_the_summary_names_the_other_sheets_with_a_table(imported, xlsx, said):
    imported(forecast=xlsx(book_of(Cover=COVER, Forecast=WIDE, Promotions=LONG)))
    assert any("Other sheets with a table are not read for this one: 'Promotions'." in line for line in said)
