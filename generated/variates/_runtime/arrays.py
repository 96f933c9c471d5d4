"""Turn the caller's vectors, matrices and counts into numbers, or say what is wrong with them."""

from __future__ import annotations

from typing import Any

import numpy as np

from .parameters import integer, real, require_finite
from .types import Array, Values

_RANKS = ("one number", "a vector with at least one element", "a matrix with at least one element")


def number(name: str, value: Any, whole: bool = False) -> Values:
    """One finite float64, or one int64 if `whole`."""
    return _ranked(name, value, 0, whole)[()]


def vector(name: str, value: Any, whole: bool = False) -> Array:
    """A copy of a finite vector, as float64, or as int64 if `whole`."""
    return _ranked(name, value, 1, whole)


def matrix(name: str, value: Any, whole: bool = False) -> Array:
    """A copy of a finite matrix, as float64, or as int64 if `whole`."""
    return _ranked(name, value, 2, whole)


def require_square(name: str, value: Array, length: int | None = None) -> None:
    """Refuse a matrix that is not square, or that has not `length` rows."""
    wanted = (len(value) if length is None else length,) * 2
    if value.shape != wanted:
        raise ValueError(f"{name} has shape {value.shape}, and must have shape {wanted}")


def rounding_of(value: Any) -> float:
    """The relative rounding of the type in which a value came, before it was made float64."""
    dtype = getattr(value, "dtype", None)
    if dtype is None and isinstance(value, list | tuple) and value:
        return rounding_of(value[0])
    narrow = isinstance(dtype, np.dtype) and dtype.kind == "f" and dtype.itemsize < 8
    return float(np.finfo(dtype if narrow else np.float64).eps)


def shown(value: Values) -> str:
    """An array on one short line, for a message."""
    if isinstance(value, range):
        return repr(value)
    text = np.array2string(np.asarray(value), threshold=12, edgeitems=2, separator=", ")
    return " ".join(text.split())


def _ranked(name: str, value: Any, rank: int, whole: bool) -> Array:
    try:
        np.shape(value)
    except ValueError:
        raise ValueError(f"{name} = {value!r:.60} has rows of different lengths") from None
    array = np.array(integer(name, value) if whole else real(name, value))
    if array.ndim != rank or not array.size:
        raise ValueError(f"{name} = {shown(array)} must be {_RANKS[rank]}")
    require_finite(name, array)
    return array
