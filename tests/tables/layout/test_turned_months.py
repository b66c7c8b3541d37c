from datetime import date

import pandas as pd
import pytest

from ..building import warnings

TURNED = ["2026-11-26", "2026-12-26", "2026-01-27", "2026-02-27"]
MONTHS = ["Nov 2026", "Dec 2026", "Jan 2027", "Feb 2027"]


def wide(dates):
    return f"item,{','.join(dates)}\na,{','.join(str(n + 1) for n in range(len(dates)))}\n"


@pytest.mark.parametrize(
    "forecast",
    [
        wide(TURNED),
        wide(["11/26/2026", "12/26/2026", "1/27/2026", "2/27/2026"]),
        wide([day.replace("2026", "2027") for day in TURNED]),
        "item,month,qty\n" + "".join(sorted(f"a,{day},{n}\n" for n, day in enumerate(TURNED, 1))),
        pd.DataFrame({"month": map(date.fromisoformat, TURNED), "qty": [1, 2, 3, 4]}),
    ],
)
def test_the_day_is_the_year(imported, said, forecast):
    instance = imported(forecast=forecast)
    assert list(instance.periods) == MONTHS and instance.demand_mean.tolist() == [[1, 2, 3, 4]]
    assert "turned months into days" in warnings(said)


def test_other_tables_from_the_same_spreadsheet(imported):
    instance = imported(forecast=wide(TURNED), capacity=wide(TURNED), orders="item,due,qty\na,2026-01-27,7\n")
    assert instance.capacity.tolist() == [1, 2, 3, 4] and instance.receipts.tolist() == [[0, 0, 7, 0]]


def test_true_dates_of_orders_stay(imported):
    orders = "item,due,qty\na,2026-12-27,7\na,2026-11-25,1\n"
    assert imported(forecast=wide(TURNED), orders=orders).receipts.tolist() == [[1, 7, 0, 0]]
    orders = "item,due,qty\na,2026-12-27,7\n"
    assert imported(forecast=wide(TURNED), orders=orders).receipts.tolist() == [[0, 7, 0, 0]]


def test_within_one_year_the_dates_stand_with_a_warning(imported, said):
    dates = ["2026-01-27", "2026-02-27", "2026-03-27"]
    assert list(imported(forecast=wide(dates)).periods) == dates
    assert "2026-01-27 is Jan 2027; if so, write them as 2027-01" in warnings(said)


@pytest.mark.parametrize(
    ("dates", "keywords"),
    [
        (["2026-11-26", "2026-12-26", "2027-01-26"], {}),
        (["2027-01-15", "2027-02-15", "2027-03-15"], {}),
        (["2027-01-25", "2027-02-22", "2027-03-29"], {}),
        (["2027-03-26", "2027-03-27", "2027-03-28"], {}),
        (["2026-01-27", "2026-02-27", "2026-03-27"], {"dated_by": "start"}),
    ],
)
def test_ordinary_dates(imported, said, dates, keywords):
    assert list(imported(forecast=wide(dates), **keywords).periods) == dates
    assert "spreadsheet" not in warnings(said)
