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


@dataclass(frozen=True)
class Profile:
    """The methods run on `families` with `segments`, and each count in `sweep` runs on the `swept` ones."""

    families: tuple[str, ...]
    seeds: int
    segments: int
    swept: tuple[str, ...]
    sweep: tuple[int, ...]
    gap: float
    time_limit: float


PROFILES = {
    "smoke": Profile(("ps1", "ps6"), 1, 8, ("ps6",), (5, 10, 20), 1e-3, 30),
    "recorded": Profile(SET_B, 1, 8, ("ps1", "ps4", "ps6", "ps7"), (5, 10, 20, 30, 40), 1e-3, 600),
    "full": Profile(SET_B, 10, 40, SET_A, tuple(range(5, 55, 5)), 1e-4, 5400),  # at Gurobi's default gap
}


def instance_file(family: str, seed: int) -> Path:
    return INSTANCES / ("set-a" if family in SET_A else "set-b") / f"{family}-{seed}.json"


def batches(profile: Profile) -> Iterator[tuple[str, list[Path], dict[str, Any]]]:
    """Each batch's variant, instance files and options."""
    # The slowest first, so that no process idles for long at the end of a batch.
    swept, set_b = (
        [instance_file(family, seed + 1) for family in families[::-1] for seed in range(profile.seeds)]
        for families in (profile.swept, profile.families)
    )
    as_published = {"polish": False, "improve": False, "gap": profile.gap, "segments": profile.segments}
    variants: dict[str, dict[str, Any]] = {
        "whole": {"method": "milp", **as_published},
        **{f"H{w}": {"method": "fix-and-optimize", "window": w, **as_published} for w in WINDOWS},
    }
    for segments in profile.sweep:
        yield f"L{segments}", swept, {**variants["whole"], "measure": "beta", "segments": segments}
    variants |= {"improved": {"method": "fix-and-optimize"}, "decomposition": {}}
    for variant, options in variants.items():
        for measure in MEASURES:
            yield variant, set_b, {**options, "measure": measure}
