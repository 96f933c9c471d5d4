"""Ranges of int64, each given by its first and its last integer."""

from __future__ import annotations

import numpy as np

from ..types import Array, Values

SMALLEST, LARGEST = -(2**63), 2**63 - 1

NARROW = 256
"""A range of no more integers than this is read point by point."""

_RUNGS = 1 << np.arange(8, 63)


def ladder(low: int, high: int) -> tuple[Array, Array]:
    """Ranges that cover [low, high] and double in width away from 0 and from a far end."""
    rungs = _RUNGS[_RUNGS.astype(np.float64) < float(high - low)]
    starts = [np.array([low]), _RUNGS, -_RUNGS]
    if low > SMALLEST and abs(low) > NARROW:
        starts.append(low + rungs)
    if high < LARGEST and abs(high) > NARROW:
        starts.append(high - rungs + 1)
    if low < -NARROW or high > NARROW:
        starts.append(np.array([0]))
    first = np.sort(np.concatenate(starts))
    first = first[(first >= low) & (first <= high) & np.append(True, first[1:] != first[:-1])]
    return first, np.append(first[1:] - 1, high)


def divide(first: Array, last: Array, ways: Values, unit: int = 1) -> tuple[Array, Array]:
    """Cut each range into nearly equal parts, whose widths are multiples of `unit`."""
    ways = np.broadcast_to(ways, first.shape)
    source = np.repeat(np.arange(first.size), ways)
    part = np.arange(source.size) - (np.cumsum(ways) - ways)[source]
    step, spare = np.divmod((last - first + 1)[source] // unit, ways[source])
    start = first[source] + unit * (part * step + np.minimum(part, spare))
    return start, start + (unit * (step + (part < spare)) - 1)


def members(first: Array, last: Array) -> Array:
    """Every integer of the ranges."""
    width = last - first + 1
    return np.repeat(first - (np.cumsum(width) - width), width) + np.arange(width.sum())


def offsets(k: Array, centre: int) -> Array:
    """k - centre as floats, with neither wrap-around nor the loss of the low bits."""
    return ((k >> 11) - (centre >> 11)) * 2048.0 + ((k & 2047) - (centre & 2047))
