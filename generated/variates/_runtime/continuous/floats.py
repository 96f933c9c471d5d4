"""Intervals of float64, measured and divided by the number of floats in them."""

from __future__ import annotations

import numpy as np

from ..types import Array, Values

TINY = 2.0**-1022
HUGE = float(np.finfo(np.float64).max)

_BINADES = np.concatenate(
    [np.arange(-1022, -64, 96), np.arange(-64, -8, 4), np.arange(-8, 8, 0.5), np.arange(8, 64, 4)]
)
_LADDER = np.append(2.0 ** np.append(_BINADES, np.arange(64, 1024, 96)), [2.0**1023, HUGE])
_APPROACH = 2.0 ** -np.arange(2, 53, 2)


def rank(x: Values) -> Array:
    """The place of each float among all floats, counted from 0."""
    bits = np.abs(x).view(np.int64)
    return np.where(np.less(x, 0), -bits, bits)


def unrank(place: Array) -> Array:
    return np.copysign(np.abs(place).view(np.float64), place)


def ulps(left: Values, right: Values) -> Array:
    """The number of steps between floats that lie on one side of 0."""
    return np.abs(np.abs(right).view(np.int64) - np.abs(left).view(np.int64))


def halfway(left: Array, right: Array) -> Array:
    """The float with as many floats on either side of it, to within one."""
    a, b = rank(left), rank(right)
    return unrank((a >> 1) + (b >> 1) + (a & b & 1))


def divide(left: Array, right: Array, ways: Values) -> tuple[Array, Array, Array]:
    """Cut intervals into parts of equally many floats: their ends, and the index of their source.

    That is evenly within a binade and geometrically across many. No interval may straddle 0.
    """
    start, steps = rank(left), ulps(left, right)
    ways = np.minimum(ways, steps)
    source = np.repeat(np.arange(left.size), ways)
    part = np.arange(source.size) - (np.cumsum(ways) - ways)[source]
    ways = ways[source]
    step, spare = np.divmod(steps[source], ways)
    cuts = np.array([part, part + 1])
    ends = unrank(start[source] + cuts * step + cuts * spare // ways)
    return ends[0], ends[1], source


def first_edges(low: float, high: float) -> Array:
    """Edges on [low, high] that visit every scale, and close in on 0 and on both ends."""
    low, high = max(low, -HUGE), min(high, HUGE)
    rungs = [-_LADDER, np.array([low, 0.0, high]), _LADDER]
    for end, inward in ((low, 1), (high, -1)):
        if 0 < abs(end) < HUGE:
            rungs.append(end + inward * abs(end) * _APPROACH)
    edges = distinct(np.concatenate(rungs)) + 0.0
    return edges[(edges >= low) & (edges <= high)]


def distinct(values: Array) -> Array:
    """`np.unique`, at a fraction of its cost for values that are nearly in order."""
    values = np.sort(values, kind="stable")
    return values[np.concatenate([[True], values[1:] != values[:-1]])]


def padded(marked: Array) -> Array:
    return np.concatenate([[False], marked, [False]])


def log_total(logs: Array) -> float:
    """The logarithm of the sum of the exponentials."""
    largest = float(logs.max(initial=-np.inf))
    if not np.isfinite(largest):
        return largest
    return largest + float(np.log(np.exp(np.maximum(logs - largest, -700)).sum()))


def stretches(marked: Array) -> list[tuple[int, int]]:
    """The start and the stop of each run of true values."""
    marked = padded(marked)
    changes = np.flatnonzero(marked[1:] != marked[:-1]).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))
