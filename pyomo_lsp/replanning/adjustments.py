"""What last time's plan and the service so far change about a solve."""

from dataclasses import dataclass, field
from typing import Any

from ..problem.errors import InputError, blaming
from ..problem.formatting import percent
from ..problem.instance import Instance
from ..problem.parsing import parse_fraction, whole_number
from .aim import aim
from .previous_plan import Previous


@dataclass(frozen=True)
class Again:
    """`promised` is the target, where the plan aims at another. `notes` go into the result's warnings."""

    previous: Previous | None = None
    promised: float | None = None
    notes: list[str] = field(default_factory=list)


def planned_again(
    instance: Instance, previous: Any, freeze: Any, achieved: Any, periods: Any
) -> tuple[Instance, Again]:
    if freeze is not None and previous is None:
        raise InputError("--freeze needs --previous, the plan whose lots are to be firm")
    if (achieved is None) != (periods is None):
        raise InputError(
            "give --achieved and --achieved-periods together: the level so far, and over how many periods"
        )
    old, target = None if previous is None else Previous.of(previous, instance), instance.service.target
    notes: list[str] = []
    if old and freeze is not None and whole_number("--freeze", freeze, 0):
        instance, notes = old.frozen(instance, freeze)
    if achieved is None:
        return instance, Again(old, None, notes)
    if not target:
        raise InputError("--achieved needs a service target to keep; give --target")
    with blaming("--achieved"):
        level = parse_fraction(achieved, zero=True)
    aimed = aim(target, level, whole_number("--achieved-periods", periods, 0), len(instance.periods))
    notes.append(
        f"This plan aims at {percent(aimed)}, to keep the promise of {percent(target)} over time: "
        f"{percent(level)} was delivered in {periods:,} period{'s' * (periods != 1)}."
    )
    return instance.with_service(target=aimed), Again(old, target, notes)
