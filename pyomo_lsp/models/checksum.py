"""A digest of a model's approximation, which shows whether a caller has edited it."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from .supply_levels import SPAN_TABLES

CHORDS = (
    "width",
    "base_stock",
    "stock_slope",
    "base_shortage",
    "shortage_slope",
    *SPAN_TABLES,
    "level_threshold",
)
"""The parameters that hold an approximation, in either formulation."""


def chord_checksum(tables: Mapping[str, Mapping[Any, Any]]) -> str:
    """Digest the chords in the data, or in a model's parameters by name."""
    checksum = hashlib.sha256()
    for name in CHORDS:
        entries = tables.get(name, {}).values()
        if name in SPAN_TABLES and entries:
            values = np.concatenate([np.ravel(entry) for entry in entries])
        else:
            values = np.fromiter(entries, float)
        checksum.update(np.sort(values).tobytes())
    return checksum.hexdigest()
