"""The names of the two ways to state an item's stock and shortage in a model."""

from ..problem.errors import InputError, quoted, suggestion

THESIS = "thesis"
"""Segments that fill up in each period, as in Sidhu (2024)."""
CYCLES = "cycles"
"""A path of cycles from one setup to the next, whose linear relaxation is tight."""
FORMULATIONS = (THESIS, CYCLES)


def formulation_named(given: object) -> str:
    """Read a formulation's name in upper or lower case; raises `InputError`."""
    name = str(given).strip().lower()
    if name not in FORMULATIONS:
        raise InputError(f"formulation {quoted(name)} is not known; {suggestion(name, FORMULATIONS)}")
    return name
