"""The promise on real demand: `python -m benchmarks.backtests FOLDER`, which holds a wide table a history."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from . import command
from .groups import only_option
from .record import WORK, Row, markdown, output_option, record
from .yardstick import HORIZON, PERIODS, Shelf

_ITEMS, _LONGEST = 150, 84
_RUNS = ("95%", "90%", "98%", "95%, tight")
_LOAD = 0.85


def _drawn(source: Path, seed: int, folder: Path) -> Shelf:
    """Real demand of some items without gaps, with random costs and opening stock."""
    rng, table = (
        np.random.default_rng(seed),
        pd.read_csv(source, index_col=0, dtype={"item": str}).dropna().iloc[:, -_LONGEST:],
    )
    table = table.iloc[
        np.sort(rng.choice(np.flatnonzero(table.iloc[:, :-PERIODS].any(axis=1)), _ITEMS, replace=False))
    ]
    history = table.to_numpy(float)
    past, holding_cost, cycle = (
        history[:, :-PERIODS],
        rng.lognormal(0, 0.5, _ITEMS),
        rng.uniform(2, 5, _ITEMS),
    )
    columns = {
        "holding cost": holding_cost.round(4),
        "setup cost": (holding_cost * (past.mean(axis=1) + 0.05) * cycle**2 / 2).round(4),
        "opening stock": np.ceil(past[:, -12:].mean(axis=1) * rng.uniform(0.5, cycle)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / "history.csv")
    pd.DataFrame(columns, table.index).to_csv(folder / "items.csv")
    return Shelf(history, *columns.values())


def _measured(run: str, source: Path, seed: int, more: tuple[str, ...]) -> Row:
    folder, is_tight = WORK / f"backtest-{source.stem}-{seed}-{_RUNS.index(run)}", "tight" in run
    shelf = _drawn(source, seed, folder)
    flags: list[Any] = [
        "--items",
        folder / "items.csv",
        "--target",
        run[:3],
        "--periods",
        PERIODS,
        "--horizon",
        HORIZON,
    ]
    if is_tight:
        flags += ["--lead-time", 1, "--capacity", round(shelf.history[:, -PERIODS:].sum() / PERIODS / _LOAD)]
    ran = command.timed("backtest", folder / "history.csv", *flags, "--threads", 1, "--json", *more)
    if ran.code:
        raise click.ClickException(f"{folder.name} exits {ran.code}: {ran.err}")
    (folder / "backtest.json").write_text(ran.out)
    ours, mrp = json.loads(ran.out)["policies"]
    level, cost, neglected = shelf.score(
        np.array([item["production"] for item in ours["items"]]), int(is_tight)
    )
    if not more and not np.allclose([level, cost], [ours["service_level"], ours["cost"]]):
        raise click.ClickException(f"{folder.name}: the reported figures are not those of the lots")
    return {
        **{"run": run, "history": source.stem, "seed": seed, "delivered": level, "neglected": neglected},
        "saving": None if is_tight else 1 - cost / shelf.mrp_cost(level),
        **{
            "seconds": ran.seconds,
            "overloads": len(ours["overloads"]),
            "mrp_overloads": len(mrp["overloads"]),
        },
    }


def _range(rows: list[Row], key: str, form: str) -> str:
    values = [row[key] for row in rows if row[key] is not None]
    return "–".join(dict.fromkeys(f"{end(values):{form}}" for end in (min, max))) if values else "–"


@click.command(help=__doc__, context_settings={"ignore_unknown_options": True})
@click.argument("folder", type=command.folder)
@click.argument("flags", nargs=-1)
@click.option("--seeds", default="1,2,3", show_default=True, help="For 95%; the other runs take the first.")
@only_option
@output_option("backtests")
def main(folder: Path, flags: tuple[str, ...], seeds: str, only: str, output: Path) -> None:
    jobs = [
        (run, source, int(seed))
        for run in _RUNS
        for source in sorted(folder.glob("*.csv"))
        for seed in seeds.split(",")[: None if run == _RUNS[0] else 1]
        if re.search(only, f"{run}: {source.stem}")
    ]
    with ThreadPoolExecutor(2) as pool:
        record(output, rows := list(pool.map(partial(_measured, more=flags), *zip(*jobs, strict=True))))
    figures = {"delivered": ".1%", "saving": ".0%", "neglected": ".1%", "seconds": ".0f"}
    groups = [(names, list(own)) for names, own in groupby(rows, lambda row: (row["run"], row["history"]))]
    lines = [[*names, *(_range(own, *figure) for figure in figures.items())] for names, own in groups]
    click.echo(markdown(["Promised", "History", "Delivered", "Saved", "Neglected items", "Seconds"], lines))


if __name__ == "__main__":
    main()
