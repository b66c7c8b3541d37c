import numpy as np
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.tables.production.due_dates import dated_rows

from ..building import figures_of, layout_of, refusal, table_of, warnings

NO_DATES = ["", "0000-00-00", "00.00.0000", "0000-00-00 00:00:00", "0", "n/a", "TBD", "offen", "1753-01-01"]


@pytest.mark.parametrize("text", NO_DATES)
def test_the_flag_that_the_error_names_leaves_the_line_out(imported, said, text):
    forecast = f"item,date,qty\na,2027-03-01,40\nb,{text},3\nb,2027-03-09,18\na,2027-03-12,25\n"
    message = refusal(imported, forecast=forecast, bucket="week")
    assert "row 3, column 'date'" in message and "1 undated row with --skip-undated" in message
    assert imported(forecast=forecast, bucket="week", skip_undated=True).demand_mean.tolist() == [
        [40, 25],
        [0, 18],
    ]
    assert "leaves out 1 of 4 rows: 3." in " ".join(said)


def test_orders_and_firm_lots(imported):
    tables = {
        "orders": "item,due,qty\na,TBD,3\na,2027-03-09,7\n",
        "firm": "item,start,qty\na,,3\na,2027-03-16,9\n",
    }
    for role, table in tables.items():
        assert "--skip-undated" in refusal(imported, **{role: table})
    instance = imported(**tables, skip_undated=True)
    assert instance.receipts[0].tolist() == [0, 7, 0] and np.nansum(instance.firm_lots) == 9


def test_a_history(saved_tables):
    rows = "".join(f"a,2026-{month:02},10\n" for month in range(1, 13))
    tables = saved_tables(history=f"item,month,qty\na,,999\n{rows}")
    assert "--skip-undated" in refusal(lsp.forecast, **tables, horizon=1)
    assert lsp.forecast(**tables, horizon=1, skip_undated=True, log=print)["mean"][0] == pytest.approx(10)


def test_only_the_rows_that_count_need_dates():
    table = table_of("item,due,qty\na,,1\nb,2027-03-09,2\nc,?,3\n", "orders", skips_undated=True)
    assert dated_rows(table, np.array([1, 2]), 1).tolist() == [True, False]


def test_leaving_out_many_rows_is_a_warning(imported, said):
    forecast = "date,item,qty\n2027-03-01,a,1\n,b,2\n2027-03-08,a,3\n,b,4\n"
    imported(forecast=forecast, skip_undated=True)
    assert "2 of 4 rows" in warnings(said)


@pytest.mark.parametrize("labels", [("0", "1"), ("Spring", "Autumn"), ("Jan", "Feb")])
def test_periods_that_are_no_dates_are_not_undated(labels):
    layout = layout_of("item,period,qty\na,{},1\na,{},2".format(*labels), skips_undated=True)
    assert figures_of(layout, 2) == {"a": [1, 2]}


def test_a_mistyped_date_is_not_left_out():
    text = "item,date,qty\na,2027-03-01,1\na,2027-03-32,2\na,2027-03-02,3"
    assert "is not a period like" in refusal(layout_of, text, skips_undated=True)


def test_a_line_that_is_never_due(imported):
    given = {"forecast": "item,date,qty\na,2027-03-01,1\na,9999-12-31,2\n", "bucket": "week"}
    assert "--skip-undated" in refusal(imported, **given)
    assert imported(**given, skip_undated=True).demand_mean.tolist() == [[1]]
