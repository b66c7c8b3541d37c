"""Whatever bytes a table holds, the importer gives a value or the package's own input error."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyomo_lsp as lsp

from ...samples import DATA
from .strategies import damaged, made_up

pytestmark = pytest.mark.no_cover

TABLES = [path.read_bytes() for path in sorted((DATA / "tables").glob("forecast*.csv"))]
PLANT_TABLES = {
    "stock": b"item,site,quantity\na,x,4\nb,x,6\n",
    "orders": b"item,due,quantity\na,2027-01-05,4\nb,2027-01-12,6\n",
    "firm": b"item,start,quantity,route\na,2027-01-04,4,P1\n",
    "routes": b"item,machine,setup time (min),rate (pcs/h)\na,P1,30,20\nb,P2,20,50\n",
    "capacity": b"machine,date,hours,overtime\nP1,2027-01-04,9,1\nP1,2027-01-11,9,1\n"
    b"P2,2027-01-04,9,0\nP2,2027-01-11,9,0\n",
    "items": b"item,lead time (days),MOQ,pack,distribution,past due\na,7,10,5,gamma,0\nb,0,0,0,count,2\n",
    "forecast": b"item,date,qty\na,2027-01-04,5\nb,2027-01-06,6\na,2027-01-12,7\n",
}


@given(damaged(TABLES) | made_up | st.binary(), st.sampled_from([None, 0.1]), st.booleans())
def test_forecasts(saved, content, cv, is_lenient):
    lenient = dict.fromkeys(("clip_negative", "missing_as_zero", "sum_repeats"), is_lenient)
    with suppress(lsp.InputError):
        instance = lsp.import_tables(
            saved("f.csv", content), target=0.9, cv=cv, holding_cost=1, setup_cost=1, log=len, **lenient
        )
        assert (instance.demand_mean >= 0).all()


@given(st.sampled_from(["items", "std", "capacity"]), st.data())
def test_second_tables(saved, role, data):
    originals = {"items": "items.csv", "std": "std-wide.csv"}
    original = (
        (DATA / "tables" / originals[role]).read_bytes()
        if role in originals
        else b"week,hours\n2027-W01,5\n2027-W02,5\n"
    )
    tables = {
        "items": DATA / "tables/items.csv",
        role: saved("t.csv", data.draw(damaged([original]) | made_up)),
    }
    with suppress(lsp.InputError):
        assert (
            len(lsp.import_tables(DATA / "tables/forecast-long.csv", target=0.9, horizon=2, **tables).periods)
            == 2
        )


@settings(max_examples=400)
@given(st.sampled_from(list(PLANT_TABLES)), st.data())
def test_a_plants_tables(saved, role, data):
    contents = {
        **PLANT_TABLES,
        role: data.draw(damaged([PLANT_TABLES[role]]) | made_up | st.just(PLANT_TABLES[role])),
    }
    tables = {key: saved(f"{key}.csv", content) for key, content in contents.items()}
    try:
        instance = lsp.import_tables(
            **tables, bucket="week", cv=0.2, target=0.9, holding_cost=1, setup_cost=1, log=len
        )
    except lsp.InputError:
        assert contents != PLANT_TABLES
    else:
        assert (instance.receipts >= 0).all()


@given(
    damaged([b"item,W1,W2,W3,W4\na,5,0,,7\nb,0,-1,2,3\n", PLANT_TABLES["forecast"]]) | made_up,
    st.sampled_from([None, "week"]),
)
def test_histories(saved, content, bucket):
    with suppress(lsp.InputError):
        assert (lsp.forecast(saved("h.csv", content), horizon=2, bucket=bucket, log=len)["mean"] >= 0).all()
