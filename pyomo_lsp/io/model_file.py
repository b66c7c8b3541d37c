"""The piecewise model as an .lp or .mps file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from ..models.concrete import build_model
from ..problem.instance import Instance
from .files import PathLike, atomically

SUFFIXES = (".lp", ".mps")


def write_model(instance: Instance, path: PathLike, segments: int) -> None:
    others = [resource.name for resource in instance.resources]
    others += [route.name for route in chain(*instance.routes)]
    model, labels = (
        build_model(instance, segments),
        _labels(list(dict.fromkeys([*instance.item_names, *others]))),
    )

    def label(component: Any) -> str:
        index = component.index()
        parts = index if isinstance(index, tuple) else () if index is None else (index,)
        inner = "_".join(labels[part] if isinstance(part, str) else str(part) for part in parts)
        return component.parent_component().local_name + (f"({inner})" if inner else "")

    form = Path(path).suffix.lower()[1:]
    # Some readers stumble over an OBJSENSE section, and minimising is their default.
    options = {"labeler": label, **({"skip_objective_sense": True} if form == "mps" else {})}
    with atomically(path) as temporary:
        model.write(str(temporary), format=form, io_options=options)


def _labels(names: Sequence[str]) -> dict[str, str]:
    """Short and plain enough for any solver. Names that come out alike get their number."""
    letters = (unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode() for name in names)
    labels = [re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40] for text in letters]
    count = Counter(labels)
    return {
        name: label if label and count[label] == 1 else f"{label}.{k + 1}"
        for k, (name, label) in enumerate(zip(names, labels, strict=True))
    }
