"""The piecewise model as an .lp or .mps file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..models.concrete import build_model
from ..models.formulations import THESIS
from ..problem.instance import Instance, shop_of
from ..problem.shop import Shop
from .files import PathLike, atomically

SUFFIXES = (".lp", ".mps")

_LONGEST_LABEL = 40


def write_model(instance: Instance, path: PathLike, segments: int, formulation: str = THESIS) -> None:
    model = build_model(instance, segments, formulation=formulation)
    labels = _labels(_names(shop_of(instance)))

    def label(component: Any) -> str:
        name = component.parent_component().local_name
        index = component.index()
        if index is None:
            return name
        parts = index if isinstance(index, tuple) else (index,)
        inner = "_".join(labels[part] if isinstance(part, str) else str(part) for part in parts)
        return f"{name}({inner})"

    form = Path(path).suffix.lower().removeprefix(".")
    options: dict[str, Any] = {"labeler": label}
    if form == "mps":
        # Some readers stumble over an OBJSENSE section, and minimising is their default.
        options["skip_objective_sense"] = True
    with atomically(path) as temporary:
        model.write(str(temporary), format=form, io_options=options)


def _names(shop: Shop) -> list[str]:
    """All that the user has named, and that may therefore index the model."""
    names = list(shop.instance.item_names)
    if shop.is_routed:
        names += [resource.name for resource in shop.resources]
        names += [name or "" for item in range(shop.items) for name in shop.route_names(item)]
    names += [resource.name for resource in shop.resources if resource.carry_over]
    names += [target.group or "" for target in shop.group_targets]
    names += shop.storage.names
    return list(dict.fromkeys(names))


def _labels(names: Sequence[str]) -> dict[str, str]:
    """A label for each name that any solver takes. Names that come out alike get their number."""
    plain = {name: _plain(name) for name in names}
    count = Counter(plain.values())
    return {
        name: label if label and count[label] == 1 else f"{label}.{number}"
        for number, (name, label) in enumerate(plain.items(), start=1)
    }


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "_", letters).strip("_")[:_LONGEST_LABEL]
