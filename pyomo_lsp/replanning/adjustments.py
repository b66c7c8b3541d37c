"""What last time's plan and the service so far change about a solve."""

from dataclasses import dataclass, field

from ..plan_files.reader import ResultSource
from ..problem.errors import InputError, blaming
from ..problem.instance import Instance
from ..problem.parsing import parse_fraction, whole_number
from .aim import aim, aim_warning
from .previous_plan import PreviousPlan


@dataclass(frozen=True)
class Adjustments:
    """What a solve must know besides the adjusted instance.

    `promised` is the user's target, where the instance now aims at another. `warnings` go into the result.
    """

    previous: PreviousPlan | None = None
    promised: float | None = None
    warnings: list[str] = field(default_factory=list)


def adjusted(
    instance: Instance,
    *,
    previous: ResultSource | None = None,
    freeze: int | None = None,
    achieved: float | str | None = None,
    achieved_periods: int | None = None,
) -> tuple[Instance, Adjustments]:
    """The instance with its frozen lots and its aim. The keywords are those of `solve`."""
    if freeze is not None and previous is None:
        raise InputError("--freeze needs --previous, the plan whose lots are to be firm")
    if (achieved is None) != (achieved_periods is None):
        raise InputError(
            "give --achieved and --achieved-periods together: the level so far, and over how many periods"
        )
    previous_plan = None if previous is None else PreviousPlan.read(previous, instance)
    warnings: list[str] = []
    if previous_plan and freeze is not None and whole_number("--freeze", freeze, 0) > 0:
        instance, warnings = previous_plan.frozen(instance, freeze)
    if achieved is None:
        return instance, Adjustments(previous_plan, warnings=warnings)

    target = instance.service.target
    if not target:
        raise InputError("--achieved needs a service target to keep; give --target")
    with blaming("--achieved"):
        level = parse_fraction(achieved, zero=True)
    periods = whole_number("--achieved-periods", achieved_periods, 0)
    aimed = aim(target, level, periods, horizon=len(instance.periods))
    warnings.append(aim_warning(aimed, target, level, periods))
    return instance.with_service(target=aimed), Adjustments(previous_plan, promised=target, warnings=warnings)
