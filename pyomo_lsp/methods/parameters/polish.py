"""The exact sizing of lots. `SearchParameters` explains the units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PolishParameters:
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
