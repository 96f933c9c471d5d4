"""Turn the caller's parameters into numbers, or say what is wrong with them."""

from __future__ import annotations

from typing import Any

import numpy as np

from .types import Values

INT64_LIMIT = 2.0**63


def real(name: str, value: Any) -> Values:
    """The value as a float64 scalar or array."""
    try:
        if isinstance(value, float | int):
            return np.float64(value)
        array = np.asarray(value)
        if value is not None and array.dtype.kind in "biufO":
            return array.astype(np.float64, copy=False)[()]
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} = {value!r:.60} must be a real number or an array of them")


def integer(name: str, value: Any) -> Values:
    """The value as an int64 scalar or array; whole floats are welcome."""
    if isinstance(value, int) and -(2**63) <= value < 2**63:
        return np.int64(value)
    if isinstance(value, list | tuple | np.ndarray | np.generic):
        array: Any = np.asarray(value)
        if array.dtype.kind in "bi" or (array.dtype.kind == "u" and np.all(array < 2**63)):
            return array.astype(np.int64, copy=False)[()]
    number = real(name, value)
    whole = (number == np.floor(number)) & (np.abs(number) < INT64_LIMIT)
    require(whole, f"{name} is an integer within int64", **{name: number})
    return number.astype(np.int64)


def require(holds: Values, constraint: str, /, **parameters: Values) -> None:
    """Raise a ValueError that shows the first values at which a constraint fails."""
    if holds is np.True_ or np.all(holds):
        return
    holds, *columns = np.broadcast_arrays(holds, *parameters.values())
    index = np.unravel_index(np.argmin(holds), holds.shape)
    shown = (f"{name} = {column[index]}" for name, column in zip(parameters, columns, strict=True))
    where = f" (at index {', '.join(map(str, index))})" if index else ""
    raise ValueError(f"{', '.join(shown)}{where} breaks the constraint: {constraint}")


def require_finite(name: str, value: Values) -> None:
    if not (isinstance(value, float) and abs(value) < np.inf):
        require(np.isfinite(value), f"{name} is finite", **{name: value})
