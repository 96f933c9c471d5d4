"""Bounds on the values and the slope of a formula over intervals."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..types import Array, Formula, Values
from . import intervals
from .intervals import ENTIRE, ONE, ZERO, Bounds
from .protocol import Arithmetic


def enclose(function: Formula, left: Values, right: Values, *shapes: Values) -> Enclosure:
    """Bound `function(x, *shapes)` and its derivative on each closed interval [left, right]."""
    return _evaluate(lambda x: function(x, *shapes), intervals.between(left, right), None)


def enclose_with_ends(function: Formula, left: Array, right: Array) -> tuple[Enclosure, Array]:
    """Bounds on the intervals and then at their ends, with two rows that index those ends.

    Knowing the ends keeps the bounds on a sum tight where its terms cancel.
    """
    count = left.size
    loose = np.append(right[:-1] != left[1:], True)
    points = np.append(left, right[loose])
    at = np.arange(count, 2 * count) + np.array([[0], [1]])
    at[1, loose] = np.arange(2 * count, count + points.size)
    x = np.array([np.append(left, points), np.append(right, points)])
    return _evaluate(function, x, Mesh(at, right - left)), at


def _evaluate(function: Formula, ends: Bounds, mesh: Mesh | None) -> Enclosure:
    x = Enclosure(ends, ONE)
    x.mesh = mesh
    with np.errstate(all="ignore"):
        found = lift(function(x))
    value, slope = np.empty((2, *ends.shape))
    value[:], slope[:] = found.value, found.slope
    maybe_undefined, undefined = np.empty((2, ends.shape[1]), bool)
    maybe_undefined[:], undefined[:] = found.maybe_undefined, found.undefined
    result = Enclosure(value, slope, maybe_undefined, undefined, found.proved)
    result.phase = found.phase
    return result


class Mesh(NamedTuple):
    """The leading intervals of an enclosure have their ends among the others."""

    ends: Array
    width: Array

    def tighten(self, total: Enclosure) -> None:
        """Meet the bounds with those that the ends and the slope imply."""
        count = self.width.size
        if total.value.shape[1] <= count:
            return
        lows, highs = total.value.take(self.ends, axis=1)
        reach = intervals.reachable(lows, highs, total.slope[:, :count], self.width)
        reach *= 1 + np.sign(reach) * (intervals.SIDE * 2.0**-51)
        if total.maybe_undefined is not False:
            reach[:, np.broadcast_to(total.maybe_undefined, total.low.shape)[:count]] = np.nan
        total.value[:, :count] = intervals.meet(total.value[:, :count], reach)


class _Bounded(Arithmetic):
    proved: bool
    """False if some function had no rule, so that it was only sampled."""
    mesh: Mesh | None = None
    phase: Array | None = None
    """The least size, on each interval, of the largest argument of a periodic function."""

    def apply(self, function: Formula, *arguments: Values) -> Values:
        return _rules()(function, arguments)


class Enclosure(_Bounded):
    """What is known of a function of x on each of a vector of intervals.

    `value` and `slope` hold wherever the function is defined; the slope is unbounded across a
    jump. `maybe_undefined` marks where NaN is possible, `undefined` where it is NaN throughout.
    """

    def __init__(
        self,
        value: Bounds,
        slope: Bounds,
        maybe_undefined: Values = False,
        undefined: Values = False,
        proved: bool = True,
    ) -> None:
        self.value = value
        self.slope = slope
        self.maybe_undefined = maybe_undefined
        self.undefined = undefined
        self.proved = proved
        self.origin: tuple[str, tuple[Values, ...]] = ("", ())
        """The name and the arguments of the function that gave this."""
        self.log_size: Enclosure | None = None
        """The logarithm of the absolute value, once it has been needed."""

    @property
    def low(self) -> Array:
        return self.value[0]

    @property
    def high(self) -> Array:
        return self.value[1]

    @property
    def slope_low(self) -> Array:
        return self.slope[0]

    @property
    def slope_high(self) -> Array:
        return self.slope[1]

    def __repr__(self) -> str:
        return f"Enclosure(value={self.value.T.tolist()}, slope={self.slope.T.tolist()})"


class Condition(_Bounded):
    """A comparison on intervals: true throughout (`surely`), or perhaps somewhere (`possibly`)."""

    def __init__(self, surely: Values, possibly: Values, proved: bool = True) -> None:
        self.surely = surely
        self.possibly = possibly
        self.proved = proved


def lift(x: Values) -> Enclosure:
    """A constant or a condition as an enclosure."""
    if isinstance(x, Enclosure):
        return x
    if isinstance(x, Condition):
        slope = np.where(x.surely == x.possibly, 0.0, ENTIRE)
        return Enclosure(intervals.between(x.surely, x.possibly), slope, proved=x.proved)
    value = intervals.point(x)
    missing = np.isnan(value[0])
    if missing.any():
        return Enclosure(intervals.known(value), ZERO, missing, missing)
    return Enclosure(value, ZERO)


def derived(value: Bounds, slope: Bounds, *sources: Enclosure) -> Enclosure:
    """A result that is undefined, or unproved, wherever one of its sources is."""
    result = Enclosure(value, slope)
    for source in sources:
        result.proved &= source.proved
        if source.maybe_undefined is not False:
            result.maybe_undefined = result.maybe_undefined | source.maybe_undefined
            result.undefined = result.undefined | source.undefined
    return result


def restrict(x: Enclosure, low: float, high: float) -> Enclosure:
    """The part of `x` inside a function's closed domain; the rest is marked undefined."""
    inside = np.maximum(x.value, low) if high == np.inf else x.value.clip(low, high)
    if not np.count_nonzero(inside != x.value):
        return x
    return Enclosure(
        inside,
        x.slope,
        x.maybe_undefined | (x.low < low) | (x.high > high),
        x.undefined | (x.high < low) | (x.low > high),
        x.proved,
    )


def is_scalar(x: Values) -> bool:
    """Whether `x` is one finite constant, for which most rules have a short path."""
    if isinstance(x, np.ndarray):
        return x.ndim == 0 and bool(np.isfinite(x))
    return not isinstance(x, Arithmetic) and abs(x) < np.inf


@functools.cache
def _rules() -> Callable[[Formula, tuple[Values, ...]], Values]:
    from .rules import apply  # The rules build enclosures, so they load after this module.

    return apply
