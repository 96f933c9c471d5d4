"""Sorted samples without a sort: ascending uniforms, then the quantile function.

Each uniform is held as its distance from the nearer end of (0, 1), so that the largest draws are
as accurate as the smallest.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .arrays import number
from .counts import to_counts
from .output import output
from .parameters import require
from .sorted_quantiles import LEVELS, SortedQuantiles
from .types import Array, Size

if TYPE_CHECKING:
    from .source import Source

_LONG = 1 << 13  # From here on, half of the draws lie near enough to each end.
_BLOCK = 1 << 15
_COARSE = 2.0**45  # Near 2**53, a float64 quantile no longer tells one count from the next.


class _Half(NamedTuple):
    """Half of a long sample, from its outer end inward."""

    keys: Array
    tail: Callable[[Array], Array]
    """The probability beyond the draw that has a given key."""


def order_statistics(law: Any, n: int, size: Size, source: Source, method: str) -> Array:
    """`law` is frozen, has `ppf` and `isf`, and draws numbers."""
    count = number("n", n, whole=True)
    require(count >= 0, "n >= 0", n=count)
    if method not in _METHODS:
        raise ValueError(f"method = {method!r} is none of {', '.join(_METHODS)}")
    if law.dtype.kind not in "if":
        raise TypeError("order statistics need a law of numbers, and these draws are labels")
    n, shape = int(count), output(size, law.batch_shape, None, None, np.dtype(bool)).shape
    if not n * math.prod(shape):
        return np.empty((*shape, n), law.dtype)
    if law.dtype.kind == "i" and _beyond_floats(law):
        return np.sort(np.moveaxis(law.sample((n, *shape), rng=source), 0, -1).copy())
    short, long = _METHODS[method]
    with np.errstate(all="ignore"):
        if n < _LONG or law.batch_shape:
            values = _quantiles(law, *(u.reshape(*shape, n) for u in short(source, shape, n)))
        else:
            values = np.empty((*shape, n))
            for row in values.reshape(-1, n):
                _fill_long(law, row, *long(source, n))
        return _finished(law, source, values)


def _beyond_floats(law: Any) -> bool:
    """Whether more than an endless tail lies where only drawing gives exact integers."""
    ends = np.abs(np.array(law.support(), np.float64))
    quartiles = np.abs([law.ppf(0.25), law.ppf(0.75)])
    return bool(((ends > _COARSE) & (ends < np.inf)).any() or quartiles.max() > _COARSE)


def _quantiles(law: Any, below: Array, above: Array) -> Array:
    lower = below <= above
    tails = np.minimum(below, above).clip(*LEVELS)
    if law.batch_shape:
        tails = np.moveaxis(tails, -1, 0)
        left, right = (np.moveaxis(side(tails), 0, -1) for side in (law.ppf, law.isf))
        return np.ascontiguousarray(np.where(lower, left, right))
    values = np.empty(tails.shape)
    values[lower], values[~lower] = law.ppf(tails[lower]), law.isf(tails[~lower])
    return values


def _fill_long(law: Any, out: Array, lower: _Half, upper: _Half) -> None:
    middle, stepped = lower.keys.size, not hasattr(law, "pdf")
    for quantile, keys, tail, part in (
        (law.ppf, lower.keys, lower.tail, out[:middle]),
        (law.isf, upper.keys[::-1], upper.tail, out[middle:]),
    ):
        SortedQuantiles(quantile, tail, stepped).fill(keys, part)


def _finished(law: Any, source: Source, values: Array) -> Array:
    """In the law's own type, and with any order that rounding has disturbed put right."""
    if not (values[..., 1:] >= values[..., :-1]).all():
        np.maximum.accumulate(values, axis=-1, out=values)
    if np.isnan(values[..., -1]).any():
        raise FloatingPointError(f"{law} gave a draw that is not a number")
    extreme = abs(values[..., [0, -1]]).max()
    if extreme == np.inf:
        raise OverflowError(f"{law} has mass beyond the range of float64, and a draw fell there")
    if law.dtype.kind != "i" or extreme < 2.0**53:
        return values.astype(law.dtype, copy=False)
    return np.sort(to_counts(source, values.ravel()).reshape(values.shape), kind="stable")


def _logs(source: Source, count: int) -> Array:
    """Logarithms of uniforms: unit exponentials, but for their sign."""
    logs = source.uniform(count)
    return np.log(logs, out=logs)


def _spacings(source: Source, shape: tuple[int, ...], n: int) -> tuple[Array, Array]:
    """Each uniform and its complement, as partial sums of n + 1 exponentials over their total."""
    gaps = _logs(source, math.prod(shape) * (n + 1)).reshape(-1, n + 1)
    below, above = gaps.cumsum(axis=1), gaps[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return below[:, :-1] / below[:, -1:], above / below[:, -1:]


def _long_spacings(source: Source, n: int) -> tuple[_Half, _Half]:
    # One complex running sum does the work of two real ones, one from each end.
    sums = np.empty(n // 2 + 1, np.complex128)
    carried = 0j
    for start in range(0, sums.size, _BLOCK // 2):
        block = sums[start : start + _BLOCK // 2]
        gaps = _logs(source, 2 * block.size).view(np.complex128)
        gaps[0] += carried
        carried = gaps.cumsum(out=block)[-1]
    lower, upper = sums.real[: n - n // 2], sums.imag[: n // 2]
    total = lower[-1] + sums.imag[-1]
    return _Half(lower, lambda part: part / total), _Half(upper, lambda part: part / total)


def _descending_logs(source: Source, rows: int, n: int) -> Array:
    """log U(n), log U(n - 1) and so on, where U(i) = U(i + 1) U**(1/i)."""
    logs = _logs(source, rows * n).reshape(rows, n)
    logs /= np.arange(float(n), 0, -1)
    return logs.cumsum(axis=1, out=logs)


def _products(source: Source, shape: tuple[int, ...], n: int) -> tuple[Array, Array]:
    logs = _descending_logs(source, math.prod(shape), n)[:, ::-1]
    return np.exp(logs), -np.expm1(logs)


def _long_products(source: Source, n: int) -> tuple[_Half, _Half]:
    (logs,) = _descending_logs(source, 1, n)
    return _Half(logs[n // 2 :][::-1], np.exp), _Half(logs[: n // 2], lambda log: -np.expm1(log))


_METHODS = {"spacings": (_spacings, _long_spacings), "products": (_products, _long_products)}
