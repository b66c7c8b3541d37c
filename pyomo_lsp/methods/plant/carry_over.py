"""A shop's carry-over as the modes of a plant, and the rows that say which of them go together."""

from collections.abc import Iterable

import numpy as np

from ...problem.arrays import Floats, Indices, Mask
from ...problem.shop import Shop
from ...solvers.sparse import Entries
from .linking_rows import CARRY, CHAIN, OWN_MODES, THROUGH_LOAD, UNDISTURBED_RUN, Family
from .modes import CARRIED_IN, LEFT_SET_UP, PAYING, UNDISTURBED, WITH_A_LOT, Mode, Modes
from .outlets import Outlets
from .terms import Quantity


def modes_of(shop: Shop, outlets: Outlets, is_ruled_by_cover: Mask) -> Modes:
    """`is_ruled_by_cover` is the plant's items × periods: where a row binds a lot only if it is made."""
    is_kept = outlets.of_making(shop.carry_over.is_kept)
    nowhere = np.broadcast_to(False, outlets.shape)
    plain = Modes(1, outlets.of_making(shop.arrivals.lead_time), is_kept, nowhere, nowhere)
    if not is_kept.any():
        return plain
    least, most = (outlets.of_making(size)[:, :, None] for size in shop.lot_range)
    is_free = outlets.of_making(shop.arrivals.by_arrival(shop.is_free, False))
    has_lot_rules = (least > 0) | np.isfinite(most) | is_ruled_by_cover[:, None]
    has_lot_rules &= is_free & is_kept[:, :, None]
    is_firm = plain.by_arrival(outlets.of_making(shop.firm_plan.route_production > 0))
    count = len(Mode) if has_lot_rules.any() else len(WITH_A_LOT)
    return Modes(count, plain.lead_time, is_kept, has_lot_rules, must_run=is_firm & is_kept[:, :, None])


def allowed_modes(shop: Shop, outlets: Outlets, modes: Modes, may_make: Mask) -> Mask:
    """A wide table, from the narrow one of where a free lot may be made. What is of no use is left out."""
    if not modes.has_carry_over:
        return may_make
    is_of_use = modes.by_start(may_make | modes.must_run)
    is_of_use_later = is_of_use.sum(axis=2, keepdims=True) > is_of_use.cumsum(axis=2)
    may_be_left = modes.by_arrival(is_of_use_later) & modes.is_kept[:, :, None]
    may_come_in = modes.by_arrival(outlets.of_making(shop.carry_over.may_be_carried(shop.periods)))
    may_run = may_make | modes.must_run
    has_rules = modes.has_lot_rules
    return modes.stacked(
        {
            Mode.PAID: may_run | (may_be_left & ~has_rules),
            Mode.CARRIED: may_come_in & may_run,
            Mode.THROUGH: may_come_in & may_be_left & (may_run | ~has_rules),
            Mode.BARE: may_be_left & has_rules,
            Mode.IDLE: may_come_in & may_be_left & has_rules,
        }
    )


def carry_over_families(shop: Shop, modes: Modes) -> list[Family]:
    if not modes.has_carry_over:
        return []
    return [
        _one_is_carried(shop, modes),
        _undisturbed_run(shop, modes),
        Family(THROUGH_LOAD, limit=np.full(shop.capacity.shape, np.inf), terms={}),
        _chain(modes),
        _not_both(modes, Mode.PAID, Mode.CARRIED),
        _not_both(modes, Mode.PAID, Mode.BARE),
        _firm_lots_run(modes),
    ]


def _one_is_carried(shop: Shop, modes: Modes) -> Family:
    ones = np.ones(len(shop.resources))
    return _on_keepers(CARRY, shop, limit=ones, setups=_of_keepers(shop, modes, CARRIED_IN, ones))


def _undisturbed_run(shop: Shop, modes: Modes) -> Family:
    """A run through a period counts as many setups as the machine has routes, which leaves room for none."""
    routes = np.bincount(shop.carry_over.resource, minlength=len(shop.resources)).astype(float)
    setups = [
        _of_keepers(shop, modes, PAYING, np.ones(len(routes))),
        _of_keepers(shop, modes, UNDISTURBED, routes),
    ]
    return _on_keepers(UNDISTURBED_RUN, shop, limit=routes, setups=Entries.joined(setups))


def _on_keepers(name: str, shop: Shop, limit: Floats, setups: Entries) -> Family:
    is_keeper = np.isin(np.arange(len(limit)), shop.carry_over.resource)
    by_period = np.broadcast_to(np.where(is_keeper, limit, np.inf)[:, None], shop.capacity.shape)
    return Family(name, limit=by_period, terms={Quantity.SETUP: setups}, magnitude=1.0)


def _of_keepers(shop: Shop, modes: Modes, counted: Iterable[Mode], by_resource: Floats) -> Entries:
    """Terms in rows by resource and period."""
    uses = shop.carry_over
    row = (uses.resource[:, None] * shop.periods + np.arange(shop.periods)).ravel()
    value = np.repeat(by_resource[uses.resource], shop.periods)
    return Entries.joined(
        Entries(row, modes.by_start(modes.variables(mode))[uses.item, uses.route].ravel(), value)
        for mode in modes.present(counted)
    )


def _chain(modes: Modes) -> Family:
    """A route is carried in only if it was left set up. `allowed_modes` sees to the first period."""
    periods = modes.must_run.shape[2]
    has_row = modes.is_kept[:, :, None] & (np.arange(periods) != modes.lead_time[:, None, None] % periods)
    row = np.flatnonzero(has_row)
    before = np.roll(np.arange(has_row.size).reshape(has_row.shape), 1, axis=2)[has_row]
    setups = [_terms(modes, CARRIED_IN, row, row, 1.0), _terms(modes, LEFT_SET_UP, row, before, -1.0)]
    limit = np.where(has_row, 0.0, np.inf)
    return Family(CHAIN, limit=limit, terms={Quantity.SETUP: Entries.joined(setups)}, magnitude=1.0)


def _not_both(modes: Modes, *pair: Mode) -> Family:
    return _on_own_modes(modes, modes.has_lot_rules, pair, sign=1.0)


def _firm_lots_run(modes: Modes) -> Family:
    return _on_own_modes(modes, modes.must_run, WITH_A_LOT, sign=-1.0)


def _on_own_modes(modes: Modes, has_row: Mask, counted: Iterable[Mode], sign: float) -> Family:
    """At most one of those modes is chosen; or with a negative `sign`, at least one."""
    cells = np.flatnonzero(has_row)
    setups = _terms(modes, counted, np.arange(len(cells)), cells, sign)
    return Family(OWN_MODES, np.full(len(cells), sign), {Quantity.SETUP: setups}, magnitude=1.0)


def _terms(modes: Modes, counted: Iterable[Mode], row: Indices, cells: Indices, value: float) -> Entries:
    """`cells` are flat positions in a narrow table."""
    return Entries.joined(
        Entries.filled(row, modes.variables(mode).flat[cells], value) for mode in modes.present(counted)
    )
