"""Polish a plant of any size: a large one in blocks of items, so that time grows only linearly."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Array, divided
from ...solvers.clock import run_until
from ..plant.plant import Plant, Schedule
from ..run import Run
from .polish import polish_at_once

MOST_CELLS_AT_ONCE = 8_000
_BLOCK_CELLS = 3_000
_BLOCKS_A_WAVE = 20
_MENDED, _FINEST = 1e-2, 2e-5


def polish(
    plant: Plant, setup: Array, lots: Array, run: Run, precision: float = 1e-10, *, only_mend: bool = False
) -> Schedule:
    """The best lots found from these. Check `violation`: there may be none that fit.

    With `only_mend`, a large plant is left alone as soon as it keeps its limits.
    """
    schedule = plant.assess(setup, lots)
    if plant.cells <= MOST_CELLS_AT_ONCE or plant.items == 1:
        return polish_at_once(plant, schedule, run.clock, precision)
    rng, blocks = np.random.default_rng(run.options.seed), min(-(-plant.cells // _BLOCK_CELLS), plant.items)
    size = 4 if only_mend else blocks
    for _ in range(4):
        parts = np.array_split(rng.permutation(plant.items), blocks)
        while parts and not run.clock.expired() and (schedule.violation or not only_mend):
            schedule = _wave(
                plant, schedule, parts[:size], run, max(precision, _MENDED if only_mend else _FINEST)
            )
            parts, size = parts[size:], _BLOCKS_A_WAVE
        if not schedule.violation or run.clock.expired():
            break
    return schedule


def _wave(plant: Plant, whole: Schedule, parts: list[Array], run: Run, precision: float) -> Schedule:
    """The blocks share what is left of each limit, and make up between them all that is exceeded."""
    limits, setup, lots = plant.limits, whole.setup.copy(), whole.lots.copy()
    blocks = [plant.part(items) for items in parts]
    uses = [block.assess(setup[items], lots[items]).use for block, items in zip(blocks, parts, strict=True)]
    total, spare = np.abs(uses).sum(axis=0), limits.size - whole.use
    done: list[tuple[Array, Schedule]] = []

    def work(number: int) -> None:
        if run.clock.expired():
            return
        items, block, use = parts[number], blocks[number], uses[number]
        share = np.where(spare < 0, divided(np.abs(use), total, 1 / len(parts)), 1 / len(parts)).clip(1e-12)
        share[block.limits.floor_row] = 1
        size = np.where(np.isinf(block.limits.size), np.inf, use + share * spare)
        own = replace(
            block.limits, size=size, overtime=share * limits.overtime, tolerance=share * limits.tolerance
        )
        block = block.within(own)
        start = block.assess(whole.setup[items], whole.lots[items])
        done.append((items, polish_at_once(block, start, run.clock, precision)))

    # Now and then a block runs for seconds past the limit, so it is not waited for.
    run_until(run.clock, lambda: run.map(work, range(len(parts))), patience=0.3)
    for items, sized in done.copy():
        setup[items], lots[items] = sized.setup, sized.lots
    return min(plant.assess(setup, lots), whole, key=lambda schedule: schedule.rank)
