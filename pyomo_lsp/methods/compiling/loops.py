"""Kernels that are compiled, cached and loaded together."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Kernel = Callable[..., None]


@dataclass(frozen=True)
class Loops:
    """A kernel may call any function of the modules in its own folder. `name` is for messages and folders."""

    name: str
    kernels: tuple[Kernel, ...]
    counts_references: bool = True
    """Numba must, if a function returns an array. The counts are slow unless every call is inlined."""

    @property
    def sources(self) -> list[Path]:
        folders = {Path(inspect.getfile(kernel)).parent for kernel in self.kernels} | {Path(__file__).parent}
        return sorted(source for folder in folders for source in folder.glob("*.py"))
