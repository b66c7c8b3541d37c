"""The heuristics for a plant without a bill. `SearchParameters` explains the units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MoveOdds:
    """How often annealing tries each move, in the order of the kernel's kinds."""

    shift: float = 22
    add_or_drop: float = 11
    merge: float = 5.5
    split: float = 5.5
    shift_several: float = 11
    trade_places: float = 25
    trade_spans: float = 20
    adopt: float = 50
    """A part of one of the item's patterns."""
    adopt_two: float = 50


@dataclass(frozen=True)
class HeuristicParameters:
    # Diving.

    dive_tolerance: float = 2e-4
    dive_reserves: tuple[float, ...] = (1, 3)
    """Units of each hard row that are held back, in turn, where whole packs have to fit in a store."""
    least_items_in_a_dive: int = 40
    dive_settles_one_in: int = 8
    """Of the items whose setups are still split, at each step."""

    # Whole plans of single items.

    price_noise: float = 0.15
    money_noise: float = 0.05
    """Column generation starts about that share off each price, and this money, and stops at the next."""
    whole_plans_tolerance: float = 1e-4

    # Recombination.

    plans_to_recombine: int = 400
    plans_to_recombine_off_highs: int = 300
    """With their binaries, they then fit the free Gurobi licence."""
    plans_in_library: int = 1500
    recombination_nodes: int = 20
    recombination_gap: float = 0.05
    """Of the gap."""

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

    most_cells_to_anneal: int = 1000
    most_cells_of_all_cycles: int = 400_000
    """Annealing tabulates each period of each cycle that an item can have."""
    move_odds: MoveOdds = MoveOdds()
    warm: float = 1.1
    """Times the root of the gap for each cell, in money: the temperature from which a plan is cooled."""
    hot: float = 1.7
    """The same for every fourth cooling, with the gap to the root's bound."""
    mildest: float = 0.04
    hottest: float = 0.6
    cold: float = 0.06
    """Money: the limits on the first temperature, and on the last."""
    draws_for_rigid_items: int = 6
    """Runs of column generation, for the whole plans that an item with coarse packs chooses among."""
    patterns: int = 64
    pattern_heat: float = 0.08
    """An item's choices of setups that a move may adopt, and the money at which they are drawn."""
    first_moves_a_cell: int = 1000
    """In a cooling from the `hottest`. Each is `cooling_growth` times as long, up to `most_moves_a_cell`."""
    cooling_growth: float = 1.5
    most_moves_a_cell: int = 3000
    annealing_penalty: float = 30
    """Money, for a unit of excess; but at least `annealing_price_factor` times the dearest row's price."""
    annealing_price_factor: float = 3
    near_record: float = 3e-4
    """Setups that come this near the best so far have their lots polished."""

    # Searches on an easier problem.

    feasibility_patience: float = 3000
    feasibility_gap: float = 1e-4
    lost_gap: float = 0.2
    """A search under β that is still so far from its bound gets a `convex_start`."""
    convex_start_time: float = 0.3
    convex_start_gap: float = 0.02
    convex_start_patience: float = 400
