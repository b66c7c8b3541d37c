"""Which solves each profile makes."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

INSTANCES = Path(__file__).parents[2] / "instances"
SET_A = ("a90", "a95")
SET_B = tuple(f"ps{number}" for number in range(1, 11))
MEASURES = ("beta", "gamma")
WINDOWS = (9, 6, 4, 3)
AS_PUBLISHED = {"polish": False, "improve": False, "gap": 1e-4}  # Gurobi's default gap


@dataclass(frozen=True)
class Profile:
    families: tuple[str, ...]
    seeds: int
    segments: tuple[int, ...]
    seeds_of_set_a: int
    time_limit: float


PROFILES = {
    "smoke": Profile(("ps1", "ps6"), 1, (5, 10, 20), 1, 5),
    "recorded": Profile(SET_B, 2, tuple(range(5, 55, 5)), 2, 30),
    "full": Profile(SET_B, 10, tuple(range(5, 55, 5)), 10, 5400),
}


def instance_file(family: str, seed: int) -> Path:
    return INSTANCES / ("set-a" if family in SET_A else "set-b") / f"{family}-{seed}.json"


def batches(profile: Profile) -> Iterator[tuple[str, list[Path], dict[str, Any]]]:
    """Each batch's variant, instance files and options."""
    set_a = [instance_file(family, seed + 1) for family in SET_A for seed in range(profile.seeds_of_set_a)]
    # The slowest first, so that no process idles for long at the end of a batch.
    set_b = [
        instance_file(family, seed + 1) for family in profile.families[::-1] for seed in range(profile.seeds)
    ]
    variants: dict[str, dict[str, Any]] = {
        "whole": {"method": "milp", **AS_PUBLISHED},
        **{f"H{w}": {"method": "fix-and-optimize", "window": w, **AS_PUBLISHED} for w in WINDOWS},
    }
    for segments in profile.segments:
        yield f"L{segments}", set_a, {**variants["whole"], "measure": "beta", "segments": segments}
    variants |= {"improved": {"method": "fix-and-optimize"}, "decomposition": {}}
    for variant, options in variants.items():
        for measure in MEASURES:
            yield variant, set_b, {**options, "measure": measure}
