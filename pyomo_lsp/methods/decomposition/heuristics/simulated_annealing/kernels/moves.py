"""Small random changes to the setups of one item or two."""

from typing import NamedTuple

from .....compiling.arrays import Mask2
from .....compiling.kernels.chance import below, uniform
from .arguments import (
    ADD_OR_DROP,
    ADOPT,
    ADOPT_TWO,
    MERGE,
    SHIFT,
    SHIFT_SEVERAL,
    SPLIT,
    TRADE_PLACES,
    TRADE_SPANS,
    Choice,
    Counts,
    Rules,
)

_CHANCE_OF_A_LONG_STEP = 1 / 4
_WIDEST_SPLIT = 2  # periods to each side


class Changed(NamedTuple):
    """The items of a move, which may be the same."""

    item: int
    other: int


def make_move(setup: Mask2, trial: Choice, rules: Rules, counts: Counts) -> Changed:
    """Change `trial`, which has that `setup` to begin with. A rigid item that is drawn takes another plan."""
    changed = _change_setups(setup, trial.setup, rules, counts)
    for item in changed:
        for t in range(setup.shape[1]):
            is_allowed = trial.setup[item, t] and rules.is_open[item, t]
            trial.setup[item, t] = is_allowed or rules.is_forced[item, t]
        if rules.plans[item]:
            chance = uniform(counts)
            trial.plan[item] = int(chance * chance * rules.plans[item])  # the better ones more often
    return changed


def _change_setups(setup: Mask2, trial: Mask2, rules: Rules, counts: Counts) -> Changed:
    items, periods = setup.shape
    item = below(counts, items)
    other = item
    period = _some_setup(setup, item, counts)
    step = (2 if uniform(counts) < _CHANCE_OF_A_LONG_STEP else 1) * (2 * below(counts, 2) - 1)
    near = period + step
    kind = 0
    chance = uniform(counts)
    while chance > rules.summed_odds[kind]:
        kind += 1

    if kind == SHIFT:
        _move(trial, item, period, near)
    elif kind == ADD_OR_DROP:
        flipped = period if below(counts, 2) else below(counts, periods)
        trial[item, flipped] = not setup[item, flipped]
    elif kind == MERGE:
        later = next_setup(setup, item, period + 1)
        trial[item, period] = False
        _move(trial, item, later, (period + later + below(counts, 2)) // 2)
    elif kind == SPLIT:
        _move(trial, item, period, period - below(counts, _WIDEST_SPLIT + 1))
        _move(trial, item, periods, period + 1 + below(counts, _WIDEST_SPLIT))
    elif kind == SHIFT_SEVERAL:
        _shift_span(setup, trial, item, period, period + 1 + below(counts, periods - period), step)
    elif kind == TRADE_PLACES:
        other = _some_item_in(setup, near, item, counts)
        _move(trial, other, near, period)
        _move(trial, item, period, near)
    elif kind == TRADE_SPANS:
        other = below(counts, items)
        stop = periods if below(counts, 2) else period + 1 + below(counts, periods - period)
        for t in range(period if below(counts, 2) else 0, stop):
            trial[item, t] = setup[other, t]
            trial[other, t] = setup[item, t]
    elif kind == ADOPT:
        _adopt(trial, item, period, rules, counts)
    elif kind == ADOPT_TWO:
        other = below(counts, items)
        _adopt(trial, item, period, rules, counts)
        _adopt(trial, other, period, rules, counts)
    return Changed(item, other)


def is_in_time(trial: Mask2, rules: Rules, changed: Changed) -> bool:
    """Whether nothing is due before the items' first setups."""
    item, other = changed
    return (
        next_setup(trial, item, 0) <= rules.first_due[item]
        and next_setup(trial, other, 0) <= rules.first_due[other]
    )


def next_setup(setup: Mask2, item: int, period: int) -> int:
    """From that period on; or the number of periods, if there is none."""
    while period < setup.shape[1] and not setup[item, period]:
        period += 1
    return period


def _some_setup(setup: Mask2, item: int, counts: Counts) -> int:
    """Or the first period, if it has none."""
    count = 0
    for t in range(setup.shape[1]):
        count += setup[item, t]
    left = below(counts, count)
    for t in range(setup.shape[1]):
        left -= setup[item, t]
        if left < 0:
            return t
    return 0


def _some_item_in(setup: Mask2, period: int, otherwise: int, counts: Counts) -> int:
    """One that is set up in that period."""
    items, periods = setup.shape
    first = below(counts, items)
    for turn in range(items if 0 <= period < periods else 0):
        if setup[(first + turn) % items, period]:
            return (first + turn) % items
    return otherwise


def _move(trial: Mask2, item: int, origin: int, target: int) -> None:
    """Either may be outside the horizon."""
    if 0 <= origin < trial.shape[1]:
        trial[item, origin] = False
    if 0 <= target < trial.shape[1]:
        trial[item, target] = True


def _adopt(trial: Mask2, item: int, period: int, rules: Rules, counts: Counts) -> None:
    """Follow one of the item's patterns, from the last setup that the two share to the next."""
    pattern = below(counts, rules.patterns.shape[1])
    first = period
    while first > 0 and not (trial[item, first] and rules.patterns[item, pattern, first]):
        first -= 1
    has_parted = False
    for t in range(first, trial.shape[1]):
        if trial[item, t] != rules.patterns[item, pattern, t]:
            trial[item, t] = rules.patterns[item, pattern, t]
            has_parted = True
        elif has_parted and trial[item, t]:
            return


def _shift_span(setup: Mask2, trial: Mask2, item: int, first: int, stop: int, step: int) -> None:
    for t in range(first, stop):
        trial[item, t] = False
    for t in range(first, stop):
        if setup[item, t]:
            _move(trial, item, -1, t + step)
