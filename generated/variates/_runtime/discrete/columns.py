"""Turn the caller's weights and values into the columns of a table, or say what is wrong."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..parameters import real, require
from ..types import Array, Values


def weights_of(name: str, given: Any) -> Array:
    """A new array whose last axis holds weights, scaled by a power of two to at most 1."""
    weights = real(name, _unmasked(name, given))
    if not np.ndim(weights) or not weights.shape[-1]:
        raise ValueError(f"{name} = {given!r:.60} must be a vector of weights that is not empty")
    top = weights.max(axis=-1, keepdims=True)
    if weights.size and not (weights.min() >= 0 and top.max() < np.inf):
        valid = (weights >= 0) & (weights < np.inf)
        require(valid, "a weight is finite, and neither negative nor NaN", **{name: weights})
    if not top.all():
        raise ValueError(f"{name} are all zero; at least one weight must be positive")
    with np.errstate(under="ignore"):
        return np.ldexp(weights, -np.frexp(top)[1])


def stacked(formulas: Sequence[Values], logarithms: bool = False) -> Array:
    """The weights that a spec lists, on the last axis; each may vary with the parameters."""
    weights = np.stack(np.broadcast_arrays(*formulas), axis=-1).astype(np.float64)
    if logarithms:
        top = weights.max(axis=-1, keepdims=True)
        return np.exp(weights - np.where(np.isfinite(top), top, 0.0))
    return weights


def values_of(name: str, given: Any) -> Array:
    """A new vector of int64, of float64, or of labels as they were given."""
    try:
        values = np.array(_unmasked(name, given))
    except ValueError as error:
        raise ValueError(f"{name} must be a vector of numbers or labels: {error}") from None
    if values.ndim != 1 or not values.size:
        raise ValueError(f"{name} = {given!r:.60} must be a vector that is not empty")
    kind = values.dtype.kind
    if kind in "US" and not isinstance(given, np.ndarray) and values.tolist() != list(given):
        # numpy would turn the numbers among these labels to text, and drop a trailing NUL.
        return np.array(given, object)
    if kind == "f":
        require(values == values, f"{name} holds no NaN", **{name: values})
        return values.astype(np.float64, copy=False)
    if kind in "iu":
        if kind == "u" and values.max() >= 2**63:
            raise OverflowError(f"{name} holds {values.max()}, which is too large for int64")
        return values.astype(np.int64, copy=False)
    return values


def _unmasked(name: str, given: Any) -> Any:
    if isinstance(given, np.ndarray) and np.any(getattr(given, "mask", False)):
        raise ValueError(f"{name} has masked entries; fill or drop them first")
    return given
