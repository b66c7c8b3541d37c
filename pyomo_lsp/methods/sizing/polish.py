"""Polish a plan of any size: a large one in blocks of items, so that time grows only linearly."""

from dataclasses import replace
from math import ceil

import numpy as np

from ...problem.arrays import Floats, Indices, Mask, divided
from ...solvers.clock import run_until
from ..plant.plant import Plant
from ..plant.scaling import DUST
from ..plant.schedule import Schedule, better_of, cumulative_production
from ..run import Run
from .carries import with_carries_chosen
from .packs import in_packs, without_packs
from .step import Sizing
from .trust_region import in_any_size

_LAST_DIGIT = 1e-10
_PRECISION_FOR_PRICES = 1e-7
_SAME_COST = 1e-7
_ROUNDING = 1e-11
_LEAST_SHARE = 1e-12  # of infinite overtime it is still infinite
_SECONDS_TO_WAIT = 0.3


def is_polished_at_once(plant: Plant, run: Run) -> bool:
    return plant.cells <= run.parameters.most_cells_at_once


def polish(
    plant: Plant,
    setup: Mask,
    lots: Floats,
    run: Run,
    precision: float = _LAST_DIGIT,
    *,
    only_mend: bool = False,
) -> Schedule:
    """The best lots found from these, without idle setups. Check `violation`: there may be none that fit.

    Steps stop once they gain less than `precision` of the cost. With `only_mend`, a large plant is left alone
    as soon as it keeps its rows.
    """
    schedule = with_carries_chosen(plant, plant.assess(setup, lots), opens_lots=True)
    if is_polished_at_once(plant, run) or plant.items == 1:
        return with_carries_chosen(plant, _at_once(plant, schedule, run, precision))

    parameters = run.parameters
    precision = max(precision, parameters.mending_precision if only_mend else parameters.block_precision)
    rng = np.random.default_rng(run.options.seed)
    block_count = min(ceil(plant.cells / parameters.cells_a_block), plant.items)
    wave_size = parameters.blocks_in_first_mending_wave if only_mend else block_count
    for _ in range(parameters.most_sweeps):
        blocks = np.array_split(rng.permutation(plant.items), block_count)
        while blocks and not run.clock.expired() and (schedule.violation or not only_mend):
            schedule = _after_wave(plant, schedule, blocks[:wave_size], run, precision)
            del blocks[:wave_size]
            wave_size = parameters.blocks_a_wave
        if not schedule.violation or run.clock.expired():
            break
    return with_carries_chosen(plant, schedule)


def prices_at(plant: Plant, schedule: Schedule, run: Run) -> Floats | None:
    """What the rows are worth while the setups stay, and lots need not be whole packs."""
    if not schedule.setup.any():
        return None
    sizing = Sizing(without_packs(plant), schedule.setup, schedule.lots)
    in_any_size(sizing, schedule.lots, run, _PRECISION_FOR_PRICES)
    return sizing.prices


def _at_once(plant: Plant, start: Schedule, run: Run, precision: float) -> Schedule:
    sized = _sized(plant, (start.setup & plant.is_open) | plant.must_set_up, start.lots, run, precision)
    while (idle := _idle_setups(plant, sized)).any():
        sized = _sized(plant, sized.setup & ~idle, sized.lots, run, precision)
    is_as_cheap = not sized.violation and sized.cost <= start.cost + _SAME_COST * abs(start.cost)
    if is_as_cheap and _idle_setups(plant, start).any():
        return sized
    return better_of(sized, start)


def _sized(plant: Plant, setup: Mask, lots: Floats, run: Run, precision: float) -> Schedule:
    lots = np.where(setup, lots, 0)
    if not setup.any():
        return plant.assess(setup, lots)
    if plant.pack.any():
        return in_packs(plant, setup, lots, run, precision)
    return in_any_size(Sizing(plant, setup, lots), lots, run, precision)


def _idle_setups(plant: Plant, schedule: Schedule) -> Mask:
    """Those whose lot is dust that no rule asks for."""
    lots = schedule.lots
    is_dust = np.abs(lots) <= DUST * plant.quantity_unit[:, None, None]
    is_dust &= schedule.setup & ~plant.gains_by_setup
    without_dust = cumulative_production(np.where(is_dust, 0, lots))
    needs_dust = np.any(without_dust < plant.least_cumulative * (1 - _ROUNDING), axis=1)
    return is_dust & ~(needs_dust[:, None, None] & (lots > 0))


def _after_wave(plant: Plant, whole: Schedule, blocks: list[Indices], run: Run, precision: float) -> Schedule:
    """Polish some blocks side by side.

    Those in a row share what is left of it evenly. Where it is passed, they make that up by their use of it.
    """
    rows = plant.rows
    parts = [plant.part(items) for items in blocks]
    uses = [
        part.use(whole.setup[items], whole.lots[items]) for part, items in zip(parts, blocks, strict=True)
    ]
    total_use = np.abs(uses).sum(axis=0)
    spare = rows.limit - whole.use
    even_share = divided(1.0, np.count_nonzero([part.rows.term_count for part in parts], axis=0), 1.0)
    done: list[tuple[Indices, Schedule]] = []

    def polish_block(number: int) -> None:
        if run.clock.expired():
            return
        items = blocks[number]
        part = parts[number]
        use = uses[number]
        share = np.where(spare < 0, divided(np.abs(use), total_use, even_share), even_share).clip(
            _LEAST_SHARE
        )
        own_rows = replace(
            part.rows,
            limit=np.where(np.isinf(part.rows.limit), np.inf, use + share * spare),
            overtime=share * rows.overtime,
            tolerance=share * rows.tolerance,
        )
        part = part.within(own_rows)
        start = part.assess(whole.setup[items], whole.lots[items])
        done.append((items, _at_once(part, start, run, precision)))

    # Now and then a block runs for seconds past the limit, so it is not waited for.
    run_until(run.clock, lambda: run.map(polish_block, range(len(blocks))), _SECONDS_TO_WAIT)
    setup = whole.setup.copy()
    lots = whole.lots.copy()
    for items, sized in done.copy():
        setup[items] = sized.setup
        lots[items] = sized.lots
    return better_of(plant.assess(setup, lots), whole)
