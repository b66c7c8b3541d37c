"""Which solves each profile makes."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

INSTANCES = Path(__file__).parents[2] / "instances"
SET_A = ("a90", "a95")
SET_B = tuple(f"ps{number}" for number in range(1, 11))
MEASURES = ("beta", "gamma")
WINDOWS = (9, 6, 4, 3)

_THESIS_COUNTS = tuple(range(5, 55, 5))
_RIVALS: dict[str, dict[str, Any]] = {"improved": {"method": "fix-and-optimize"}, "decomposition": {}}


class Sweep(NamedTuple):
    """The whole β model with ever more segments. It ends after a count with which no solve finishes."""

    families: tuple[str, ...]
    seeds: int
    counts: tuple[int, ...]


class Batch(NamedTuple):
    variant: str
    files: list[Path]
    options: dict[str, Any]


@dataclass(frozen=True)
class Profile:
    """The thesis's methods run on `families` with `segments`, and so do the `rivals` with their defaults."""

    formulation: str
    families: tuple[str, ...]
    seeds: int
    segments: int
    sweeps: tuple[Sweep, ...]
    time_limit: float
    gap: float = 1e-3
    rivals: tuple[str, ...] = tuple(_RIVALS)


PROFILES = {
    "smoke": Profile("thesis", ("ps1", "ps6"), 1, 8, (Sweep(("ps6",), 1, (5, 10, 20)),), time_limit=30),
    "recorded": Profile(
        "thesis", SET_B, 1, 8, (Sweep(("ps1", "ps4", "ps6", "ps7"), 1, (5, 10, 20, 30, 40)),), time_limit=600
    ),
    "cycles": Profile(
        "cycles",
        SET_B,
        seeds=10,
        segments=40,
        sweeps=(Sweep(SET_A, 10, _THESIS_COUNTS), Sweep(SET_B, 1, (5, 10, 20, 30, 40, 50))),
        time_limit=60,
        rivals=("decomposition",),
    ),
    "full": Profile(
        "thesis",
        SET_B,
        seeds=10,
        segments=40,
        sweeps=(Sweep(SET_A, 10, _THESIS_COUNTS),),
        time_limit=5400,
        gap=1e-4,  # Gurobi's default
    ),
}


def instance_file(family: str, seed: int) -> Path:
    return INSTANCES / ("set-a" if family in SET_A else "set-b") / f"{family}-{seed}.json"


def _files(families: tuple[str, ...], seeds: int) -> list[Path]:
    """The slowest come first, so that no process idles for long at the end of a batch."""
    return [instance_file(family, seed + 1) for family in families[::-1] for seed in range(seeds)]


def _as_published(profile: Profile) -> dict[str, Any]:
    return {
        "formulation": profile.formulation,
        "segments": profile.segments,
        "gap": profile.gap,
        "polish": False,
        "improve": False,
    }


def method_batches(profile: Profile) -> Iterator[Batch]:
    as_published = _as_published(profile)
    variants = {
        "whole": {"method": "milp", **as_published},
        **{f"H{w}": {"method": "fix-and-optimize", "window": w, **as_published} for w in WINDOWS},
        **{name: _RIVALS[name] for name in profile.rivals},
    }
    for variant, options in variants.items():
        for measure in MEASURES:
            yield Batch(variant, _files(profile.families, profile.seeds), {**options, "measure": measure})


def sweep_batches(profile: Profile, sweep: Sweep) -> Iterator[Batch]:
    for segments in sweep.counts:
        options = {**_as_published(profile), "method": "milp", "measure": "beta", "segments": segments}
        yield Batch(f"L{segments}", _files(sweep.families, sweep.seeds), options)
