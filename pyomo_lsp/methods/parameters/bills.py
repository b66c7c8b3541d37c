"""The search with a bill of materials, or with carry-over. `SearchParameters` explains the units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LevelMoveOdds:
    """How often annealing tries each move, in the order of the kernel's kinds of move."""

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
class BillParameters:
    # With a bill of materials: the order of the search.

    most_cells_of_a_small_bill: int = 300
    """Up to this, a start is polished, and a lost search is annealed by LP."""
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
    moves_a_cell_by_lp: int = 3000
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
