"""Kernels that are compiled, cached and loaded together."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .kernels import vectors

Kernel = Callable[..., None]


@dataclass(frozen=True)
class Loops:
    """`name` is for messages and folders.

    A kernel may call any function of its own folder, of `kernels` here, and of the folder of one that it
    `borrows`. None may make or return an array, since Numba would have to count references, which is slow.
    """

    name: str
    kernels: tuple[Kernel, ...]
    borrows: tuple[Callable[..., object], ...] = ()

    @property
    def with_borrowed(self) -> tuple[Callable[..., object], ...]:
        """A function of each folder that the kernels may call."""
        return (*self.kernels, *self.borrows, vectors.fill)

    @property
    def sources(self) -> list[Path]:
        folders = {Path(inspect.getfile(function)).parent for function in (*self.with_borrowed, Loops)}
        return sorted(source for folder in folders for source in folder.glob("*.py"))
