"""Whatever a plant's tables, its workbook or a flag holds, `import` and `backtest` answer or refuse."""

import io
from itertools import chain
from pathlib import Path

import pytest
from openpyxl import load_workbook

import pyomo_lsp as lsp

from .mutations import (
    NUMBERS,
    TEXTS,
    as_arguments,
    changed_dates,
    changed_flags,
    changed_rows,
    changed_table,
    trials,
)
from .plants import OTHER_LAYOUTS, TABLES, WEEKS, bikes

pytestmark = pytest.mark.no_cover

FILES = [f"{role}.csv" for role in TABLES]
WHOLE_PLANT = {
    **{f"--{role}": f"{role}.csv" for role in TABLES if role != "forecast"},
    "--cv": "0.2",
    "--bucket": "week",
    "--group-target": "A=95%",
}
CAUSES = [*FILES, *WHOLE_PLANT, "initial_setup: item", "from 9999-"]
ONE_MACHINE = {
    "--cv": "0.2",
    "--holding-cost": "1",
    "--setup-cost": "50",
    "--capacity": "100",
    "--stores": "hall.csv",
    "--group": "A",
}
NEW_FLAGS = {
    "--yield": "98%",
    "--initial-setup": "bike",
    "--group-target": "A=98%",
    "--service-weight": "2",
    "--max-cover": "2",
    "--space": "1.5",
    "--exclude": "item=wheel",
    "--dated-by": "start",
    "--time-zone": "Europe/Berlin",
    "--lead-time-unit": "days",
}


def imported(guarded, source, *flags, causes):
    ran = guarded("import", source, *flags, output="out.json", causes=causes)
    return lsp.read_instance("out.json") if ran.code == 0 else None


def on_one_machine(guarded, flags, causes):
    Path("hall.csv").write_text("store,capacity\nhall,20\n")
    arguments = as_arguments(ONE_MACHINE | flags)
    return imported(guarded, "forecast.csv", "--carry-over", *arguments, causes=causes)


@pytest.mark.parametrize(("role", "text"), [("bom", TABLES["bom"]), *OTHER_LAYOUTS])
def test_the_unchanged_tables_are_right(guarded, role, text):
    Path(f"{role}.csv").write_text(text)
    assert imported(guarded, "forecast.csv", *as_arguments(WHOLE_PLANT), causes=[])
    if role != "forecast":
        assert on_one_machine(guarded, NEW_FLAGS, causes=[])


@trials(150)
def test_a_changed_table(guarded, random):
    role, text = random.choice([*TABLES.items(), *OTHER_LAYOUTS])
    Path(f"{role}.csv").write_text(changed_table(random, text))
    imported(guarded, "forecast.csv", *as_arguments(WHOLE_PLANT), causes=CAUSES)


@trials(40)
def test_changed_dates(guarded, random):
    tables = TABLES | dict([random.choice(OTHER_LAYOUTS)])
    role = random.choice([role for role, text in tables.items() if "2027-" in text or "2026-" in text])
    for own, text in (tables | {role: changed_dates(random, tables[role])}).items():
        Path(f"{own}.csv").write_text(text)
    flags = WHOLE_PLANT | {"--bucket": random.choice(["week", "month", "day"])}
    if random.random() < 0.5:
        del flags["--bucket"]
    imported(guarded, "forecast.csv", *as_arguments(flags), causes=CAUSES)


@trials(3)
def test_a_backtest_with_a_changed_table(guarded, random):
    pytest.importorskip("statsforecast")
    role = random.choice(["items", "bom", "routes", "capacity", "stores", "stock"])
    Path(f"{role}.csv").write_text(changed_table(random, TABLES[role]))
    flags = {
        flag: value for flag, value in WHOLE_PLANT.items() if flag not in ("--cv", "--bucket", "--orders")
    }
    flags |= {"--periods": 2, "--horizon": 3, "--period-length": "week", "--gap": "30%"}
    Path("bom.csv").write_text(
        Path("bom.csv").read_text().replace("2026-01-13", "").replace("2028-01-13", "")
    )
    guarded("backtest", "history.csv", *as_arguments(flags), output="out.json", causes=[*CAUSES, *flags])


@trials(60)
def test_a_changed_flag(guarded, random):
    flags = changed_flags(random, NEW_FLAGS)
    changed = [flag for flag in flags if flags[flag] != NEW_FLAGS[flag]]
    if flags["--exclude"].lower() == "item=bike":  # which the machine is set up for
        changed.append("--initial-setup")
    on_one_machine(guarded, flags, causes=[*changed, *(flag[2:].replace("-", "_") for flag in changed)])


@pytest.fixture(scope="module")
def workbook(saved):
    data = bikes()
    data["items"][2]["receipts"] = [0, 30, 0]
    data["resources"][0]["capacity"] = [100, 80, 100]
    lsp.write_instance(lsp.Instance.from_dict(data), path := saved("plant.xlsx", b""))
    return path.read_bytes()


@trials(40)
def test_a_changed_sheet(guarded, random, workbook):
    book = load_workbook(io.BytesIO(workbook))
    sheet = random.choice(book.worksheets)
    rows = changed_rows(random, sheet.values, [*TEXTS, *NUMBERS * 2, None, True])
    sheet.delete_rows(1, sheet.max_row)
    for row in rows:
        sheet.append(row)
    book.save("plant.xlsx")
    imported(guarded, "plant.xlsx", causes=["plant.xlsx"])


@trials(15)
def test_a_workbook_with_changed_dates(guarded, random, workbook):
    book = load_workbook(io.BytesIO(workbook))
    other = {week: changed_dates(random, week) for week in WEEKS}
    for sheet in random.sample(
        [book["demand"], book["by period"], book["open orders"]], random.randint(1, 3)
    ):
        for cell in chain.from_iterable(sheet.rows):
            cell.value = other.get(str(cell.value)[:10], cell.value)
    book.save("plant.xlsx")
    imported(guarded, "plant.xlsx", causes=["plant.xlsx"])
