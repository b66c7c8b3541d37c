"""Memory and time of many sparse linking rows: `python -m benchmarks.linking_rows`."""

import json
import sys
import time
from pathlib import Path

import click
import numpy as np

import pyomo_lsp as lsp
from pyomo_lsp.methods.decomposition.column_generation.master import Master
from pyomo_lsp.methods.decomposition.pricing.branch import Branch
from pyomo_lsp.methods.decomposition.pricing.grid import grid_size
from pyomo_lsp.methods.decomposition.pricing.pricer import Pricer
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.plant.linking_rows import Family
from pyomo_lsp.methods.plant.plant import Plant
from pyomo_lsp.methods.plant.scaling import with_family
from pyomo_lsp.methods.plant.terms import Quantity
from pyomo_lsp.methods.plant.translation import plant_of
from pyomo_lsp.methods.run import Run
from pyomo_lsp.solvers.sparse import Entries

from . import command
from .record import Row, markdown, output_option, record

ROW_COUNTS = (0, 26_000, 260_000)
_QUANTITIES = (Quantity.SETUP, Quantity.LOT, Quantity.CUMULATIVE, Quantity.STOCK, Quantity.SHORTAGE)


def _rows(plant: Plant, count: int, rng: np.random.Generator) -> Family:
    """Each row has one term in each quantity, of five random items in one period."""
    row = np.arange(count)
    terms = {}
    for quantity in _QUANTITIES:
        variable = rng.integers(plant.items, size=count) * plant.periods + row % plant.periods
        terms[quantity] = Entries(row, variable, rng.uniform(0.5, 2, count))
    return Family("random", np.full(count, 2 * plant.most_useful.max()), terms)


def _measure(count: int) -> Row:
    rng = np.random.default_rng(1)
    plant = plant_of(lsp.generate("tight1000x26", measure="beta"))
    family = _rows(plant, count, rng)
    seconds = {}

    started = time.perf_counter()
    plant = with_family(plant, family)
    root = Branch.root(plant)
    seconds["build"] = time.perf_counter() - started

    with Run.start(Options()) as run:
        points = grid_size(plant, run.parameters, run.parameters.points_a_period, is_held=True)
        pricer = Pricer(plant, points, run, proves=True)
        prices = rng.random(len(plant.rows)) * plant.money_unit / plant.rows.unit
        prices = np.minimum(prices, plant.rows.highest_price)
        started = time.perf_counter()
        plans, bound = pricer.price(prices, root)
        seconds["price"] = time.perf_counter() - started

        started = time.perf_counter()
        master = Master(plant, run)
        master.reset(plant.rows)
        master.add(plans)
        seconds["master"] = time.perf_counter() - started

    # The bound may not pass the exact priced cost of the plans that gave it.
    exact = plant.item_cost(plans.item, plans.setup, plans.lots).sum()
    exact += prices @ plant.use(plans.setup, plans.lots) - plant.rows.worth(prices)
    if not bound <= exact:
        raise click.ClickException(f"the bound {bound} is above {exact}")
    return {f"{step}_seconds": value for step, value in seconds.items()}


@click.command(help=__doc__)
@output_option("linking-rows")
@click.option("--rows", "count", type=int, hidden=True)
def main(output: Path, count: int | None) -> None:
    if count is not None:  # in a process of its own, whose peak memory is measured
        click.echo(json.dumps(_measure(count)))
        return
    rows = []
    for count in ROW_COUNTS:
        ran = command.timed("--rows", count, program=(sys.executable, "-m", "benchmarks.linking_rows"))
        if ran.code:
            raise click.ClickException(ran.err)
        rows.append({"rows": count, **json.loads(ran.out), "megabytes": ran.megabytes})
    record(output, rows)
    steps = ("build_seconds", "price_seconds", "master_seconds")
    lines = [
        [f"{row['rows']:,}", *(f"{row[key]:.3f}" for key in steps), f"{row['megabytes']:.0f}"] for row in rows
    ]
    click.echo(
        markdown(["Further rows", "Build, s", "Price all items, s", "Into the master, s", "MB"], lines)
    )


if __name__ == "__main__":
    main()
