"""Give the linking rows their units, so that solvers' tolerances mean the same in any plant."""

from dataclasses import replace

import numpy as np

from ...problem.arrays import Floats, Mask, divided
from ...problem.tolerance import TOLERANCE
from .linking_rows import CAPACITY, Family
from .plant import Plant
from .terms import Quantities, Quantity

DUST = 1e-7
"""Of a period's demand: a lot or a pack that is too small to count."""

_LEAST_UNIT = 1e-4  # of a typical term, for a row whose limit is all but 0


def with_units(plant: Plant) -> Plant:
    """Give each row its unit, and switch off those that no plan can reach."""
    # Lots that a prohibitive time cuts down to dust would only set the scale wrongly.
    is_open = plant.is_open & (plant.largest_lot > DUST * plant.quantity_unit[:, None, None])
    limit = np.where(_is_ample(plant, is_open), np.inf, plant.rows.limit)
    return plant.within(replace(plant.rows, unit=_units(plant, is_open), limit=limit))


def with_family(plant: Plant, family: Family) -> Plant:
    """With further hard rows, whose unit is their largest typical term."""
    typical = _typical(plant, np.ones(plant.shape, bool), plant.quantity_unit[:, None, None])
    largest = np.zeros(family.limit.size)
    for quantity, terms in family.terms.items():
        np.maximum.at(largest, terms.row, np.abs(terms.value) * typical[quantity].flat[terms.column])
    unit = np.where(largest > 0, largest, 1.0).reshape(family.limit.shape)
    magnitude = np.maximum(unit, np.abs(family.limit))
    return plant.within(plant.rows.adding(replace(family, unit=unit, magnitude=magnitude)))


def within_tolerance(plant: Plant) -> Plant:
    """With each limit wider by half of what the exact check lets pass."""
    rows = plant.rows
    return plant.within(replace(rows, limit=rows.limit + TOLERANCE / 2 * rows.magnitude))


def _typical(plant: Plant, is_open: Mask, lot: Floats) -> Quantities:
    """The order of magnitude of each quantity."""
    by_period = np.broadcast_to(plant.quantity_unit[:, None], (plant.items, plant.periods))
    return {
        Quantity.SETUP: is_open.astype(float),
        Quantity.LOT: np.where(is_open, lot, 0),
        Quantity.CUMULATIVE: by_period,
        Quantity.ROUTE_CUMULATIVE: np.broadcast_to(by_period[:, None], plant.shape),
        Quantity.STOCK: by_period,
        Quantity.SHORTAGE: by_period,
        Quantity.TOTAL_SHORTAGE: plant.weight,
    }


def _units(plant: Plant, is_open: Mask) -> Floats:
    """One user's share of the limit, but no more than it typically uses. A setup and its lot are one user."""
    rows = plant.rows
    typical = _typical(plant, is_open, np.minimum(plant.largest_lot, plant.quantity_unit[:, None, None]))
    use = np.zeros(len(rows))
    users = np.zeros(len(rows), int)
    for quantity in rows.terms:
        terms = rows.entries(quantity)
        sizes = np.abs(terms.value) * typical[quantity].flat[terms.column]
        use += np.bincount(terms.row, sizes, len(rows))
        if quantity in (Quantity.SETUP, Quantity.LOT):
            terms = terms.only(is_open.flat[terms.column])
        users = np.maximum(users, np.bincount(terms.row, minlength=len(rows)))
    use_by_one = divided(use, users, 0.0)
    unit = np.clip(divided(np.abs(rows.limit), users, 0.0), _LEAST_UNIT * use_by_one, use_by_one)
    unit = np.where(rows.has_negative_term, use_by_one, unit)  # such a limit is a difference, and no scale
    return np.where(unit > 0, unit, np.where(rows.magnitude > 0, rows.magnitude, 1.0))


def _is_ample(plant: Plant, is_open: Mask) -> Mask:
    """Capacity that holds all that is of use at once, or whose overtime is free and without end."""
    rows = plant.rows
    most_useful = plant.most_useful[:, None, None]
    largest = np.where(is_open, np.minimum(plant.largest_lot, most_useful), 0)
    most_use = rows.use({Quantity.SETUP: is_open, Quantity.LOT: largest})
    is_ample = np.zeros(len(rows), bool)
    is_ample[rows[CAPACITY]] = (most_use <= rows.limit)[rows[CAPACITY]]
    # A row that closes a setup or cuts a lot short does so only while it is there.
    is_held_back = plant.may_set_up & ~(is_open & (plant.largest_lot >= most_useful))
    for quantity in (Quantity.SETUP, Quantity.LOT):
        is_ample[rows.of_variables(quantity, np.flatnonzero(is_held_back)).row] = False
    return is_ample | (np.isinf(rows.overtime) & (rows.overtime_price == 0))
