"""Sorted samples without a sort: ascending uniforms, then the quantile function.

Each uniform is held as its distance from the nearer end of (0, 1), so that the largest draws are
as accurate as the smallest.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .arrays import number
from .counts import to_counts
from .numerics import Numerics
from .output import output
from .parameters import require
from .sorted_quantiles import LEVELS, SortedQuantiles
from .types import Array, Sampler, Size

if TYPE_CHECKING:
    from .source import Source

_LONG = 1 << 13  # From here on, half of the draws lie near enough to each end.
_BLOCK = 1 << 14
_COARSE = 2.0**45  # Near 2**53, a float64 quantile no longer tells one count from the next.

_Tail: TypeAlias = Callable[[Array], Array]
"""The probability beyond the draw that has a given key, in one half of a long sample."""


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
                _convert_long(law, row, *long(source, row))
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


def _convert_long(law: Any, keys: Array, lower: _Tail, upper: _Tail) -> None:
    middle, stepped = keys.size // 2, not hasattr(law, "pdf")
    SortedQuantiles(law.ppf, lower, stepped).convert(keys[:middle])
    SortedQuantiles(law.isf, upper, stepped).convert(keys[middle:])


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


def _gaps(source: Source, count: int) -> Array:
    """Unit exponentials. For many, a table is quicker than a logarithm."""
    if count < _LONG:
        return -np.log(source.uniform(count))
    gaps = np.empty(count)
    _table_of_gaps().fill(source, gaps)
    return gaps


@cache
def _table_of_gaps() -> Sampler:
    return Numerics(np.negative, False, (0.0, np.inf)).sampler("table")


def _spacings(source: Source, shape: tuple[int, ...], n: int) -> tuple[Array, Array]:
    """Each uniform and its complement, as partial sums of n + 1 exponentials over their total."""
    gaps = _gaps(source, math.prod(shape) * (n + 1)).reshape(-1, n + 1)
    below, above = gaps.cumsum(axis=1), gaps[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return below[:, :-1] / below[:, -1:], above / below[:, -1:]


def _long_spacings(source: Source, keys: Array) -> tuple[_Tail, _Tail]:
    """The keys are sums of gaps, from each end toward the middle."""
    _table_of_gaps().fill(source, keys)
    lower, upper = keys[: keys.size // 2], keys[keys.size // 2 :][::-1]
    total = _accumulate(lower) + _accumulate(upper) + _gaps(source, 1)[0]
    return lambda key: key / total, lambda key: key / total


def _accumulate(values: Array) -> float:
    """A running sum in place. A complex one adds up the odd and the even terms in half the time."""
    terms = np.zeros(_BLOCK + 2)
    for start in range(0, values.size, _BLOCK):
        block = values[start : start + _BLOCK]
        terms[2 : block.size + 2] = block
        sums = terms.view(np.complex128).cumsum().view(np.float64)[1 : block.size + 2]
        terms[1] = np.add(sums[:-1], sums[1:], out=block)[-1]
    return terms[1]


def _descending_logs(source: Source, rows: int, n: int) -> Array:
    """log U(n), log U(n - 1) and so on, where U(i) = U(i + 1) U**(1/i)."""
    logs = _gaps(source, rows * n).reshape(rows, n)
    logs /= np.arange(-float(n), 0)
    return logs.cumsum(axis=1, out=logs)


def _products(source: Source, shape: tuple[int, ...], n: int) -> tuple[Array, Array]:
    logs = _descending_logs(source, math.prod(shape), n)[:, ::-1]
    return np.exp(logs), -np.expm1(logs)


def _long_products(source: Source, keys: Array) -> tuple[_Tail, _Tail]:
    keys[::-1] = _descending_logs(source, 1, keys.size)[0]
    return np.exp, lambda log: -np.expm1(log)


_METHODS = {"spacings": (_spacings, _long_spacings), "products": (_products, _long_products)}
