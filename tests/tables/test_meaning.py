"""A table means what the planner meant: units, layouts, and the shop's other tables."""

import json
import shlex
import shutil
from decimal import Decimal
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pyomo_lsp as lsp

from ..samples import DATA
from .conftest import USUAL, WEEKS

CASES = sorted([*DATA.glob("tables-[23]/*"), *DATA.glob("workbooks/*")])


def as_arrays(entry):
    return {
        key: np.array(value) if isinstance(value, list) and key != "items" else value
        for key, value in entry.items()
    }


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_stored_cases(cli, folder):
    case = json.loads((folder / "case.json").read_bytes())
    shutil.copytree(folder, ".", dirs_exist_ok=True)
    ran = cli("import", *shlex.split(case["import"]), "-o", "plant.json")
    if ran.code or "expect" not in case:
        assert ran.code == 2 and case["refusal"].lower() in " ".join(ran.err.lower().split())
        return
    plant = lsp.read_instance("plant.json").to_dict()
    names = {"plant": as_arrays(plant), "item": {entry["name"]: as_arrays(entry) for entry in plant["items"]}}
    for expression, wanted in case["expect"]:
        found = eval(expression, names)
        assert (
            np.array_equal(found, wanted)
            if np.asarray(wanted).dtype.kind in "Ub"
            else np.allclose(found, wanted, rtol=5e-3)
        )


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Setup time (min)", 90, "setup_time", 1.5),
        ("Rüstzeit [Std]", 2, "setup_time", 2),
        ("Cycle time (s)", 18, "unit_time", 0.005),
        ("Run rate (pcs/h)", 250, "unit_time", 0.004),
        ("Units per minute", 2, "unit_time", 1 / 120),
        ("Lead time (days)", 8, "lead_time", 2),
        ("Lead time weeks", 1, "lead_time", 1),
        ("Holding cost per year", 52, "holding_cost", 1),
        ("Qty on hand", 35, "initial_inventory", 35),
        ("Past due", 4, "initial_inventory", -4),
        ("MOQ", 40, "min_lot", 40),
        ("Max lot", 0, "max_lot", np.inf),
        ("Order multiple", 0, "lot_multiple", 0),
    ],
)
def test_units_in_headings_count(imported, heading, cell, key, value):
    capacity = "week,hours\n2027-03-01,40\n2027-03-08,40\n2027-03-15,32\n"
    instance = imported(items=f"item,{heading}\na,{cell}\nb,{cell}\n", capacity=capacity)
    assert getattr(instance, key).flat[0] == pytest.approx(value, rel=5e-3)


def test_a_unit_that_the_files_leave_open_is_asked_for(imported):
    items = "item,setup time (h),unit time (min)\na,1,3\nb,2,6\n"
    with pytest.raises(lsp.InputError, match="--capacity-unit"):
        imported(items=items, capacity=40)
    assert imported(items=items, capacity=40, capacity_unit="hours").unit_time[:, 0].tolist() == [0.05, 0.1]


def test_nothing_is_dropped_or_assumed_in_silence(imported, said):
    imported(items="item,setup cost,Free stock at depot 2\na,5,7\nb,,8\nc,5,9\n")
    text = "\n".join(said)
    assert '--column initial_inventory="Free stock at depot 2"' in text
    assert [line for line in said if line.startswith("Warning") and "'c'" in line]
    assert "Default: unit_time 1 for 2 items" in text and "for 1 item" in text


def test_without_a_log_doubts_are_warnings(saved_tables):
    with pytest.warns(UserWarning, match="lead time"):
        lsp.import_tables(**saved_tables(**USUAL, items="item,Supplier lead\na,1\nb,2\n"))


@pytest.mark.parametrize(
    ("headings", "level"),
    [
        ("Point Forecast,Lo 80,Hi 80", 0.9),
        (".mean,80%_lower,80%_upper", 0.9),
        ("p50,p5,p95", 0.95),
        ("0.5,0.1,0.9", 0.9),
    ],
)
def test_forecasts_as_tools_write_them(imported, headings, level):
    half = 12 * stats.norm.ppf(level)
    rows = "".join(f"2027-0{month}-01,100,{100 - half},{100 + half}\n" for month in (1, 2))
    instance = imported(forecast=f"date,{headings}\n{rows}", cv=None)
    assert instance.demand_mean.tolist() == [[100, 100]] and instance.demand_std == pytest.approx(
        12, rel=1e-4
    )


def test_skewed_quantiles_give_a_gamma(imported):
    true = stats.gamma(2, scale=50)
    instance = imported(forecast="week,p10,p50,p90\n1,{},{},{}\n".format(*true.ppf([0.1, 0.5, 0.9])), cv=None)
    assert instance.distributions == ("gamma",)
    assert [instance.demand_mean[0, 0], instance.demand_std[0, 0]] == pytest.approx(
        [true.mean(), true.std()], rel=0.01
    )


def test_sample_paths_give_the_deviation_of_cumulative_demand(imported):
    paths = np.random.default_rng(0).gamma(20, 5, (60, 1)) * [1, 2, 3]
    rows = "".join(f"a,{t + 1},{n},{value}\n" for (n, t), value in np.ndenumerate(paths))
    instance = imported(forecast="item,week,sample,demand\n" + rows, cv=None)
    assert instance.demand_mean[0] == pytest.approx(paths.mean(axis=0), rel=1e-5)
    assert instance.cumulative_std[0] == pytest.approx(paths.cumsum(axis=1).std(axis=0, ddof=1), rel=0.01)


TABLES = {
    "stock": "Item,Location,Quantity\na,North,4.5\na,South,6\nb,North,1\n",
    "orders": "Item,Due date,Quantity\na,2027-02-20,7\na,2027-03-03,2\nb,2027-03-21,5.5\n",
    "firm": "Item,Start,Quantity,Route\nb,2027-03-15,12,P2\n",
    "routes": "Item,Machine,Setup time,Unit time\na,P1,3,0.5\nb,P1,2,1\nb,P2,4,2\n",
    "capacity": "Machine,Capacity,Overtime\nP1,40,8\nP2,30,0\n",
}
FORMS = {
    "as it is": lambda text: text,
    "continental": lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "title and blank rows": lambda text: "Plant 2 export\n\n" + text.replace("\n", "\n\n"),
    "capitals": lambda text: text.upper(),
    "other dates": lambda text: (
        text.replace("2027-02-20", "20 Feb 2027")
        .replace("2027-03-03", "3 Mar 2027")
        .replace("2027-03-21", "21 Mar 2027")
        .replace("2027-03-15", "15.03.2027")
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_other_tables_in_any_form(imported, form):
    instance = imported(**{key: FORMS[form](text) for key, text in TABLES.items()})
    assert instance.initial_inventory.tolist() == [10.5, 1]
    assert instance.receipts.tolist() == [[9, 0, 0], [0, 0, 5.5]]
    data = instance.to_dict()
    assert [(r["name"], r["capacity"], r.get("overtime", 0)) for r in data["resources"]] == [
        ("P1", 40, 8),
        ("P2", 30, 0),
    ]
    second = data["items"][1]["routes"][1]
    assert second["uses"] == {"P2": {"setup_time": 4, "unit_time": 2}} and second["firm_lots"] == [
        None,
        None,
        12,
    ]


def test_order_lines_add_up_into_weeks_from_monday(imported):
    lines = "Order,Item,Date,Qty\n1,a,2027-03-07,2\n2,a,2027-03-02,3\n3,b,2027-03-15,4\n4,a,2027-03-21,1\n"
    instance = imported(forecast=lines, bucket="week")
    assert instance.periods == ("2027-03-01", "2027-03-08", "2027-03-15")
    assert instance.demand_mean.tolist() == [[5, 0, 1], [0, 0, 4]]


def test_decimal_cells_in_a_data_frame_are_numbers(imported):
    frame = pd.DataFrame({"item": "a", "week": [1, 2], "mean": [Decimal("1.200"), Decimal("7")]})
    assert imported(forecast=frame).demand_mean.tolist() == [[1.2, 7]]


def test_an_open_document_spreadsheet(imported, tmp_path):
    def cell(value):
        kind = f'"float" office:value="{value}"' if value.isdigit() else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row.split(',')))}</table:table-row>" for row in WEEKS.split()
    )
    spaces = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{key}:1.0"'
        for key in ("office", "table", "text")
    )
    sheet = f'<office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet>'
    with ZipFile(path := tmp_path / "f.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{sheet}</office:body></office:document-content>",
        )
    assert imported(forecast=path).demand_mean.tolist() == [[10, 20, 30], [5, 5, 5]]


@pytest.mark.parametrize("role", ["stock", "orders", "firm"])
def test_rows_without_any_item_go_to_none(imported, role):
    with pytest.raises(lsp.InputError, match="row 2, column 'Item': the item is blank"):
        imported(**{role: TABLES[role].replace("\na,", "\n,").replace("\nb,", "\n,")})
