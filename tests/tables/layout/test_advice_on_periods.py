"""Each message about periods that names a flag is followed here."""

import pytest

import pyomo_lsp as lsp

from ..building import refusal

NUMBERED = "item,202703,202704\na,1,2\n"
UNNAMED = "thing,date,qty\nx,2027-03-01,1\ny,2027-03-02,2\n"


@pytest.mark.parametrize(
    ("given", "flag", "advice", "demand"),
    [
        ({"forecast": NUMBERED, "bucket": "month"}, "--period-length", {"period_length": "month"}, [[1, 2]]),
        ({"forecast": NUMBERED, "bucket": "month"}, "--period-length", {"period_length": "week"}, [[3]]),
        ({"forecast": UNNAMED, "bucket": "week"}, "--item-column", {"item_column": "thing"}, [[1], [2]]),
        ({"forecast": UNNAMED, "bucket": "week"}, "--ignore-column", {"ignore_columns": ["thing"]}, [[3]]),
        (
            {"forecast": "item,date,qty\na,2027-03-01,1\na,2027-03-03,2\na,2027-03-12,4\n"},
            "--bucket",
            {"bucket": "week"},
            [[3, 4]],
        ),
        (
            {"forecast": "item,01/02/2027,02/01/2027\na,1,2\n"},
            "--date-order dmy",
            {"date_order": "dmy"},
            [[2, 1]],
        ),
        (
            {"forecast": "item,01/02/2027,02/01/2027\na,1,2\n"},
            "--date-order mdy",
            {"date_order": "mdy"},
            [[1, 2]],
        ),
    ],
)
def test_the_demand(imported, given, flag, advice, demand):
    assert flag in refusal(imported, **given)
    assert imported(**given, **advice).demand_mean.tolist() == demand


@pytest.mark.parametrize(("length", "due"), [("month", "2027-04-20"), ("week", "2027-01-27")])
def test_orders_beside_numbered_periods(imported, said, length, due):
    given = {"forecast": NUMBERED, "orders": f"item,due,qty\na,{due},7\n"}
    imported(forecast=NUMBERED)
    assert "--period-length month or week" in " ".join(said)
    assert "--period-length" in refusal(imported, **given)
    assert imported(**given, period_length=length).receipts.tolist() == [[0, 7]]


@pytest.mark.parametrize(
    ("table", "flag", "advice", "capacity"),
    [
        (
            "date,hours\n" + "".join(f"2027-03-{day:02},8\n" for day in range(8, 15)),
            "--start and --horizon",
            {"start": "2027-03-08", "horizon": 1},
            [56],
        ),
        (
            "from,until,hours\n2027-03-01,2027-03-07,1\n2027-03-08,2027-03-14,2\n2027-03-15,2027-03-21,3\n",
            "--column period=HEADING",
            {"columns": {"period": "from"}},
            [1, 2, 3],
        ),
    ],
)
def test_the_capacity(imported, table, flag, advice, capacity):
    assert flag in refusal(imported, capacity=table)
    assert imported(capacity=table, **advice).capacity.tolist() == capacity


def test_the_column_of_stores(imported):
    given = {
        "stores": "where,capacity\nCold,40\nHall,90\n",
        "items": "item,store,space\na,Cold,1\nb,Hall,1\n",
    }
    assert "--column store=HEADING" in refusal(imported, **given)
    stores = imported(**given, columns={"store": "where"}).stores
    assert [(store.name, store.capacity[0]) for store in stores] == [("Cold", 40), ("Hall", 90)]


def test_a_forecast_s_season_and_gaps(saved_tables, said):
    sales = [10, 40, 0] * 10
    rows = "".join(f"a,{n},{'' if n > 15 and not qty else qty}\n" for n, qty in enumerate(sales[:-1], 1))
    history = saved_tables(history=f"item,period,qty\n{rows}")
    lsp.forecast(**history, horizon=3, log=said.append)
    assert "--season" in " ".join(said) and "--missing-as-zero" in " ".join(said)
    forecast = lsp.forecast(**history, horizon=3, season=3, missing_as_zero=True, log=said.append)
    assert forecast["mean"].tolist() == pytest.approx([0, 10, 40], abs=3)
