"""Carry-over in pricing: an item keeps its own rules, and a run through a period fills its machine."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....problem.arrays import Indices
from ....solvers.sparse import Entries
from ...plant.linking_rows import CAPACITY, CHAIN, OWN_MODES, THROUGH_LOAD, UNDISTURBED_RUN, LinkingRows
from ...plant.modes import UNDISTURBED, Mode, Modes
from ...plant.plant import Plant
from ...plant.terms import Quantity
from .kernels.arguments import NO_MODE, Runs

_MOST_BITS = 3  # each doubles an item's states; the chains of its further routes are priced like any row


class _Choice(NamedTuple):
    """What a route can do in a period: a line of `Runs.choices`."""

    with_lot: int = NO_MODE
    without_lot: int = NO_MODE
    is_carried: bool = False
    is_left: bool = False


_CHOICES = (
    _Choice(),
    _Choice(with_lot=Mode.PAID, is_left=True),
    _Choice(with_lot=Mode.CARRIED, is_carried=True),
    _Choice(with_lot=Mode.THROUGH, is_carried=True, is_left=True),
    _Choice(with_lot=Mode.CARRIED, without_lot=Mode.PAID, is_carried=True, is_left=True),
    _Choice(without_lot=Mode.BARE, is_left=True),
    _Choice(without_lot=Mode.IDLE, is_carried=True, is_left=True),
    _Choice(with_lot=Mode.CARRIED, without_lot=Mode.BARE, is_carried=True, is_left=True),
)


def runs_of(modes: Modes) -> Runs | None:
    """None without carry-over."""
    if not modes.has_carry_over:
        return None
    choices = np.array(_CHOICES, int)
    return Runs(
        modes=modes.count,
        choices=choices[choices[:, :2].max(axis=1) < modes.count],
        bit=_bits(modes),
        first_start=modes.lead_time % modes.shape[2],
        has_lot_rules=modes.has_lot_rules,
        must_run=modes.must_run,
    )


def layer_counts(modes: Modes) -> Indices:
    """By item: how many states its programme has for each point."""
    return 1 + _bits(modes).sum(axis=1)


def _bits(modes: Modes) -> Indices:
    position = modes.is_kept.cumsum(axis=1)
    return np.where(modes.is_kept & (position <= _MOST_BITS), 2**position // 2, 0)


def as_priced(plant: Plant) -> Plant:
    """The same problem for the plans that pricing gives, in fewer rows that are far tighter.

    It must not be applied twice, which would charge a run for two machines.
    """
    if not plant.modes.has_carry_over:
        return plant
    rows = plant.rows
    assert not rows.term_count[rows[THROUGH_LOAD]].any(), "this plant is as priced already"
    setups = rows.entries(Quantity.SETUP)
    may_be_used = (
        np.bincount(setups.row, (setups.value > 0) & plant.is_open.flat[setups.column], len(rows)) > 0
    )
    # The chain that wraps round from the last period to the first is not in the programme.
    kept_inside = rows[CHAIN][_bits(plant.modes) > 0][:, 1:]
    idle = rows[CHAIN][~may_be_used[rows[CHAIN]]]
    rows = rows.changing(np.concatenate([kept_inside.ravel(), idle, rows[OWN_MODES]]), limit=np.inf)
    return replace(plant, rows=_with_full_machines(rows, plant.modes), most_lot=plant.largest_lot)


def _with_full_machines(rows: LinkingRows, modes: Modes) -> LinkingRows:
    """A run through a period takes all of its machine's capacity, since nothing else can use it.

    Otherwise a convex combination has the dearest item run through every period beside all the others. The
    run's own load moves to a row of its own, which pays for the overtime.
    """
    is_limited = np.isfinite(rows.limit[rows[UNDISTURBED_RUN]] + rows.limit[rows[CAPACITY]])
    is_limited &= rows.limit[rows[CAPACITY]] > 0
    capacity_rows = rows[CAPACITY][is_limited]
    own_rows = rows[THROUGH_LOAD][is_limited]
    is_undisturbed = np.zeros(rows.shape, bool)
    for mode in modes.present(UNDISTURBED):
        modes.of(is_undisturbed, mode)[:] = True

    def moved(entries: Entries, old_rows: Indices, new_rows: Indices) -> Entries:
        """The entries of such runs in the old rows, as entries in the new ones."""
        new_row = np.full(len(rows), -1)
        new_row[old_rows] = new_rows
        entries = entries.only(is_undisturbed.flat[entries.column] & (new_row[entries.row] >= 0))
        return Entries(new_row[entries.row], entries.column, entries.value)

    setups = rows.entries(Quantity.SETUP)
    filling = moved(setups, rows[UNDISTURBED_RUN][is_limited], capacity_rows)
    filling = Entries(filling.row, filling.column, rows.limit[filling.row])
    lots = rows.entries(Quantity.LOT)
    taken_out = moved(lots, capacity_rows, capacity_rows).negated()
    setups = Entries.joined([setups, filling, moved(filling, capacity_rows, own_rows).negated()])
    lots = Entries.joined([lots, taken_out, moved(lots, capacity_rows, own_rows)])

    may_be_passed = rows.room[capacity_rows] > rows.limit[capacity_rows]
    alike = ("overtime", "overtime_price", "excess_price", "unit", "magnitude", "tolerance")
    return (
        rows.with_terms(Quantity.SETUP, setups)
        .with_terms(Quantity.LOT, lots)
        .changing(
            own_rows,
            limit=np.where(may_be_passed, 0.0, np.inf),  # or else the largest lot says it all
            **{name: getattr(rows, name)[capacity_rows] for name in alike},
        )
    )
