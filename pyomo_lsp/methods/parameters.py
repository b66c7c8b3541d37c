"""The tuning of the decomposition and of the polish."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Precision:
    """A relative tolerance that follows the gap that the user has asked for, between two ends."""

    of_gap: float
    finest: float
    coarsest: float

    def at(self, gap: float) -> float:
        return min(max(self.of_gap * gap, self.finest), self.coarsest)


@dataclass(frozen=True)
class MoveOdds:
    """How often annealing tries each move, in per cent. On a full machine a setup mostly moves by a trade."""

    shift: float = 22
    add_or_drop: float = 11
    merge: float = 5.5
    split: float = 5.5
    shift_several: float = 11
    trade_places: float = 25
    trade_spans: float = 20


@dataclass(frozen=True)
class LevelMoveOdds:
    """The same along a bill, in the order of the kernel's kinds of move."""

    shift: float = 30
    drop: float = 8
    add: float = 12
    shift_several: float = 12
    merge: float = 8
    split: float = 8
    reroute: float = 12
    reaim: float = 35
    """Change how much an end item's lot covers."""
    refit: float = 10
    """Size an item's lots again, for the room that others have left."""
    push: float = 5
    """Make a component's idle stock into its parents."""


@dataclass(frozen=True)
class SearchParameters:
    """What the search tries, how finely, and for how long. No choice can make a bound or a plan untrue.

    The defaults were tuned on the benchmarks. Numbers that belong to the inside of one step, such as
    tolerances, the spacing of sample points and step rules, are named at the top of that step's file.
    Units that recur:

    - *work*: see `effort`.
    - *cell*: one item in one period. *Possible setups* are cells × routes, with a route for each mode.
    - *money*: `Plant.money_unit`, about the cost of one cell.
    - *of the gap*: a multiple of the gap that the user has asked for.
    - *score*: a chance of meeting demand, as a normal score.
    """

    # Heuristics. `benchmarks/heuristics.py` measures what each one buys.

    rounding: bool = True
    """Take each item's heaviest plan from a convex combination whose setups are still split."""
    diving: bool = True
    """Fix what is nearly settled and solve again, until each item has one plan."""
    large_neighbourhood_search: bool = True
    """Solve parts of the best plan again, as MILPs."""
    simulated_annealing: bool = True
    """On the setups of small plants."""
    repair: bool = True
    """Where rounding gives no plan, search neighbourhoods in which limits may be passed at a price."""
    feasibility_search: bool = True
    """Where there is still no plan, minimise shortage alone."""
    convex_start: bool = True
    """Where a search under β is lost, take a plan from the problem under γ."""
    sampled_prices: bool = True
    """Start a large plant's column generation from the prices of a sample of its items."""
    facility_location: bool = True
    """Hand certain demand over to the MILP solver."""
    sweep: bool = True
    """Where a search of a bill is lost, begin with every setup and choose those of one item at a time."""

    # The order of the search.

    few_items: int = 12
    """With no more, rounding is poor and the tree's own root is as quick as a coarse one."""
    root_fineness: tuple[float, ...] = (1, 2.5)
    """The root's grids, as multiples of the coarsest. The next is tried if the grid keeps the gap open."""
    grid_at_fault: float = 0.5
    """The grid is held to do that if it accounts for this share of what is open."""
    rounding_is_near: float = 0.5
    """Of the gap. If rounding loses no more, exact lots will close the gap."""
    rounding_time: float = 0.3
    """Of the time left. A bound is worth more than the last of the first plan's polish."""
    first_turn: float = 60
    """Work. Each turn of the tree and the heuristics is twice as long as the last."""
    longest_turn: float = 500
    feasibility_search_after_turns: int = 2
    convex_start_after_turns: int = 3
    most_setups_to_branch: int = 1500
    """Possible setups. A larger tree hardly moves the bound."""
    most_setups_to_branch_if_stalled: int = 4000
    heuristics_tire_after: float = 6000
    """Fruitless work that halves their turns, since they take the interpreter from the tree."""
    least_share_of_heuristics: float = 0.3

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

    # Items' own floors, which are kept inside their pricing.

    floor_precision: Precision = Precision(of_gap=0.05, finest=1e-7, coarsest=1e-3)
    most_floor_rounds: int = 24
    most_setup_classes: int = 16
    """The numbers of setups that are bounded apart."""
    floor_splits: int = 12
    """Branchings for each item in the last proof of the bound."""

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
    sample_step: int = 8
    """A sample takes every so-manyth item, and fewer if that would be more than `most_sampled_items`."""
    least_sampled_items: int = 40
    most_sampled_items: int = 400
    sample_time: float = 0.2
    sample_tolerance: float = 1e-3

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
    strong_branching_trials: int = 4
    nodes_between_grid_checks: int = 16
    grid_loss_of_gap: float = 0.5
    """The tree's grid is refined if it loses this much of the gap, and this much of what is open:"""
    grid_loss_of_open_gap: float = 0.05
    most_tree_states: int = 6_000_000
    most_tree_points: int = 70_000

    # Diving.

    dive_tolerance: float = 2e-4
    dive_reserves: tuple[float, ...] = (1, 3)
    """Units of each hard row that are held back, in turn, where whole packs have to fit in a store."""
    least_items_in_a_dive: int = 40
    dive_settles_one_in: int = 8
    """Of the items whose setups are still split, at each step."""

    # Large neighbourhood search.

    most_columns: int = 3500
    most_columns_off_highs: int = 1000
    """With its setups, a model then fits the free Gurobi licence."""
    columns_a_cycle: int = 10
    """About how many a cycle of the current plan brings into a model. This sets the number of items."""
    neighbourhood_nodes: int = 100
    neighbourhood_gap: float = 1e-5
    chance_of_cycles: float = 0.4
    """That a neighbourhood is the most promising cycles anywhere, and not a window of periods."""
    window_lengths: tuple[int, ...] = (4, 6, 8, 12, 20)
    least_neighbourhood: float = 20
    """In free cells or new cycles."""
    first_neighbourhood_share: float = 1 / 4
    """Of the plant's cells, up to `first_neighbourhood`."""
    first_neighbourhood: float = 60
    largest_neighbourhood: float = 800
    neighbourhood_growth: float = 0.2
    """It grows by this share when the solver finishes it, and else shrinks."""
    failures_a_stall: int = 7
    """Neighbourhoods in a row that give no better plan."""
    stalls_until_help: int = 2
    """Then a plant of up to `most_setups_to_branch_if_stalled` gets a tree too."""
    repair_penalty: float = 300
    """Money, for a unit of excess; but at least `repair_price_factor` times the row's price."""
    repair_price_factor: float = 10
    failures_until_repair_stalls: int = 20

    # Simulated annealing.

    most_cells_to_anneal: int = 300
    move_odds: MoveOdds = MoveOdds()
    warm: float = 0.15
    """Money: the temperature from which the best plan is cooled."""
    hot: float = 0.5
    """The same for a scramble of it."""
    cold: float = 0.06
    first_moves_a_cell: int = 30
    """In one cooling. Each is `cooling_growth` times as long as the last, up to `most_moves_a_cell`."""
    cooling_growth: float = 1.3
    most_moves_a_cell: int = 70
    annealing_penalty: float = 30
    """Money, for a unit of excess; but at least `annealing_price_factor` times the dearest row's price."""
    annealing_price_factor: float = 3
    near_record: float = 3e-4
    """Setups that come this near the best so far have their lots polished."""
    close_gap: float = 0.025
    """From so near, the tree usually finishes alone within `tree_head_start` of work."""
    tree_head_start: float = 2400
    annealing_tires_after: float = 500
    """Fruitless work that halves its share of the heuristics' turn."""
    least_annealing_share: float = 0.6
    least_annealing_share_if_close: float = 0.15
    share_kept_a_stall: float = 0.9
    """Beside annealing, the neighbourhoods' share falls with each stall, down to the next."""
    least_neighbourhood_share: float = 0.3

    # Searches on an easier problem.

    feasibility_patience: float = 3000
    feasibility_gap: float = 1e-4
    lost_gap: float = 0.2
    """A search under β that is still so far from its bound gets a `convex_start`."""
    convex_start_time: float = 0.3
    convex_start_gap: float = 0.02
    convex_start_patience: float = 400

    # The facility-location model.

    most_shares: int = 25_000
    """Its columns."""
    setups_handed_over_at_once: int = 100
    """Possible setups. For each further one, the search first does this much fruitless work:"""
    work_a_setup_before_handover: float = 12

    # With a bill of materials: the order of the search.

    most_setups_of_a_tiny_bill: int = 60
    """Open ones. So small a plant goes to the MILP solver first, for `first_nodes_of_a_tiny_bill`."""
    first_nodes_of_a_tiny_bill: int = 2000
    most_setups_in_one_milp: int = 120
    """Open ones. Up to this, later rounds try the whole MILP in place of fix-and-optimize."""
    nodes_a_work: float = 3
    """That MILP's node limit, for each unit of work that its round has left."""
    round_growth: float = 4
    """A round does so many times the work of the one before."""
    longest_round: float = 1500
    """Work; but a round may be as long as the longest cooling."""
    last_round: float = 1.5
    """With less time left than so many times the longest round, annealing only reheats the best plan."""
    level_rounds_without_a_plan: int = 2
    """Then shortage alone is minimised. If that fails too, a plant with few enough setups gets a tree."""
    most_setups_to_branch_with_a_bill: int = 400
    rounds_until_lost: int = 2
    """After so many, a search whose gap is still above `lost_level_gap` counts as *lost*."""
    lost_level_gap: float = 0.1
    """A small plant that is still so far from its bound is annealed by LP, with `moves_a_cell_by_lp`."""
    moves_a_cell_by_lp: int = 100
    dear_leftovers: float = 0.05
    """Of a plan's cost. Where unused components cost more, annealing begins again from an LP's lots."""
    most_cells_with_every_setup: int = 16_000
    level_polish_precision: float = 2e-4

    # With carry-over, which is searched like a bill.

    most_items_a_keeper: int = 60
    """With more for each machine that has carry-over, the search is that of a plant without it."""
    time_without_carry_over: float = 0.3
    """Of the time left, for a first plan and prices from the plant without it."""
    round_of_column_generation: int = 2
    """Counted from 0. The rounds before it give a first plan."""
    rounds_before_the_solver: int = 3
    gap_for_the_solver: float = 0.15
    """From so near, certain demand goes to the MILP solver whole."""
    widest_gap_worth_a_race: float = 0.01
    """If the user asks for a wider one, a better plan is likelier to reach it than the solver's bound."""
    poor_cooling: float = 1.03
    """Times the best cost. After `poor_coolings` such in a row, a lane turns to fix-and-optimize."""
    poor_coolings: int = 2

    # With a bill of materials: the multi-commodity bound.

    most_entries_of_end_items: int = 10_000_000
    """Of their tables. Each entry takes 16 bytes."""
    points_a_period_in_bound: float = 8
    buckets_a_period: float = 4
    least_buckets: int = 8
    """Of an end item. Rather than have fewer, the bound leaves out the deepest levels."""
    most_shares_in_bound: int = 12_000_000
    shares_an_item: int = 12_000
    """But an end item gets fewer buckets rather than have more shares than this for each item."""
    least_ascent: int = 30
    first_ascent: int = 100
    """Subgradient steps. Each further run of them is up to `ascent_growth` times as long."""
    ascent_growth: int = 3
    step_lengths: tuple[tuple[float, float], ...] = ((1, 0.05), (0.4, 0.01), (0.15, 0.003), (0.05, 0.001))
    """The first and the last of each run."""
    ascent_is_done: float = 1e-3
    """Once a run gains less than this share of the bound, or than the next of what is open."""
    ascent_is_done_of_gap: float = 0.02
    most_farkas_steps: int = 2000
    """Subgradient steps of one attempt to prove that there is no plan."""

    # With a bill of materials: annealing.

    points_a_period_in_annealing: float = 6
    level_move_odds: LevelMoveOdds = LevelMoveOdds()
    first_heat: float = 0.45
    """Of about an item's setup cost: the temperature from which its moves are cooled."""
    last_heat: float = 0.01
    reheat: float = 0.08
    """In place of `first_heat`, where a cooling begins from a plan."""
    first_level_moves_a_cell: int = 10
    most_level_moves_a_cell: int = 3000
    cooling_time: float = 0.9
    """Of the time left, and of that again for the moves. The rest is for settling and the polish."""
    first_level_penalty: float = 30
    """Money, for a unit of excess over a hard row, or for a period's demand of a missing component."""
    level_penalty_growth: float = 5
    """After a cooling that ends with a broken row."""
    highest_level_penalty: float = 1e6

    # With a bill of materials: the MILP.

    points_a_period_in_milp: float = 2
    buckets_a_period_in_milp: float = 1.5
    most_outer_approximations: int = 12
    most_cells_in_model: int = 1700
    """A neighbourhood of a larger plant holds the lots of the items that are furthest away."""
    most_cells_in_model_off_highs: int = 120
    """A model then fits the free Gurobi licence."""
    most_cells_to_sweep: int = 1000
    most_cells_to_sweep_with_carry_over: int = 1700
    """More, since annealing by LP cannot take its place."""
    first_free_setups: float = 40
    work_a_neighbourhood: float = 100
    """One that takes less is followed by a larger one."""
    level_window_lengths: tuple[int, ...] = (3, 4, 6, 8, 12, 24)
    level_neighbourhood_nodes: int = 100
    level_neighbourhood_gap: float = 1e-5

    # The polish.

    most_cells_at_once: int = 8000
    """A larger plant is polished in blocks of `cells_a_block`."""
    cells_a_block: int = 3000
    blocks_a_wave: int = 20
    blocks_in_first_mending_wave: int = 4
    most_sweeps: int = 4
    search_precision: float = 1e-6
    """A trial plan's polish stops once a round gains less than this share of its cost."""
    block_precision: float = 2e-5
    mending_precision: float = 1e-2
    """For a large trial plan, which is only made to keep its limits."""
    root_polish_precision: float = 2
    """Of the gap. A round that gains less leaves only a small part of it."""
    most_polish_rounds: int = 40
    most_rounds_in_packs: int = 3
    pack_reserves: tuple[float, ...] = (0.7, 2)
    """Packs that are held back on full machines, in turn, if the lots cannot be rounded without."""
    free_columns_in_packs: int = 40
    """In the MILP for whole packs, beside `free_columns_a_fraction` for each fractional one."""
    free_columns_a_fraction: int = 4
    nodes_in_packs: int = 60
    most_cells_for_last_polish_in_packs: int = 500
