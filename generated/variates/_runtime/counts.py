"""Turn whole-valued floats into int64 draws."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .parameters import INT64_LIMIT
from .types import Array, Values

if TYPE_CHECKING:
    from .source import Source

_EXACT_LIMIT = 2.0**53


def to_counts(source: Source, values: Array, base: Values = None, accepted: Values = True) -> Array:
    """The accepted values as int64, with `base` added exactly; the others are arbitrary."""
    if values.dtype.kind == "f" and values.size:
        small = values.min() > -_EXACT_LIMIT and values.max() < _EXACT_LIMIT
        values = values.astype(np.int64) if small else _large(source, np.where(accepted, values, 0))
    if base is None:
        return values
    total = values + base
    if np.any(((total < base) != (values < 0)) & accepted):
        raise OverflowError("a draw is too large for int64")
    return total


def _large(source: Source, values: Array) -> Array:
    if np.isnan(values).any():
        raise FloatingPointError("a draw is not a number")
    if np.abs(values).max() >= INT64_LIMIT:
        raise OverflowError(f"a draw of {np.abs(values).max():.3g} is too large for int64")
    counts = values.astype(np.int64)
    # Past 2**53 a float stands for all the integers that round to it; pick one of them.
    coarse = np.flatnonzero(np.abs(values) >= _EXACT_LIMIT)
    if coarse.size:
        gap = np.spacing(np.abs(values[coarse]))
        counts[coarse] += np.floor((source.uniform(coarse.size) - 0.5) * gap).astype(np.int64)
    return counts
