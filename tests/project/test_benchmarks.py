"""The benchmarks compute what they say they do, and the manual shows what they recorded."""

from dataclasses import replace

import pytest

from benchmarks import backtests, certain_demand, formulations, groups, heuristics, imports, side_by_side
from benchmarks.record import append_row, read_rows
from benchmarks.thesis import runs as runner
from benchmarks.thesis.figures import averages, read_runs
from benchmarks.thesis.protocol import PROFILES, Batch, Sweep, instance_file, method_batches
from benchmarks.thesis.tables import all_tables, time_tables

from ..samples import ROOT


def test_error_gap_and_time_saved_follow_the_thesis(tmp_path):
    same = {"measure": "beta", "solver": "highs", "time_limit": 60, "target": 0.95, "service_level": 0.96}
    for instance, variant, objective, simulated, seconds in (
        ("ps1-1", "whole", 101, 100, 60),
        ("ps1-2", "whole", 194, 200, 20),
        ("ps1-1", "H3", 110, 110, 6),
        ("ps1-2", "H3", 240, 240, 10),
    ):
        costs = {"model_objective": objective, "simulated_cost": simulated, "cost": simulated}
        costs["model_bound"] = 0.96 * objective
        ending = {"seconds": seconds, "stop_reason": "time_limit" if seconds == 60 else "finished"}
        append_row(
            tmp_path / "runs.csv", {"instance": instance, "variant": variant, **same, **costs, **ending}
        )
    table = averages(read_runs(tmp_path), "variant")
    assert list(table.loc["whole", ["error", "deviation", "limited"]]) == pytest.approx([2, 2**0.5, 1])
    assert list(table.loc["H3", ["gap", "saved", "surplus"]]) == pytest.approx([15, 70, 1])
    assert table.loc["whole", "left_open"] == pytest.approx(4)


def test_a_run_is_recorded_once(tmp_path, monkeypatch):
    monkeypatch.setattr(
        runner, "method_batches", lambda _: [Batch("own", [instance_file("ps3", 1)], {"measure": "gamma"})]
    )
    for _ in range(2):
        assert runner.run(replace(PROFILES["full"], sweeps=()), tmp_path, "highs") == []
    (row,) = read_rows(tmp_path / "runs.csv")
    assert [row["cost"], row["simulated_cost"]] == pytest.approx([38785.24] * 2, rel=0.01)


def test_a_sweep_ends_where_nothing_finishes(tmp_path):
    profile = replace(PROFILES["cycles"], families=(), sweeps=(Sweep(("a90",), 1, (5, 10, 15)),))
    for variant, stop_reason in (("L5", "finished"), ("L10", "time_limit")):
        labels = {"variant": variant, "measure": "beta", "solver": "highs", "time_limit": profile.time_limit}
        append_row(tmp_path / "runs.csv", {"instance": "a90-1", **labels, "stop_reason": stop_reason})
    assert runner.run(profile, tmp_path, "highs") == []
    assert len(read_rows(tmp_path / "runs.csv")) == 2


@pytest.mark.parametrize(("name", "tables_of"), [("recorded", time_tables), ("cycles", all_tables)])
def test_the_manual_shows_the_tables_of_the_whole_recorded_run(name, tables_of):
    runs = read_runs(ROOT / "benchmarks" / "results" / f"thesis-{name}")
    of_methods = runs[~runs.variant.str.startswith("L")]
    assert len(of_methods) == sum(len(batch.files) for batch in method_batches(PROFILES[name]))
    page = (ROOT / "docs" / "thesis.md").read_text("utf-8")
    assert [title for title, table in tables_of(runs).items() if table not in page] == []


def test_the_manual_shows_the_recorded_comparison_of_formulations():
    tables = formulations.all_tables(read_rows(ROOT / "benchmarks" / "results" / "formulations" / "runs.csv"))
    page = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    assert {"set B", "race", "crew", "small crew", "plants", "size"} <= set(tables)
    assert [title for title, table in tables.items() if table not in page] == []


def test_the_manual_and_the_readme_show_the_recorded_replays():
    main, other = backtests.tables(read_rows(ROOT / "benchmarks" / "results" / "backtests" / "runs.csv"))
    page = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    assert main in page and other in page
    headlines = ["|".join(line.split("|")[2:5]) for line in main.splitlines()[2:]]
    readme = (ROOT / "README.md").read_text("utf-8")
    assert len(headlines) == 11 and [line for line in headlines if line not in readme] == []


@pytest.mark.parametrize(
    ("name", "table_of"),
    [
        ("solving", groups.table),
        ("hard-cases", groups.table),
        ("plants", groups.table),
        ("certain-demand", certain_demand.table),
        ("side-by-side", side_by_side.table),
        ("side-by-side-0.1", side_by_side.table),
        ("heuristics", heuristics.table),
        ("imports", imports.table),
    ],
)
def test_the_manual_shows_the_recorded_table(name, table_of):
    table = table_of(read_rows(ROOT / "benchmarks" / "results" / name / "runs.csv"))
    assert table in (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
