"""What the numba twins of recipes call: `special`'s functions, for one number at a time."""

from __future__ import annotations

import math
from math import erf, erfc, gamma
from math import lgamma as gammaln
from typing import Any

import numba
import numpy as np
from numba.extending import overload, register_jitable

from .types import Array, Values

__all__ = ["erf", "erfc", "gamma", "gammaln"]

_LOG_ROOT_2PI = math.log(2 * math.pi) / 2
_SERIES_FROM = 16
_STIRLING_ERRORS = np.array(
    [np.inf]
    + [gammaln(n + 1) - (n + 0.5) * math.log(n) + n - _LOG_ROOT_2PI for n in range(1, _SERIES_FROM)]
)


def at(column: Values, index: int) -> float:
    """An element of an array, or a scalar as it is."""
    return column[index] if np.ndim(column) else column


@overload(at, strict=False)  # the lambdas cannot repeat the annotations
def _compiled_at(column: Any, index: Any) -> Any:
    # Settled by type, so that work on a scalar parameter is lifted out of the loop.
    if isinstance(column, numba.types.Array):
        return lambda column, index: column[index]
    return lambda column, index: column


@register_jitable
def unset(flags: Array) -> Array:
    """The indices of the false flags, found with no branch to mispredict."""
    indices, found = np.empty(flags.size, np.uintp), np.uintp(0)
    for index in range(flags.size):
        indices[found] = index
        found += np.uintp(not flags[index])
    return indices[:found]


@register_jitable(error_model="numpy")
def xlogy(x: float, y: float) -> float:
    return 0.0 if x == 0 and not np.isnan(y) else x * np.log(y)


@register_jitable(error_model="numpy")
def expit(x: float) -> float:
    return np.exp(x) if x < -700 else 1 / (1 + np.exp(-x))


@register_jitable(error_model="numpy")
def logit(p: float) -> float:
    return np.log1p((2 * p - 1) / (1 - p)) if 0.3 < p < 0.7 else np.log(p / (1 - p))


@register_jitable(error_model="numpy")
def log1pmx(x: float) -> float:
    if abs(x) >= 0.05:
        return np.log1p(x) - x
    # log(1 + x) is 2 atanh(r), whose first term cancels against x.
    r = x / (2 + x)
    s = r * r
    return r * (2 * s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s / 11)))) - x)


@register_jitable(error_model="numpy")
def stirling_error(n: float) -> float:
    if n >= _SERIES_FROM:
        r = 1 / n
        s = r * r
        return r * (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188))))
    if n >= 0 and n == np.floor(n):
        return _STIRLING_ERRORS[int(n)]
    return gammaln(n + 1) - (n + 0.5) * np.log(n) + n - _LOG_ROOT_2PI
