"""The tuning of the decomposition and of the polish. Each part of the search has a file."""

from dataclasses import dataclass

from .bills import BillParameters
from .heuristics import HeuristicParameters
from .polish import PolishParameters
from .relaxation import RelaxationParameters


@dataclass(frozen=True)
class Shares:
    """The heuristics' first claims on their turn."""

    diving: float
    annealing: float
    recombination: float
    neighbourhoods: float
    repair: float


@dataclass(frozen=True)
class SearchParameters(RelaxationParameters, HeuristicParameters, BillParameters, PolishParameters):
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
    recombination: bool = True
    """Choose among many plans of each item, by a MILP."""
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
    two_passes: bool = True
    """With thousands of items, price them all only twice, and balance the rows with a few."""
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
    refined_root_gap: float = 0.1
    """Of the gap: what the root aims at when it is solved once more."""
    rounding_is_near: float = 0.5
    """Of the gap. If rounding loses no more, exact lots will close the gap."""
    rounding_time: float = 0.3
    """Of the time left. A bound is worth more than the last of the first plan's polish."""
    first_turn: float = 60
    """Work. Each turn of the tree and the heuristics is twice as long as the last."""
    work_before_compiled_loops: float = 60
    """With few items. So small a search is over before they are loaded, let alone compiled."""
    longest_turn: float = 250
    feasibility_search_after_turns: int = 2
    convex_start_after_turns: int = 3
    most_setups_to_branch: int = 1500
    """Possible setups. A larger tree hardly moves the bound."""
    most_setups_to_branch_if_stalled: int = 4000
    heuristics_tire_after: float = 1000
    """Fruitless work that halves their share of the second lane. The tree has the rest."""
    least_share_of_heuristics: float = 0.3
    share_of_second_heuristics: float = 0.95
    """Of the first lane, with another seed, while the tree's bound is below the root's."""
    second_heuristics_tire_after: float = 8000
    shares: Shares = Shares(diving=1.5, annealing=1, recombination=0.02, neighbourhoods=0.04, repair=0.3)
    shares_in_packs: Shares = Shares(
        diving=0.03, annealing=1, recombination=0.01, neighbourhoods=0.01, repair=0.3
    )
    """A dive leaves the packs to the polish, whose rounding loses more than the dive finds."""
    shares_without_annealing: Shares = Shares(
        diving=0.5, annealing=0, recombination=1, neighbourhoods=0.7, repair=1
    )
    patience_of_heuristics: float = 600
    """The fruitless work that halves one's claim."""
    patience_of_dives: float = 200
    work_before_milps: float = 100
    """Of a heuristic's share. A MILP cannot pause, so it would hold up the quick ones' first turns."""

    def head_start(self, items: int) -> float:
        """The work that the tree does before any of the search's larger compiled loops is needed."""
        return self.work_before_compiled_loops if items <= self.few_items else 0
