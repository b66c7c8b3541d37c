"""From the recorded runs to the figures that the thesis's tables show."""

from pathlib import Path

import pandas as pd

from .protocol import INSTANCES, SET_A, SET_B


def read_runs(folder: Path) -> pd.DataFrame:
    """One row a run. Errors, gaps and savings are in per cent."""
    runs = pd.read_csv(folder / "runs.csv")
    settings = runs[["solver", "time_limit"]]
    runs = runs[(settings == settings.iloc[-1]).all(axis=1)]
    whole = runs[runs.variant == "whole"][["instance", "measure", "simulated_cost", "seconds"]]
    runs = runs.merge(whole, "left", on=["instance", "measure"], suffixes=("", "_whole"))
    optima = pd.read_csv(INSTANCES / "best-known.csv")[["instance", "measure", "cost"]]
    runs = runs.merge(optima, "left", on=["instance", "measure"], suffixes=("", "_best"))
    return runs.assign(
        family=pd.Categorical(runs.instance.str.split("-").str[0], SET_A + SET_B),
        error=100 * (runs.model_objective / runs.simulated_cost - 1).abs(),
        exact_error=100 * (runs.model_objective / runs.cost - 1).abs(),
        excess=100 * (runs.cost / runs.cost_best - 1),
        surplus=100 * (runs.service_level - runs.target),
        gap=100 * (runs.simulated_cost / runs.simulated_cost_whole - 1),
        saved=100 * (1 - runs.seconds / runs.seconds_whole),
        left_open=100 * (1 - runs.model_bound / runs.model_objective),
        limited=runs.stop_reason == "time_limit",
    )


def averages(runs: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """As in the thesis, the deviation is within a problem set, and sets are then averaged."""
    within = runs.groupby(["variant", "measure", "family"], observed=True).error.transform("std")
    means = ("error", "deviation", "exact_error", "excess", "surplus", "gap", "saved", "left_open", "seconds")
    return (
        runs.assign(deviation=within, missed=runs.surplus < -1e-4)
        .groupby(list(keys), observed=True)
        .agg(
            **{key: (key, "mean") for key in means},
            runs=("limited", "size"),
            plans=("cost", "count"),
            limited=("limited", "sum"),
            missed=("missed", "sum"),
        )
    )


def by_segments(runs: pd.DataFrame, families: tuple[str, ...]) -> pd.DataFrame:
    sweep = runs[runs.variant.str.startswith("L") & runs.family.isin(families)]
    return averages(sweep.assign(segments=sweep.variant.str[1:].astype(int)), "segments")
