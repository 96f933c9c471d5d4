"""The array that a call to `sample` fills."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

from .types import Array, Size


def as_shape(size: Size) -> tuple[int, ...]:
    """The leading axes that `size` asks for."""
    if size is None:
        return ()
    if type(size) is int and size >= 0:
        return (size,)
    try:
        lengths: Any = size if hasattr(size, "__len__") and np.ndim(size) else (size,)
        shape = tuple(map(operator.index, lengths))
    except TypeError:
        raise TypeError(f"size = {size!r} must be an integer or a tuple of integers") from None
    if min(shape, default=0) < 0:
        raise ValueError(f"size = {size} must not be negative")
    return shape


def output(
    size: Size, parameters: tuple[int, ...], out: Array | None, dtype: Any, native: np.dtype[Any]
) -> Array:
    """A new array, or `out` once checked, for parameters of the given broadcast shape."""
    if out is None:
        shape = parameters if size is None else as_shape(size)
        out = np.empty(shape, native if dtype is None else dtype)
    elif not isinstance(out, np.ndarray) or not out.flags.writeable:
        raise TypeError("out must be a writeable numpy array")
    elif size is not None and as_shape(size) != out.shape:
        raise ValueError(f"size = {size} does not match the shape of out, {out.shape}")
    elif dtype is not None and np.dtype(dtype) != out.dtype:
        raise TypeError(f"dtype = {np.dtype(dtype)} does not match that of out, {out.dtype}")
    if out.dtype != native and not _holds(out.dtype, native):
        raise TypeError(f"these draws are {native} and cannot be given as {out.dtype}")
    if parameters and not _broadcasts(parameters, out.shape):
        raise ValueError(f"parameters of shape {parameters} do not broadcast to size {out.shape}")
    return out


def narrowed(values: Array, dtype: np.dtype[Any], support: tuple[Any, Any]) -> Array:
    """The values in a narrower type, never wrapped around or rounded out of the support."""
    if dtype == values.dtype:
        return values
    with np.errstate(over="ignore"):
        result = values.astype(dtype)
    if not (np.isfinite(result).all() if dtype.kind == "f" else np.array_equal(result, values)):
        raise OverflowError(f"a draw does not fit {dtype}")
    if dtype.kind == "f":
        for end, is_past, inward in zip(support, (np.less, np.greater), (1, -1), strict=True):
            if np.any(np.isfinite(end) & (end != 0)):
                past = np.flatnonzero(is_past(result, np.float64(end)))
                result[past] = np.nextafter(result[past], dtype.type(inward * np.inf))
    return result


def _holds(dtype: np.dtype[Any], native: np.dtype[Any]) -> bool:
    if native.kind == "f":
        return dtype.kind == "f" and dtype.itemsize in (4, 8)
    return dtype.kind in "iu" if native.kind == "i" else np.can_cast(native, dtype)


def _broadcasts(small: tuple[int, ...], large: tuple[int, ...]) -> bool:
    pairs = zip(small[::-1], large[::-1], strict=False)
    return len(small) <= len(large) and all(length in (1, other) for length, other in pairs)
