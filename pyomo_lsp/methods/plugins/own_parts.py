"""The instance that a model from this package stands for now, after the caller's changes to its own parts."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...problem.arrays import Array
from ...problem.errors import InputError, blaming
from ...problem.instance import Instance
from ..piecewise import own_blocks

_MAY_BE_DROPPED = ("within_capacity", "within_resource_capacity", "aggregate_service", "item_service")


def refusal(cause: str) -> InputError:
    return InputError(f"lsp.decomposition cannot solve this model: {cause}; use lsp.fix_and_optimize")


def own_block(model: Any) -> Any:
    if len(blocks := own_blocks(model)) != 1:
        raise refusal(f"it holds {len(blocks)} models from build_model, beta_model or gamma_model, not one")
    block = blocks[0]
    if not isinstance(block.source_instance.value, Instance):
        raise refusal("its data does not come from pyomo_data")
    for name, part in block._own_parts.items():
        if part.ctype is pyo.Constraint and name not in _MAY_BE_DROPPED:
            for constraint in (own for own in part.values() if not _holds(block, own)):
                raise refusal(f"its own constraint {constraint.name} is switched off")
    for name in ("fill", "segment_used", "packs_in_lot"):
        for variable in block._own_parts.get(name, {}).values():
            natural = (
                0,
                block.width[variable.index()] if name == "fill" else 1 if name == "segment_used" else None,
            )
            if variable.fixed or variable.bounds != natural:
                raise refusal(
                    f"{variable.name} is fixed or has other bounds, but belongs to the approximation"
                )
    return block


def _holds(block: Any, constraint: Any) -> bool:
    return bool(constraint.active) and constraint.parent_block() is block


def _is_dropped(block: Any, name: str, index: Any) -> bool:
    family = block._own_parts[name]
    return index in family and not _holds(block, family[index])


def current_instance(block: Any) -> Instance:
    """Costs stay as they were, since they are read from the objective."""
    instance, periods = block.source_instance.value, sorted(block.PERIODS)
    if instance.resources:
        resources = [
            replace(own, **_machine(block, "resource_", [(own.name, t) for t in periods]))
            for own in instance.resources
        ]
        instance = replace(instance, resources=tuple(resources))
    else:
        instance = replace(instance, **_machine(block, "", periods))
    target = pyo.value(block.target)
    with blaming("model.target"):
        instance = instance.with_service(target=target) if target > 0 else _without_target(instance)
    if _is_dropped(block, "aggregate_service", None):
        instance = _without_target(instance)
    is_dropped = np.array([_is_dropped(block, "item_service", name) for name in instance.item_names])
    if is_dropped.any() and instance.service.scope == "separate":
        floors = np.maximum(instance.min_service, instance.service.target or -np.inf)
        instance = replace(_without_target(instance), min_service=floors)
    return replace(instance, min_service=np.where(is_dropped, -np.inf, instance.min_service))


def _without_target(instance: Instance) -> Instance:
    return replace(instance, service=replace(instance.service, target=None))


def _machine(block: Any, prefix: str, places: list[Any]) -> dict[str, Array]:
    capacity, used = (block._own_parts[prefix + name] for name in ("capacity", "load_above_capacity"))
    sizes = [
        np.inf if _is_dropped(block, f"within_{prefix}capacity", at) else pyo.value(capacity[at])
        for at in places
    ]
    for at, size in zip(places, sizes, strict=True):
        if not size >= 0:
            raise InputError(f"{capacity[at].name} must be 0 or more, not {size}")
    for variable in used.values():
        if (variable.value if variable.fixed else variable.lb) != 0 or not variable.is_continuous():
            raise refusal(f"{variable.name} is kept above 0, or is not continuous")
    most = [
        0 if at not in used or used[at].fixed else np.inf if used[at].ub is None else used[at].ub
        for at in places
    ]
    return {"capacity": np.array(sizes, float), "overtime": np.array(most, float)}
