"""The thesis's experiments compute what they say they do."""

import pytest

from benchmarks.record import append_row, read_rows
from benchmarks.thesis import runs as runner
from benchmarks.thesis.figures import averages, read_runs
from benchmarks.thesis.protocol import PROFILES, batches, instance_file
from benchmarks.thesis.tables import all_tables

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
        ending = {"seconds": seconds, "stop_reason": "time_limit" if seconds == 60 else "finished"}
        append_row(
            tmp_path / "runs.csv", {"instance": instance, "variant": variant, **same, **costs, **ending}
        )
    table = averages(read_runs(tmp_path), "variant")
    assert list(table.loc["whole", ["error", "deviation", "limited"]]) == pytest.approx([2, 2**0.5, 1])
    assert list(table.loc["H3", ["gap", "saved", "surplus"]]) == pytest.approx([15, 70, 1])


def test_a_run_is_recorded_once(tmp_path, monkeypatch):
    monkeypatch.setattr(
        runner, "batches", lambda _: [("own", [instance_file("ps3", 1)], {"measure": "gamma"})]
    )
    for _ in range(2):
        assert runner.run(PROFILES["full"], tmp_path, "highs") == []
    (row,) = read_rows(tmp_path / "runs.csv")
    assert [row["cost"], row["simulated_cost"]] == pytest.approx([38785.24] * 2, rel=0.01)


def test_the_manual_shows_the_tables_of_the_whole_recorded_run():
    runs = read_runs(ROOT / "benchmarks" / "results" / "thesis-recorded")
    assert len(runs) == sum(len(files) for _, files, _ in batches(PROFILES["recorded"]))
    page = (ROOT / "docs" / "thesis.md").read_text("utf-8")
    assert [title for title, table in all_tables(runs).items() if table not in page] == []
