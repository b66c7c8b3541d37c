"""The tuning of fix-and-optimize."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FixAndOptimizeParameters:
    """These are the numbers that steer the heuristic. The user's own are `window`, `gap` and `improve`."""

    rolling_share: float = 0.5
    """The share of the time that the rolling pass may take, where improvement passes follow."""
    rolling_gap: float = 0.01
    """Where improvement passes follow, the rolling pass stops at this gap or the user's, if that is wider."""
    fallback_gap: float = 0.05
    """The gap for the whole model, which is solved only if the rolling pass finds nothing."""

    window_step: float = 0.5
    """How far each time window lies after the last, as a share of its length. Under 1, they overlap."""
    fewest_time_shares: int = 3
    """The time that is left is divided among the rest of a round, but into no fewer shares than this."""
    most_time_shares: int = 10
    """With a bill or with cycles, into no more than this: a step that is cut short there gains nothing."""
    least_gain: float = 1e-6
    """The share of the objective that a solution must save to count as better, and not as rounding."""

    coarse_segments: int = 8
    """About how many segments a cell keeps in the subproblems, whose time grows fast with them."""
    steep_share: float = 0.9
    """A cell's concave part ends where shortage first falls by this share of its steepest slope."""
    sizing_gap_ratio: float = 10
    """Lots are sized on all segments to a gap so many times smaller than the user's."""
    sizing_grace_seconds: float = 0.5
    """How long past the time limit the first solution may be sized, so that it is not lost."""

    # For models with cycles.
    relaxation_share: float = 0.6
    """The share of the time that the relaxation may take."""
    completion_share: float = 0.1
    """The share of what is then left in which its fractional setups are made whole."""
    levels_in_a_relaxation: int = 30_000
    """With more supply levels than this, the relaxation takes only every second, third, … of each span."""
    most_thinning: int = 4
    """It takes at least every fourth, since fewer would mislead it about the setups."""
    level_reach: int = 2
    """In such a model, a cycle that a step keeps may move by only so many levels."""
    step_gap_ratio: float = 3
    """A step stops at a gap so many times smaller than the user's, since only small gains are left."""

    # For models with a bill.
    rounding_share: float = 0.2
    """The share of the time that the rounded relaxation may take."""
    item_by_item_share: float = 0.7
    """The share of the time that making it whole item by item may take, where rounding fails."""
    share_for_an_item: float = 0.1
    """The least share of what is left of that time which one item gets."""
    rolling_share_as_a_rival: float = 0.1
    """The rolling pass's share if the relaxation has already given a first solution."""
    most_free_packs_with_a_bill: int = 100
    """With more lots in packs than this, each is fixed with its setup, so that a step is no hard MILP."""
