import csv
import io
import json
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pyomo_lsp as lsp

from ..samples import DATA, python

TABLES = DATA / "tables"
EXPECTED = lsp.Instance.from_dict({**json.loads((TABLES / "expected.json").read_text("utf-8")), "name": "x"})
LONG, WIDE = ((TABLES / f"forecast-{layout}.csv").read_text("utf-8") for layout in ("long", "wide"))
SETTINGS = {"items": TABLES / "items.csv", "capacity": 1500, "target": 0.95, "name": "x"}
SHARED = {"items": None, "holding_cost": 1, "setup_cost": 9, "cv": 0.1}


@pytest.fixture
def imported(saved_tables):
    return lambda content, **settings: lsp.import_tables(
        **saved_tables(forecast=content, **{**SETTINGS, **settings}), log=len
    )


def rewritten(text, separator=",", number=str, day=str):
    def cell(value, column):
        if value.startswith("2027-"):
            return day(date.fromisoformat(value))
        return number(float(value)) if column and value[0].isdigit() else value

    out = io.StringIO()
    rows = (
        [cell(value, column) for column, value in enumerate(row)] for row in csv.reader(io.StringIO(text))
    )
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("long", []),
        ("excel-de", []),
        ("statsforecast", []),
        ("prophet-80", ["--interval", "80%"]),
        ("wide", ["--std", TABLES / "std-wide.csv"]),
    ],
)
def test_sample_tables(cli, name, flags):
    usual = [
        "--items",
        TABLES / "items.csv",
        "--capacity",
        1500,
        "--measure",
        "beta",
        "--target",
        "95%",
        "--name",
        "x",
    ]
    ran = cli("import", TABLES / f"forecast-{name}.csv", *usual, *flags, "-o", "i.json")
    assert lsp.read_instance("i.json") == EXPECTED
    assert ("wide layout" if name == "wide" else "long layout") in ran.out and "Periods: 4" in ran.out
    assert name != "wide" or "ignored: 'Total'" in ran.out


FORMS = {
    **{
        code: lambda text, code=code: text.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")
    },
    "old line ends": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: rewritten(text, "\t"),
    "declared separator": lambda text: "sep=|\n" + rewritten(text, "|"),
    "decimal commas": lambda text: rewritten(
        text, ";", lambda x: f"{x:,g}".translate(str.maketrans(",.", ".,"))
    ),
    "quoted decimal commas": lambda text: rewritten(text, ",", lambda x: f"{x:g}".replace(".", ",")),
    "thousands": lambda text: rewritten(text, number=lambda x: f"{x:,g}"),
    "spaces in thousands": lambda text: rewritten(text, ";", lambda x: f"{x:,.2f}".replace(",", "\u202f")),
    "apostrophes": lambda text: rewritten(text, ";", lambda x: f"{x:,.2f}".replace(",", "'")),
    "exponents": lambda text: rewritten(text, number=lambda x: f"{x:.6E}"),
    "padding": lambda text: rewritten(text, ";").replace(";", " ; "),
    "title rows": lambda text: "Forecast, plant 2\nDate,2026-12-01\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "footnote": lambda text: text + "\nSource: sales plan\n",
    "repeated header": lambda text: text + text.splitlines()[0],
    "headings": lambda text: text.replace("item,period,mean,std", "Part No.,WEEK,Forecast (units),Std. Dev"),
    "Excel serials": lambda text: rewritten(text, day=lambda day: (day - date(1899, 12, 30)).days),
    **{
        form: lambda text, form=form: rewritten(text, day=lambda day: day.strftime(form))
        for form in (
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%y",
            "%y/%m/%d",
            "%d-%b-%y",
            "%A, %B %d, %Y",
            "%Y%m%d",
            "%Y-%m-%dT00:00:00Z",
            "%m/%d/%Y 12:00 AM",
        )
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(imported, form):
    assert imported(FORMS[form](LONG)) == EXPECTED
    assert imported(FORMS[form](WIDE), std=TABLES / "std-wide.csv") == EXPECTED


def test_a_workbook_with_dates_codes_and_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title, text in (("Items", (TABLES / "items.csv").read_text("utf-8")), ("Plant 2", LONG)):
        sheet, rows = book.create_sheet(title), list(csv.reader(io.StringIO(text)))
        sheet.append(["Title"])
        sheet.append(rows[0])
        for name, *cells in rows[1:]:
            sheet.append(
                [
                    7 if name == "007" else name,
                    *(date.fromisoformat(c) if "-" in c else float(c) for c in cells),
                ]
            )
            sheet.cell(sheet.max_row, 1).number_format = "000"
    book.save(path := tmp_path / "book.xlsx")
    assert lsp.import_tables(path, **{**SETTINGS, "items": path}) == EXPECTED
    assert lsp.import_tables(f"{path}#Plant 2", **SETTINGS) == EXPECTED


def test_data_frames():
    long = pd.read_csv(TABLES / "forecast-long.csv", dtype={"item": str}, parse_dates=["period"])
    items = pd.read_csv(TABLES / "items.csv", dtype={"item": str}).set_index("item")
    assert lsp.import_tables(long, **{**SETTINGS, "items": items}) == EXPECTED
    mean, std = (long.pivot_table(key, "item", "period", sort=False) for key in ("mean", "std"))
    assert (
        lsp.import_tables(mean, std=std, **{**SETTINGS, "capacity": pd.Series(1500, mean.columns)})
        == EXPECTED
    )
    series = pd.Series([5, 7], pd.period_range("2027-01", periods=2, freq="M"))
    assert lsp.import_tables(series, **{**SETTINGS, **SHARED}).demand_mean.tolist() == [[5, 7]]


@pytest.mark.parametrize(
    "labels",
    [
        "W1 W2 W3 W4 W5 W6 W7 W8 W9 W10",
        "Nov-26 Dec-26 Jan-27 Feb-27",
        "2026-W52 2026-W53 2027-W01 2027-W2",
        "Jan-18 Jan-25 Feb-01 Feb-08",
        "Oct Nov Dez Jan",
        "KW51 KW52 KW1 KW2",
        "Q3-2026 Q4-2026 Q1-2027",
        "11/2026 12/2026 1/2027",
        "202651 202652 202701",
        "8 9 10 11",
        "P9 P10 P11",
    ],
)
def test_periods_sort_by_time(imported, labels):
    order = sorted(enumerate(labels.split()), key=lambda pair: pair[1][::-1])
    long = "item,period,mean\n" + "".join(f"a,{label},{100 + 17 * t}\n" for t, label in order)
    wide = f"item,{','.join(label for _, label in order)}\na,{','.join(str(100 + 17 * t) for t, _ in order)}"
    for text in (long, wide):
        instance = imported(text, **SHARED)
        assert instance.periods == tuple(labels.split()) and (np.diff(instance.demand_mean) == 17).all()


def test_names_stay_as_typed_and_totals_are_left_out(imported):
    text = "SKU,Description,W1,W2,MIN,Total\n007,x,1,2,1,3\nNA,y,3,4,3,7\n1E5,z,5,6,5,11\n"
    text += "Total 5W-30,oil,2,2,2,4\nTotal,,11,14,11,25\n"
    instance = imported(text, **SHARED)
    assert instance.item_names == ("007", "NA", "1E5", "Total 5W-30") and instance.periods == ("W1", "W2")


@pytest.mark.parametrize(
    ("text", "means"),
    [
        ("ds,yhat\n2027-02-01,7\n2027-01-01,5\n", [[5, 7]]),
        ("item,year,week,qty\na,2027,1,7\na,2026,53,5\n", [[5, 7]]),
        ("item,week,qty\na,1,5\n,2,7\nb,1,1\n,2,2\nTotal,,15\n", [[5, 7], [1, 2]]),
        (",1,2,3\na,4,5,6\nb,7,8,9\n", [[4, 5, 6], [7, 8, 9]]),
        ("item,season,mean\na,Spring,5\na,Autumn,7\n".replace("season", "period"), [[5, 7]]),
        ('item,W1,W2\na,"1,200",980\n', [[1200, 980]]),
        ("item,W1,W2\na,1.200,980\n", [[1.2, 980]]),
    ],
)
def test_other_ordinary_layouts(imported, text, means):
    assert imported(text, **SHARED).demand_mean.tolist() == means


@pytest.mark.parametrize(
    ("text", "place", "flag", "setting", "means"),
    [
        (
            "item,week,qty\na,1,5\na,1,6\n",
            "row 3, column 'week'",
            "--sum-repeats",
            {"sum_repeats": True},
            [[11]],
        ),
        (
            "item,W1,W2\na,5,\n",
            "row 2, column 'W2'",
            "--missing-as-zero",
            {"missing_as_zero": True},
            [[5, 0]],
        ),
        (
            "item,week,qty\na,1,5\na,2,6\nb,1,7\n",
            "'b' in period 2",
            "--missing-as-zero",
            {"missing_as_zero": True},
            [[5, 6], [7, 0]],
        ),
        ("item,W1,W2\na,5,-2\n", "row 2, column 'W2'", "--clip-negative", {"clip_negative": True}, [[5, 0]]),
        ("item;W1;W2\na;1.200;980\n", "row 2, column 'W1'", "--decimal", {"decimal": "comma"}, [[1200, 980]]),
        (
            "item,date,qty\na,01/02/2027,5\na,02/01/2027,6\n",
            "row 2, column 'date'",
            "--date-order",
            {"date_order": "dmy"},
            [[6, 5]],
        ),
        (
            "item,week,forecast,demand\na,1,5,6\n",
            "column 'forecast'",
            "--mean-column",
            {"mean_column": "Demand"},
            [[6]],
        ),
        (
            "item,W1,Wx2,W3\na,5,6,7\n",
            "column 'Wx2'",
            "--ignore-column",
            {"ignore_columns": ["Wx2"]},
            [[5, 7]],
        ),
        (
            "thing,when,qty\na,1,5\nb,1,6\n",
            "row 1",
            "--period-column",
            {"period_column": "when", "item_column": "thing"},
            [[5], [6]],
        ),
    ],
)
def test_what_is_ambiguous_is_refused_until_a_flag_settles_it(imported, text, place, flag, setting, means):
    with pytest.raises(lsp.InputError) as refusal:
        imported(text, **SHARED)
    assert all(phrase in str(refusal.value) for phrase in ("forecast.csv", place, flag)), refusal.value
    assert imported(text, **SHARED, **setting).demand_mean.tolist() == means


@pytest.mark.parametrize(
    ("text", "settings", "phrase"),
    [
        ((TABLES / "forecast-prophet-80.csv").read_text("utf-8"), {}, "--interval"),
        ((TABLES / "forecast-statsforecast.csv").read_text("utf-8"), {"interval": 0.8}, "only '95%'"),
        (WIDE, {}, "--cv"),
        (LONG.replace("007", "7"), {}, "item '7' is not in this table (it has '007'"),
        (LONG, {"items": None}, "--holding-cost"),
        (LONG.replace("1200.5", "1200,5"), {}, "row 2 has 5 cells"),
        (LONG.replace("980", "98O"), {}, "row 3, column 'mean': '98O' is not a number"),
        (LONG.replace(",95\n", ",\n"), {}, "row 3, column 'std'"),
        (LONG.replace("007,2027-01-11", "007,2027-13-11"), {}, "row 3, column 'period'"),
        (LONG, {"capacity": "date,hours\n2027-01-04,9\n2027-01-11,9\n"}, "period 2027-01-18 has no capacity"),
        (LONG, {"horizon": 9}, "--horizon"),
    ],
    ids=range(11),
)
def test_faults_are_named(imported, text, settings, phrase):
    with pytest.raises(lsp.InputError) as refusal:
        imported(text, **settings)
    assert phrase in str(refusal.value)


def test_start_horizon_capacity_table_and_shared_values(imported):
    items = "sku,holding cost,On hand,min service\n007,2,50,90%\nDübel 8mm,,,\n"
    capacity = "week,hours\n2027-W03,0\n2027-W02,37.5\n"
    instance = imported(
        LONG.replace("1430", ""),
        start="11.01.2027",
        horizon=2,
        capacity=capacity,
        items=items,
        holding_cost=1,
        setup_cost=9,
    )
    assert instance.periods == ("2027-01-11", "2027-01-18") and instance.capacity.tolist() == [37.5, 0]
    assert instance.holding_cost[:, 0].tolist() == [2, 1, 1] and instance.initial_inventory.tolist() == [
        50,
        0,
        0,
    ]
    assert instance.min_service.tolist() == [0.9, -np.inf, -np.inf]


def test_an_interval_cut_off_at_zero_is_read_from_its_upper_half(imported):
    instance = imported("ds,M,M-lo-95,M-hi-95\n1,10,0,29.59964\n", **{**SHARED, "cv": None})
    assert instance.demand_std[0, 0] == pytest.approx(10)


def test_solving_json_does_not_load_pandas(cli, method):
    code = "import sys; from pyomo_lsp.cli.main import main; main(); sys.exit('pandas' in sys.modules)"
    ran = python(code, "solve", "shop.json", "--method", method, "--segments", 5, "-o", "r.json")
    assert ran.returncode == 0 and "The plan costs" in ran.stdout


def test_a_no_break_space_makes_no_second_item(imported):
    instance = imported("item,week,mean\nhex nut,1,5\nhex\xa0nut,2,6\n", **SHARED)
    assert instance.item_names == ("hex nut",) and instance.demand_mean.tolist() == [[5, 6]]
