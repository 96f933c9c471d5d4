"""Series and asymptotic expansions behind the special functions, on float64 arrays."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

import numpy as np

from ..types import Array, Formula, Values

# B(2k) / (2k (2k - 1)), the coefficients of Stirling's series, as exact ratios.
STIRLING = (
    (1, 12),
    (-1, 360),
    (1, 1260),
    (-1, 1680),
    (1, 1188),
    (-691, 360360),
    (1, 156),
    (-3617, 122400),
    (43867, 244188),
    (-174611, 125400),
    (77683, 5796),
    (-236364091, 1506960),
    (657931, 300),
)
STIRLING_FROM = 10
_STIRLING = [top / bottom for top, bottom in STIRLING[:9]]

# Lambert's W about its branch point, in powers of sqrt(2 (e x + 1)).
LAMBERT = (
    -1,
    1,
    -1 / 3,
    11 / 72,
    -43 / 540,
    769 / 17280,
    -221 / 8505,
    680863 / 43545600,
    -1963 / 204120,
    226287557 / 37623398400,
    -5776369 / 1515591000,
    169709463197 / 69528040243200,
)


def horner(coefficients: Sequence[float], x: Values) -> Values:
    """The polynomial with these coefficients, the constant first."""
    total = x * 0.0 + coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total *= x
        total += coefficient
    return total


def patched(values: Values, where: Values, function: Formula, *arguments: Values) -> Values:
    """Overwrite the chosen `values` with `function`, which is evaluated there alone."""
    chosen = np.flatnonzero(where)
    if not chosen.size:
        return values
    values = np.asarray(values)
    full = (
        x if np.shape(x) == values.shape else np.broadcast_to(x, values.shape) for x in arguments
    )
    values.put(chosen, function(*(np.take(x, chosen) for x in full)))
    return values


def atanh_excess(square: Array, terms: int) -> Array:
    """atanh(u)/u - 1, from u**2."""
    return square * horner([1 / (2 * k + 3) for k in range(terms)], square)


def small_log1pmx(x: Array) -> Array:
    """log(1 + x) - x for |x| <= 1/4."""
    u = x / (2 + x)
    return u * (2 * atanh_excess(u * u, 10) - x)


def large_stirling_error(n: Array) -> Array:
    inverse = 1 / n
    return inverse * horner(_STIRLING, inverse * inverse)


def small_stirling_error(n: Array) -> Array:
    """Stirling's error below `STIRLING_FROM`; recipes mostly ask for whole numbers."""
    whole = np.maximum(n, 0).astype(np.intp)
    return patched(_whole_stirling_errors().take(whole), whole != n, _stirling_recurrence, n)


@functools.cache
def _whole_stirling_errors() -> Array:
    return _stirling_recurrence(np.arange(float(STIRLING_FROM)))


def _stirling_recurrence(n: Array) -> Array:
    """Step down from the series: error(m) - error(m + 1) = (m + 1/2) log(1 + 1/m) - 1."""
    total = large_stirling_error(n + STIRLING_FROM)
    for shift in range(STIRLING_FROM - 1, 0, -1):
        terms = math.ceil(20 / math.log(2 * shift + 1))
        total += atanh_excess(0.25 / np.square(n + (shift + 0.5)), terms)
    last = atanh_excess(0.25 / np.square(n + 0.5), 27)
    return total + np.where(n < 0.5, (n + 0.5) * (np.log1p(n) - np.log(n)) - 1, last)
