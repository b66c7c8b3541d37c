"""Data for the rules that bind a lot only if it is made: `max_cover` and `min_lot`."""

import numpy as np

from ..problem.arrays import Floats, Mask
from ..problem.shop import Shop
from ..problem.tolerance import shortfall, to_packs


def optional_lots(shop: Shop) -> Mask:
    """Items × routes × periods: where a rule binds a lot, and a setup must be possible without one."""
    has_min_lot = shop.is_free & (shop.lot_range[0][:, :, None] > 0)
    is_ruled_by_cover = most_above_cover(shop) > 0
    may_be_left_set_up = shop.carry_over.is_kept[:, :, None] & (has_min_lot | is_ruled_by_cover)
    return may_be_left_set_up | (is_ruled_by_cover & _is_shut_by_cover(shop)[:, None])


def most_above_cover(shop: Shop) -> Floats:
    """Find the big-M, as items × routes × periods of start. It is NaN where the rule does not apply.

    Without a new lot, supply passes the limit only by the known supply that has come in since the last lot
    kept it. Mostly there is none, and the row then needs no binary.
    """
    room = _room(shop)
    may_arrive = np.any(shop.arrivals.by_arrival(shop.is_free, False), axis=1) & np.isfinite(room)
    most_so_far = np.maximum.accumulate(np.where(may_arrive, room.clip(0), 0), axis=1)
    above = np.where(may_arrive, most_so_far - room, np.nan)
    return np.where(shop.is_free, shop.arrivals.by_start(above, np.nan)[:, None], np.nan)


def _is_shut_by_cover(shop: Shop) -> Mask:
    """Items × periods of start: where known supply leaves no room for a lot, whatever else is planned."""
    pack = shop.instance.yields * shop.instance.lot_multiple
    has_no_room = to_packs(_room(shop), pack[:, None], np.floor) <= 0
    return shop.arrivals.by_start(has_no_room & ~shop.bill.is_component[:, None], False)


def _room(shop: Shop) -> Floats:
    """Items × periods: the most that free lots may have brought, beyond what parents' free lots will take."""
    limit = shop.cover_limit(shop.firm_taken)
    is_limited = np.isfinite(limit)
    limit = np.where(is_limited, limit, 0)
    room = shortfall(limit, shop.known_supply) - shortfall(shop.known_supply, limit)
    return np.where(is_limited, room, np.inf)
