"""Pricing, column generation and the tree. `SearchParameters` explains the units."""

from dataclasses import dataclass

from .precision import Precision


@dataclass(frozen=True)
class RelaxationParameters:
    # Grids for pricing.

    points_a_period: float = 8
    """Of an item's grid. Half as many cost about 0.02% of the gap, and halve the time to the first plan."""
    coarse_points_a_period: float = 4
    fine_root_below_gap: float = 5e-4
    """For a smaller gap the root starts with all `points_a_period`, on up to `fine_root_most_cells`."""
    fine_root_most_cells: int = 100_000
    screening_points_a_period: float = 2
    """For the check that each item can keep its own floor."""
    least_points: int = 32
    most_entries_held: float = 30e6
    """Of the tables that stay in memory. Each entry takes 16 bytes."""
    most_entries_streamed: float = 400e6
    """Of the tables that are made and dropped chunk by chunk."""
    states_a_chunk: int = 1_000_000
    """A thread prices this many states of the dynamic programme at a time."""
    states_a_streamed_chunk: int = 4_000_000
    """More where it makes their tables too, which has a high fixed cost."""

    # Items' own floors, which are kept inside their pricing.

    floor_precision: Precision = Precision(of_gap=0.05, finest=1e-7, coarsest=1e-3)
    most_floor_rounds: int = 24
    most_setup_classes: int = 16
    """The numbers of setups that are bounded apart."""
    floor_splits: int = 12
    """Branchings for each item in the last proof of the bound."""
    most_steps_of_an_enumeration: int = 100_000
    """For one item whose grid has every pack."""

    # Column generation.

    root_precision: Precision = Precision(of_gap=0.21, finest=1e-5, coarsest=1e-3)
    """How near the coarse root's bound must come to its master LP."""
    root_time: float = 0.6
    """Of the time left."""
    tree_root_tolerance: float = 2e-5
    smoothing: float = 0.7
    """The weight of the best prices so far, against the master's (Wentges 1997)."""
    smoothing_of_few_items: float = 0.5
    smoothing_of_groups: float = 0.8
    first_price_factors: tuple[float, ...] = (0.9, 1.1)
    """The first master also gets the plans at these multiples of the starting prices, which boxes them in."""
    least_groups: int = 100
    """Of items in a large master, which has at least `groups_a_row` for each linking row."""
    groups_a_row: int = 2
    first_penalty: float = 300
    """Money, for a unit of excess over a hard row. It is raised by `penalty_growth` while rows are passed."""
    penalty_growth: float = 30
    box_factor: float = 2
    box_headroom: float = 1
    """A coarse root with stores or carry-over keeps its prices below that times the best, plus this money."""
    rounds_between_farkas_tests: int = 10
    columns_kept_a_row: int = 3
    """When a master is thinned. One of fewer than `small_master_rows` keeps twice as many."""
    small_master_rows: int = 200
    pool_size: int = 1500
    """Plans kept for other nodes, and `pool_size_an_item` more for each item."""
    pool_size_an_item: int = 30
    pooled_plans_an_item: int = 8
    pooled_plans_a_row: int = 2
    """A node's master starts with those. `pool_rounds` times as many more are tried before each pricing."""
    pool_rounds: int = 9
    most_rows_in_compiled_master: int = 450
    """Linking rows and items. Its dense inverse then takes as long as HiGHS does."""
    node_box: float = 0.07
    node_headroom: float = 0.3
    """A compiled node keeps its prices within that share of the best so far, plus this money."""
    headroom_growth: float = 4
    """Where the box is all that holds the prices back."""
    sample_step: int = 8
    """A sample takes every so-manyth item, and fewer if that would be more than `most_sampled_items`."""
    least_sampled_items: int = 40
    most_sampled_items: int = 400
    sample_time: float = 0.2
    sample_tolerance: float = 1e-3

    # Two passes over a very large plant.

    least_items_for_two_passes: int = 4000
    items_a_row_for_two_passes: int = 40
    """For each linking row. With fewer, a sample's prices are too far off."""
    grid_loss_in_two_passes: float = 0.35
    """Of the gap: what the second pass's grid may take off the bound."""
    most_fineness_in_two_passes: float = 8
    """Its points, as a multiple of the first's."""
    items_in_the_correction: int = 800
    correction_precision: Precision = Precision(of_gap=0.1, finest=1e-5, coarsest=1e-3)
    balancing_shares: tuple[float, ...] = (0.08, 0.25)
    """Of the items, in turn. They are planned again with that fineness, and to so many times the gap:"""
    part_fineness: float = 2
    part_gap: float = 2

    # The Lagrangian bound at the root.

    proof_fineness: tuple[float, ...] = (0.5, 2, 6, 16)
    """Its grids, as multiples of `points_a_period`. A rough proof tries only the first `rough_proofs`."""
    rough_proofs: int = 2
    proof_worth_refining: float = 0.1
    """Of the gap: what a finer grid must stand to gain."""
    most_proof_states_an_item: int = 4_000_000
    farkas_fineness: float = 3

    # Branch and price.

    node_precision: Precision = Precision(of_gap=0.02, finest=2e-9, coarsest=1e-4)
    node_slack: float = 0.05
    """A node's column generation may stop this share short of the way from its master LP to the cutoff."""
    strong_branching_trials: int = 10
    plunge_depth: float = 0.25
    """Of the way from the lowest bound to the cutoff: so far a node's better child is split next."""
    most_open_nodes: int = 10_000
    """Of an explorer. Beyond that it goes depth first."""
    leads: int = 8
    """The open nodes that the heuristics are shown in a turn."""
    nodes_between_grid_checks: int = 16
    grid_loss_of_gap: float = 0.2
    """The tree's grid is refined if it loses this much of the gap, and this much of what is open:"""
    grid_loss_of_open_gap: float = 0.05
    most_tree_states: int = 6_000_000
    most_tree_points: int = 70_000

    # The facility-location model.

    most_shares: int = 25_000
    """Its columns."""
    setups_handed_over_at_once: int = 100
    """Possible setups. For each further one, the search first does this much fruitless work:"""
    work_a_setup_before_handover: float = 12
