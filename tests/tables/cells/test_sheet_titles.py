import pytest

from pyomo_lsp.tables.cells.sheet_titles import Title, judge_title, named_for, year_in


@pytest.mark.parametrize(
    ("title", "role", "judged"),
    [
        ("Forecast 2027 v2", "forecast", Title.NAMES_IT),
        ("Absatzprognose", "forecast", Title.NAMES_IT),
        ("Open orders (2)", "orders", Title.NAMES_IT),
        ("Forecast error", "forecast", Title.MENTIONS_IT),
        ("Blocked stock", "stock", Title.MENTIONS_IT),
        ("Tabelle1", "stock", Title.SILENT),
        ("Old forecast", "forecast", Title.OF_ANOTHER),
        ("Forecast", "history", Title.OF_ANOTHER),
        ("Capacity", "items", Title.OF_ANOTHER),
    ],
)
def test_a_title_is_judged(title, role, judged):
    assert judge_title(title, role) is judged


def test_the_most_usual_name_comes_first():
    assert named_for("orders", ["Orders", "Orders 2", "open_orders"]) == ["open_orders", "Orders"]


def test_the_latest_year_counts():
    assert (year_in("2026-2027"), year_in("Sheet1")) == (2027, 0)
