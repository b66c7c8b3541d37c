"""A model's variables on a route with carry-over, which in a plant are sums over that route's modes."""

from collections.abc import Iterable, Mapping

import numpy as np

from ..methods.plant.modes import CARRIED_IN, PAYING, WITH_A_LOT, Mode, Modes
from ..models.lot_rules import optional_lots
from ..problem.shop import Shop
from .callers_terms import CARRY, LOT, SETUP, Key
from .own_parts import refusal
from .ranges import Place, Ranges

_MODES_OF = {SETUP: PAYING, CARRY: CARRIED_IN, LOT: WITH_A_LOT}


def places(modes: Modes, kind: str, place: Place) -> list[Place]:
    """Give the plant's variables that add up to one of that `kind`, at a `place` of a narrow table."""
    item, route, _ = place
    return in_modes(modes, _MODES_OF[kind], place) if modes.is_kept[item, route] else [place]


def in_modes(modes: Modes, counted: Iterable[Mode], place: Place) -> list[Place]:
    item, route, period = place
    return [(item, mode * modes.routes + route, period) for mode in modes.present(counted)]


def place_of(modes: Modes, key: Key) -> Place:
    """A narrow table goes by the period of arrival, and one that is past the horizon wraps round."""
    _, item, route, period = key
    return item, route, int(period + modes.lead_time[item]) % modes.shape[2]


def open_what_is_asked_for(shop: Shop, modes: Modes, ranges: Ranges, asked: Mapping[Key, str]) -> None:
    """A plant leaves out the modes that no lot can use. A caller may want them all the same."""
    routes = {(item, route) for kind, item, route, _ in asked if kind in (SETUP, CARRY)}
    if not (modes.has_carry_over and routes):
        return
    is_asked_for = np.zeros(modes.must_run.shape, bool)
    for route in routes:
        is_asked_for[route] = modes.is_kept[route]
    may_come_in = is_asked_for.copy()
    may_come_in[: shop.items] &= modes[: shop.items].by_arrival(shop.carry_over.may_be_carried(shop.periods))
    ranges.may_set_up |= modes.stacked(
        {
            Mode.PAID: is_asked_for,
            Mode.CARRIED: may_come_in,
            Mode.THROUGH: may_come_in,
            Mode.BARE: is_asked_for & modes.has_lot_rules,
            Mode.IDLE: may_come_in & modes.has_lot_rules,
        }
    )


def refuse_what_no_mode_gives(shop: Shop, asked: Mapping[Key, str]) -> None:
    """`asked` names, for each variable, a row or an objective that gains by more of it."""
    is_kept = shop.carry_over.is_kept
    if not is_kept.any():
        return
    is_late = shop.is_free & ~shop.arrivals.is_in_time(shop.periods)[:, None]
    has_rules = optional_lots(shop) & ~is_late & shop.carry_over.may_be_carried(shop.periods)
    for (kind, item, route, period), asker in asked.items():
        if kind == LOT and is_kept[item, route] and is_late[item, route, period]:
            wanted, trouble = "a lot", "which would arrive after the last period, and may be carried"
        elif kind == CARRY and has_rules[item, route, period]:
            wanted, trouble = "a carried setup", "where a min_lot or a max_cover binds its lot"
        else:
            continue
        raise refusal(
            f"{asker} can ask for {wanted} of {shop.lot_name(item, route)} in period {period + 1}, {trouble}"
        )
