"""Sorted samples without a sort: ascending uniforms, then the inverse cdf."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING

import numpy as np

from .output import as_shape
from .types import Array, Size

if TYPE_CHECKING:
    from .frozen import Frozen
    from .source import Source


def order_statistics(law: Frozen, n: int, size: Size, source: Source, method: str) -> Array:
    if operator.index(n) < 0:
        raise ValueError(f"n = {n} breaks the constraint: n >= 0")
    if method not in _METHODS:
        raise ValueError(f"method = {method!r} is none of {', '.join(_METHODS)}")
    shape = law.batch_shape if size is None else as_shape(size)
    levels = _METHODS[method](source, int(np.prod(shape)), n).reshape(*shape, n)
    np.clip(levels, 2.0**-1000, 1 - 2.0**-53, out=levels)
    values = np.moveaxis(law.ppf(np.moveaxis(levels, -1, 0)), 0, -1)
    return np.ascontiguousarray(values, law.dtype)


def _by_spacings(source: Source, rows: int, n: int) -> Array:
    sums = np.log(source.uniform(rows * (n + 1))).reshape(rows, n + 1).cumsum(axis=1)
    return sums[:, :-1] / sums[:, -1:]


def _by_products(source: Source, rows: int, n: int) -> Array:
    logs = np.log(source.uniform(rows * n)).reshape(rows, n) / np.arange(n, 0, -1)
    return np.exp(logs.cumsum(axis=1))[:, ::-1]


_METHODS = {"spacings": _by_spacings, "products": _by_products}
