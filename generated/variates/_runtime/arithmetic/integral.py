"""The running integral of a rate, in each arithmetic."""

from __future__ import annotations

import numpy as np

from ..types import Array, Formula, Values
from . import intervals, precise
from .enclosure import Enclosure, derived, lift
from .quadrature import Table, tabulate

_BLOCK = 16_384
_ULPS = 1 << 15


def running_integral(function: Formula, start: Values, z: Values, *shapes: Values) -> Values:
    """The integral of `function(t, *shapes)` from `start` to `z`; 0 before `start`."""
    with np.errstate(all="ignore"):
        if isinstance(z, Enclosure):
            return _enclosed(function, float(start), z, shapes)
        if any(isinstance(x, precise.Precise) for x in (start, z, *shapes)):
            start, *shapes_ = [precise.lift(x).high for x in (start, *shapes)]
            return precise.interpolated(
                lambda distance: _integral(function, start, distance, tuple(shapes_)),
                precise.lift(z) - _origin(start),
            )
        return _integral(function, start, np.asarray(z, np.float64) - _origin(start), shapes)


def _origin(start: Values) -> Array:
    return np.where(np.isinf(start), 0.0, start)


def _integral(
    function: Formula, start: Values, distance: Array, shapes: tuple[Values, ...]
) -> Values:
    """One table serves each distinct start and set of shapes."""
    if all(np.ndim(x) == 0 for x in (start, *shapes)):
        table = tabulate(function, float(start), tuple(map(float, shapes)))
        return _in_blocks(table, np.ravel(distance)).reshape(np.shape(distance))[()]
    distance, *columns = np.broadcast_arrays(distance, start, *shapes)
    settings = np.column_stack([column.ravel() for column in columns])
    distinct, group = np.unique(settings, axis=0, return_inverse=True)
    values = np.empty(distance.shape)
    for k, (begin, *rest) in enumerate(distinct):
        members = group.reshape(distance.shape) == k
        values[members] = _integral(function, begin, distance[members], tuple(rest))
    return values


def _in_blocks(table: Table, distance: Array) -> Array:
    values = np.empty(distance.shape)
    for at in range(0, distance.size, _BLOCK):
        values[at : at + _BLOCK] = table(distance[at : at + _BLOCK])
    return values


def _enclosed(
    function: Formula, start: float, z: Enclosure, shapes: tuple[Values, ...]
) -> Enclosure:
    distance = intervals.subtract(z.value, intervals.point(_origin(start)))
    ends = _integral(function, start, distance, shapes)
    inside = Enclosure(np.maximum(z.value, start), intervals.ONE)
    rate = lift(function(inside, *shapes))
    derivative = np.maximum(rate.value, 0.0) * np.array([z.low >= start, z.high >= start])
    derivative = np.maximum(intervals.known(derivative), 0.0)
    value = np.maximum(intervals.widen(ends, _ULPS, z.value <= start), 0.0)
    result = derived(value, intervals.multiply(derivative, z.slope), z)
    result.maybe_undefined = result.maybe_undefined | np.isnan(ends[1])
    result.undefined = result.undefined | np.isnan(ends[0])
    result.proved &= rate.proved
    return result
