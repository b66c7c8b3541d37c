"""How the search counts its effort: in *work*, of which a unit takes about 2 ms.

Work is reckoned from the size of what was done and never from the clock, so a seed gives the same plan
however fast the machine is. The figures are fitted to timings. They need to be right only to a factor of
about two.
"""

from .plant.plant import Plant

_A_POLISH = 8
_CELLS_OF_A_POLISH_A_UNIT = 80
_DEARER_IN_PACKS = 4

_CELLS_OF_CYCLES_A_UNIT = 1000

_A_PRICING = 0.2
_STATES_A_UNIT = 500_000
_PASSES_FOR_FLOORS = 40

_ITERATIONS_TO_START = 5
_NONZEROS_OF_OVERHEAD = 2000
_NONZERO_ITERATIONS_A_UNIT = 200_000

_A_COMPILED_NODE = 0.2
_OPERATIONS_A_UNIT = 8_000_000

_A_SLOT_IN_A_ROOT = 8
_SLOT_PAIRS_A_UNIT = 20

_MOVES_A_UNIT = 2500
_CURVES_A_UNIT = 190_000
_CELLS_IN_THE_CACHE = 600

_A_COMMODITY_STEP = 0.25
_COMMODITY_STATES_A_UNIT = 800_000

_MOVE_PERIODS_A_UNIT = 18_000
_MOVE_PERIODS_A_UNIT_WITH_CARRY_OVER = 7000

_A_SMALL_MILP = 8
_MILP_ROWS_A_UNIT = 150
_RELAXATION_ROWS_A_UNIT = 20
_A_MILP = 25
_MILP_COLUMNS_A_UNIT = 50
_MILP_ITERATIONS_A_UNIT = 15


def of_pricing(states: int, *, with_floors: bool) -> float:
    """One round of pricing, whose dynamic programmes have so many states in all."""
    passes = _PASSES_FOR_FLOORS if with_floors else 1
    return _A_PRICING + states * passes / _STATES_A_UNIT


def of_polish(plant: Plant) -> float:
    work = _A_POLISH + plant.cells / _CELLS_OF_A_POLISH_A_UNIT
    return work * _DEARER_IN_PACKS if plant.pack.any() else work


def of_commodities(states: int) -> float:
    """One step of the multi-commodity bound."""
    return _A_COMMODITY_STEP + states / _COMMODITY_STATES_A_UNIT


def of_master_lp(iterations: int, nonzeros: int) -> float:
    size = nonzeros + _NONZEROS_OF_OVERHEAD
    return (_ITERATIONS_TO_START + iterations) * size / _NONZERO_ITERATIONS_A_UNIT


def of_compiled_node(states: int, operations: int) -> float:
    """One node of a small plant, with so many states in its pricings and operations in its master."""
    return _A_COMPILED_NODE + states / _STATES_A_UNIT + operations / _OPERATIONS_A_UNIT


def of_boxed_root(slots: int) -> float:
    """Column generation with carry-over, on so many machines × periods that have it."""
    return _A_SLOT_IN_A_ROOT * slots + slots**2 / _SLOT_PAIRS_A_UNIT


def of_annealing_tables(cells_of_all_cycles: float) -> float:
    return cells_of_all_cycles / _CELLS_OF_CYCLES_A_UNIT


def of_annealing(moves: int, curves: int, cells: int) -> float:
    """So many moves, whose LPs have looked at so many curves in all, on a plant of so many cells."""
    return moves / _MOVES_A_UNIT + curves * (1 + cells / _CELLS_IN_THE_CACHE) / _CURVES_A_UNIT


def of_level_moves(moves: int, plant: Plant) -> float:
    """Of annealing along a bill. Counted too high, it leaves its lane waiting for the other."""
    a_unit = _MOVE_PERIODS_A_UNIT_WITH_CARRY_OVER if plant.modes.has_carry_over else _MOVE_PERIODS_A_UNIT
    return moves * plant.periods / a_unit


def of_fix_and_optimize(rows: int, iterations: int) -> float:
    return _A_SMALL_MILP + rows / _MILP_ROWS_A_UNIT + iterations / _MILP_ITERATIONS_A_UNIT


def of_relaxation(rows: int) -> float:
    """The LP of a whole bill, from a cold start."""
    return rows / _RELAXATION_ROWS_A_UNIT


def of_neighbourhood_milp(columns: int, iterations: int) -> float:
    return _A_MILP + columns / _MILP_COLUMNS_A_UNIT + iterations / _MILP_ITERATIONS_A_UNIT


class Budget:
    """The work that a search may still do. What one turn overdraws comes off the next."""

    def __init__(self) -> None:
        self._balance = 0.0

    @property
    def is_left(self) -> bool:
        return self._balance > 0

    def grant(self, work: float) -> None:
        self._balance += work

    def spend(self, work: float) -> None:
        self._balance -= work
