"""Tables of records, for a kernel with many fields. Numba compiles the slower, the more arrays there are."""

from typing import Any, Protocol, TypeVar

import numpy as np

Record = TypeVar("Record")


class Table(Protocol[Record]):
    """`table[i].field` is one value. Outside a kernel, `table.field` is the array of all."""

    shape: tuple[int, ...]

    def __len__(self) -> int: ...

    def __getitem__(self, index: int | tuple[int, ...]) -> Record: ...

    def __setitem__(self, index: int | tuple[int, ...], record: Record) -> None: ...

    def __getattr__(self, field: str) -> Any: ...


def dtype_of(record: type) -> np.dtype[Any]:
    """From the annotations of a class, which are `int` or `float`."""
    kinds = {int: np.int64, float: np.float64}
    return np.dtype([(name, kinds[kind]) for name, kind in record.__annotations__.items()], align=True)


def table_of(record: type[Record], shape: int | tuple[int, ...], /, **fields: Any) -> Table[Record]:
    """The fields that are not given are 0."""
    table: Any = np.zeros(shape, dtype_of(record)).view(np.recarray)
    for name, values in fields.items():
        table[name] = values
    return table
